#include "onboard/_driving/ato.h"

#include <math.h>
#include <stddef.h>

#include "hal/serial/board_wire.h"
#include "onboard/_driving/stop.h"
#include "onboard/protection/hill.h"
#include "onboard/protection/pattern.h"

/* Toward a stop limit the allowed speed fades away. The train stops below the first of these,
 * and starts again above the second, so that it does not creep for ever. */
#define STOP_BELOW_MM_S 250
#define START_ABOVE_MM_S 600

/* With a slow brake, those speeds are reached far from the limit. Then these distances count. */
#define STOP_WITHIN_MM 4000
#define START_BEYOND_MM 6000

/* A train that only inches on, near a stop or in doubt, merely widens its interval. After
 * a while it rests. That lets it make its call there, or an operator tell it where it is. */
#define INCHING_WITHIN_MM 60000
#define INCHING_WIDTH_MM 30000
#define INCHING_MM 3000
#define INCHING_S 15.0
#define RESTING_S 30.0
#define RELEASES 3.0 /* the time that its brake takes to let go is excused so many times */
#define HELPED_MM 2000 /* an interval that narrows by this much ends the rest */

/* No speed limit holds the train below this, which protection allows too. */
#define CRAWL_MM_S (PATTERN_CRAWL_MM_S - 150)

/* With coarse teeth, the most that its speed can be is a crawl even when it hardly moves. So its
 * best guess is kept up to this. */
#define LEAST_PACE_MM_S 400

/* Nor does a stop limit hold it below the speed that would take it there in this time. */
#define CLOSING_S 25.0

/* Pulling against the brake wastes energy, so it is done only to keep this much of the speed. */
#define HELD_SHARE 0.6

/* Toward a station it gains speed no faster than would use up its room in this time. It brakes once
 * the planned rate is needed, and goes on with that while over this share of it is. */
#define STATION_SETTLING_S 1.0
#define KEEP_BRAKING_SHARE 0.3

/* Traction dies in about this time. It is used against the brake if that would stop it this short. */
#define PULL_DIES_S 0.35
#define SHORT_M 0.1

/* From a stand short of the station the train pulls steadily, until it is under way. */
#define DRAWING_UP_M 10.0
#define DRAWING_UP_MPS 0.3
#define DRAWING_UP_MPS2 0.15

/* A train that should move and does not is on a steeper gradient than it thinks. */
#define NUDGE_UP_MPS3 0.05
#define NUDGE_DOWN_MPS3 0.2
#define MOST_NUDGE_MPS2 3.0

/* A brake that has this much further to fall is still the reason why the train stands. */
#define RELEASING_MM_S2 20

/* Below this speed, a guess of gravity that is wrong by more than this can stall a train. */
#define STALLING_MM_S 700
#define STALLING_MPS2 0.2

/* On a poor rail it pulls with no more than this share of what the rail is said to give, but for
 * what a rise takes. It counts a rail as poor for some way after a wheel has spun. */
#define POOR_RAIL_SHARE 0.65
#define POOR_RAIL_BELOW 0.9 /* of the emergency brake's rate */
#define CLIMBING_MPS2 0.05
#define WARY_MM 1000000.0

/* What it has found of its traction may be this much too high. */
#define SPARE_PULL 1.02

/* Traction answers fast, whatever the brake does. */
#define PULLING_SETTLING_S 1.5

/* How many times its stated rate the service brake has been found to give. */
static double brake_gain(const ato *self, const estimate *train)
{
    return train->full_brake_mm_s2 / 1000.0 / self->service_brake_mps2;
}

static stop_outlook outlook_of(const ato *self, const estimate *train)
{
    const double gain = brake_gain(self, train);
    const double free_mps2 = (train->gravity_mm_s2 - train->drag_mm_s2) / 1000.0;
    const double decel_mps2 = train->brake_mean_mm_s2 / 1000.0 - free_mps2;
    const double now_mps = fmax(train->speed_mm_s + (train->drive_mm_s2 - train->gravity_mm_s2) * PULL_DIES_S, 0.0) / 1000.0;
    const double then_mps = now_mps - decel_mps2 * self->lag_s;
    return (stop_outlook){
        .run_m = stop_run_m(now_mps, decel_mps2, train->brake_early_mm_s2 / 1000.0 - free_mps2, self->lag_s),
        .speed_mps = then_mps,
        .brake_mps2 = train->brake_last_mm_s2 / 1000.0,
        .free_mps2 = free_mps2,
        .rise_mps3 = gain * self->brake_slew_mps3,
        .fall_mps3 = gain * self->release_slew_mps3,
    };
}

/* Orders the one steady brake that ends at the station, with all the orders on their way allowed for. */
static double station_accel_mps2(ato *self, const estimate *train)
{
    const double speed_mps = train->speed_mm_s / 1000.0;
    const double left_m = (self->station_mm - train->front_mm) / 1000.0;
    const stop_outlook coming = outlook_of(self, train);
    const bool is_due = coming.speed_mps <= 0.0 && speed_mps > 0.0 && coming.run_m > left_m - SHORT_M;
    self->stopping = self->stopping || is_due || left_m <= fmax(coming.run_m, 0.0);
    if (self->stopping) {
        return -HUGE_VAL;
    }
    const double planned_mps2 = fmax(self->station_brake_mps2 + coming.free_mps2, 0.0);
    const double room_m = left_m - stop_distance_m(&coming, planned_mps2) - speed_mps * self->cycle_s / 2.0;
    if (room_m <= 0.0 || self->braking) {
        const double brake_mps2 = stop_brake_mps2(&coming, left_m, train->full_brake_mm_s2 / 1000.0);
        const double steady_mps2 = speed_mps * speed_mps / (2.0 * left_m);
        self->braking = room_m <= 0.0 || steady_mps2 > KEEP_BRAKING_SHARE * self->station_brake_mps2;
        const bool falls_short = stop_distance_m(&coming, 0.0) < left_m - SHORT_M;
        return falls_short ? train->brake_mm_s2 / 1000.0 - steady_mps2 : coming.free_mps2 - brake_mps2;
    }
    if (speed_mps < DRAWING_UP_MPS && left_m < DRAWING_UP_M) {
        return DRAWING_UP_MPS2 + fmin(train->brake_mm_s2, train->brake_last_mm_s2) / 1000.0;
    }
    const double stopping_s = self->lag_s + planned_mps2 / coming.rise_mps3 / 2.0 + speed_mps / self->station_brake_mps2;
    return room_m / stopping_s / STATION_SETTLING_S;
}

/* Above the advised speed the train coasts, or brakes as gently as it is told. */
static double advised_accel_mps2(const ato *self, const estimate *train)
{
    const double speed_mps = train->speed_mm_s / 1000.0;
    const double ahead_m = fmin(train->front_mm / 1000.0 + speed_mps * self->settling_s,
                                fmax(self->advice.point_m, train->front_mm / 1000.0));
    const double coasting_mps2 = (train->gravity_mm_s2 - train->drag_mm_s2) / 1000.0;
    return fmax((run_advised_mps(&self->advice, ahead_m) - speed_mps) / self->settling_s,
                fmin(coasting_mps2, -self->advice.brake_mps2));
}

/* A slow train that may or may not be over a crest pulls as if it were still climbing. Protection
 * allows for the fall in any case, whereas too little traction would let it roll back. */
static double crest_mps2(const estimate *train)
{
    const double doubt_mps2 = (train->gravity_mm_s2 - train->gravity_min_mm_s2) / 1000.0;
    return (train->speed_mm_s < STALLING_MM_S && doubt_mps2 > STALLING_MPS2) ? doubt_mps2 : 0.0;
}

/* A light train pulls no harder than its data sheet says, and none so hard as to spin. */
static double most_accel_mps2(ato *self, const estimate *train)
{
    const double rail_mps2 = train->rail_mm_s2 / 1000.0;
    const double free_mps2 = (train->gravity_mm_s2 - train->drag_mm_s2) / 1000.0;
    self->wary_mm = train->spins ? WARY_MM : fmax(self->wary_mm - train->speed_mm_s * self->cycle_s, 0.0);
    const bool is_poor = self->wary_mm > 0.0 || rail_mps2 < POOR_RAIL_BELOW * self->emergency_brake_mps2;
    const double pull_mps2 = is_poor ? POOR_RAIL_SHARE * rail_mps2 : SPARE_PULL * self->most_pull_mps2;
    return fmax(pull_mps2 + free_mps2, CLIMBING_MPS2);
}

static int32_t demand_for(const estimate *train, double accel_mps2)
{
    const double effort_mps2 = accel_mps2 + (train->drag_mm_s2 - train->gravity_mm_s2) / 1000.0;
    const double full_mps2 = fmax((effort_mps2 > 0.0) ? train->full_pull_mm_s2 : train->full_brake_mm_s2, 1.0) / 1000.0;
    const double share = fmin(fmax(effort_mps2 / full_mps2, -1.0), 1.0);
    return (int32_t)lround(BOARD_FULL_DEMAND * share);
}

/* On a fall, a slow brake that is released allows far less speed than one that stays on. Protection
 * then keeps it on and pulls against it, so the train can count on that. */
static double allowed_speed_mm_s(const ato *self, const curve *comfort, const estimate *train, curve_approach approach)
{
    const double held_share = fmin((double)hill_most_brake_mm_s2(train) / fmax(train->full_brake_mm_s2, 1.0), 1.0);
    const double plain_mm_s = curve_speed_mm_s(comfort, &approach);
    approach.brake_mm_s2 = (int32_t)(1000.0 * held_share * self->sure_brake_mps2);
    const double held_mm_s = curve_speed_mm_s(comfort, &approach);
    if (fmax(plain_mm_s, held_mm_s) < CRAWL_MM_S && curve_check(comfort, &approach, CRAWL_MM_S) != CURVE_STOP_LIMIT) {
        return CRAWL_MM_S;
    }
    return fmax(plain_mm_s, fmax(HELD_SHARE * held_mm_s, fmin(held_mm_s, 2 * CRAWL_MM_S)));
}

/* What keeps a slow train going. While it pulls, it can answer fast, whatever its brake does. */
static double pace_accel_mps2(const ato *self, const estimate *train, double allowed_mm_s)
{
    const double pace_mm_s = LEAST_PACE_MM_S * fmin(allowed_mm_s / CRAWL_MM_S, 1.0);
    const bool pulls = train->drive_mm_s2 > train->gravity_mm_s2;
    const double short_mps = (pace_mm_s - train->speed_mm_s) / 1000.0;
    return (short_mps > 0.0) ? short_mps / (pulls ? PULLING_SETTLING_S : self->settling_s) : -HUGE_VAL;
}

static bool is_releasing(const estimate *train)
{
    return train->brake_mm_s2 > train->brake_due_mm_s2 + RELEASING_MM_S2;
}

static bool rests(ato *self, const estimate *train, int64_t room_mm)
{
    const int64_t left_mm = self->calling ? (int64_t)self->station_mm - train->front_mm : room_mm;
    const int64_t width_mm = (int64_t)train->front_max_mm - train->front_min_mm;
    const bool is_hampered =
        room_mm <= INCHING_WITHIN_MM || left_mm <= INCHING_WITHIN_MM || width_mm > INCHING_WIDTH_MM;
    const double release_s = self->lag_s + self->service_brake_mps2 / self->release_slew_mps3;
    const bool is_resting = self->inching_s > INCHING_S;
    const bool is_over = is_resting ? self->inching_s > INCHING_S + RESTING_S ||
                                          width_mm < self->inching_width_mm - HELPED_MM
                                    : (int64_t)train->front_mm - self->inching_from_mm > INCHING_MM;
    if (!is_hampered || self->waiting || is_over) {
        self->inching_s = 0.0;
        self->releasing_s = 0.0;
        self->inching_from_mm = train->front_mm;
    } else if (!is_resting && is_releasing(train) && self->releasing_s < RELEASES * release_s) {
        self->releasing_s += self->cycle_s;
    } else {
        self->inching_s += self->cycle_s;
    }
    self->inching_width_mm = width_mm;
    return self->inching_s > INCHING_S;
}

int32_t ato_demand(ato *self, const estimate *train, int32_t stop_limit_mm)
{
    curve_approach approach = {
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .brake_mm_s2 = train->brake_min_mm_s2,
    };
    double allowed_mm_s = allowed_speed_mm_s(self, self->comfort, train, approach);
    if (self->following != NULL) {
        curve_approach following = approach;
        following.stop_limit_mm = self->beyond_mm;
        allowed_mm_s = fmin(allowed_mm_s, allowed_speed_mm_s(self, self->following, train, following));
    }
    const int32_t least_mm_s = self->waiting ? START_ABOVE_MM_S : STOP_BELOW_MM_S;
    const int32_t least_mm = self->waiting ? START_BEYOND_MM : STOP_WITHIN_MM;
    approach.brake_mm_s2 = self->comfort->full_brake_mm_s2;
    const int64_t room_mm = (int64_t)stop_limit_mm - train->front_max_mm;
    self->waiting = room_mm < least_mm &&
                    curve_check(self->comfort, &approach, least_mm_s) == CURVE_STOP_LIMIT;
    if (rests(self, train, room_mm) || self->waiting) {
        return -BOARD_FULL_DEMAND;
    }
    allowed_mm_s = fmax(allowed_mm_s, fmin((double)room_mm / CLOSING_S, CRAWL_MM_S));
    /* The pattern judges the highest speed that the train may have, so that is what is held. */
    double accel_mps2 = (allowed_mm_s - train->speed_max_mm_s) / 1000.0 / self->settling_s;
    if (accel_mps2 > 0.0 && train->brake_mm_s2 == 0 && train->gravity_mm_s2 <= train->drag_mm_s2) {
        accel_mps2 *= self->settling_s / PULLING_SETTLING_S;
    }
    accel_mps2 = fmax(accel_mps2, pace_accel_mps2(self, train, allowed_mm_s));
    accel_mps2 = fmin(accel_mps2, most_accel_mps2(self, train)) + crest_mps2(train);
    if (self->calling) {
        accel_mps2 = fmin(accel_mps2, station_accel_mps2(self, train));
    }
    accel_mps2 = fmin(accel_mps2, advised_accel_mps2(self, train));
    const bool balked = accel_mps2 > 0.0 && train->speed_mm_s <= 0;
    const double up_mps3 = is_releasing(train) ? 0.0 : NUDGE_UP_MPS3;
    self->nudge_mps2 += (balked ? up_mps3 : -NUDGE_DOWN_MPS3) * self->cycle_s;
    self->nudge_mps2 = fmin(fmax(self->nudge_mps2, 0.0), MOST_NUDGE_MPS2);
    return demand_for(train, accel_mps2 + self->nudge_mps2);
}
