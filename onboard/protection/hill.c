#include "onboard/protection/hill.h"

#include "hal/serial/board_wire.h"
#include "onboard/span_math.h"

/* Traction has mostly risen by then. */
#define TRACTION_RESPONSE_MS 800

/* A little more than balances the gradient. */
#define HOLDING_PERCENT 105

/* Of the traction that a rise leaves. It is kept to speed the train up. */
#define SPARE_PULL_PERCENT 13

static bool stalls_within(const estimate *train, int64_t accel_mm_s2, int64_t time_ms)
{
    return (accel_mm_s2 < 0) && (train->speed_min_mm_s < div_up(-accel_mm_s2 * time_ms, THOUSAND));
}

bool hill_needs_brake(const estimate *train, int32_t brake_response_ms, bool distrust)
{
    return stalls_within(train, distrust ? train->drive_least_mm_s2 : train->drive_mm_s2,
                         brake_response_ms);
}

uint8_t hill_traction(const estimate *train)
{
    const int64_t pull_back_mm_s2 = -(int64_t)train->gravity_mm_s2;
    const bool is_held = ((int64_t)train->brake_due_mm_s2 + train->drag_mm_s2) >= pull_back_mm_s2;
    if (is_held || !stalls_within(train, train->gravity_mm_s2, TRACTION_RESPONSE_MS)) {
        return 0U;
    }
    const int64_t demand = div_up(pull_back_mm_s2 * HOLDING_PERCENT * BOARD_FULL_DEMAND,
                                  100 * max_of(train->full_pull_mm_s2, 1));
    return (uint8_t)span_clamp(span_of(0, BOARD_FULL_DEMAND), demand);
}

int64_t hill_holding_mm_s2(const estimate *train)
{
    return max_of(-(int64_t)train->gravity_min_mm_s2, 0);
}

int64_t hill_most_brake_mm_s2(const estimate *train)
{
    const int64_t moving_mm_s2 = ((int64_t)train->full_pull_mm_s2 + train->gravity_min_mm_s2) - train->drag_mm_s2;
    const int64_t spare_mm_s2 = (min_of(moving_mm_s2, train->full_pull_mm_s2) * SPARE_PULL_PERCENT) / 100;
    return max_of(moving_mm_s2 - spare_mm_s2, 0);
}
