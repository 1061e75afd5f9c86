/* The inputs over which curve.c is proved. Places and speeds may be any int32_t. */
#ifndef CHECKS_RANGES_H
#define CHECKS_RANGES_H

#include "onboard/protection/curve.h"

#define MOST_MM_S2 100000
#define MOST_LIMIT_MM_S 1000000
#define MOST_MS 100000
#define MOST_SHORTFALL 2000000

/*@
predicate is_accel(integer mm_s2) = -MOST_MM_S2 <= mm_s2 <= MOST_MM_S2;
predicate is_pull(integer mm_s2) = 0 <= mm_s2 <= MOST_MM_S2;
predicate is_limit(integer mm_s) = 0 <= mm_s <= MOST_LIMIT_MM_S;
predicate is_time(integer ms) = 0 <= ms <= MOST_MS;

predicate curve_in_range(curve *c) =
    \valid_read(c) && c->count >= 1 && \valid_read(c->cells + (0 .. c->count - 1)) &&
    is_time(c->unbraked_ms) && is_time(c->lead_ms) &&
    0 <= c->runaway_ms <= c->unbraked_ms && 0 <= c->cutoff_ms <= c->unbraked_ms &&
    is_limit(c->tolerance_mm_s) && is_limit(c->allowance_mm_s) &&
    is_pull(c->full_brake_mm_s2) && 0 <= c->shortfall <= MOST_SHORTFALL &&
    (\forall integer i; 0 <= i < c->count ==>
        is_limit(c->cells[i].limit_mm_s) && is_accel(c->cells[i].fall_mm_s2) &&
        0 < c->cells[i].decel_mm_s2 <= MOST_MM_S2);

predicate is_ascending(curve *c) =
    \forall integer i, j; 0 <= i < j < c->count ==> c->cells[i].from_mm < c->cells[j].from_mm;

predicate approach_in_range(curve_approach a) =
    is_accel(a.pull_mm_s2) && is_pull(a.ordered_mm_s2) && is_accel(a.brake_mm_s2);
*/

#endif
