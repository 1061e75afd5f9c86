/* The safe braking model of docs/braking.md, in exact arithmetic: nothing here is rounded. */
#ifndef CHECKS_MODEL_H
#define CHECKS_MODEL_H

#include "checks/vital/wp/ranges.h"

/*@
// Twice the integral of the deceleration, from the first cell's start to a place in cell i.
logic integer shed_at(curve *c, integer i, integer mm) =
    c->cells[i].shed_mm2_s2 + 2 * c->cells[i].decel_mm_s2 * (mm - c->cells[i].from_mm);

// The most of speed squared plus shed with which the limit of cell i is kept.
logic integer target(curve *c, integer i) =
    (c->cells[i].limit_mm_s + c->allowance_mm_s) * (c->cells[i].limit_mm_s + c->allowance_mm_s) +
    c->cells[i].shed_mm2_s2;

// The table holds that integral, up to cell n.
predicate is_integrated(curve *c, integer n) =
    \forall integer i, j; 0 <= i < j < n ==> j - i < 2 ==>
        c->cells[j].shed_mm2_s2 == shed_at(c, i, c->cells[j].from_mm);

predicate shed_in_range(curve *c) =
    \forall integer i; 0 <= i < c->count ==>
        0 <= c->cells[i].shed_mm2_s2 <= 2 * MOST_MM_S2 * 0x100000000;

predicate is_built(curve *c) =
    curve_in_range(c) && shed_in_range(c) &&
    (\forall integer i, j; 0 <= i < j < c->count ==> c->cells[i].hardest_mm2_s2 <= target(c, j));

predicate cell_holds(curve *c, integer i, integer mm) =
    0 <= i < c->count && (i == 0 || c->cells[i].from_mm <= mm) &&
    (i == c->count - 1 || mm < c->cells[i + 1].from_mm);

// In millionths of half a millimetre: what an acceleration for `ms` has added by `until`.
logic integer run(integer mm_s2, integer ms, integer until) = mm_s2 * ms * (2 * until - ms);

logic integer withdrawn(curve_approach a) = \max(a.pull_mm_s2 - a.ordered_mm_s2, 0);

// What traction adds before the brake is on: to the speed in um/s, and to the run as above.
logic integer pull_gain(curve *c, curve_approach a) =
    a.ordered_mm_s2 * c->runaway_ms + withdrawn(a) * c->cutoff_ms;
logic integer pull_run(curve *c, curve_approach a) =
    run(a.ordered_mm_s2, c->runaway_ms, c->unbraked_ms) +
    run(withdrawn(a), c->cutoff_ms, c->unbraked_ms);

// A brake that is on at `mm_s2` is credited with no more than `credit`.
logic integer on(curve *c, integer mm_s2) = \min(\max(mm_s2, 0), c->full_brake_mm_s2);
predicate is_credit(curve *c, integer mm_s2, integer credit) =
    0 <= credit <= MOST_MM_S2 &&
    (credit == 0 || 2000000 * (on(c, mm_s2) - credit) >=
                        on(c, mm_s2) * (c->full_brake_mm_s2 - on(c, mm_s2)) * c->shortfall);

// When the brake is on, the front is no further than `mm`, in cell `last` at most, and the speed is
// no higher than `mm_s`. No cell on the way, from `first`, has a steeper fall than `fall`,
// net of the `credit` for the brake that is on already.
predicate bounds_the_runaway(curve *c, curve_approach a, integer speed, integer first,
                             integer last, integer credit, integer fall, integer mm,
                             integer mm_s) =
    is_credit(c, a.brake_mm_s2, credit) && first <= last < c->count && fall >= 0 &&
    (last == first || c->cells[last].from_mm <= mm) &&
    (last == c->count - 1 || mm < c->cells[last + 1].from_mm) &&
    (\forall integer i; first <= i <= last ==> fall >= c->cells[i].fall_mm_s2 - credit) &&
    1000 * mm_s >= 1000 * speed + pull_gain(c, a) + fall * c->unbraked_ms &&
    2000000 * mm >= 2000000 * a.front_max_mm + 2000 * (speed * (c->unbraked_ms + c->lead_ms)) +
                    pull_run(c, a) + run(fall, c->unbraked_ms, c->unbraked_ms);

// Braking from there, the train stands by the stop limit, which is in cell `stop`. It keeps the
// limit of each cell on the way, and of each cell beyond.
predicate meets_the_targets(curve *c, curve_approach a, integer speed, integer first, integer last,
                            integer stop, integer mm, integer mm_s) =
    mm_s * mm_s <= shed_at(c, stop, a.stop_limit_mm) - shed_at(c, last, mm) &&
    (\forall integer i; first <= i <= last ==>
        speed <= c->cells[i].limit_mm_s + c->tolerance_mm_s &&
        mm_s <= c->cells[i].limit_mm_s + c->allowance_mm_s) &&
    (\forall integer i; last < i < c->count ==> mm_s * mm_s + shed_at(c, last, mm) <= target(c, i));

predicate is_safe(curve *c, curve_approach a, integer speed) =
    \exists integer first, last, stop, credit, fall, mm, mm_s;
        cell_holds(c, first, a.front_min_mm) && cell_holds(c, stop, a.stop_limit_mm) &&
        bounds_the_runaway(c, a, speed, first, last, credit, fall, mm, mm_s) &&
        meets_the_targets(c, a, speed, first, last, stop, mm, mm_s);
*/

#endif
