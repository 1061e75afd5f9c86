/* Bounds on the train's acceleration, from the board's outputs, the train's data and the line.
 *
 * They tell what the train can have done from what only a slipping wheel can do, and they carry
 * the speed across the moments when no wheel can be believed. They rest on guarantees alone: the
 * least and the most load, the least and the most brake, and the least that the rail gives.
 */
#ifndef ODOMETRY_EFFORT_H
#define ODOMETRY_EFFORT_H

#include "hal/serial/board_wire.h"
#include "onboard/odometry/actuator.h"
#include "onboard/odometry/polyline.h"

/* What the board's outputs were over an interval. They changed `steady_us` before its end. */
typedef struct {
    const board_outputs *before; /* NULL if they can have been anything */
    const board_outputs *after;
    int64_t interval_us; /* at most the board's timeout */
    int64_t steady_us;
    int64_t rail_percent; /* of the rail's guaranteed rate, that is to be counted on at each moment */
} effort_orders;

typedef struct {
    span drive_um_s2;    /* traction and gravity, which can set the train moving */
    span friction_um_s2; /* brake and drag, which can only slow or hold it */
    span net_um_s2;      /* both, on a train that runs forward: one load bears on them alike */
} effort_forces;

typedef struct {
    polyline pull_um_s2;    /* of full traction, against speed in mm/s */
    polyline drag_um_s2;    /* against speed in mm/s */
    polyline gravity_um_s2; /* against the front's distance in mm */
    int64_t parted_mm;      /* if the train has parted: gravity is that of any place this far back */
    polyline rail_um_s2;    /* against the front's distance: the least rate that the rail gives, either way */
    span load_ppm;          /* the true mass over the stated one */
    int64_t strongest_ppm;  /* the most that a brake's true rate is over its guarantee */
    int64_t service_brake_um_s2;
    int64_t emergency_brake_um_s2;
    actuator traction_ppm;
    actuator brake_um_s2; /* its level is the rate that the data sheet gives for it */
    int64_t emergency_us; /* for which the emergency brake has been ordered */
    int64_t released_us;  /* or has not */
    int64_t unserviced_us; /* for which the service brake has not */
    bool rail_is_worse;   /* than its guarantee, so nothing of it is counted on */

    /* Over the last interval. `early` takes the speed at its start to its mean speed, in half its
     * time, and `late` takes that to the speed at its end. `extremes` holds at every moment. */
    effort_forces early;
    effort_forces late;
    effort_forces extremes;
    span asked_um_s2; /* of the rail: traction less brake, at any moment */
    span free_um_s2;  /* what gravity and resistance give a train that runs forward */
    int64_t rail_now_um_s2;
    span full_pull_now_um_s2; /* at the stated mass */
    span gravity_now_um_s2;
    span drag_now_um_s2;
} effort;

/* With the emergency brake applied, as a board starts; or else with no knowledge of either. */
void effort_start(effort *self, bool braked);

/* The spans cover the whole interval. */
void effort_update(effort *self, const effort_orders *orders, span speed_mm_s, span front_mm);

/* The speeds that the train can have a time later. Friction is counted on only if `braked`. */
span effort_carry(const effort_forces *forces, span speed_um_s, int64_t time_us, bool braked);

/* The acceleration to expect. Unless the train surely runs forward, friction may act either way. */
span effort_expected_um_s2(const effort_forces *forces, bool surely_forward);

/* The true rate of some traction, and of the brake at some level, on a rail that grips. */
span effort_pull_um_s2(const effort *self, span stated_um_s2);
span effort_brake_um_s2(const effort *self, span level_um_s2);

/* Whether the emergency brake has been ordered for longer than it takes to answer. */
bool effort_is_emergency(const effort *self);

/* It is so now, and no order to the contrary is still on its way. */
bool effort_is_fully_braked(const effort *self);

#endif
