/* pattern.c, hill.c and crawl.c, for any train in range. curve.c is proved by WP, so here it gives any
 * answer, and only asserts that it is called within the ranges of that proof. */
#include "checks/vital/eva/any.h"
#include "checks/vital/wp/ranges.h"
#include "hal/serial/board_wire.h"
#include "onboard/protection/hill.h"
#include "onboard/protection/pattern.h"

#define MOST_TRAIN_MM_S2 (MOST_MM_S2 / 2)

static volatile int32_t any_i32;

curve_miss curve_check(const curve *self, const curve_approach *approach, int32_t speed_mm_s)
{
    //@ assert \valid_read(self) && is_accel(approach->pull_mm_s2);
    //@ assert is_pull(approach->ordered_mm_s2) && is_accel(approach->brake_mm_s2);
    return (curve_miss)any_within(CURVE_MET, CURVE_STOP_LIMIT);
}

int32_t curve_speed_mm_s(const curve *self, const curve_approach *approach)
{
    (void)curve_check(self, approach, 0);
    return any_i32;
}

static int32_t any_accel(int32_t least_mm_s2)
{
    return (int32_t)any_within(least_mm_s2, MOST_TRAIN_MM_S2);
}

int main(void)
{
    const curve limits = {
        .runaway_ms = (int32_t)any_within(0, MOST_MS),
        .cutoff_ms = (int32_t)any_within(0, MOST_MS),
        .unbraked_ms = (int32_t)any_within(0, MOST_MS),
        .full_brake_mm_s2 = (int32_t)any_within(0, MOST_MM_S2),
    };
    const estimate train = {
        .front_min_mm = any_i32,
        .front_max_mm = any_i32,
        .speed_min_mm_s = any_i32,
        .speed_max_mm_s = any_i32,
        .full_pull_max_mm_s2 = any_accel(0),
        .pull_max_mm_s2 = any_accel(-MOST_TRAIN_MM_S2),
        .gravity_min_mm_s2 = any_i32,
        .rise_min_mm_s2 = (int32_t)any_within(0, INT32_MAX),
        .brake_min_mm_s2 = any_accel(-MOST_TRAIN_MM_S2),
        .rail_near_mm_s2 = any_i32,
        .gravity_near_mm_s2 = any_i32,
        .standing = any_bool(),
        .speed_mm_s = any_i32,
        .full_pull_mm_s2 = any_i32,
        .full_brake_mm_s2 = any_i32,
        .drive_mm_s2 = any_i32,
        .drive_least_mm_s2 = any_i32,
        .gravity_mm_s2 = any_i32,
        .drag_mm_s2 = any_i32,
        .brake_due_mm_s2 = any_i32,
    };
    pattern self = {&limits, &limits, &limits, any_accel(0), any_i32, any_bool()};
    const int32_t demand = (int32_t)any_within(-BOARD_FULL_DEMAND, BOARD_FULL_DEMAND);
    (void)pattern_check(&self, &train, any_i32, demand);
    (void)pattern_meets_limits(&limits, &train);
    return 0;
}
