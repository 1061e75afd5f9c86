#include "onboard/odometry/odometry.h"

#include <stddef.h>

#include "hal/serial/wrap.h"
#include "onboard/odometry/publish.h"
#include "onboard/span_math.h"

/* Each end of a distance is within one pitch, which a sliding wheel makes two of the track. */
#define COUNT_ERROR_PITCHES 4

/* No train gains or loses speed faster. It only picks the part of the line and of the traction
 * curve that an interval can have touched. */
#define MOST_ACCEL_MM_S2 5000

#define TIMEOUT_US ((int64_t)BOARD_TIMEOUT_MS * THOUSAND)

/* Below this, edges are too few to show how a train answers its forces. */
#define TEACHING_UM_S 200000

#define RECKONING_STEP_US 100000
#define MOST_RECKONING_STEPS 30000
#define NO_BOUND_UM ((int64_t)INT32_MAX * THOUSAND)

/* Over a whole stop: a slip or a slide, and on top of that what protection allows. */
#define LEAST_STOPPING_GAIN_PPM 375000
#define MOST_STOPPING_GAIN_PPM 1750000

/* Wheels that have been still this long stand, if the brake has been fully on for this long. */
#define STILL_FOR_US 2000000
#define BRAKED_FOR_US 500000

static void feel(odometry *self, const effort_orders *orders)
{
    const estimate *last = &self->estimate;
    const span speed_mm_s = span_widen(span_of(last->speed_min_mm_s, last->speed_max_mm_s),
                                       div_up(MOST_ACCEL_MM_S2 * orders->interval_us, MILLION));
    const span run_mm = span_hull(span_at(0), span_times(speed_mm_s, span_at(orders->interval_us)));
    effort_update(&self->effort, orders, speed_mm_s,
                  span_add(span_of(last->front_min_mm, last->front_max_mm), run_mm));
}

static void feel_outputs(odometry *self, const board_status *status, int64_t interval_us)
{
    const uint8_t changes = (uint8_t)(status->changes - self->last.changes);
    const int64_t steady_us = wrap_since(status->time_us, status->changed_us);
    const effort_orders orders = {
        .before = (changes <= 1U) ? &self->last.outputs : NULL,
        .after = &status->outputs,
        .interval_us = interval_us,
        .steady_us = (changes == 0U) ? interval_us : span_clamp(span_of(0, interval_us), steady_us),
        .rail_percent = CREEP_SLIDING_PERCENT,
    };
    feel(self, &orders);
}

/* The forces of this moment, as the data sheet has them. */
static response_lesson stated_forces(const odometry *self)
{
    const effort *forces = &self->effort;
    const span pull_um_s2 = span_times(forces->full_pull_now_um_s2, forces->traction_ppm.level);
    return (response_lesson){
        .pull_mm_s2 = span_middle(pull_um_s2) / THOUSAND,
        .brake_mm_s2 = span_middle(forces->brake_um_s2.level) / THOUSAND,
        .drag_mm_s2 = self->estimate.drag_mm_s2,
        .gravity_mm_s2 = self->estimate.gravity_mm_s2,
    };
}

/* A train teaches while it runs on wheels that grip, and while it stands and ought to move. */
static void learn_response(odometry *self, response_lesson lesson, const board_status *status)
{
    const travel *run = &self->travel;
    const bool grips = (self->estimate.slipping == 0U) && wheel_grips(&run->wheel[run->believed[0] ? 0 : 1]);
    const int64_t slower_um_s = run->mean_um_s.best - max_of(lesson.gained_um_s, 0); /* of two intervals */
    const bool runs = grips && (slower_um_s > TEACHING_UM_S);
    const bool balks = travel_is_still(run) && (response_expected_mm_s2(&self->response, &lesson) > 0);
    const bool is_service = status->outputs.emergency_released &&
                            (self->effort.brake_um_s2.level.lo <= self->effort.service_brake_um_s2);
    if ((runs || balks) && is_service && !run->blind) {
        response_learn(&self->response, &lesson);
    }
}

static void track(odometry *self, const board_status *status, int64_t interval_us)
{
    travel *run = &self->travel;
    const estimate *last = &self->estimate;
    const int64_t likely_mm_s2 = ((int64_t)last->drive_mm_s2 - last->drag_mm_s2) - last->brake_mm_s2;
    const int64_t before_um_s = run->mean_um_s.best;
    response_lesson lesson = stated_forces(self);
    lesson.interval_us = (run->interval_us + interval_us) / 2;

    feel_outputs(self, status, interval_us);
    travel_update(run, status, &self->effort, likely_mm_s2 * THOUSAND, interval_us);
    self->effort.rail_is_worse = run->rail.is_belied;
    position_advance(&self->position, run->step_um);
    position_advance(&self->position, (position_guess){run->amended_um, 0});

    lesson.gained_um_s = ((run->mean_um_s.best - before_um_s) * self->position.scale_ppm.best) / MILLION;
    learn_response(self, lesson, status);
}

/* No command outlives the board's timeout, so an emergency stop has begun by then. This works
 * it through on the forces alone. The brake is counted on: there is nothing else to go by. */
static void reckon_the_stop(odometry *self)
{
    static const board_outputs safe = {0};
    bool stands = false;
    self->skid_um = 0;
    self->skid_us = 0;
    for (int64_t step = 0; !stands && (step < MOST_RECKONING_STEPS); step++) {
        const bool timed_out = (step * RECKONING_STEP_US) >= TIMEOUT_US;
        const effort_orders orders = {NULL, &safe, RECKONING_STEP_US, timed_out ? RECKONING_STEP_US : 0, 100};
        feel(self, &orders);
        travel_reckon(&self->travel, &self->effort, RECKONING_STEP_US);
        position_advance(&self->position, self->travel.step_um);
        publish_motion(self);
        const int64_t locked_um_s = span_clamp(span_of(0, WHEEL_LOCKED_UM_S), self->travel.speed_um_s.bounds.hi);
        self->skid_um += div_up(locked_um_s * RECKONING_STEP_US, MILLION);
        self->skid_us += span_holds(span_of(1, WHEEL_LOCKED_UM_S - 1), locked_um_s) ? RECKONING_STEP_US : 0;
        stands = timed_out && effort_is_fully_braked(&self->effort) &&
                 (span_size(self->travel.speed_um_s.bounds) == 0);
    }
    if (!stands) {
        position_start(&self->position, span_widen(span_at(0), NO_BOUND_UM));
        publish_motion(self);
    }
}

/* Follows the brake from status to status, since a slow one can take longer to come on than the
 * train takes to stop. After a gap, nothing is known of it. */
static bool has_stopped(odometry *self, const board_status *status, int64_t interval_us, bool after_gap)
{
    if (after_gap || !self->is_following) {
        effort_start(&self->effort, false);
    } else {
        feel_outputs(self, status, interval_us);
    }
    self->is_following = true;
    const bool still = !after_gap && !status->outputs.emergency_released &&
                       (status->sensor[0].count == self->last.sensor[0].count) &&
                       (status->sensor[1].count == self->last.sensor[1].count);
    const bool is_braked = effort_is_fully_braked(&self->effort);
    self->still_us = still ? (self->still_us + interval_us) : 0;
    self->braked_us = is_braked ? min_of(self->braked_us + interval_us, BRAKED_FOR_US) : 0;
    return (self->still_us >= max_of(STILL_FOR_US, self->skid_us)) && (self->braked_us == BRAKED_FOR_US);
}

/* The wheels have gone on counting meanwhile, though with any gain. They may have slid as well, and
 * skidded at the end. */
static void count_the_stop(odometry *self, const board_status *status)
{
    int64_t rolled_um = 0;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const tacho *sensor = &self->travel.wheel[i].tacho;
        const int64_t edges = wrap_since(status->sensor[i].count, sensor->sensor.count);
        if (size_of(edges * sensor->pitch_um) > size_of(rolled_um)) {
            rolled_um = edges * sensor->pitch_um;
        }
    }
    /* A count is net of any rollback, which may have had another gain. */
    const span doubt_um = span_widen(span_at(rolled_um), (rolled_um == 0) ? 0 : TRAVEL_MOST_ROLLED_BACK_UM);
    const span turned_um = span_over(doubt_um, span_of(LEAST_STOPPING_GAIN_PPM, MOST_STOPPING_GAIN_PPM));
    const span run_um = span_add(turned_um, span_of(0, ((rolled_um == 0) && self->had_stood) ? 0 : self->skid_um));
    position_guess *run = &self->position.run_um;
    const span counted_um = span_add(self->lost_at_um.bounds, run_um);
    if (span_touches(run->bounds, counted_um)) {
        run->bounds = span_meet(run->bounds, counted_um);
        run->best = span_clamp(run->bounds, self->lost_at_um.best + rolled_um);
    }
}

static void begin(odometry *self, const board_status *status, span speed_um_s)
{
    const effort_orders no_time = {&status->outputs, &status->outputs, 1, 1, CREEP_SLIDING_PERCENT};
    travel_start(&self->travel, status, speed_um_s);
    self->effort.rail_is_worse = false;
    publish_motion(self);
    feel(self, &no_time);
    self->state = ODOMETRY_TRACKING;
}

void odometry_place(odometry *self, int32_t front_min_mm, int32_t front_max_mm)
{
    self->state = ODOMETRY_AT_REST;
    response_start(&self->response);
    self->position.count_error_um = COUNT_ERROR_PITCHES * self->travel.wheel[0].tacho.pitch_um;
    position_start(&self->position, span_of(front_min_mm * THOUSAND, front_max_mm * THOUSAND));
    publish_motion(self);
}

void odometry_enter(odometry *self, span speed_mm_s, span scale_ppm)
{
    self->position.scale_ppm = (position_guess){scale_ppm, span_middle(scale_ppm)};
    self->entry_um_s = span_over(span_of(speed_mm_s.lo * THOUSAND, speed_mm_s.hi * THOUSAND), scale_ppm);
}

void odometry_resume(odometry *self, span speed_mm_s, span scale_ppm)
{
    const span speed_um_s = span_of(speed_mm_s.lo * THOUSAND, speed_mm_s.hi * THOUSAND);
    self->position.scale_ppm = (position_guess){scale_ppm, span_middle(scale_ppm)};
    self->travel.speed_um_s.bounds = span_over(speed_um_s, scale_ppm);
    publish_motion(self);
    effort_start(&self->effort, false);
    self->state = ODOMETRY_TRACKING;
    odometry_lose(self);
    self->counts_run_on = false;
}

void odometry_lose(odometry *self)
{
    if (self->state == ODOMETRY_TRACKING) {
        self->lost_at_um = self->position.run_um;
        self->counts_run_on = !self->travel.blind;
        self->had_stood = self->travel.standing;
        reckon_the_stop(self);
        self->state = ODOMETRY_STOPPING;
        self->still_us = 0;
        self->is_following = false;
    }
}

odometry_news odometry_update(odometry *self, const board_status *status)
{
    const int64_t interval_us = wrap_since(status->time_us, self->last.time_us);
    if ((interval_us == 0) && (self->state != ODOMETRY_AT_REST)) {
        return ODOMETRY_STALE;
    }
    const bool was_reset = status->never_commanded && !self->last.never_commanded;
    const bool after_gap = was_reset || (interval_us < 0) || (interval_us >= TIMEOUT_US);
    if (after_gap) {
        odometry_lose(self);
    }
    for (int32_t i = 0; (i < BOARD_SENSORS) && (self->state == ODOMETRY_TRACKING); i++) {
        if (!tacho_is_possible(&self->travel.wheel[i].tacho, &status->sensor[i], interval_us)) {
            odometry_lose(self);
            self->counts_run_on = false;
        }
    }
    self->counts_run_on = self->counts_run_on && !status->never_commanded && (interval_us >= 0);
    odometry_news news = ODOMETRY_UPDATED;
    if (self->state == ODOMETRY_TRACKING) {
        track(self, status, interval_us);
        if (status->telegram.number != self->last.telegram.number) {
            news = ODOMETRY_TELEGRAM;
        }
    } else if (self->state == ODOMETRY_AT_REST) {
        effort_start(&self->effort, self->entry_um_s.hi == 0);
        begin(self, status, self->entry_um_s);
    } else if (has_stopped(self, status, interval_us, after_gap)) {
        if (self->counts_run_on) {
            count_the_stop(self, status);
        }
        begin(self, status, span_at(0));
    } else {
        news = ODOMETRY_WAITING;
    }
    self->last = *status;
    publish_motion(self);
    publish_forces(self);
    publish_wheels(self);
    return news;
}

bool odometry_fix(odometry *self, int32_t at_mm)
{
    const position_guess since_um = travel_since(&self->travel, self->last.telegram.count);
    const bool agrees = position_fix(&self->position, at_mm * THOUSAND, since_um);
    travel_close(&self->travel);
    publish_motion(self);
    return agrees;
}

bool odometry_narrow(odometry *self, int32_t least_mm, int32_t most_mm)
{
    const bool agrees = position_narrow(&self->position, span_of(least_mm * THOUSAND, most_mm * THOUSAND));
    travel_close(&self->travel);
    publish_motion(self);
    return agrees;
}
