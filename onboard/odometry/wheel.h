/* What one wheel says of the train, allowing for all that can make it turn at another speed. */
#ifndef ODOMETRY_WHEEL_H
#define ODOMETRY_WHEEL_H

#include "onboard/odometry/creep.h"
#include "onboard/odometry/effort.h"
#include "onboard/odometry/grip.h"
#include "onboard/odometry/tacho.h"

/* One wheel turns at most three times as fast as the other, unless it is locked. */
#define WHEEL_DEAD_AFTER_EDGES 8

/* Protection lets no wheel stay locked for this long, but under a train that is slower than this. */
#define WHEEL_LONGEST_LOCK_US 1000000
#define WHEEL_LOCKED_UM_S 1200000

/* What is known of the train over an interval, before its wheels are heard. */
typedef struct {
    const effort *forces;
    span changes_um_s[2]; /* of its mean speed, since one and two intervals ago */
    span before_um_s;     /* its mean speed in the last one */
    int64_t least_um_s;   /* at any moment */
    int64_t interval_us;
    int64_t since_us; /* from the middle of the last interval to that of this one */
    bool was_held;    /* it stood, with a brake that outweighed all else */
} wheel_scene;

typedef struct {
    bool is_free; /* its axle is neither braked nor driven, so the rail never lets go of it */

    tacho tacho;
    grip grip;
    creep slide;
    creep spin;
    bool has_slid;          /* it has been seen to fall behind, and may still slide */
    int64_t unsteady_us;    /* it grows while steps are seen, and else shrinks half as fast */
    int64_t likely_gain_ppm; /* a best guess */
    int64_t missed_edges;   /* counted by the other sensor since this one's last */

    /* Of the train, over the last interval. */
    span speed_um_s;
    span moved_um;
    span slid_um;        /* the part of that which the rail may have added */

    span crept_um[GRIP_SLOTS]; /* what it has turned by, and can have crept by, by time */
    int64_t trusted_from;      /* the first slot of which that is the whole story */
} wheel;

/* `speed_um_s` is the train's. */
void wheel_start(wheel *self, const board_sensor *sensor, span speed_um_s);

/* After its tacho has taken the interval. */
void wheel_watch(wheel *self, const wheel_scene *scene);

/* Once both wheels have been heard: the train's mean speed over the interval, and its best guess. */
void wheel_settle(wheel *self, span train_um_s, int64_t likely_um_s);

/* How far the train ran in a slot of the grip's time, by what the wheel has done since. False
 * if it cannot say. */
bool wheel_hindsight_um(const wheel *self, int64_t slot, span *run_um);

/* How far the train ran in a part of the last interval, in which the wheel's count moved so far. */
span wheel_part_um(const wheel *self, int64_t rolled_um);

/* A best guess at how far it ran in all of it. `forecast_um` is what the forces would make that. */
int64_t wheel_likely_um(const wheel *self, int64_t forecast_um, int64_t interval_us);

/* The train is at rest, so the rail holds the wheel. */
void wheel_stand(wheel *self);

bool wheel_is_dead(const wheel *self);

/* It makes one step after another, as under the protection against slide or spin. */
bool wheel_is_unsteady(const wheel *self, int64_t interval_us);

/* As far as a best guess goes. */
bool wheel_grips(const wheel *self);

#endif
