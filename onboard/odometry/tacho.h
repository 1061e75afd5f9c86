/* One wheel sensor's count and edge times, turned into distance and speed at the wheel's rim.
 *
 * Counts alone resolve a speed to one edge per interval. The time since the last edge says how
 * far the wheel has come toward the next, which resolves it to a few mm/s, down to a crawl.
 */
#ifndef ODOMETRY_TACHO_H
#define ODOMETRY_TACHO_H

#include "hal/serial/board_wire.h"
#include "onboard/span.h"

typedef struct {
    int64_t pitch_um; /* from edge to edge, on a wheel of the nominal size */
    int64_t jitter_us; /* of an edge's time */

    /* At the last status. */
    board_sensor sensor;
    bool backward;           /* the last edge's direction */
    int64_t quiet_us;        /* since that edge; it saturates */
    int64_t edge_gap_us;     /* the time over which edge_speed_um_s was taken */
    int64_t edge_speed_um_s; /* unsigned */
    int64_t past_edge_um;    /* how far the wheel stands beyond its count */
    int64_t past_edge_blur_um;
    int64_t rolled_back_um; /* from the furthest count reached */

    /* Over the interval that ended there. */
    int64_t edges;
    int64_t moved_um;
    int64_t blur_um; /* the most by which moved_um is wrong; it does not add up over intervals */
    span speed_um_s; /* the mean */
} tacho;

void tacho_start(tacho *self, const board_sensor *sensor);

/* False for a count that no wheel could make in the time. `tacho_update` must not be given one. */
bool tacho_is_possible(const tacho *self, const board_sensor *sensor, int64_t interval_us);

/* `most_accel_um_s2` bounds the rim's acceleration, either way. */
void tacho_update(tacho *self, const board_sensor *sensor, uint32_t now_us, int64_t interval_us,
                  int64_t most_accel_um_s2);

#endif
