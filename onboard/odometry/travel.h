/* The train's speed and the distance of each interval: both wheels, held against the forces.
 *
 * Everything here is as a wheel of the nominal size would measure it.
 */
#ifndef ODOMETRY_TRAVEL_H
#define ODOMETRY_TRAVEL_H

#include "onboard/odometry/effort.h"
#include "onboard/odometry/grip.h"
#include "onboard/odometry/position.h"
#include "onboard/odometry/tacho.h"

/* No train rolls back further. */
#define TRAVEL_MOST_ROLLED_BACK_UM 2000000

typedef struct {
    tacho tacho;
    grip grip;
    int64_t missed_edges; /* counted by the other sensor since this one's last */
    bool believed;        /* in the last interval */
} travel_wheel;

typedef struct {
    travel_wheel wheel[BOARD_SENSORS];
    span late_change_um_s; /* of speed, from the last interval's mean to its end */
    span mean_change_um_s; /* from the mean of the interval before it to that mean */
    int64_t held_us;       /* for which the brake has outweighed what could move the train */
    int64_t quiet_drive_um_s2; /* the most that can have moved it, since the last edge */

    position_guess speed_um_s; /* at the last status */
    position_guess step_um;    /* over the interval that ended there */
    bool standing;

    /* No wheel agreed with the forces, which takes a fault beyond slip and one dead sensor. The
     * forces alone then count, brake included, until the train stands and a wheel has turned. */
    bool blind;
    bool turned_since_blind;
} travel;

/* Starts at rest. */
void travel_start(travel *self, const board_status *status);

/* After travel_start, for a train that is not at rest. */
void travel_enter(travel *self, span speed_um_s);

/* `forces` must already cover the interval. */
void travel_update(travel *self, const board_status *status, const effort *forces,
                   int64_t interval_us);

/* The same for an interval with no status, on the forces alone. */
void travel_reckon(travel *self, const effort *forces, int64_t interval_us);

/* The distance since the counts were latched, at some moment of the last interval. */
position_guess travel_since(const travel *self, const uint32_t latched[BOARD_SENSORS]);

bool travel_is_dead(const travel_wheel *wheel);

/* It stands; or no wheel has turned for a second, though the forces may be about to move it. */
bool travel_is_still(const travel *self);

#endif
