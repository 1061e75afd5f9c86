#include "onboard/_odometry/effort.h"

#include "onboard/span_math.h"

/* How far the forces may be from the train's data. The first includes the wheel's diameter,
 * since speeds here are as a wheel of the nominal size would measure them. */
#define FORCE_TOLERANCE_PPM 50000
#define DRAG_TOLERANCE_PPM 300000
#define UNMODELLED_UM_S2 10000
#define DELAY_TOLERANCE_US 10000

/* In an interval this long, a command can take effect and run out again without being seen. */
#define UNWATCHED_US ((int64_t)(BOARD_TIMEOUT_MS - 20) * THOUSAND)

/* The clock starts late enough for every look into the past to be at a positive time. */
#define START_US ((int64_t)EFFORT_SLOTS * EFFORT_SLOT_US)

static span give_or_take(span value, int64_t tolerance_ppm)
{
    return span_times(value, span_widen(span_at(MILLION), tolerance_ppm));
}

static int64_t toward(int64_t value, int64_t target, int64_t most_up, int64_t most_down)
{
    return span_clamp(span_of(value - most_down, value + most_up), target);
}

static span follow(span level, span target, int64_t most_up, int64_t most_down)
{
    return span_of(toward(level.lo, target.lo, most_up, most_down),
                   toward(level.hi, target.hi, most_up, most_down));
}

static span share_ppm(uint8_t demand)
{
    const int64_t scaled = (int64_t)demand * MILLION;
    return span_of(div_down(scaled, BOARD_FULL_DEMAND), div_up(scaled, BOARD_FULL_DEMAND));
}

static span brake_order(const effort_data *data, const board_outputs *outputs)
{
    const span service =
        span_times(span_at(data->service_brake_um_s2), share_ppm(outputs->service_brake));
    const int64_t least = outputs->emergency_released ? 0 : data->emergency_brake_um_s2;
    return span_of(max_of(service.lo, least), max_of(service.hi, least));
}

static void note_order(effort *self, span order, int64_t interval_us)
{
    const int64_t first = self->time_us / EFFORT_SLOT_US;
    const int64_t last = (self->time_us + interval_us) / EFFORT_SLOT_US;
    span *shared = &self->brake_orders_um_s2[first % EFFORT_SLOTS];
    *shared = span_hull(*shared, order);
    for (int64_t slot = max_of(first, last - EFFORT_SLOTS) + 1; slot <= last; slot++) {
        self->brake_orders_um_s2[slot % EFFORT_SLOTS] = order;
    }
}

/* The orders that reached the brake during the interval that has just ended. */
static span orders_due(const effort *self, int64_t interval_us)
{
    const int64_t due_us = self->time_us - self->data.brake_delay_us;
    const int64_t last = min_of(due_us + DELAY_TOLERANCE_US, self->time_us) / EFFORT_SLOT_US;
    const int64_t first = (due_us - interval_us - DELAY_TOLERANCE_US) / EFFORT_SLOT_US;
    span orders = self->brake_orders_um_s2[last % EFFORT_SLOTS];
    for (int64_t slot = first; slot < last; slot++) {
        orders = span_hull(orders, self->brake_orders_um_s2[slot % EFFORT_SLOTS]);
    }
    return orders;
}

/* Brings traction and brake to the end of the interval. Outputs change at most once within it. */
static void actuate(effort *self, const board_outputs *outputs, int64_t interval_us)
{
    const effort_data *data = &self->data;
    const bool watched = interval_us < UNWATCHED_US;
    span traction = span_of(0, MILLION);
    span order = span_of(0, max_of(data->service_brake_um_s2, data->emergency_brake_um_s2));
    if (watched) {
        traction = span_hull(share_ppm(self->outputs.traction), share_ppm(outputs->traction));
        order = span_hull(brake_order(data, &self->outputs), brake_order(data, outputs));
    }
    note_order(self, order, interval_us);
    self->time_us += interval_us;
    self->outputs = *outputs;

    const int64_t slew = div_up(data->brake_slew_um_s3 * interval_us, MILLION);
    self->brake_um_s2 =
        follow(self->brake_um_s2, watched ? orders_due(self, interval_us) : order, slew, slew);
    self->traction_ppm =
        follow(self->traction_ppm, traction, div_up(interval_us * MILLION, data->traction_rise_us),
               div_up(interval_us * MILLION, data->traction_cutoff_us));
}

void effort_start(effort *self)
{
    self->time_us = START_US;
    self->outputs = (board_outputs){0};
    self->traction_ppm = span_at(0);
    self->brake_um_s2 = span_at(self->data.emergency_brake_um_s2);
    for (int32_t slot = 0; slot < EFFORT_SLOTS; slot++) {
        self->brake_orders_um_s2[slot] = self->brake_um_s2;
    }
}

void effort_update(effort *self, const board_outputs *outputs, int64_t interval_us,
                   span speed_mm_s, span front_mm)
{
    const effort_data *data = &self->data;
    const span traction_before = self->traction_ppm;
    const span brake_before = self->brake_um_s2;
    actuate(self, outputs, interval_us);

    const span pace_mm_s = span_of(max_of(speed_mm_s.lo, 0), span_size(speed_mm_s));
    self->full_pull_um_s2 =
        give_or_take(polyline_range(&data->pull_um_s2, pace_mm_s), FORCE_TOLERANCE_PPM);
    self->gravity_um_s2 =
        give_or_take(polyline_range(&data->gravity_um_s2, front_mm), FORCE_TOLERANCE_PPM);
    self->drag_um_s2 =
        give_or_take(polyline_range(&data->drag_um_s2, pace_mm_s), DRAG_TOLERANCE_PPM);

    const span pull =
        span_times(self->full_pull_um_s2, span_hull(traction_before, self->traction_ppm));
    const span brake = give_or_take(span_hull(brake_before, self->brake_um_s2), FORCE_TOLERANCE_PPM);
    self->drive_um_s2 = span_widen(span_add(pull, self->gravity_um_s2), UNMODELLED_UM_S2);
    self->friction_um_s2 = span_add(brake, self->drag_um_s2);
}

span effort_carry(const effort *self, span speed_um_s, int64_t time_us)
{
    const span driven = span_add(speed_um_s, span_times(self->drive_um_s2, span_at(time_us)));
    const int64_t most_lost = div_up(self->friction_um_s2.hi * time_us, MILLION);
    return span_of(min_of(driven.lo, max_of(driven.lo - most_lost, 0)),
                   max_of(driven.hi, min_of(driven.hi + most_lost, 0)));
}

bool effort_is_fully_braked(const effort *self)
{
    const int64_t full = min_of(self->data.service_brake_um_s2, self->data.emergency_brake_um_s2);
    return (self->traction_ppm.hi == 0) && (self->brake_um_s2.lo >= full);
}

span effort_expected_um_s2(const effort *self, bool surely_forward)
{
    return surely_forward ? span_sub(self->drive_um_s2, self->friction_um_s2)
                          : span_widen(self->drive_um_s2, self->friction_um_s2.hi);
}
