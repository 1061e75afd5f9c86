#include "onboard/odometry/tacho.h"

#include "hal/serial/wrap.h"
#include "onboard/span_math.h"

#define LONGEST_QUIET_US (10 * MILLION)
#define FASTEST_RIM_UM_US 1000
#define UNEVEN_TEETH_PER_PITCH 32 /* a flank is within this fraction of a pitch of its place */

/* How wrong it can be to carry the last edges' speed on to now. If the next edge is overdue, the
 * wheel may have begun to slide. */
static int64_t guess_error_um(const tacho *self, int64_t most_accel_um_s2)
{
    const int64_t stale_us = (self->edge_gap_us + self->quiet_us) / 2;
    const int64_t drift_um_s = div_up(most_accel_um_s2 * stale_us, MILLION);
    const int64_t curve_um = div_up(drift_um_s * self->quiet_us, MILLION);
    const int64_t overdue_um = div_up(self->edge_speed_um_s * self->quiet_us, MILLION) - self->pitch_um;
    return min_of(max_of(curve_um, overdue_um), self->pitch_um) +
           div_up(self->pitch_um, UNEVEN_TEETH_PER_PITCH) +
           div_up(self->edge_speed_um_s * self->jitter_us, MILLION);
}

static void note_edges(tacho *self, int64_t age_us, int64_t interval_us)
{
    const bool backward = self->edges < 0;
    /* The first edge after a reversal is the last edge over again. */
    const int64_t pitches = size_of(self->edges) - ((backward == self->backward) ? 0 : 1);
    const int64_t guessed_um_s = self->edge_speed_um_s;
    self->edge_gap_us = max_of(self->quiet_us + interval_us - age_us, 1);
    self->edge_speed_um_s =
        min_of((pitches * self->pitch_um * MILLION) / self->edge_gap_us, FASTEST_RIM_UM_US * MILLION);
    /* A slip changes the rim's speed in a step, which the last status could not allow for. */
    const int64_t missed_um =
        div_up(size_of(self->edge_speed_um_s - guessed_um_s) * self->quiet_us, MILLION);
    self->past_edge_blur_um = max_of(self->past_edge_blur_um, min_of(missed_um, self->pitch_um));
    self->backward = backward;
    self->quiet_us = age_us;
}

void tacho_start(tacho *self, const board_sensor *sensor)
{
    *self = (tacho){
        .pitch_um = self->pitch_um,
        .jitter_us = self->jitter_us,
        .rolled_back_um = self->rolled_back_um,
        .sensor = *sensor,
        .quiet_us = LONGEST_QUIET_US,
        .edge_gap_us = LONGEST_QUIET_US,
        .past_edge_blur_um = self->pitch_um,
    };
}

bool tacho_is_possible(const tacho *self, const board_sensor *sensor, int64_t interval_us)
{
    const int64_t pitches = size_of(wrap_since(sensor->count, self->sensor.count)) - 1;
    return (pitches * self->pitch_um) <= (FASTEST_RIM_UM_US * interval_us);
}

void tacho_update(tacho *self, const board_sensor *sensor, uint32_t now_us, int64_t interval_us,
                  int64_t most_accel_um_s2)
{
    self->edges = wrap_since(sensor->count, self->sensor.count);
    if ((sensor->edge_us != self->sensor.edge_us) || (self->edges != 0)) {
        const int64_t age_us = wrap_since(now_us, sensor->edge_us);
        note_edges(self, span_clamp(span_of(0, interval_us), age_us), interval_us);
    } else {
        self->quiet_us = min_of(self->quiet_us + interval_us, LONGEST_QUIET_US);
    }
    self->sensor = *sensor;
    self->rolled_back_um = max_of(self->rolled_back_um - (self->edges * self->pitch_um), 0);

    const int64_t run_um = min_of((self->edge_speed_um_s * self->quiet_us) / MILLION, self->pitch_um);
    const int64_t past_edge_um = self->backward ? (self->pitch_um - run_um) : run_um;
    const int64_t blur_um = guess_error_um(self, most_accel_um_s2);
    self->moved_um = (self->edges * self->pitch_um) + past_edge_um - self->past_edge_um;
    self->blur_um = blur_um + self->past_edge_blur_um;
    self->speed_um_s =
        span_over(span_widen(span_at(self->moved_um), self->blur_um), span_at(interval_us));
    self->past_edge_um = past_edge_um;
    self->past_edge_blur_um = blur_um;
}
