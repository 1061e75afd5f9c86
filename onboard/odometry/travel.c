#include "onboard/odometry/travel.h"

#include "hal/serial/wrap.h"
#include "onboard/span_math.h"

#define STILL_AFTER_US 1000000
#define CRAWL_UM_S 500000

/* A live wheel ranks higher by each of these, and the first outweighs the rest. */
#define RANK_AGREES 16
#define RANK_NO_STEP 8
#define RANK_CALM 4
#define RANK_FREE 2

/* What the wheels that are believed say of one interval. */
typedef struct {
    int32_t wheels;
    span speed_um_s;
    span moved_um;
    int64_t blur_um;
} witness;

static void count(travel *self, const board_status *status, span accel_um_s2, int64_t interval_us)
{
    const int64_t rim_um_s2 = div_up(span_size(accel_um_s2) * GRIP_MOST_GAIN_PPM, MILLION);
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        tacho_update(&self->wheel[i].tacho, &status->sensor[i], status->time_us, interval_us,
                     rim_um_s2);
    }
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        wheel *own = &self->wheel[i];
        const int64_t missed = own->missed_edges + size_of(self->wheel[1 - i].tacho.edges);
        own->missed_edges = (own->tacho.edges == 0) ? min_of(missed, WHEEL_DEAD_AFTER_EDGES) : 0;
    }
}

static int32_t rank(const wheel *own, span possible_um_s)
{
    const bool is_calm = grip_is_calm(&own->grip) && !own->slide.has_let_go && !own->spin.has_let_go;
    const int32_t merits = (span_touches(own->speed_um_s, possible_um_s) ? RANK_AGREES : 0) +
                           (own->grip.stepped ? 0 : RANK_NO_STEP) + (is_calm ? RANK_CALM : 0) +
                           (own->is_free ? RANK_FREE : 0);
    return wheel_is_dead(own) ? 0 : (merits + 1);
}

/* Where two wheels rank alike, either may be the right one. So may one that has only made a step,
 * beside one that is silent: at a crawl, a dead sensor shows no step and agrees with the forces. */
static witness hear(travel *self, span possible_um_s)
{
    const int32_t ranks[BOARD_SENSORS] = {rank(&self->wheel[0], possible_um_s),
                                          rank(&self->wheel[1], possible_um_s)};
    witness said = {0};
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const wheel *own = &self->wheel[i];
        const bool other_is_silent = self->wheel[1 - i].missed_edges > 0;
        self->believed[i] = (ranks[i] >= ranks[1 - i]) || (other_is_silent && (ranks[i] >= RANK_AGREES));
        if (self->believed[i]) {
            said.speed_um_s = (said.wheels == 0) ? own->speed_um_s : span_hull(said.speed_um_s, own->speed_um_s);
            said.moved_um = (said.wheels == 0) ? own->moved_um : span_hull(said.moved_um, own->moved_um);
            said.blur_um = max_of(said.blur_um, own->tacho.blur_um);
            said.wheels++;
        }
    }
    return said;
}

/* By a wheel that grips, or else by any that is believed and has turned, or else by the forces. */
static int64_t likely_step_um(const travel *self, int64_t forecast_um, int64_t interval_us)
{
    int64_t likely_um = forecast_um;
    bool grips = false;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const wheel *own = &self->wheel[i];
        if (!grips && !self->blind && self->believed[i] && (own->missed_edges == 0)) {
            likely_um = wheel_likely_um(own, forecast_um, interval_us);
            grips = wheel_grips(own);
        }
    }
    return span_clamp(self->step_um.bounds, likely_um);
}

static int64_t both_quiet_us(const travel *self)
{
    return min_of(self->wheel[0].tacho.quiet_us, self->wheel[1].tacho.quiet_us);
}

bool travel_is_still(const travel *self)
{
    return self->standing || (!self->blind && (both_quiet_us(self) >= STILL_AFTER_US));
}

/* Under a brake that is weak, a wheel makes steps up. It does not slide, and is not calm. */
static bool shows_the_brake(const wheel *own)
{
    return own->has_slid || (grip_is_calm(&own->grip) && (own->missed_edges == 0));
}

/* The brake is counted on while a wheel shows that it bites, or if there is nothing else to go by;
 * and at a crawl, where a weak one hides mere centimetres. */
static span carry(const travel *self, const effort_forces *forces, span speed_um_s, int64_t time_us)
{
    const bool bites = shows_the_brake(&self->wheel[0]) || shows_the_brake(&self->wheel[1]);
    return effort_carry(forces, speed_um_s, time_us, bites || self->blind || (span_size(speed_um_s) < CRAWL_UM_S));
}

/* Sets the interval's distance and its mean speed. */
static void weigh(travel *self, const witness *said, span possible_um_s, int64_t interval_us)
{
    const bool turned = (self->wheel[0].tacho.edges != 0) || (self->wheel[1].tacho.edges != 0);
    self->turned_since_blind = self->blind && (self->turned_since_blind || turned);
    self->blind = self->blind || !span_touches(said->speed_um_s, possible_um_s);
    if (self->blind) {
        self->mean_um_s.bounds = span_of(min_of(possible_um_s.lo, said->speed_um_s.hi),
                                         max_of(possible_um_s.hi, said->speed_um_s.lo));
        self->step_um.bounds = span_times(self->mean_um_s.bounds, span_at(interval_us));
    } else {
        const span possible_um = span_times(possible_um_s, span_at(interval_us));
        self->step_um.bounds = span_meet(said->moved_um, span_widen(possible_um, 2 * said->blur_um));
        self->mean_um_s.bounds = span_meet(said->speed_um_s, possible_um_s);
    }
}

static void note_standstill(travel *self, const effort *forces, int64_t interval_us)
{
    const standstill_wheels wheels = {both_quiet_us(self), self->wheel[0].tacho.pitch_um, self->mean_um_s.bounds.hi, interval_us};
    const bool is_held = standstill_watch(&self->rest, forces, &wheels);
    if (!self->blind) {
        self->speed_um_s.bounds = standstill_narrow(&self->rest, &wheels, self->speed_um_s.bounds);
        self->amended_um.hi += standstill_skid_um(&self->rest, &wheels);
    }
    self->standing = is_held && (!self->blind || self->rail.is_belied || (self->speed_um_s.bounds.hi <= 0));
    if (self->standing) {
        self->speed_um_s.bounds = span_at(0);
        self->mean_um_s.bounds = span_at(0);
        self->blind = self->blind && !self->turned_since_blind;
        guarantee_start(&self->rail, span_at(0));
        wheel_stand(&self->wheel[0]);
        wheel_stand(&self->wheel[1]);
    }
}

void travel_start(travel *self, const board_status *status, span speed_um_s)
{
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        wheel_start(&self->wheel[i], &status->sensor[i], speed_um_s);
    }
    self->standing = speed_um_s.hi == 0;
    hindsight_start(&self->past);
    standstill_start(&self->rest, self->standing);
    self->interval_us = 0;
    self->speed_um_s = (position_guess){speed_um_s, span_middle(speed_um_s)};
    self->mean_um_s = self->speed_um_s;
    self->late_change_um_s = span_at(0);
    self->mean_change_um_s = span_at(0);
    guarantee_start(&self->rail, speed_um_s);
}

/* Has each wheel say what it makes of the interval. */
static void watch(travel *self, const board_status *status, const effort *forces, int64_t least_um_s,
                  int64_t interval_us)
{
    const span half_us = span_at(div_up(interval_us, 2));
    const bool forward = least_um_s > 0;
    const span since_last =
        span_add(self->late_change_um_s, span_times(effort_expected_um_s2(&forces->early, forward), half_us));
    const wheel_scene scene = {
        .forces = forces,
        .changes_um_s = {since_last, span_add(self->mean_change_um_s, since_last)},
        .before_um_s = self->mean_um_s.bounds,
        .least_um_s = least_um_s,
        .interval_us = interval_us,
        .since_us = (self->interval_us + interval_us) / 2,
        .was_held = self->standing,
    };
    count(self, status, effort_expected_um_s2(&forces->extremes, forward), interval_us);
    wheel_watch(&self->wheel[0], &scene);
    wheel_watch(&self->wheel[1], &scene);
    self->mean_change_um_s = since_last;
    self->late_change_um_s = span_times(effort_expected_um_s2(&forces->late, forward), half_us);
    self->interval_us = interval_us;
}

void travel_update(travel *self, const board_status *status, const effort *forces,
                   int64_t likely_um_s2, int64_t interval_us)
{
    const int64_t half_us = div_up(interval_us, 2);
    const span start_um_s = self->speed_um_s.bounds;
    /* Mean forces do not tell when a train moves off: the brake's surplus until then is lost. */
    const bool may_stand = span_holds(start_um_s, 0);
    const int64_t least_um_s =
        min_of(start_um_s.lo, effort_carry(&forces->extremes, start_um_s, interval_us, false).lo);
    const int64_t likely_half_um_s = (self->speed_um_s.best > 0) ? ((likely_um_s2 * half_us) / MILLION) : 0;
    watch(self, status, forces, least_um_s, interval_us);

    const span possible_um_s = carry(self, may_stand ? &forces->extremes : &forces->early, start_um_s, half_us);
    const witness said = hear(self, possible_um_s);
    weigh(self, &said, possible_um_s, interval_us);
    self->step_um.best =
        likely_step_um(self, ((self->speed_um_s.best + likely_half_um_s) * interval_us) / MILLION, interval_us);
    self->mean_um_s.best = (self->step_um.best * MILLION) / interval_us;
    if (self->blind) {
        hindsight_close(&self->past);
    }
    self->amended_um = hindsight_review(&self->past, self->wheel, self->step_um.bounds, interval_us);
    const guarantee_scene scene = {
        .wheels = self->wheel,
        .forces = forces,
        .possible_um_s = possible_um_s,
        .interval_us = interval_us,
    };
    self->amended_um = span_add(self->amended_um, guarantee_watch(&self->rail, &scene, &self->mean_um_s.bounds));
    wheel_settle(&self->wheel[0], self->mean_um_s.bounds, self->mean_um_s.best);
    wheel_settle(&self->wheel[1], self->mean_um_s.bounds, self->mean_um_s.best);

    self->speed_um_s.bounds =
        carry(self, may_stand ? &forces->extremes : &forces->late, self->mean_um_s.bounds, half_us);
    note_standstill(self, forces, interval_us);
    const int64_t best_um_s = self->mean_um_s.best + likely_half_um_s;
    self->speed_um_s.best = span_clamp(self->speed_um_s.bounds, (self->mean_um_s.best < 0) ? best_um_s : max_of(best_um_s, 0));
}

void travel_reckon(travel *self, const effort *forces, int64_t interval_us)
{
    const int64_t half_us = div_up(interval_us, 2);
    const span start_um_s = self->speed_um_s.bounds;
    const span mean_um_s = effort_carry(&forces->early, start_um_s, half_us, true);
    self->speed_um_s.bounds = effort_carry(&forces->late, mean_um_s, half_us, true);
    /* In the interval in which the train stops, its mean speed is above what was carried. */
    const bool stops = span_holds(self->speed_um_s.bounds, 0);
    const span pace_um_s = stops ? span_hull(start_um_s, mean_um_s) : mean_um_s;
    const span step_um = span_times(pace_um_s, span_at(interval_us));
    self->step_um = (position_guess){step_um, span_middle(step_um)};
    self->speed_um_s.best = span_middle(self->speed_um_s.bounds);
    self->standing = false;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        tacho *sensor = &self->wheel[i].tacho;
        sensor->rolled_back_um = span_clamp(span_of(0, TRAVEL_MOST_ROLLED_BACK_UM), sensor->rolled_back_um - step_um.lo);
    }
}

position_guess travel_since(const travel *self, const uint32_t latched[BOARD_SENSORS])
{
    span bounds_um = span_hull(span_at(0), self->step_um.bounds);
    int64_t best_um = span_middle(bounds_um);
    bool first = true;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        if (self->believed[i] && !self->blind) {
            const wheel *own = &self->wheel[i];
            const int64_t rolled_um = wrap_since(own->tacho.sensor.count, latched[i]) * own->tacho.pitch_um;
            const span run_um = wheel_part_um(own, rolled_um);
            bounds_um = first ? run_um : span_hull(bounds_um, run_um);
            best_um = (own->missed_edges == 0) ? ((rolled_um * MILLION) / own->likely_gain_ppm) : best_um;
            first = false;
        }
    }
    return (position_guess){bounds_um, span_clamp(bounds_um, best_um)};
}

void travel_close(travel *self)
{
    hindsight_close(&self->past);
    self->rail.unaided_um = span_at(0);
}
