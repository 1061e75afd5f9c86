/* Whether one wheel has made a step that the train cannot have made, and its gain since.
 *
 * The gain is the wheel's speed over the train's, apart from what the rail does (creep.h). It is 1,
 * but for slips and slides of up to 50 % and 5 s, which begin and end in steps. After a step that
 * is seen, the gain is found again from the train's known speed. The largest step that could have
 * passed unseen in the last 5 s is allowed for. Near standstill, any could.
 */
#ifndef ODOMETRY_GRIP_H
#define ODOMETRY_GRIP_H

#include <stdbool.h>

#include "onboard/span.h"

#define GRIP_LEAST_GAIN_PPM 500000
#define GRIP_MOST_GAIN_PPM 1500000
#define GRIP_LONGEST_SLIP_US 5000000
#define GRIP_SLOTS 26
#define GRIP_SLOT_US 250000

typedef struct {
    span seen_gain_ppm;
    int64_t since_step_us; /* the end of one slip may also be the onset of the next */
    bool stepped;          /* in the last interval */
    bool dropped;          /* and that step was down */
    span unseen_um_s;      /* or else the largest, down and up, that it could have hidden */
    span earlier_um_s[2];  /* the wheel's speed, one and two intervals ago */

    int64_t time_us;
    span unseen_ppm[GRIP_SLOTS]; /* the largest steps, down and up, that could have passed, by time */
    span recent_ppm;             /* the same over the longest slip */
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

/* Any slip that began with a step that was seen is over. */
bool grip_is_calm(const grip *self);

/* Bounds on the gain in a slot of time, if any slip of then must have ended since, unseen. */
span grip_past_gain_ppm(const grip *self, int64_t slot);

#endif
