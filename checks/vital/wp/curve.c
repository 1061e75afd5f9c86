/* The contracts of curve.c. What belongs inside its functions is in notes.toml. */
#include "checks/vital/wp/products.h"
#include "onboard/protection/curve.c"

/*@ assigns \nothing;
    ensures \result == \min(a, b); */
static inline int64_t min_of(int64_t a, int64_t b);

/*@ assigns \nothing;
    ensures \result == \max(a, b); */
static inline int64_t max_of(int64_t a, int64_t b);

/*@ requires divisor == 1000 || divisor == 2000000;
    assigns \nothing;
    ensures rounds_up: divisor == 1000 ==> a <= 1000 * \result < a + 1000;
    ensures rounds_up: divisor == 2000000 ==> a <= 2000000 * \result < a + 2000000; */
static inline int64_t div_up(int64_t a, int64_t divisor);

/*@ requires curve_in_range(self);
    assigns \nothing;
    ensures cell_holds(self, \result, front_mm); */
static int32_t cell_at(const curve *self, int64_t front_mm);

/*@ requires \valid_read(cell) && 0 < cell->decel_mm_s2 <= MOST_MM_S2;
    requires 0 <= cell->shed_mm2_s2 <= 2 * MOST_MM_S2 * 0x100000000;
    requires -0x100000000 <= front_mm <= 0x10000000000;
    assigns \nothing;
    ensures exact: \result == cell->shed_mm2_s2 + 2 * cell->decel_mm_s2 * (front_mm - cell->from_mm);
    ensures -0x400000000000000 <= \result <= 0x400000000000000;
    ensures front_mm >= cell->from_mm ==>
        0 <= \result - cell->shed_mm2_s2 <= 2 * MOST_MM_S2 * (front_mm - cell->from_mm); */
static int64_t shed_mm2_s2(const curve_cell *cell, int64_t front_mm);

/*@ requires 0 <= accel_mm_s2 <= 2 * MOST_MM_S2 && 0 <= for_ms <= until_ms <= MOST_MS;
    assigns \nothing;
    ensures never_short: 2000000 * \result >= run(accel_mm_s2, for_ms, until_ms);
    ensures 2000000 * (\result - 1) < run(accel_mm_s2, for_ms, until_ms);
    ensures 0 <= \result <= 2000000000; */
static int64_t added_run_mm(int64_t accel_mm_s2, int64_t for_ms, int64_t until_ms);

/*@ requires curve_in_range(self) && is_accel(brake_mm_s2);
    assigns \nothing;
    ensures never_more: is_credit(self, brake_mm_s2, \result); */
static int64_t credited_mm_s2(const curve *self, int64_t brake_mm_s2);

/*@
predicate sees_the_stop(curve *c, integer shed, integer mm) =
    \exists integer stop; cell_holds(c, stop, mm) && shed <= shed_at(c, stop, mm);

predicate is_outlook(curve *c, outlook view, curve_approach a) =
    cell_holds(c, view.first_cell, a.front_min_mm) &&
    is_credit(c, a.brake_mm_s2, view.credit_mm_s2) &&
    sees_the_stop(c, view.stop_shed_mm2_s2, a.stop_limit_mm) &&
    0 <= view.pull_gain_mm_s <= 20000000 && 1000 * view.pull_gain_mm_s >= pull_gain(c, a) &&
    0 <= view.pull_run_mm <= 4000000000 && 2000000 * view.pull_run_mm >= pull_run(c, a);
*/

/*@ requires is_built(self) && \valid_read(approach) && approach_in_range(*approach);
    assigns \nothing;
    ensures \result.approach == approach;
    ensures cell_holds(self, \result.first_cell, approach->front_min_mm);
    ensures sees_the_stop(self, \result.stop_shed_mm2_s2, approach->stop_limit_mm);
    ensures 0 <= \result.pull_gain_mm_s <= 20000000 && 0 <= \result.pull_run_mm <= 4000000000;
    ensures is_credit(self, approach->brake_mm_s2, \result.credit_mm_s2);
    ensures never_slow: 1000 * \result.pull_gain_mm_s >= pull_gain(self, *approach);
    ensures never_short: 2000000 * \result.pull_run_mm >= pull_run(self, *approach); */
static outlook look(const curve *self, const curve_approach *approach);

/*@ requires is_built(self) && \valid_read(view) && \valid_read(view->approach);
    requires approach_in_range(*view->approach) && is_outlook(self, *view, *view->approach);
    requires 0 <= speed_mm_s <= INT32_MAX;
    assigns \nothing;
    ensures safe: \result == CURVE_MET ==> is_safe(self, *view->approach, speed_mm_s); */
static curve_miss check(const curve *self, const outlook *view, int64_t speed_mm_s);

/*@ requires curve_in_range(self) && is_ascending(self);
    requires \valid(self->cells + (0 .. self->count - 1));
    requires \separated(self, self->cells + (0 .. self->count - 1));
    assigns self->cells[0 .. self->count - 1].shed_mm2_s2,
            self->cells[0 .. self->count - 1].hardest_mm2_s2;
    ensures integrated: is_integrated(self, self->count);
    ensures built: is_built(self); */
void curve_build(curve *self);

/*@ requires is_built(self) && \valid_read(approach) && approach_in_range(*approach);
    assigns \nothing;
    ensures safe: \result == CURVE_MET ==> is_safe(self, *approach, \max(speed_mm_s, 0)); */
curve_miss curve_check(const curve *self, const curve_approach *approach, int32_t speed_mm_s);

/*@ requires is_built(self) && \valid_read(approach) && approach_in_range(*approach);
    assigns \nothing;
    ensures safe: \result == 0 || is_safe(self, *approach, \result); */
int32_t curve_speed_mm_s(const curve *self, const curve_approach *approach);
