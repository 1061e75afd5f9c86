#include "onboard/_driving/stop.h"

#include <math.h>

/* The order is found to a part in 2 to this power. */
#define HALVINGS 11

static double time_to_stand_s(double speed_mps, double decel_mps2, double jerk_mps3)
{
    const double square = decel_mps2 * decel_mps2 + 2.0 * jerk_mps3 * speed_mps;
    const double root = (square >= 0.0) ? decel_mps2 + sqrt(square) : 0.0;
    return (root > 0.0) ? 2.0 * speed_mps / root : HUGE_VAL;
}

static double distance_m(double speed_mps, double decel_mps2, double jerk_mps3, double time_s)
{
    return time_s * (speed_mps - time_s * (decel_mps2 / 2.0 + jerk_mps3 * time_s / 6.0));
}

/* The deceleration is taken to change evenly, which gives both means. */
double stop_run_m(double speed_mps, double mean_mps2, double early_mps2, double for_s)
{
    const double first_mps2 = 3.0 * early_mps2 - 2.0 * mean_mps2;
    const double jerk_mps3 = 6.0 * (mean_mps2 - early_mps2) / for_s;
    const double run_s = fmin(time_to_stand_s(speed_mps, first_mps2, jerk_mps3), for_s);
    return distance_m(speed_mps, first_mps2, jerk_mps3, run_s);
}

double stop_distance_m(const stop_outlook *train, double brake_mps2)
{
    const double speed_mps = train->speed_mps;
    if (speed_mps <= 0.0) {
        return train->run_m;
    }
    const double jerk_mps3 = (brake_mps2 >= train->brake_mps2) ? train->rise_mps3 : -train->fall_mps3;
    const double decel_mps2 = train->brake_mps2 - train->free_mps2;
    const double stands_s = time_to_stand_s(speed_mps, decel_mps2, jerk_mps3);
    const double ramp_s = fmin((brake_mps2 - train->brake_mps2) / jerk_mps3, stands_s);
    const double ramp_m = distance_m(speed_mps, decel_mps2, jerk_mps3, ramp_s);
    if (ramp_s == stands_s) {
        return train->run_m + ramp_m;
    }
    const double left_mps = speed_mps - ramp_s * (decel_mps2 + jerk_mps3 * ramp_s / 2.0);
    const double last_mps2 = brake_mps2 - train->free_mps2;
    return (last_mps2 > 0.0) ? train->run_m + ramp_m + left_mps * left_mps / (2.0 * last_mps2) : HUGE_VAL;
}

double stop_brake_mps2(const stop_outlook *train, double within_m, double most_mps2)
{
    double too_little_mps2 = 0.0;
    double enough_mps2 = most_mps2;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double trial_mps2 = (too_little_mps2 + enough_mps2) / 2.0;
        if (stop_distance_m(train, trial_mps2) <= within_m) {
            enough_mps2 = trial_mps2;
        } else {
            too_little_mps2 = trial_mps2;
        }
    }
    return enough_mps2;
}
