/* The train's speed and the distance of each interval: both wheels, held against the forces.
 *
 * Everything here is as a wheel of the nominal size would measure it.
 */
#ifndef ODOMETRY_TRAVEL_H
#define ODOMETRY_TRAVEL_H

#include "onboard/odometry/guarantee.h"
#include "onboard/odometry/hindsight.h"
#include "onboard/odometry/position.h"
#include "onboard/odometry/standstill.h"

/* No train rolls back further. */
#define TRAVEL_MOST_ROLLED_BACK_UM 2000000

typedef struct {
    wheel wheel[BOARD_SENSORS];
    bool believed[BOARD_SENSORS]; /* in the last interval */
    hindsight past;
    guarantee rail;
    standstill rest;

    /* Of the last interval. */
    int64_t interval_us;
    position_guess mean_um_s;
    span late_change_um_s; /* of speed, from that mean to the interval's end */
    span mean_change_um_s; /* from the mean of the interval before it to that mean */
    position_guess step_um;
    span amended_um; /* to be added to the ends of the distance that had been run before it */
    position_guess speed_um_s; /* at its end */
    bool standing;

    /* No wheel agreed with the forces, which takes a fault beyond slip and one dead sensor. The
     * forces alone then count, brake included, until the train stands and a wheel has turned. */
    bool blind;
    bool turned_since_blind;
} travel;

/* At rest, or else at the speed that is given. */
void travel_start(travel *self, const board_status *status, span speed_um_s);

/* `forces` must already cover the interval. `likely_um_s2` is a best guess at what they give. */
void travel_update(travel *self, const board_status *status, const effort *forces,
                   int64_t likely_um_s2, int64_t interval_us);

/* The same for an interval with no status, on the forces alone. */
void travel_reckon(travel *self, const effort *forces, int64_t interval_us);

/* The distance since the counts were latched, at some moment of the last interval. */
position_guess travel_since(const travel *self, const uint32_t latched[BOARD_SENSORS]);

/* The distance is counted from a new place, so what lies before that is amended no more. */
void travel_close(travel *self);

/* It stands; or no wheel has turned for a second, though the forces may be about to move it. */
bool travel_is_still(const travel *self);

#endif
