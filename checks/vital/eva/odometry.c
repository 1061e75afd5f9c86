/* Parts of the odometry: one call of each function, from any state and with any arguments in the
 * ranges below. That the callers keep to these ranges is not proved. The two ends of a span are
 * drawn apart, so nothing rests on their order. */
#include "checks/vital/eva/any.h"
#include "onboard/odometry/odometry.h"
#include "onboard/odometry/publish.h"
#include "onboard/span_math.h"

#define MOST_UM (4400 * THOUSAND * MILLION)
#define MOST_UM_S (1000 * MILLION)
#define MOST_UM_S2 (100 * MILLION)
#define MOST_INTERVAL_US (BOARD_TIMEOUT_MS * THOUSAND)
#define MOST_DELAY_US 2500000
#define MOST_CLOCK_US (INT64_MAX / 2)
#define MOST_PITCH_UM 100000
#define LEAST_SCALE_PPM 900000
#define MOST_SCALE_PPM 1100000
#define SCALE_TOLERANCE_PPM 31000

static odometry train;

static int64_t any_up_to(int64_t most)
{
    return any_within(-most, most);
}

static span any_span(int64_t most)
{
    return span_of(any_up_to(most), any_up_to(most));
}

static position_guess any_guess(int64_t most)
{
    return (position_guess){any_span(most), any_up_to(most)};
}

/* Of a gain or a scale. */
static int64_t any_ratio_ppm(void)
{
    return any_within(GRIP_LEAST_GAIN_PPM, GRIP_MOST_GAIN_PPM);
}

static int64_t any_interval_us(void)
{
    return any_within(1, MOST_INTERVAL_US);
}

static void draw_actuator(actuator *self)
{
    self->delay_us = any_within(0, MOST_DELAY_US);
    self->rise_per_s = any_within(0, MOST_UM_S2);
    self->fall_per_s = any_within(0, MOST_UM_S2);
    self->time_us = any_within((int64_t)ACTUATOR_SLOTS * ACTUATOR_SLOT_US, MOST_CLOCK_US);
    self->level = any_span(MOST_UM_S2);
    //@ loop unroll ACTUATOR_SLOTS;
    for (int slot = 0; slot < ACTUATOR_SLOTS; slot++) {
        self->orders[slot] = any_span(MOST_UM_S2);
    }
}

static void draw_wheel(travel_wheel *wheel)
{
    grip *self = &wheel->grip;
    self->seen_gain_ppm = span_of(any_ratio_ppm(), any_ratio_ppm());
    self->since_step_us = any_within(0, MOST_CLOCK_US);
    self->stepped = any_bool();
    self->earlier_um_s[0] = any_span(MOST_UM_S);
    self->earlier_um_s[1] = any_span(MOST_UM_S);
    self->time_us = any_within(0, MOST_CLOCK_US);
    self->worst_unseen_ppm = any_within(0, MOST_CLOCK_US);
    //@ loop unroll GRIP_MEMORY_SLOTS;
    for (int slot = 0; slot < GRIP_MEMORY_SLOTS; slot++) {
        self->unseen_ppm[slot] = any_within(0, MOST_CLOCK_US);
    }
    wheel->tacho.pitch_um = any_within(1, MOST_PITCH_UM);
    wheel->tacho.sensor.count = any_u32;
    wheel->tacho.rolled_back_um = any_within(0, MOST_UM);
    wheel->tacho.quiet_us = any_i64;
    wheel->missed_edges = any_i64;
}

static effort_forces any_forces(void)
{
    return (effort_forces){any_span(MOST_UM_S2), any_span(MOST_UM_S2)};
}

static void draw_train(void)
{
    draw_actuator(&train.effort.traction_ppm);
    draw_actuator(&train.effort.brake_um_s2);
    train.effort.service_brake_um_s2 = any_within(0, MOST_UM_S2);
    train.effort.emergency_brake_um_s2 = any_within(0, MOST_UM_S2);
    train.effort.early = any_forces();
    train.effort.late = any_forces();
    draw_wheel(&train.travel.wheel[0]);
    draw_wheel(&train.travel.wheel[1]);
    train.travel.standing = any_bool();
    train.travel.blind = any_bool();
    train.travel.speed_um_s = any_guess(MOST_UM_S);
    train.position.count_error_um = any_within(0, 4 * MOST_PITCH_UM);
    train.position.fix_um = any_guess(MOST_UM);
    train.position.run_um = any_guess(MOST_UM);
    train.position.scale_ppm.bounds.lo = any_within(LEAST_SCALE_PPM, MILLION + SCALE_TOLERANCE_PPM);
    train.position.scale_ppm.bounds.hi = any_within(MILLION - SCALE_TOLERANCE_PPM, MOST_SCALE_PPM);
    train.position.scale_ppm.best = any_within(LEAST_SCALE_PPM, MOST_SCALE_PPM);
}

static void watch_a_wheel(grip *self)
{
    const span changes_um_s[2] = {any_span(MOST_UM_S), any_span(MOST_UM_S)};
    grip_watch(self, any_span(MOST_UM_S), changes_um_s, any_up_to(MOST_UM_S), any_interval_us());
}

static void rebase_a_wheel(grip *self)
{
    /* The one order that matters: a speed whose lower end is positive has a positive upper end. */
    const int64_t hi_um_s = any_within(1, MOST_UM_S);
    grip_rebase(self, any_span(MOST_UM_S), span_of(any_up_to(MOST_UM_S), hi_um_s));
    grip_rebase(self, any_span(MOST_UM_S), span_of(any_within(-MOST_UM_S, 0), any_i64));
}

int main(void)
{
    const board_status status = {.sensor = {{any_u32, any_u32}, {any_u32, any_u32}}};
    actuator *device = &train.effort.brake_um_s2;
    grip *wheel = &train.travel.wheel[0].grip;
    draw_train();
    switch (any_u8) {
    case 0: (void)actuator_step(device, any_span(MOST_UM_S2), any_within(1, ACTUATOR_SLOT_US)); break;
    case 1: (void)actuator_outlook(device); break;
    case 2: effort_start(&train.effort, any_bool()); break;
    case 3: (void)effort_carry(&train.effort.late, any_span(MOST_UM_S), any_interval_us(), any_bool()); break;
    case 4: (void)effort_expected_um_s2(&train.effort.late, any_bool()); break;
    case 5: (void)effort_is_fully_braked(&train.effort); break;
    case 6: watch_a_wheel(wheel); break;
    case 7: rebase_a_wheel(wheel); break;
    case 8: (void)grip_gain_ppm(wheel); break;
    case 9: position_advance(&train.position, any_guess(MOST_UM)); break;
    case 10: travel_start(&train.travel, &status); break;
    case 11: travel_reckon(&train.travel, &train.effort, any_interval_us()); break;
    case 12: publish_motion(&train); break;
    case 13: publish_wheels(&train); break;
    case 14: (void)tacho_is_possible(&train.travel.wheel[0].tacho, &status.sensor[0], any_interval_us()); break;
    case 15: (void)position_narrow(&train.position, any_span(MOST_UM)); break;
    case 16: travel_enter(&train.travel, any_span(MOST_UM_S)); break;
    case 17: odometry_enter(&train, any_span(MILLION), span_of(any_ratio_ppm(), any_ratio_ppm())); break;
    default: odometry_place(&train, (int32_t)any_up_to(INT32_MAX), (int32_t)any_up_to(INT32_MAX)); break;
    }
    return 0;
}
