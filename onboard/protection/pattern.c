#include "onboard/protection/pattern.h"

#include "hal/serial/board_wire.h"
#include "onboard/protection/crawl.h"
#include "onboard/protection/hill.h"
#include "onboard/span_math.h"

/* A brake that is eased on a fall keeps this much in hand, so that it can follow the speed. */
#define SPARE_BRAKE_MM_S2 75

/* Nor is it eased further than leaves a train room to get under way, to this speed. */
#define UNDER_WAY_MM_S 1500

/* A train that pulls by no more than this share of what would speed it up keeps its pace. */
#define KEEPING_PACE_PERCENT 84

/* Of what slows a crawling train, the share that is counted on before the emergency brake is. */
#define SERVICE_CRAWL_PERCENT 85

/* What is left of some traction, on the rise that the train is sure to be on while that lasts. */
static int32_t up_the_rise(const estimate *train, int64_t traction_mm_s2)
{
    return (int32_t)max_of(traction_mm_s2 - train->rise_min_mm_s2, 0);
}

/* The train as it is, with its traction being withdrawn and its brake not released. */
static curve_approach coasting(const estimate *train, int32_t stop_limit_mm)
{
    return (curve_approach){
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .pull_mm_s2 = up_the_rise(train, train->pull_max_mm_s2),
        .ordered_mm_s2 = 0,
        .brake_mm_s2 = train->brake_min_mm_s2,
    };
}

static int32_t pull_mm_s2(const estimate *train, int32_t traction)
{
    return up_the_rise(train, div_up((int64_t)train->full_pull_max_mm_s2 * traction, BOARD_FULL_DEMAND));
}

/* The train as it is, with a brake ordered. More than is on already comes too late to count. */
static curve_approach with_brake(const pattern *self, curve_approach approach, int64_t brake)
{
    curve_approach eased = approach;
    const int64_t brake_mm_s2 = (brake * self->service_brake_mm_s2) / BOARD_FULL_DEMAND;
    eased.brake_mm_s2 = (int32_t)min_of(approach.brake_mm_s2, brake_mm_s2);
    return eased;
}

static curve_approach to_the_platform(const pattern *self, curve_approach approach)
{
    curve_approach calling = approach;
    calling.stop_limit_mm = self->stop_by_mm;
    return calling;
}

static curve_miss check_service(const pattern *self, curve_approach approach, int32_t speed_mm_s)
{
    const curve_approach calling = to_the_platform(self, approach);
    const bool runs_past = curve_check(self->platform, &calling, speed_mm_s) == CURVE_STOP_LIMIT;
    return runs_past ? CURVE_STOP_LIMIT : curve_check(self->service, &approach, speed_mm_s);
}

static curve_miss check_emergency(const pattern *self, const estimate *train, curve_approach approach)
{
    if (crawl_applies(self->emergency) && crawl_stops_in_time(self->emergency, train, &approach, 100)) {
        approach.stop_limit_mm = INT32_MAX;
    }
    return curve_check(self->emergency, &approach, train->speed_max_mm_s);
}

/* Traction is withheld sooner than the brake goes on, which would take long to let go again. */
static bool crawls_up(const pattern *self, const estimate *train, const curve_approach *approach, int32_t traction)
{
    return crawl_applies(self->emergency) &&
           (train->speed_mm_s < ((traction > 0) ? PATTERN_CRAWL_MM_S : UNDER_WAY_MM_S)) &&
           crawl_stops_in_time(self->service, train, approach, SERVICE_CRAWL_PERCENT);
}

/* Where the service curve leaves no room even to crawl, the emergency curve may be enough. */
static bool may_crawl(const pattern *self, const estimate *train, curve_approach approach, curve_miss miss,
                      int32_t traction)
{
    bool is_allowed = train->speed_max_mm_s < PATTERN_CRAWL_MM_S;
    const int64_t likely_brake_mm_s2 =
        ((int64_t)approach.brake_mm_s2 * train->full_brake_mm_s2) / max_of(self->service_brake_mm_s2, 1);
    if (miss == CURVE_SPEED_LIMIT) {
        /* Under a low limit, a fall just ahead can leave it no room to climb to the crest. A
         * little above a crawl, a train may keep its pace, and gain no more. */
        const int64_t likely_mm_s2 = ((int64_t)traction * train->full_pull_mm_s2 * KEEPING_PACE_PERCENT) /
                                     (100 * (int64_t)BOARD_FULL_DEMAND);
        const bool keeps_pace = (likely_mm_s2 + train->gravity_mm_s2) <= likely_brake_mm_s2;
        is_allowed = is_allowed || (keeps_pace && (train->speed_max_mm_s < UNDER_WAY_MM_S));
    } else {
        /* It also allows for a brake that is yet to come on. A train that pulls against one
         * down a fall slows as soon as its traction is cut. */
        approach.stop_limit_mm = (int32_t)min_of(approach.stop_limit_mm, self->stop_by_mm);
        is_allowed = is_allowed && (train->gravity_mm_s2 > 0) && (likely_brake_mm_s2 > train->gravity_mm_s2) &&
                     (curve_check(self->platform, &approach, train->speed_max_mm_s) == CURVE_MET);
        is_allowed = is_allowed || crawls_up(self, train, &approach, traction);
    }
    return is_allowed;
}

static curve_miss check_traction(const pattern *self, const estimate *train, curve_approach approach,
                                 int32_t traction)
{
    approach.ordered_mm_s2 = pull_mm_s2(train, traction);
    const curve_miss miss = check_service(self, approach, train->speed_max_mm_s);
    const bool is_met = (miss == CURVE_MET) || may_crawl(self, train, approach, miss, traction);
    return is_met ? check_emergency(self, train, approach) : miss;
}

/* The least brake, from `asked` on, that leaves the train room to go a little faster, or as much
 * room as any brake would. Only on a fall is that more than `asked`. */
static int32_t least_brake(const pattern *self, const estimate *train, curve_approach approach, int32_t asked)
{
    const curve *service = self->service;
    const int64_t spare_mm_s = (SPARE_BRAKE_MM_S2 * (int64_t)service->unbraked_ms) / THOUSAND;
    const int64_t runaway_mm_s = (max_of(train->pull_max_mm_s2, 0) * service->runaway_ms) / THOUSAND;
    int32_t goal_mm_s = (int32_t)min_of(
        max_of(train->speed_max_mm_s + spare_mm_s, UNDER_WAY_MM_S) + runaway_mm_s, INT32_MAX);
    approach.pull_mm_s2 = 0;
    approach.brake_mm_s2 = self->service_brake_mm_s2;
    int32_t enough = asked;
    if (check_service(self, with_brake(self, approach, asked), goal_mm_s) != CURVE_MET) {
        const curve_approach calling = to_the_platform(self, approach);
        goal_mm_s = (int32_t)min_of(goal_mm_s, min_of(curve_speed_mm_s(service, &approach),
                                                      curve_speed_mm_s(self->platform, &calling)));
        int32_t too_little = asked - 1;
        int32_t trial = asked;
        enough = BOARD_FULL_DEMAND;
        while ((enough - too_little) > 1) {
            if (check_service(self, with_brake(self, approach, trial), goal_mm_s) == CURVE_MET) {
                enough = trial;
            } else {
                too_little = trial;
            }
            trial = (too_little + enough) / 2;
        }
    }
    return enough;
}

/* The brake that a train needs if the service curve will not let it crawl on toward its stop limit. */
static int32_t crawling_brake(const pattern *self, const estimate *train, curve_approach approach)
{
    const bool is_needed = crawl_applies(self->emergency) && (train->speed_mm_s < UNDER_WAY_MM_S) &&
                           (curve_check(self->service, &approach, PATTERN_CRAWL_MM_S) == CURVE_STOP_LIMIT);
    const int64_t brake = div_up(crawl_brake_mm_s2(train) * BOARD_FULL_DEMAND, max_of(self->service_brake_mm_s2, 1));
    return is_needed ? (int32_t)span_clamp(span_of(0, BOARD_FULL_DEMAND), brake) : 0;
}

/* The brake to pull against: what a fall, a crawl or a rollback calls for, if the train can overcome it.
 * Traction dies fast, whereas a brake that has been released is slow to come back. */
static int32_t held_brake(const pattern *self, const estimate *train, int64_t for_the_way)
{
    const int64_t full_mm_s2 = max_of(train->full_brake_mm_s2, 1);
    const int64_t for_the_rise =
        self->has_rolled_back ? div_up(hill_holding_mm_s2(train) * BOARD_FULL_DEMAND, full_mm_s2) : 0;
    const int64_t most = (hill_most_brake_mm_s2(train) * BOARD_FULL_DEMAND) / full_mm_s2;
    return (int32_t)span_clamp(span_of(0, BOARD_FULL_DEMAND), min_of(max_of(for_the_way, for_the_rise), most));
}

/* The traction that gives what was demanded, in spite of some more brake. */
static int32_t making_up(const estimate *train, int32_t traction, int64_t more_brake)
{
    const int64_t more = (more_brake * train->full_brake_mm_s2) / max_of(train->full_pull_mm_s2, 1);
    return (int32_t)span_clamp(span_of(0, BOARD_FULL_DEMAND), traction + more);
}

/* The most traction, up to `wanted`, that is safe. The train must be safe with none. */
static uint8_t safe_traction(const pattern *self, const estimate *train, curve_approach approach,
                             int32_t wanted)
{
    int32_t safe = 0;
    int32_t unsafe = wanted + 1;
    int32_t trial = wanted;
    while ((unsafe - safe) > 1) {
        if (check_traction(self, train, approach, trial) == CURVE_MET) {
            safe = trial;
        } else {
            unsafe = trial;
        }
        trial = (safe + unsafe) / 2;
    }
    return (uint8_t)safe;
}

/* Sets `traction` and `brake`, for a train that is inside the emergency curve. */
static pattern_verdict vet(pattern *self, const estimate *train, curve_approach braking, int32_t demand)
{
    const int32_t asked = (int32_t)max_of(-(int64_t)demand, 0);
    const int64_t for_the_way = max_of(least_brake(self, train, braking, asked), crawling_brake(self, train, braking));
    const int32_t brake = (int32_t)max_of(asked, held_brake(self, train, for_the_way));
    const int32_t wanted = making_up(train, (int32_t)max_of(demand, 0), (int64_t)brake - asked);
    const curve_approach eased = with_brake(self, braking, brake);
    self->miss = check_traction(self, train, eased, 0);
    if (self->miss != CURVE_MET) {
        return PATTERN_SERVICE;
    }
    self->traction = safe_traction(self, train, eased, wanted);
    if ((int32_t)self->traction < wanted) {
        self->miss = check_traction(self, train, eased, wanted);
    }
    self->brake = (uint8_t)brake;
    if ((self->traction < self->hill_traction) ||
        hill_needs_brake(train, self->emergency->unbraked_ms, self->has_rolled_back)) {
        self->traction = (uint8_t)max_of(self->traction, self->hill_traction);
        self->brake = BOARD_FULL_DEMAND;
    }
    const pattern_verdict unhindered = ((int32_t)self->brake > asked) ? PATTERN_HILL : PATTERN_CLEAR;
    return (self->miss != CURVE_MET) ? PATTERN_EASE : unhindered;
}

pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              int32_t demand)
{
    const curve_approach braking = coasting(train, stop_limit_mm);
    self->speed_mm_s = curve_speed_mm_s(self->service, &braking);
    self->traction = 0U;
    self->brake = BOARD_FULL_DEMAND;
    self->hill_traction = 0U;

    self->miss = check_emergency(self, train, braking);
    if (self->miss != CURVE_MET) {
        return train->standing ? PATTERN_SERVICE : PATTERN_EMERGENCY;
    }
    /* The service brake goes on with it, so only the last line can forbid it. */
    curve_approach holding = braking;
    const uint8_t hill = hill_traction(train);
    holding.ordered_mm_s2 = pull_mm_s2(train, hill);
    if ((hill > 0U) && (check_emergency(self, train, holding) == CURVE_MET)) {
        self->hill_traction = hill;
    }
    return vet(self, train, braking, demand);
}

bool pattern_meets_limits(const curve *limits, const estimate *train)
{
    const curve_approach approach = coasting(train, INT32_MAX);
    return curve_check(limits, &approach, train->speed_max_mm_s) == CURVE_MET;
}
