#include "onboard/_protection/pattern.h"

#include "hal/_serial/board_wire.h"
#include "onboard/span_math.h"

#define REAL_START_MM_S 500

/* The train as it is, with its traction being withdrawn. */
static curve_approach coasting(const estimate *train, int32_t stop_limit_mm)
{
    return (curve_approach){
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .pull_mm_s2 = train->pull_max_mm_s2,
        .ordered_mm_s2 = 0,
    };
}

static curve_miss check_traction(const pattern *self, const estimate *train, curve_approach approach,
                                 int32_t traction)
{
    approach.ordered_mm_s2 =
        (int32_t)div_up((int64_t)train->full_pull_max_mm_s2 * traction, BOARD_FULL_DEMAND);
    const curve_miss miss = curve_check(self->service, &approach, train->speed_max_mm_s);
    return (miss != CURVE_MET) ? miss : curve_check(self->emergency, &approach, train->speed_max_mm_s);
}

static uint8_t most_traction(const pattern *self, const estimate *train, curve_approach approach,
                             int32_t too_much)
{
    int32_t safe = 0;
    int32_t unsafe = too_much;
    while ((unsafe - safe) > 1) {
        const int32_t trial = (safe + unsafe) / 2;
        if (check_traction(self, train, approach, trial) == CURVE_MET) {
            safe = trial;
        } else {
            unsafe = trial;
        }
    }
    return (uint8_t)safe;
}

pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              uint8_t traction)
{
    const int32_t speed_mm_s = train->speed_max_mm_s;
    const curve_approach approach = coasting(train, stop_limit_mm);
    self->speed_mm_s = curve_speed_mm_s(self->service, &approach);

    self->miss = curve_check(self->emergency, &approach, speed_mm_s);
    if (self->miss != CURVE_MET) {
        return train->standing ? PATTERN_SERVICE : PATTERN_EMERGENCY;
    }
    self->miss = curve_check(self->service, &approach, speed_mm_s);
    if (self->miss != CURVE_MET) {
        return PATTERN_SERVICE;
    }
    if (traction > 0U) {
        self->miss = check_traction(self, train, approach, traction);
    }
    if (self->miss != CURVE_MET) {
        self->traction = most_traction(self, train, approach, traction);
        return PATTERN_EASE;
    }
    return PATTERN_CLEAR;
}

bool pattern_meets_limits(const curve *limits, const estimate *train)
{
    const curve_approach approach = coasting(train, INT32_MAX);
    return curve_check(limits, &approach, train->speed_max_mm_s) == CURVE_MET;
}

bool pattern_has_room(const pattern *self, const estimate *train, int32_t stop_limit_mm)
{
    curve_approach approach = coasting(train, stop_limit_mm);
    approach.ordered_mm_s2 = train->full_pull_max_mm_s2;
    return curve_check(self->service, &approach, REAL_START_MM_S) != CURVE_STOP_LIMIT;
}

bool pattern_would_roll_back(const pattern *self, const estimate *train, bool distrust)
{
    const int64_t drive_mm_s2 = distrust ? train->drive_min_mm_s2 : train->drive_mm_s2;
    const int64_t lost_mm_s = div_up(-drive_mm_s2 * self->emergency->unbraked_ms, THOUSAND);
    return (drive_mm_s2 < 0) && (train->speed_min_mm_s < lost_mm_s);
}
