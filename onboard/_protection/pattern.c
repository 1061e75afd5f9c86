#include "onboard/_protection/pattern.h"

#include "hal/_serial/board_wire.h"
#include "onboard/span_math.h"

#define REAL_START_MM_S 500

static curve_miss check_both(const pattern *self, const curve_approach *approach, int32_t speed_mm_s)
{
    const curve_miss miss = curve_check(self->service, approach, speed_mm_s);
    return (miss != CURVE_MET) ? miss : curve_check(self->emergency, approach, speed_mm_s);
}

pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              uint8_t traction)
{
    const int32_t speed_mm_s = train->speed_max_mm_s;
    curve_approach approach = {
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .pull_mm_s2 = train->pull_max_mm_s2,
        .traction_ordered = false,
    };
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
        const int64_t ordered_mm_s2 =
            div_up((int64_t)train->full_pull_max_mm_s2 * traction, BOARD_FULL_DEMAND);
        approach.pull_mm_s2 = (int32_t)max_of(approach.pull_mm_s2, ordered_mm_s2);
        approach.traction_ordered = true;
        self->miss = check_both(self, &approach, speed_mm_s);
    }
    return (self->miss == CURVE_MET) ? PATTERN_CLEAR : PATTERN_COAST;
}

bool pattern_has_room(const pattern *self, const estimate *train, int32_t stop_limit_mm)
{
    const curve_approach approach = {
        .front_min_mm = train->front_min_mm,
        .front_max_mm = train->front_max_mm,
        .stop_limit_mm = stop_limit_mm,
        .pull_mm_s2 = train->full_pull_max_mm_s2,
        .traction_ordered = true,
    };
    return curve_check(self->service, &approach, REAL_START_MM_S) != CURVE_STOP_LIMIT;
}

bool pattern_would_roll_back(const pattern *self, const estimate *train, bool distrust)
{
    const int64_t drive_mm_s2 = distrust ? train->drive_min_mm_s2 : train->drive_mm_s2;
    const int64_t lost_mm_s = div_up(-drive_mm_s2 * self->emergency->unbraked_ms, THOUSAND);
    return (drive_mm_s2 < 0) && (train->speed_min_mm_s < lost_mm_s);
}
