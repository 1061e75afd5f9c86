#include "onboard/_protection/pattern.h"

#include "hal/_serial/board_wire.h"
#include "onboard/_protection/hill.h"
#include "onboard/span_math.h"

#define REAL_START_MM_S 600

/* The train as it is, with its traction being withdrawn and its brake not released. */
static curve_approach coasting(const estimate *train, int32_t stop_limit_mm)
{
    return (curve_approach){
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .pull_mm_s2 = train->pull_max_mm_s2,
        .ordered_mm_s2 = 0,
        .brake_mm_s2 = train->brake_min_mm_s2,
    };
}

static int32_t pull_mm_s2(const estimate *train, int32_t traction)
{
    return (int32_t)div_up((int64_t)train->full_pull_max_mm_s2 * traction, BOARD_FULL_DEMAND);
}

static curve_miss check_traction(const pattern *self, const estimate *train, curve_approach approach,
                                 int32_t traction)
{
    approach.ordered_mm_s2 = pull_mm_s2(train, traction);
    const curve_miss miss = curve_check(self->service, &approach, train->speed_max_mm_s);
    /* Under a low limit, a fall just ahead can leave the service curve no room even to climb to
     * the crest. A crawl is under every limit, and the emergency curve still holds. */
    const bool may_crawl = (miss == CURVE_SPEED_LIMIT) && (train->speed_max_mm_s < PATTERN_CRAWL_MM_S);
    const bool is_met = (miss == CURVE_MET) || may_crawl;
    return is_met ? curve_check(self->emergency, &approach, train->speed_max_mm_s) : miss;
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

pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              int32_t demand)
{
    const curve_approach braking = coasting(train, stop_limit_mm);
    curve_approach asked = braking;
    const int64_t asked_mm_s2 = (max_of(-(int64_t)demand, 0) * self->service_brake_mm_s2) / BOARD_FULL_DEMAND;
    asked.brake_mm_s2 = (int32_t)min_of(braking.brake_mm_s2, asked_mm_s2);
    self->speed_mm_s = curve_speed_mm_s(self->service, &asked);
    self->traction = 0U;
    self->hill_traction = 0U;

    self->miss = curve_check(self->emergency, &braking, train->speed_max_mm_s);
    if (self->miss != CURVE_MET) {
        return train->standing ? PATTERN_SERVICE : PATTERN_EMERGENCY;
    }
    /* The service brake goes on with it, so only the last line can forbid it. */
    curve_approach holding = braking;
    const uint8_t hill = hill_traction(train);
    holding.ordered_mm_s2 = pull_mm_s2(train, hill);
    if ((hill > 0U) && (curve_check(self->emergency, &holding, train->speed_max_mm_s) == CURVE_MET)) {
        self->hill_traction = hill;
    }
    self->miss = check_traction(self, train, asked, 0);
    if (self->miss != CURVE_MET) {
        return PATTERN_SERVICE;
    }
    const int32_t wanted = (int32_t)max_of(demand, 0);
    self->traction = safe_traction(self, train, asked, wanted);
    self->hill_brake = (self->traction < self->hill_traction) ||
                       hill_needs_brake(train, self->emergency->unbraked_ms, self->has_rolled_back);
    if ((int32_t)self->traction < wanted) {
        self->miss = check_traction(self, train, asked, wanted);
        return PATTERN_EASE;
    }
    return self->hill_brake ? PATTERN_HILL : PATTERN_CLEAR;
}

bool pattern_meets_limits(const curve *limits, const estimate *train)
{
    const curve_approach approach = coasting(train, INT32_MAX);
    return curve_check(limits, &approach, train->speed_max_mm_s) == CURVE_MET;
}

bool pattern_has_room(const curve *limits, const estimate *train, int32_t stop_limit_mm)
{
    curve_approach approach = coasting(train, stop_limit_mm);
    approach.ordered_mm_s2 = train->full_pull_max_mm_s2;
    approach.brake_mm_s2 = 0;
    return curve_check(limits, &approach, REAL_START_MM_S) != CURVE_STOP_LIMIT;
}
