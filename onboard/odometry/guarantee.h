/* Finds out a rail that gives less than it is guaranteed to, and takes back what rested on that. */
#ifndef ODOMETRY_GUARANTEE_H
#define ODOMETRY_GUARANTEE_H

#include "onboard/odometry/wheel.h"

typedef struct {
    int64_t braking_us; /* for which the rail has been asked for nothing but that */
    int64_t pulling_us;

    /* While a wheel may slide or spin: the speed if the rail had given nothing, and what that
     * would add to the two ends of the distance. */
    span unaided_um_s;
    span unaided_um;
    bool is_belied; /* until the train stands; nothing of the rail may be counted on meanwhile */
} guarantee;

/* Of one interval. */
typedef struct {
    const wheel *wheels;
    const effort *forces;
    span possible_um_s; /* the mean speed, by the forces and the guarantee */
    int64_t interval_us;
} guarantee_scene;

void guarantee_start(guarantee *self, span speed_um_s);

/* It widens the interval's mean speed when it finds the rail out. Returns what to add to the two
 * ends of the distance: nothing above 0 to the lower, nor below 0 to the upper. */
span guarantee_watch(guarantee *self, const guarantee_scene *scene, span *mean_um_s);

#endif
