/* Gives back the doubt of some seconds ago, once the wheels have shown that there was no need.
 *
 * A slip ends in a step within 5 s. So a wheel that has made no step since had none, but for what
 * is too small to see. What the rail may have done to it meanwhile is not given back.
 */
#ifndef ODOMETRY_HINDSIGHT_H
#define ODOMETRY_HINDSIGHT_H

#include "onboard/odometry/wheel.h"

typedef struct {
    span taken_um[GRIP_SLOTS]; /* the distance that the train was taken to run, by the wheels' time */
    int64_t latest;            /* the last slot that has any */
    int64_t next;              /* the first that may yet be amended */
} hindsight;

void hindsight_start(hindsight *self);

/* Notes the distance of the interval that the wheels have just watched. Returns what to add to
 * the two ends of the distance before it: nothing below 0 to the lower, nor above 0 to the upper. */
span hindsight_review(hindsight *self, const wheel wheels[BOARD_SENSORS], span step_um, int64_t interval_us);

/* Nothing that has been noted so far is to be amended. */
void hindsight_close(hindsight *self);

#endif
