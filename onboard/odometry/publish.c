#include "onboard/odometry/publish.h"

#include "onboard/span_math.h"

/* The traction curve is searched this far above the speed, for a runaway. */
#define RUNAWAY_MM_S 3000

/* None lasts this long. So much of a rise on the way is counted against it. */
#define RUNAWAY_MS 1500
#define SURE_RISE_PERCENT 95

/* How far gravity may be from the line's data. */
#define GRAVITY_TOLERANCE_PPM 50000

static int32_t narrow(int64_t value)
{
    return (int32_t)span_clamp(span_of(-INT32_MAX, INT32_MAX), value);
}

static int32_t middle_in_milli(span value)
{
    return narrow(span_middle(value) / THOUSAND);
}

void publish_motion(odometry *self)
{
    const position_guess front_um = position_front_um(&self->position);
    const position_guess scale = position_scale_ppm(&self->position);
    const position_guess *speed_um_s = &self->travel.speed_um_s;
    const span front_mm = span_in_milli(front_um.bounds);
    const span speed_mm_s = span_in_milli(
        span_times(speed_um_s->bounds, span_widen(scale.bounds, BOARD_CLOCK_TOLERANCE_PPM)));
    estimate *out = &self->estimate;
    out->front_min_mm = narrow(front_mm.lo);
    out->front_max_mm = narrow(front_mm.hi);
    out->front_mm = narrow(front_um.best / THOUSAND);
    out->speed_min_mm_s = narrow(speed_mm_s.lo);
    out->speed_max_mm_s = narrow(speed_mm_s.hi);
    out->speed_mm_s = narrow((speed_um_s->best * scale.best) / (MILLION * THOUSAND));
    out->standing = self->travel.standing;
    out->still = travel_is_still(&self->travel);
    out->blind = self->travel.blind;
    out->rail_is_worse = self->travel.rail.is_belied;
}

static int32_t likely_mm_s2(int64_t stated_um_s2, int64_t gain_ppm)
{
    return narrow((stated_um_s2 * gain_ppm) / (MILLION * THOUSAND));
}

static void publish_bounds(const effort *forces, estimate *out)
{
    const span reach_mm_s = span_of(out->speed_min_mm_s, (int64_t)out->speed_max_mm_s + RUNAWAY_MM_S);
    const span full_pull_um_s2 = effort_pull_um_s2(
        forces, span_hull(forces->full_pull_now_um_s2, polyline_range(&forces->pull_um_s2, reach_mm_s)));
    const span pull_um_s2 = span_times(full_pull_um_s2, actuator_outlook(&forces->traction_ppm));
    out->full_pull_max_mm_s2 = narrow(span_in_milli(full_pull_um_s2).hi);
    out->pull_max_mm_s2 = narrow(span_in_milli(pull_um_s2).hi);
    out->gravity_min_mm_s2 = narrow(span_in_milli(forces->gravity_now_um_s2).lo);
    const int64_t runaway_mm = (max_of(reach_mm_s.hi, 0) * RUNAWAY_MS) / THOUSAND;
    const span ahead_mm = span_of(out->front_min_mm - forces->parted_mm, out->front_max_mm + runaway_mm);
    const int64_t gravity_um_s2 = polyline_range(&forces->gravity_um_s2, ahead_mm).hi;
    out->rise_min_mm_s2 = narrow((max_of(-gravity_um_s2, 0) * SURE_RISE_PERCENT) / (100 * THOUSAND));
    out->rail_mm_s2 = narrow(forces->rail_now_um_s2 / THOUSAND);

    const span near_mm = span_of(ahead_mm.lo, (int64_t)out->front_max_mm + ESTIMATE_NEAR_MM);
    const span near_um_s2 =
        span_times(polyline_range(&forces->gravity_um_s2, near_mm), span_widen(span_at(MILLION), GRAVITY_TOLERANCE_PPM));
    out->gravity_near_mm_s2 = narrow(span_in_milli(near_um_s2).hi);
    out->rail_near_mm_s2 = narrow(min_of(polyline_range(&forces->rail_um_s2, near_mm).lo, forces->rail_now_um_s2) / THOUSAND);
}

void publish_forces(odometry *self)
{
    const effort *forces = &self->effort;
    const span due_um_s2 = actuator_outlook(&forces->brake_um_s2);
    const int64_t pull_ppm = self->response.pull_ppm;
    const int64_t service_ppm = response_brake_ppm(&self->response);
    const int64_t brake_ppm = effort_is_emergency(forces) ? self->response.strength_ppm : service_ppm;
    estimate *out = &self->estimate;
    publish_bounds(forces, out);
    out->brake_min_mm_s2 = narrow(span_in_milli(effort_brake_um_s2(forces, due_um_s2)).lo);

    out->full_pull_mm_s2 = likely_mm_s2(span_middle(forces->full_pull_now_um_s2), pull_ppm);
    out->full_brake_mm_s2 = likely_mm_s2(forces->service_brake_um_s2, service_ppm);
    out->load_ppm = narrow((MILLION * MILLION) / pull_ppm);
    out->gravity_mm_s2 =
        middle_in_milli(polyline_range(&forces->gravity_um_s2, span_at(out->front_mm)));
    const span traction_ppm = forces->traction_ppm.level;
    out->drive_mm_s2 = narrow(out->gravity_mm_s2 + ((out->full_pull_mm_s2 * span_middle(traction_ppm)) / MILLION));
    out->drive_least_mm_s2 = narrow(
        (int64_t)out->gravity_min_mm_s2 + likely_mm_s2(span_times(forces->full_pull_now_um_s2, traction_ppm).lo, pull_ppm));
    out->drag_mm_s2 = middle_in_milli(polyline_range(&forces->drag_um_s2, span_at(out->speed_mm_s)));
    out->brake_mm_s2 = likely_mm_s2(span_middle(forces->brake_um_s2.level), brake_ppm);
    out->brake_due_mm_s2 = likely_mm_s2(due_um_s2.lo, brake_ppm);
    const actuator_course steady = {due_um_s2.lo, due_um_s2.lo, due_um_s2.lo};
    const actuator_course course = (due_um_s2.lo == due_um_s2.hi) ? steady : actuator_forecast(&forces->brake_um_s2);
    out->brake_mean_mm_s2 = likely_mm_s2(course.mean, brake_ppm);
    out->brake_early_mm_s2 = likely_mm_s2(course.early, brake_ppm);
    out->brake_last_mm_s2 = likely_mm_s2(course.last, brake_ppm);
}

void publish_wheels(odometry *self)
{
    uint8_t slipping = 0U;
    uint8_t dead = 0U;
    int64_t rolled_back_um = 0;
    bool spins = false;
    bool may_still_spin = false;
    for (uint8_t i = 0U; i < (uint8_t)BOARD_SENSORS; i++) {
        const wheel *own = &self->travel.wheel[i];
        if (wheel_is_dead(own)) {
            dead |= (uint8_t)(1U << i);
        } else {
            slipping |= wheel_grips(own) ? (uint8_t)0U : (uint8_t)(1U << i);
            spins = spins || (own->spin.has_let_go && wheel_is_unsteady(own, self->travel.interval_us));
            may_still_spin = may_still_spin || (own->spin.has_let_go && grip_is_calm(&own->grip));
            rolled_back_um = max_of(rolled_back_um, own->tacho.rolled_back_um);
        }
    }
    self->estimate.spins = spins;
    self->estimate.may_still_spin = may_still_spin;
    self->estimate.rolled_back_mm = narrow(rolled_back_um / THOUSAND);
    self->estimate.slipping = slipping;
    self->estimate.dead = dead;
}
