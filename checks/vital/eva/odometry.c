/* Parts of the odometry: one call of each function, from any state and with any arguments in the
 * ranges below. That the callers keep to these ranges is not proved. The two ends of a span are
 * drawn apart, so nothing rests on their order unless a comment says so. */
#include "checks/vital/eva/any.h"
#include "onboard/odometry/odometry.h"
#include "onboard/odometry/publish.h"
#include "onboard/span_math.h"

#define MOST_UM (4400 * THOUSAND * MILLION)
#define MOST_UM_S (1000 * MILLION)
#define MOST_UM_S2 (100 * MILLION)
#define MOST_INTERVAL_US (BOARD_TIMEOUT_MS * THOUSAND)
#define MOST_STEP_UM (500 * MILLION)
#define MOST_DELAY_US (25 * MILLION)
#define MOST_SLOT_US 200000
#define LEAST_ACTUATOR_CLOCK_US (ACTUATOR_SLOTS * MOST_SLOT_US)
#define MOST_CLOCK_US (INT64_MAX / 4)
#define MOST_SLOT (MOST_CLOCK_US / GRIP_SLOT_US)
#define MOST_QUIET_US (10 * MILLION)
#define MOST_JITTER_US 1000
#define MOST_PITCH_UM 100000
#define LEAST_SCALE_PPM 900000
#define MOST_SCALE_PPM 1100000
#define SCALE_TOLERANCE_PPM 31000

static odometry train;
static board_status status;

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

/* Of a load, or of the strength of traction or of a brake. */
static int64_t any_factor_ppm(void)
{
    return any_within(MILLION / 2, 2 * MILLION);
}

static int64_t any_interval_us(void)
{
    return any_within(1, MOST_INTERVAL_US);
}

static int64_t any_clock_us(void)
{
    return any_within(0, MOST_CLOCK_US);
}

static int32_t any_mm(void)
{
    return (int32_t)any_up_to(INT32_MAX);
}

/* polyline.c is proved by WP. Here a table gives any acceleration in range. */
span polyline_range(const polyline *line, span x)
{
    return any_span(MOST_UM_S2);
}

static void draw_actuator(actuator *self, int64_t most)
{
    self->delay_us = any_within(0, MOST_DELAY_US);
    self->sooner_us = any_within(0, MOST_DELAY_US);
    self->rise_per_s = any_within(0, 1000 * MILLION);
    self->fall_per_s = any_within(0, 1000 * MILLION);
    self->slot_us = any_within(ACTUATOR_STEP_US, MOST_SLOT_US);
    self->time_us = any_within(LEAST_ACTUATOR_CLOCK_US, MOST_CLOCK_US);
    self->level = any_span(most);
    const span order = any_span(most);
    //@ loop unroll ACTUATOR_SLOTS;
    for (int slot = 0; slot < ACTUATOR_SLOTS; slot++) {
        self->orders[slot] = order;
    }
}

static effort_forces any_forces(void)
{
    return (effort_forces){any_span(MOST_UM_S2), any_span(MOST_UM_S2), any_span(MOST_UM_S2)};
}

static void draw_effort(effort *self)
{
    self->parted_mm = any_within(0, INT32_MAX);
    self->load_ppm = span_of(any_factor_ppm(), any_factor_ppm());
    self->strongest_ppm = any_factor_ppm();
    self->service_brake_um_s2 = any_within(0, MOST_UM_S2);
    self->emergency_brake_um_s2 = any_within(0, MOST_UM_S2);
    draw_actuator(&self->traction_ppm, MILLION);
    draw_actuator(&self->brake_um_s2, MOST_UM_S2);
    self->emergency_us = any_clock_us();
    self->released_us = any_clock_us();
    self->unserviced_us = any_clock_us();
    self->rail_is_worse = any_bool();
    self->early = any_forces();
    self->late = any_forces();
    self->extremes = any_forces();
    self->asked_um_s2 = any_span(MOST_UM_S2);
    self->free_um_s2 = any_span(MOST_UM_S2);
    self->rail_now_um_s2 = any_within(0, MOST_UM_S2);
    self->full_pull_now_um_s2 = any_span(MOST_UM_S2);
    self->gravity_now_um_s2 = any_span(MOST_UM_S2);
    self->drag_now_um_s2 = any_span(MOST_UM_S2);
}

static tacho any_tacho(void)
{
    return (tacho){
        .pitch_um = any_within(1, MOST_PITCH_UM),
        .jitter_us = any_within(0, MOST_JITTER_US),
        .sensor = {any_u32, any_u32},
        .backward = any_bool(),
        .quiet_us = any_within(0, MOST_QUIET_US),
        .edge_gap_us = any_within(1, MOST_QUIET_US + MOST_INTERVAL_US),
        .edge_speed_um_s = any_within(0, MOST_UM_S),
        .past_edge_um = any_up_to(MOST_PITCH_UM),
        .past_edge_blur_um = any_within(0, MOST_STEP_UM),
        .rolled_back_um = any_within(0, MOST_UM),
        .edges = any_up_to(INT32_MAX),
        .moved_um = any_up_to(MOST_STEP_UM),
        .blur_um = any_within(0, MOST_STEP_UM),
        .speed_um_s = any_span(MOST_UM_S),
    };
}

static void draw_grip(grip *self)
{
    self->seen_gain_ppm = span_of(any_ratio_ppm(), any_ratio_ppm());
    self->since_step_us = any_clock_us();
    self->stepped = any_bool();
    self->dropped = any_bool();
    self->unseen_um_s = any_span(MOST_UM_S);
    self->earlier_um_s[0] = any_span(MOST_UM_S);
    self->earlier_um_s[1] = any_span(MOST_UM_S);
    self->time_us = any_clock_us();
    self->recent_ppm = any_span(MOST_CLOCK_US);
    //@ loop unroll GRIP_SLOTS;
    for (int slot = 0; slot < GRIP_SLOTS; slot++) {
        self->unseen_ppm[slot] = self->recent_ppm;
    }
}

static creep any_creep(void)
{
    return (creep){any_up_to(MOST_UM_S), any_up_to(MOST_UM_S), any_up_to(MOST_UM_S), any_bool()};
}

static void draw_distances(span by_slot_um[GRIP_SLOTS])
{
    const span run_um = any_span(2 * MOST_STEP_UM);
    //@ loop unroll GRIP_SLOTS;
    for (int slot = 0; slot < GRIP_SLOTS; slot++) {
        by_slot_um[slot] = run_um;
    }
}

static void draw_wheel(wheel *self)
{
    self->is_free = any_bool();
    self->tacho = any_tacho();
    draw_grip(&self->grip);
    self->slide = any_creep();
    self->spin = any_creep();
    self->has_slid = any_bool();
    self->unsteady_us = any_clock_us();
    self->likely_gain_ppm = any_ratio_ppm();
    self->missed_edges = any_within(0, WHEEL_DEAD_AFTER_EDGES);
    self->speed_um_s = any_span(MOST_UM_S);
    self->moved_um = any_span(MOST_STEP_UM);
    self->slid_um = any_span(MOST_STEP_UM);
    draw_distances(self->crept_um);
    self->trusted_from = any_i64;
}

static void draw_travel(travel *self)
{
    //@ loop unroll BOARD_SENSORS;
    for (int i = 0; i < BOARD_SENSORS; i++) {
        draw_wheel(&self->wheel[i]);
        self->believed[i] = any_bool();
    }
    draw_distances(self->past.taken_um);
    self->past.latest = any_within(0, MOST_SLOT);
    self->past.next = any_within(0, MOST_SLOT);
    self->rail = (guarantee){any_clock_us(), any_clock_us(), any_span(MOST_UM_S), any_span(MOST_UM), any_bool()};
    self->rest = (standstill){any_clock_us(), any_within(0, MOST_UM_S2), any_clock_us(), any_within(0, MOST_UM_S)};
    self->interval_us = any_within(0, MOST_INTERVAL_US);
    self->step_um = any_guess(MOST_STEP_UM);
    self->speed_um_s = any_guess(MOST_UM_S);
    self->standing = any_bool();
    self->blind = any_bool();
}

static void draw_position(position *self)
{
    self->count_error_um = any_within(0, 4 * MOST_PITCH_UM);
    self->fix_um = any_guess(MOST_UM);
    self->run_um = any_guess(MOST_UM);
    self->scale_ppm.bounds.lo = any_within(LEAST_SCALE_PPM, MILLION + SCALE_TOLERANCE_PPM);
    self->scale_ppm.bounds.hi = any_within(MILLION - SCALE_TOLERANCE_PPM, MOST_SCALE_PPM);
    self->scale_ppm.best = any_within(LEAST_SCALE_PPM, MOST_SCALE_PPM);
}

static void draw_train(void)
{
    draw_effort(&train.effort);
    draw_travel(&train.travel);
    draw_position(&train.position);
    train.response = (response){any_factor_ppm(), any_factor_ppm()};
    train.estimate.front_min_mm = any_mm();
    train.estimate.front_max_mm = any_mm();
    train.estimate.front_mm = any_mm();
    train.estimate.speed_min_mm_s = any_mm();
    train.estimate.speed_max_mm_s = any_mm();
    train.estimate.speed_mm_s = any_mm();
    status = (board_status){.sensor = {{any_u32, any_u32}, {any_u32, any_u32}}};
}

static void drive_actuator(actuator *self)
{
    switch (any_u8) {
    case 0: (void)actuator_step(self, any_span(MOST_UM_S2), any_within(1, ACTUATOR_STEP_US)); break;
    case 1: (void)actuator_outlook(self); break;
    case 2: (void)actuator_forecast(self); break;
    default:
        actuator_start(self, any_span(MOST_UM_S2));
        //@ assert ACTUATOR_STEP_US <= self->slot_us <= MOST_SLOT_US;
        //@ assert self->time_us >= LEAST_ACTUATOR_CLOCK_US;
        break;
    }
}

static void drive_effort(effort *self)
{
    (void)effort_carry(&self->late, any_span(MOST_UM_S), any_interval_us(), any_bool());
    (void)effort_expected_um_s2(&self->late, any_bool());
    (void)effort_is_fully_braked(self);
    effort_start(self, any_bool());
}

/* The one order that matters: a speed whose lower end is positive has a positive upper end. */
static void settle_a_wheel(wheel *self)
{
    if (any_bool()) {
        wheel_settle(self, span_of(any_up_to(MOST_UM_S), any_within(1, MOST_UM_S)), any_up_to(MOST_UM_S));
    } else {
        wheel_settle(self, span_of(any_within(-MOST_UM_S, 0), any_i64), any_up_to(MOST_UM_S));
    }
}

static void drive_wheel(wheel *self)
{
    const wheel_scene scene = {
        .forces = &train.effort,
        .changes_um_s = {any_span(MOST_UM_S), any_span(MOST_UM_S)},
        .before_um_s = any_span(MOST_UM_S),
        .least_um_s = any_up_to(MOST_UM_S),
        .interval_us = any_interval_us(),
        .since_us = any_within(0, MOST_INTERVAL_US),
        .was_held = any_bool(),
    };
    (void)tacho_is_possible(&self->tacho, &status.sensor[0], any_interval_us());
    (void)wheel_part_um(self, any_up_to(MOST_UM));
    (void)wheel_likely_um(self, any_up_to(MOST_STEP_UM), any_interval_us());
    if (any_bool()) {
        wheel_watch(self, &scene);
    } else {
        settle_a_wheel(self);
    }
}

static void drive_guarantee(guarantee *self)
{
    const guarantee_scene scene = {train.travel.wheel, &train.effort, any_span(MOST_UM_S), any_interval_us()};
    span mean_um_s = any_span(MOST_UM_S);
    (void)guarantee_watch(self, &scene, &mean_um_s);
}

static void drive_standstill(standstill *self)
{
    const standstill_wheels wheels = {any_clock_us(), any_within(1, MOST_PITCH_UM), any_up_to(MOST_UM_S),
                                      any_interval_us()};
    (void)standstill_watch(self, &train.effort, &wheels);
    (void)standstill_narrow(self, &wheels, any_span(MOST_UM_S));
    (void)standstill_skid_um(self, &wheels);
}

static void drive_response(response *self)
{
    const int64_t most_mm_s2 = MOST_UM_S2 / THOUSAND;
    const response_lesson lesson = {
        .pull_mm_s2 = any_within(0, most_mm_s2),
        .brake_mm_s2 = any_within(0, most_mm_s2),
        .drag_mm_s2 = any_up_to(most_mm_s2),
        .gravity_mm_s2 = any_up_to(most_mm_s2),
        .gained_um_s = any_up_to(2 * MOST_UM_S),
        .interval_us = any_within(0, MOST_INTERVAL_US),
    };
    response_learn(self, &lesson);
}

int main(void)
{
    travel *run = &train.travel;
    draw_train();
    switch (any_u8) {
    case 0: drive_actuator(&train.effort.brake_um_s2); break;
    case 1: drive_effort(&train.effort); break;
    case 2: drive_wheel(&run->wheel[0]); break;
    case 3: drive_guarantee(&run->rail); break;
    case 4: drive_standstill(&run->rest); break;
    case 5: drive_response(&train.response); break;
    case 6: (void)hindsight_review(&run->past, run->wheel, any_span(MOST_STEP_UM), any_interval_us()); break;
    case 7: travel_start(run, &status, any_span(MOST_UM_S)); break;
    case 8: travel_reckon(run, &train.effort, any_interval_us()); break;
    case 9: position_advance(&train.position, any_guess(MOST_UM)); break;
    case 10: publish_motion(&train); break;
    case 11: publish_forces(&train); break;
    case 12: publish_wheels(&train); break;
    case 13: (void)position_narrow(&train.position, any_span(MOST_UM)); break;
    case 14: travel_close(run); break;
    case 15: odometry_enter(&train, any_span(MILLION), span_of(any_ratio_ppm(), any_ratio_ppm())); break;
    default: odometry_place(&train, any_mm(), any_mm()); break;
    }
    return 0;
}
