/* Where a train will stop under a brake that is slow to follow its orders. It is not vital. */
#ifndef DRIVING_STOP_H
#define DRIVING_STOP_H

/* The train as it will be when an order that is given now reaches its brake. */
typedef struct {
    double run_m; /* until then; or to its stop, if it has no speed left */
    double speed_mps;
    double brake_mps2;
    double free_mps2; /* what gravity and resistance give */
    double rise_mps3; /* of the brake */
    double fall_mps3;
} stop_outlook;

/* How far a train runs in a time, or until it stands. The decelerations are the two means of
 * `actuator_course`. */
double stop_run_m(double speed_mps, double mean_mps2, double early_mps2, double for_s);

/* How far from here it stops, if the brake is ordered to some rate and kept there. */
double stop_distance_m(const stop_outlook *train, double brake_mps2);

/* The least such order, up to `most_mps2`, that stops it within a distance. */
double stop_brake_mps2(const stop_outlook *train, double within_m, double most_mps2);

#endif
