/* How far one wheel can be believed: its gain, the ratio of its speed to the train's.
 *
 * A gain is 1 while the wheel grips. Slip and slide take it to between 0.5 and 1.5, and they
 * begin and end in steps. A step that the train cannot have made is seen, and the gain is found
 * again from the train's known speed. A step too small to see lasts 5 s at most, so the largest
 * that could have passed in that time is allowed for. Near standstill, any step could.
 */
#ifndef ODOMETRY_GRIP_H
#define ODOMETRY_GRIP_H

#include <stdbool.h>

#include "onboard/span.h"

#define GRIP_LEAST_GAIN_PPM 500000
#define GRIP_MOST_GAIN_PPM 1500000
#define GRIP_MEMORY_SLOTS 22
#define GRIP_MEMORY_SLOT_US 250000

typedef struct {
    span seen_gain_ppm;
    int64_t since_step_us; /* the end of one slip may also be the onset of the next */
    bool stepped; /* in the last interval */
    span earlier_um_s[2]; /* the wheel's speed, one and two intervals ago */

    int64_t time_us;
    int64_t unseen_ppm[GRIP_MEMORY_SLOTS]; /* the largest step that could have passed, by time */
    int64_t worst_unseen_ppm;
} grip;

void grip_start(grip *self, span wheel_um_s);

/* Looks for a step. `changes_um_s` is how much the train's mean speed can have changed since one
 * and two intervals ago; `least_um_s` is the lowest that its speed can have been. */
void grip_watch(grip *self, span wheel_um_s, const span changes_um_s[2], int64_t least_um_s,
                int64_t interval_us);

/* After a step: finds the new gain from the train's mean speed over the same interval. */
void grip_rebase(grip *self, span wheel_um_s, span train_um_s);

/* Bounds on the gain over the last interval. */
span grip_gain_ppm(const grip *self);

/* False while the wheel is known to slip or slide. */
bool grip_holds(const grip *self);

#endif
