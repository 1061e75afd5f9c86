#include "onboard/odometry/travel.h"

#include "hal/serial/wrap.h"
#include "onboard/span_math.h"

/* One wheel turns at most three times as fast as the other. */
#define DEAD_AFTER_EDGES 8

/* A train stands when its wheels have been still this long with the brake outweighing all else,
 * or much longer under the full brake, where the bounds on the forces are too wide to tell. */
#define STANDING_AFTER_US 500000
#define LONG_QUIET_US 5000000

#define STILL_AFTER_US 1000000

#define CRAWL_UM_S 500000

/* Wheels that have been still this long say more of the speed than one interval can. */
#define CREEP_WINDOW_US 400000

/* What a train can run with no edge: a pitch for each sensor, should they fail in turn, on a wheel
 * that slides, and a little for uneven teeth. */
#define CREEP_HALF_PITCHES 9

#define RANK_LIVE 1
#define RANK_AGREES 3

/* What the wheels that are believed say of one interval. */
typedef struct {
    int32_t wheels;
    span speed_um_s;
    span moved_um;
    int64_t blur_um;
} witness;

bool travel_is_dead(const travel_wheel *wheel)
{
    return wheel->missed_edges >= DEAD_AFTER_EDGES;
}

static void count(travel *self, const board_status *status, span accel_um_s2, int64_t interval_us)
{
    const int64_t rim_um_s2 = div_up(span_size(accel_um_s2) * GRIP_MOST_GAIN_PPM, MILLION);
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        tacho_update(&self->wheel[i].tacho, &status->sensor[i], status->time_us, interval_us,
                     rim_um_s2);
    }
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        travel_wheel *wheel = &self->wheel[i];
        const int64_t missed = wheel->missed_edges + size_of(self->wheel[1 - i].tacho.edges);
        wheel->missed_edges = (wheel->tacho.edges == 0) ? min_of(missed, DEAD_AFTER_EDGES) : 0;
    }
}

/* `early_um_s` and `late_um_s` are the changes of speed over the two halves of the interval. */
static void watch(travel *self, span early_um_s, span late_um_s, int64_t least_um_s,
                  int64_t interval_us)
{
    const span since_last = span_add(self->late_change_um_s, early_um_s);
    const span changes[2] = {since_last, span_add(self->mean_change_um_s, since_last)};
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        travel_wheel *wheel = &self->wheel[i];
        grip_watch(&wheel->grip, wheel->tacho.speed_um_s, changes, least_um_s, interval_us);
    }
    self->mean_change_um_s = since_last;
    self->late_change_um_s = late_um_s;
}

/* A live wheel ranks higher if it agrees with the forces, and then if it has made no step. */
static int32_t rank(const travel_wheel *wheel, span possible_um_s)
{
    if (travel_is_dead(wheel)) {
        return 0;
    }
    const span train_um_s = span_over(wheel->tacho.speed_um_s, grip_gain_ppm(&wheel->grip));
    const int32_t by_forces = span_touches(train_um_s, possible_um_s) ? RANK_AGREES : RANK_LIVE;
    return by_forces + (wheel->grip.stepped ? 0 : 1);
}

/* Where two wheels rank alike, either may be the right one. So may one that has only made a step,
 * beside one that is silent: at a crawl, a dead sensor shows no step and agrees with the forces. */
static witness hear(travel *self, span possible_um_s)
{
    const int32_t ranks[BOARD_SENSORS] = {rank(&self->wheel[0], possible_um_s),
                                          rank(&self->wheel[1], possible_um_s)};
    witness said = {0};
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        travel_wheel *wheel = &self->wheel[i];
        const bool other_is_silent = self->wheel[1 - i].missed_edges > 0;
        wheel->believed = (ranks[i] >= ranks[1 - i]) || (other_is_silent && (ranks[i] >= RANK_AGREES));
        if (wheel->believed) {
            const span gain_ppm = grip_gain_ppm(&wheel->grip);
            const span speed_um_s = span_over(wheel->tacho.speed_um_s, gain_ppm);
            const span moved_um = span_over(span_at(wheel->tacho.moved_um), gain_ppm);
            said.speed_um_s = (said.wheels == 0) ? speed_um_s : span_hull(said.speed_um_s, speed_um_s);
            said.moved_um = (said.wheels == 0) ? moved_um : span_hull(said.moved_um, moved_um);
            said.blur_um = max_of(said.blur_um, wheel->tacho.blur_um);
            said.wheels++;
        }
    }
    return said;
}

/* The first wheel that grips, or else the middle of the bounds. */
static int64_t best_step_um(const travel *self, span bounds_um)
{
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const travel_wheel *wheel = &self->wheel[i];
        if (wheel->believed && grip_holds(&wheel->grip) && (wheel->missed_edges == 0)) {
            return span_clamp(bounds_um, wheel->tacho.moved_um);
        }
    }
    return span_middle(bounds_um);
}

static int64_t both_quiet_us(const travel *self)
{
    return min_of(self->wheel[0].tacho.quiet_us, self->wheel[1].tacho.quiet_us);
}

bool travel_is_still(const travel *self)
{
    return self->standing || (!self->blind && (both_quiet_us(self) >= STILL_AFTER_US));
}

/* The fastest that a train can be after a window with no edge is its mean speed over that window,
 * and what it can have gained in the second half. */
static void bound_creep(travel *self, const effort *forces, int64_t interval_us)
{
    const int64_t quiet_us = both_quiet_us(self);
    self->quiet_drive_um_s2 = max_of((quiet_us > interval_us) ? self->quiet_drive_um_s2 : 0,
                                     span_size(forces->extremes.drive_um_s2));
    if (!self->blind && (quiet_us >= CREEP_WINDOW_US)) {
        const int64_t unseen_um = div_up(CREEP_HALF_PITCHES * self->wheel[0].tacho.pitch_um, 2);
        const int64_t most_um_s = div_up(unseen_um * MILLION, CREEP_WINDOW_US) +
                                  div_up(self->quiet_drive_um_s2 * CREEP_WINDOW_US, 2 * MILLION);
        const span creep_um_s = span_widen(span_at(0), most_um_s);
        if (span_touches(self->speed_um_s.bounds, creep_um_s)) {
            self->speed_um_s.bounds = span_meet(self->speed_um_s.bounds, creep_um_s);
        }
    }
}

static void note_standstill(travel *self, const effort *forces, int64_t interval_us)
{
    const bool held = forces->extremes.friction_um_s2.lo > span_size(forces->extremes.drive_um_s2);
    const int64_t quiet_us = both_quiet_us(self);
    self->held_us = held ? min_of(self->held_us + interval_us, STANDING_AFTER_US) : 0;
    const bool surely_held = (self->held_us == STANDING_AFTER_US) && (quiet_us >= STANDING_AFTER_US);
    const bool long_quiet = (quiet_us >= LONG_QUIET_US) && effort_is_fully_braked(forces);
    self->standing =
        (surely_held || long_quiet) && (!self->blind || (self->speed_um_s.bounds.hi <= 0));
    if (self->standing) {
        self->speed_um_s = (position_guess){span_at(0), 0};
        self->blind = self->blind && !self->turned_since_blind;
    }
}

/* The brake is counted on only when there is nothing else to go by, and at a crawl, where a weak
 * one hides mere centimetres. At speed, a sliding wheel is the very sign that it may not bite. */
static span carry(const travel *self, const effort_forces *forces, span speed_um_s, int64_t time_us)
{
    return effort_carry(forces, speed_um_s, time_us, self->blind || (span_size(speed_um_s) < CRAWL_UM_S));
}

/* Sets the interval's distance, and returns its mean speed. */
static span weigh(travel *self, const witness *said, span possible_um_s, int64_t interval_us)
{
    const bool turned = (self->wheel[0].tacho.edges != 0) || (self->wheel[1].tacho.edges != 0);
    self->turned_since_blind = self->blind && (self->turned_since_blind || turned);
    self->blind = self->blind || !span_touches(said->speed_um_s, possible_um_s);
    if (self->blind) {
        const span mean_um_s = span_of(min_of(possible_um_s.lo, said->speed_um_s.hi),
                                       max_of(possible_um_s.hi, said->speed_um_s.lo));
        self->step_um.bounds = span_times(mean_um_s, span_at(interval_us));
        return mean_um_s;
    }
    const span possible_um = span_times(possible_um_s, span_at(interval_us));
    self->step_um.bounds = span_meet(said->moved_um, span_widen(possible_um, 2 * said->blur_um));
    return span_meet(said->speed_um_s, possible_um_s);
}

void travel_start(travel *self, const board_status *status)
{
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        travel_wheel *wheel = &self->wheel[i];
        tacho_start(&wheel->tacho, &status->sensor[i]);
        grip_start(&wheel->grip, span_at(0));
        wheel->missed_edges = 0;
    }
    self->speed_um_s = (position_guess){span_at(0), 0};
    self->late_change_um_s = span_at(0);
    self->mean_change_um_s = span_at(0);
    self->held_us = STANDING_AFTER_US;
    self->standing = true;
}

void travel_enter(travel *self, span speed_um_s)
{
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        grip_start(&self->wheel[i].grip, speed_um_s);
    }
    self->speed_um_s = (position_guess){speed_um_s, span_middle(speed_um_s)};
    self->held_us = 0;
    self->standing = false;
}

void travel_update(travel *self, const board_status *status, const effort *forces,
                   int64_t interval_us)
{
    const int64_t half_us = div_up(interval_us, 2);
    const span start_um_s = self->speed_um_s.bounds;
    /* Mean forces do not tell when a train moves off: the brake's surplus until then is lost. */
    const bool may_stand = span_holds(start_um_s, 0);
    const span possible_um_s = carry(self, may_stand ? &forces->extremes : &forces->early, start_um_s, half_us);
    const int64_t least_um_s =
        min_of(start_um_s.lo, effort_carry(&forces->extremes, start_um_s, interval_us, false).lo);
    const bool forward = least_um_s > 0;
    const span early_um_s = span_times(effort_expected_um_s2(&forces->early, forward), span_at(half_us));
    const span late_um_s = span_times(effort_expected_um_s2(&forces->late, forward), span_at(half_us));
    count(self, status, effort_expected_um_s2(&forces->extremes, forward), interval_us);
    watch(self, early_um_s, late_um_s, least_um_s, interval_us);

    const witness said = hear(self, possible_um_s);
    const span mean_um_s = weigh(self, &said, possible_um_s, interval_us);
    self->step_um.best = best_step_um(self, self->step_um.bounds);
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        travel_wheel *wheel = &self->wheel[i];
        if (wheel->grip.stepped) {
            grip_rebase(&wheel->grip, wheel->tacho.speed_um_s, mean_um_s);
        }
    }

    const int64_t best_um_s = ((self->step_um.best * MILLION) / interval_us) +
                              (forward ? span_middle(late_um_s) : 0);
    self->speed_um_s.bounds = carry(self, may_stand ? &forces->extremes : &forces->late, mean_um_s, half_us);
    bound_creep(self, forces, interval_us);
    self->speed_um_s.best = span_clamp(self->speed_um_s.bounds, best_um_s);
    note_standstill(self, forces, interval_us);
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
        tacho *wheel = &self->wheel[i].tacho;
        wheel->rolled_back_um = span_clamp(span_of(0, TRAVEL_MOST_ROLLED_BACK_UM), wheel->rolled_back_um - step_um.lo);
    }
}

position_guess travel_since(const travel *self, const uint32_t latched[BOARD_SENSORS])
{
    span bounds_um = span_hull(span_at(0), self->step_um.bounds);
    bool first = true;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const travel_wheel *wheel = &self->wheel[i];
        if (wheel->believed && !self->blind) {
            const int64_t edges = wrap_since(wheel->tacho.sensor.count, latched[i]);
            const span rolled_um =
                span_widen(span_at(edges * wheel->tacho.pitch_um), wheel->tacho.pitch_um);
            const span run_um = span_over(rolled_um, grip_gain_ppm(&wheel->grip));
            bounds_um = first ? run_um : span_hull(bounds_um, run_um);
            first = false;
        }
    }
    return (position_guess){bounds_um, span_middle(bounds_um)};
}
