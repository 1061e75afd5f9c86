/* Bounds on the train's acceleration, from the board's outputs, the train's data and the line.
 *
 * They tell what the train can have done from what only a slipping wheel can do, and they carry
 * the speed across the moments when no wheel can be believed.
 */
#ifndef ODOMETRY_EFFORT_H
#define ODOMETRY_EFFORT_H

#include "hal/_serial/board_wire.h"
#include "onboard/_odometry/polyline.h"

#define EFFORT_SLOTS 160
#define EFFORT_SLOT_US 20000

typedef struct {
    polyline pull_um_s2;    /* of full traction, against speed in mm/s */
    polyline drag_um_s2;    /* against speed in mm/s */
    polyline gravity_um_s2; /* against the front's distance in mm */
    int64_t traction_rise_us;
    int64_t traction_cutoff_us;
    int64_t service_brake_um_s2;
    int64_t emergency_brake_um_s2;
    int64_t brake_slew_um_s3;
    int64_t brake_delay_us; /* at most 2.5 s */
} effort_data;

typedef struct {
    effort_data data;

    /* At the last status. */
    int64_t time_us;
    board_outputs outputs;
    span traction_ppm;
    span brake_um_s2;
    span brake_orders_um_s2[EFFORT_SLOTS]; /* the recent past, by time */

    /* Over the interval that ended at the last status. */
    span full_pull_um_s2;
    span gravity_um_s2;
    span drag_um_s2;
    span drive_um_s2;    /* traction and gravity, which can set the train moving */
    span friction_um_s2; /* brake and drag, which can only slow or hold it */
} effort;

/* Starts with the emergency brake applied, as a board does. */
void effort_start(effort *self);

/* `outputs` are the board's at the end of the interval. The spans cover the whole interval. */
void effort_update(effort *self, const board_outputs *outputs, int64_t interval_us,
                   span speed_mm_s, span front_mm);

/* The speeds that the train can have a time later. It takes no credit for the brake. */
span effort_carry(const effort *self, span speed_um_s, int64_t time_us);

bool effort_is_fully_braked(const effort *self);

/* The acceleration to expect. Unless the train surely runs forward, friction may act either way. */
span effort_expected_um_s2(const effort *self, bool surely_forward);

#endif
