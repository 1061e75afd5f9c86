#include "onboard/protection/crawl.h"

#include "onboard/protection/hill.h"
#include "onboard/span_math.h"

#define SLOW_BRAKE_MS 2500

/* The deceleration to keep in hand. */
#define SLOWING_MM_S2 150

/* Of the rail's guarantee: what it gives at every moment, even under a wheel that slides. */
#define SURE_RAIL_PERCENT 70

bool crawl_applies(const curve *emergency)
{
    return emergency->unbraked_ms > SLOW_BRAKE_MS;
}

bool crawl_stops_in_time(const curve *times, const estimate *train, const curve_approach *approach,
                         int32_t percent)
{
    const int64_t brake_mm_s2 =
        min_of(min_of(approach->brake_mm_s2, times->full_brake_mm_s2),
               ((int64_t)train->rail_near_mm_s2 * SURE_RAIL_PERCENT) / 100);
    const int64_t slowing_mm_s2 = ((max_of(brake_mm_s2, 0) - train->gravity_near_mm_s2) * percent) / 100;
    const int64_t withdrawn_mm_s2 = max_of((int64_t)approach->pull_mm_s2 - approach->ordered_mm_s2, 0);
    const int64_t gain_mm_s = div_up(
        ((int64_t)approach->ordered_mm_s2 * times->runaway_ms) + (withdrawn_mm_s2 * times->cutoff_ms), THOUSAND);
    const int64_t peak_mm_s = min_of(max_of(train->speed_max_mm_s, 0) + gain_mm_s, INT32_MAX);
    const int64_t run_mm = div_up(peak_mm_s * times->runaway_ms, THOUSAND) +
                           div_up(peak_mm_s * peak_mm_s, 2 * max_of(slowing_mm_s2, 1));
    const int64_t room_mm = (int64_t)approach->stop_limit_mm - approach->front_max_mm;
    return (slowing_mm_s2 > 0) && (run_mm <= min_of(room_mm, ESTIMATE_NEAR_MM));
}

int64_t crawl_brake_mm_s2(const estimate *train)
{
    return max_of((int64_t)train->gravity_near_mm_s2 + SLOWING_MM_S2, hill_holding_mm_s2(train));
}
