#include "onboard/odometry/effort.h"

#include <stddef.h>

#include "onboard/span_math.h"

/* How far the forces may be from the train's data. The first includes the wheel's diameter,
 * since speeds here are as a wheel of the nominal size would measure them. */
#define FORCE_TOLERANCE_PPM 50000
#define DRAG_TOLERANCE_PPM 300000
#define UNMODELLED_UM_S2 10000

/* The count of the time for which an order has stood stops here, well beyond any delay. */
#define LONGEST_ORDER_US (60 * MILLION)

/* An actuator's levels over an interval. The sums are weighted by time, and `late` also by how
 * far into the interval each level came. */
typedef struct {
    span all;
    span late;
    span extremes;
} levels;

static span give_or_take(span value, int64_t tolerance_ppm)
{
    return span_times(value, span_widen(span_at(MILLION), tolerance_ppm));
}

static span share_ppm(uint8_t demand)
{
    const int64_t scaled = (int64_t)demand * MILLION;
    return span_of(div_down(scaled, BOARD_FULL_DEMAND), div_up(scaled, BOARD_FULL_DEMAND));
}

static span traction_order(const board_outputs *outputs)
{
    return (outputs == NULL) ? span_of(0, MILLION) : share_ppm(outputs->traction);
}

static span brake_order(const effort *self, const board_outputs *outputs)
{
    if (outputs == NULL) {
        return span_of(0, max_of(self->service_brake_um_s2, self->emergency_brake_um_s2));
    }
    const span service =
        span_times(span_at(self->service_brake_um_s2), share_ppm(outputs->service_brake));
    const int64_t least = outputs->emergency_released ? 0 : self->emergency_brake_um_s2;
    return span_of(max_of(service.lo, least), max_of(service.hi, least));
}

static levels actuate(actuator *device, span before, span after, const effort_orders *orders)
{
    const int64_t changed_us = orders->interval_us - orders->steady_us;
    levels seen = {.extremes = device->level};
    int64_t at_us = 0;
    while (at_us < orders->interval_us) { /* a step at a time, and once more for the change */
        const int64_t until_us = (at_us < changed_us) ? changed_us : orders->interval_us;
        const int64_t step_us = min_of(until_us - at_us, ACTUATOR_STEP_US);
        const span level = actuator_step(device, (at_us < changed_us) ? before : after, step_us);
        const int64_t lateness = step_us * ((2 * at_us) + step_us);
        seen.all = span_add(seen.all, span_of(level.lo * step_us, level.hi * step_us));
        seen.late = span_add(seen.late, span_of(level.lo * lateness, level.hi * lateness));
        seen.extremes = span_hull(seen.extremes, level);
        at_us += step_us;
    }
    return seen;
}

/* The mean level, with a weight that rises evenly over the interval, or that falls. */
static span weighted(const levels *seen, int64_t interval_us, bool rising)
{
    if (seen->extremes.lo == seen->extremes.hi) {
        return seen->extremes;
    }
    const span early = span_of((2 * interval_us * seen->all.lo) - seen->late.lo,
                               (2 * interval_us * seen->all.hi) - seen->late.hi);
    const span sum = rising ? seen->late : early;
    return span_of(div_down(sum.lo, interval_us * interval_us),
                   div_up(sum.hi, interval_us * interval_us));
}

static bool has_taken_effect(const effort *self, int64_t ordered_us)
{
    return ordered_us > (self->brake_um_s2.delay_us + ACTUATOR_TOLERANCE_US);
}

static span at_most(span rate_um_s2, int64_t rail_um_s2)
{
    return span_of(min_of(rate_um_s2.lo, rail_um_s2), rate_um_s2.hi);
}

static span pull_at(const effort *self, span traction_ppm)
{
    return effort_pull_um_s2(self, span_times(self->full_pull_now_um_s2, traction_ppm));
}

static span brake_at(const effort *self, span level_um_s2)
{
    return give_or_take(effort_brake_um_s2(self, level_um_s2), FORCE_TOLERANCE_PPM);
}

/* Traction less brake. Unless the emergency brake may be on, both are forces, and share one load. */
static span asked_at(const effort *self, span traction_ppm, span level_um_s2)
{
    const span apart_um_s2 = span_sub(pull_at(self, traction_ppm), brake_at(self, level_um_s2));
    const span brake_um_s2 =
        give_or_take(span_times(level_um_s2, span_of(MILLION, self->strongest_ppm)), FORCE_TOLERANCE_PPM);
    const span stated_um_s2 = span_sub(span_times(self->full_pull_now_um_s2, traction_ppm), brake_um_s2);
    return has_taken_effect(self, self->released_us) ? span_meet(apart_um_s2, span_over(stated_um_s2, self->load_ppm))
                                                     : apart_um_s2;
}

static effort_forces forces_at(const effort *self, span traction_ppm, span level_um_s2, int64_t rail_um_s2)
{
    const span pull_um_s2 = at_most(pull_at(self, traction_ppm), rail_um_s2);
    const span asked_um_s2 = asked_at(self, traction_ppm, level_um_s2);
    const span given_um_s2 = span_of(min_of(asked_um_s2.lo, rail_um_s2), max_of(asked_um_s2.hi, -rail_um_s2));
    return (effort_forces){
        span_widen(span_add(pull_um_s2, self->gravity_now_um_s2), UNMODELLED_UM_S2),
        span_add(at_most(brake_at(self, level_um_s2), rail_um_s2), self->drag_now_um_s2),
        span_add(given_um_s2, self->free_um_s2),
    };
}

/* For how long something has been so, by the end of an interval or else by its start. */
static int64_t lasted_us(int64_t before_us, bool was_so, bool is_so, const effort_orders *orders, bool by_end)
{
    const bool stays_so = is_so && (was_so || (orders->steady_us == orders->interval_us));
    const int64_t begun_us = (is_so && by_end) ? orders->steady_us : 0;
    return stays_so ? min_of(before_us + (by_end ? orders->interval_us : 0), LONGEST_ORDER_US) : begun_us;
}

static void time_brakes(effort *self, const effort_orders *orders, bool by_end)
{
    const board_outputs *before = orders->before;
    self->emergency_us = lasted_us(self->emergency_us, (before != NULL) && !before->emergency_released,
                                   !orders->after->emergency_released, orders, by_end);
    self->released_us = lasted_us(self->released_us, (before != NULL) && before->emergency_released,
                                  orders->after->emergency_released, orders, by_end);
    self->unserviced_us = lasted_us(self->unserviced_us, (before != NULL) && (before->service_brake == 0U),
                                    orders->after->service_brake == 0U, orders, by_end);
}

span effort_pull_um_s2(const effort *self, span stated_um_s2)
{
    return span_over(stated_um_s2, self->load_ppm);
}

/* The service brake gives a force, so its rate goes with the load. The emergency brake is weighed. */
span effort_brake_um_s2(const effort *self, span level_um_s2)
{
    const span by_load = span_over(level_um_s2, self->load_ppm);
    const int64_t service_um_s2 = has_taken_effect(self, self->unserviced_us) ? 0 : self->service_brake_um_s2;
    const span served = span_over(span_at(min_of(level_um_s2.hi, service_um_s2)), self->load_ppm);
    const span weighed = span_of(max_of(by_load.lo, min_of(level_um_s2.lo, self->emergency_brake_um_s2)),
                                 max_of(level_um_s2.hi, served.hi));
    return span_times(effort_is_emergency(self) ? weighed : by_load, span_of(MILLION, self->strongest_ppm));
}

bool effort_is_emergency(const effort *self)
{
    return has_taken_effect(self, self->emergency_us);
}

void effort_start(effort *self, bool braked)
{
    static const board_outputs safe = {0};
    const board_outputs *outputs = braked ? &safe : NULL;
    actuator_start(&self->traction_ppm, traction_order(outputs));
    actuator_start(&self->brake_um_s2, brake_order(self, outputs));
    self->emergency_us = braked ? LONGEST_ORDER_US : 0;
    self->released_us = 0;
    self->unserviced_us = 0;
}

void effort_update(effort *self, const effort_orders *orders, span speed_mm_s, span front_mm)
{
    const span pace_mm_s = span_of(max_of(speed_mm_s.lo, 0), span_size(speed_mm_s));
    self->full_pull_now_um_s2 =
        give_or_take(polyline_range(&self->pull_um_s2, pace_mm_s), FORCE_TOLERANCE_PPM);
    const span under_mm = span_of(front_mm.lo - self->parted_mm, front_mm.hi);
    self->gravity_now_um_s2 =
        give_or_take(polyline_range(&self->gravity_um_s2, under_mm), FORCE_TOLERANCE_PPM);
    const span drag_um_s2 = polyline_range(&self->drag_um_s2, pace_mm_s);
    self->drag_now_um_s2 = span_hull(give_or_take(drag_um_s2, DRAG_TOLERANCE_PPM),
                                     give_or_take(span_over(drag_um_s2, self->load_ppm), FORCE_TOLERANCE_PPM));
    self->free_um_s2 = span_widen(span_sub(self->gravity_now_um_s2, self->drag_now_um_s2), UNMODELLED_UM_S2);
    self->rail_now_um_s2 = self->rail_is_worse ? 0 : polyline_range(&self->rail_um_s2, front_mm).lo;
    time_brakes(self, orders, false);

    const levels traction = actuate(&self->traction_ppm, traction_order(orders->before),
                                    traction_order(orders->after), orders);
    const levels brake = actuate(&self->brake_um_s2, brake_order(self, orders->before),
                                 brake_order(self, orders->after), orders);
    const int64_t interval_us = orders->interval_us;
    const int64_t rail_um_s2 = (self->rail_now_um_s2 * orders->rail_percent) / 100;
    self->early = forces_at(self, weighted(&traction, interval_us, false),
                            weighted(&brake, interval_us, false), rail_um_s2);
    self->late = forces_at(self, weighted(&traction, interval_us, true),
                           weighted(&brake, interval_us, true), rail_um_s2);
    self->extremes = forces_at(self, traction.extremes, brake.extremes, rail_um_s2);
    self->asked_um_s2 = asked_at(self, traction.extremes, brake.extremes);
    time_brakes(self, orders, true);
}

span effort_carry(const effort_forces *forces, span speed_um_s, int64_t time_us, bool braked)
{
    const span driven = span_add(speed_um_s, span_times(forces->drive_um_s2, span_at(time_us)));
    const span lost = span_times(forces->friction_um_s2, span_at(time_us));
    const int64_t surely = braked ? lost.lo : 0;
    /* Friction takes a speed toward zero from either side, and never through it. */
    const int64_t lo =
        (driven.lo > 0) ? max_of(driven.lo - lost.hi, 0) : min_of(driven.lo + surely, 0);
    const int64_t hi =
        (driven.hi > 0) ? max_of(driven.hi - surely, 0) : min_of(driven.hi + lost.hi, 0);
    /* If it runs forward throughout, the forces can be taken together. */
    const span netted = span_add(speed_um_s, span_times(forces->net_um_s2, span_at(time_us)));
    const bool forward = braked && (lo > 0) && (speed_um_s.lo > 0);
    return forward ? span_of(max_of(lo, netted.lo), min_of(hi, netted.hi)) : span_of(lo, hi);
}

span effort_expected_um_s2(const effort_forces *forces, bool surely_forward)
{
    return surely_forward ? forces->net_um_s2
                          : span_widen(forces->drive_um_s2, forces->friction_um_s2.hi);
}

bool effort_is_fully_braked(const effort *self)
{
    const int64_t full = min_of(self->service_brake_um_s2, self->emergency_brake_um_s2);
    const span traction_ppm = actuator_outlook(&self->traction_ppm);
    const span brake_um_s2 = actuator_outlook(&self->brake_um_s2);
    return (traction_ppm.hi == 0) && (brake_um_s2.lo >= full);
}
