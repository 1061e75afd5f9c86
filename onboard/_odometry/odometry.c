#include "onboard/_odometry/odometry.h"

#include "hal/_serial/wrap.h"
#include "onboard/span_math.h"

/* Each end of a distance is within one pitch, which a sliding wheel makes two of the track. */
#define COUNT_ERROR_PITCHES 4

/* No train gains or loses speed faster. It only picks the part of the line and of the traction
 * curve that an interval can have touched. */
#define MOST_ACCEL_MM_S2 5000

/* The traction curve is searched this far above the speed, for a runaway. */
#define RUNAWAY_MM_S 3000

static int32_t narrow(int64_t value)
{
    return (int32_t)span_clamp(span_of(-INT32_MAX, INT32_MAX), value);
}

static int32_t middle_in_milli(span value)
{
    return narrow(span_middle(value) / THOUSAND);
}

static void publish_motion(odometry *self)
{
    const position_guess front_um = position_front_um(&self->position);
    const position_guess scale = position_scale_ppm(&self->position);
    const position_guess *speed_um_s = &self->travel.speed_um_s;
    const span front_mm = span_in_milli(front_um.bounds);
    const span speed_mm_s = span_in_milli(span_times(speed_um_s->bounds, scale.bounds));
    estimate *out = &self->estimate;
    out->front_min_mm = narrow(front_mm.lo);
    out->front_max_mm = narrow(front_mm.hi);
    out->front_mm = narrow(front_um.best / THOUSAND);
    out->speed_min_mm_s = narrow(speed_mm_s.lo);
    out->speed_max_mm_s = narrow(speed_mm_s.hi);
    out->speed_mm_s = narrow((speed_um_s->best * scale.best) / (MILLION * THOUSAND));
    out->standing = self->travel.standing;
    out->blind = self->travel.blind;
}

static void publish_forces(odometry *self)
{
    const effort *forces = &self->effort;
    estimate *out = &self->estimate;
    const span reach_mm_s = span_of(out->speed_min_mm_s, (int64_t)out->speed_max_mm_s + RUNAWAY_MM_S);
    const span full_pull_um_s2 =
        span_hull(forces->full_pull_um_s2, polyline_range(&forces->data.pull_um_s2, reach_mm_s));
    out->full_pull_max_mm_s2 = narrow(span_in_milli(full_pull_um_s2).hi);
    out->pull_max_mm_s2 = narrow(span_in_milli(span_times(full_pull_um_s2, forces->traction_ppm)).hi);
    out->drive_min_mm_s2 = narrow(span_in_milli(forces->drive_um_s2).lo);
    out->full_pull_mm_s2 = middle_in_milli(forces->full_pull_um_s2);
    out->gravity_mm_s2 =
        middle_in_milli(polyline_range(&forces->data.gravity_um_s2, span_at(out->front_mm)));
    out->drive_mm_s2 = narrow((int64_t)middle_in_milli(forces->drive_um_s2) + out->gravity_mm_s2 -
                              middle_in_milli(forces->gravity_um_s2));
    out->drag_mm_s2 = middle_in_milli(forces->drag_um_s2);
    out->brake_mm_s2 = middle_in_milli(forces->brake_um_s2);
}

static void diagnose(odometry *self)
{
    uint8_t slipping = 0U;
    uint8_t dead = 0U;
    int64_t rolled_back_um = 0;
    for (uint8_t i = 0U; i < (uint8_t)BOARD_SENSORS; i++) {
        const travel_wheel *wheel = &self->travel.wheel[i];
        if (travel_is_dead(wheel)) {
            dead |= (uint8_t)(1U << i);
        } else {
            slipping |= grip_holds(&wheel->grip) ? (uint8_t)0U : (uint8_t)(1U << i);
            rolled_back_um = max_of(rolled_back_um, wheel->tacho.rolled_back_um);
        }
    }
    self->estimate.rolled_back_mm = narrow(rolled_back_um / THOUSAND);
    self->estimate.slipping = slipping;
    self->estimate.dead = dead;
}

static void advance(odometry *self, const board_status *status, int64_t interval_us)
{
    const estimate *last = &self->estimate;
    const span speed_mm_s = span_widen(span_of(last->speed_min_mm_s, last->speed_max_mm_s),
                                       div_up(MOST_ACCEL_MM_S2 * interval_us, MILLION));
    const span run_mm = span_hull(span_at(0), span_times(speed_mm_s, span_at(interval_us)));
    effort_update(&self->effort, &status->outputs, interval_us, speed_mm_s,
                  span_add(span_of(last->front_min_mm, last->front_max_mm), run_mm));
    travel_update(&self->travel, status, &self->effort, interval_us);
    position_advance(&self->position, self->travel.step_um);
    diagnose(self);
}

void odometry_place(odometry *self, int32_t front_min_mm, int32_t front_max_mm)
{
    self->started = false;
    self->position.count_error_um = COUNT_ERROR_PITCHES * self->travel.wheel[0].tacho.pitch_um;
    position_start(&self->position, span_of(front_min_mm * THOUSAND, front_max_mm * THOUSAND));
    effort_start(&self->effort);
    publish_motion(self);
}

odometry_news odometry_update(odometry *self, const board_status *status)
{
    odometry_news news = ODOMETRY_UPDATED;
    if (self->started) {
        const int64_t interval_us = wrap_since(status->time_us, self->time_us);
        if (interval_us <= 0) {
            return ODOMETRY_STALE;
        }
        advance(self, status, interval_us);
        if (status->telegram.number != self->telegram.number) {
            news = ODOMETRY_TELEGRAM;
        }
    } else {
        travel_start(&self->travel, status);
        effort_update(&self->effort, &status->outputs, 0, span_at(0),
                      span_of(self->estimate.front_min_mm, self->estimate.front_max_mm));
        self->started = true;
    }
    self->time_us = status->time_us;
    self->telegram = status->telegram;
    publish_motion(self);
    publish_forces(self);
    return news;
}

bool odometry_fix(odometry *self, int32_t at_mm)
{
    const position_guess since_um = travel_since(&self->travel, self->telegram.count);
    const bool agrees = position_fix(&self->position, at_mm * THOUSAND, since_um);
    publish_motion(self);
    return agrees;
}
