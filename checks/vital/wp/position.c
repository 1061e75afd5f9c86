/* The contracts of position.c. What belongs inside its functions is in notes.toml. */
#include "checks/vital/wp/products.h"
#include "checks/vital/wp/spans.h"
#include "onboard/odometry/position.c"

#define MOST_UM 2200000000000
#define MOST_ERROR_UM 10000000
#define LEAST_SCALE_PPM (1000000 - SCALE_TOLERANCE_PPM)
#define MOST_SCALE_PPM (1000000 + SCALE_TOLERANCE_PPM)

/*@
predicate is_distance(span a) = is_within(a, -MOST_UM, MOST_UM);
predicate is_guess(position_guess a) = is_distance(a.bounds) && -MOST_UM <= a.best <= MOST_UM;

predicate position_in_range(position p) =
    0 <= p.balise_accuracy_um <= MOST_ERROR_UM && 0 <= p.count_error_um <= MOST_ERROR_UM &&
    is_guess(p.fix_um) && is_guess(p.run_um) && 0 <= p.learned_over_um <= 3000000000 &&
    0 <= p.scale_ppm.best <= 2000000 && is_distance(p.scale_ppm.bounds) &&
    p.scale_ppm.bounds.lo <= MOST_SCALE_PPM && p.scale_ppm.bounds.hi >= LEAST_SCALE_PPM;

logic integer farthest_um(position p) =
    \max(\max(p.run_um.bounds.lo, -p.run_um.bounds.lo), \max(p.run_um.bounds.hi, -p.run_um.bounds.hi));

// The most by which the wheel can have worn since the fix.
logic real wear_ppm(position p) = farthest_um(p) / (1.0 * WEAR_UM_PER_PPM);

// A scale that the wheel can have had since the fix, or a mean of such scales.
predicate may_be_scale(position p, real ppm) =
    LEAST_SCALE_PPM <= ppm <= MOST_SCALE_PPM &&
    p.scale_ppm.bounds.lo - wear_ppm(p) <= ppm <= p.scale_ppm.bounds.hi + wear_ppm(p);

predicate is_near(real x, integer lo, integer hi, integer error) = lo - error <= x <= hi + error;

// The front was at `fix`, and a wheel of the nominal size would have run `run` since.
predicate may_be_way(position p, real fix, real run, real ppm) =
    holds(p.fix_um.bounds, fix) && may_be_scale(p, ppm) &&
    is_near(run, p.run_um.bounds.lo, p.run_um.bounds.hi, p.count_error_um);

// The same up to a balise that is surveyed at `at`, with `mean` as the scale over the way, and
// `ppm` as the scale at its end.
predicate may_be_lesson(position p, integer at, integer lo, integer hi, real run, real mean, real ppm) =
    is_near(run, lo, hi, p.count_error_um) && may_be_scale(p, ppm) &&
    mean - wear_ppm(p) / 2 <= ppm <= mean + wear_ppm(p) / 2 &&
    is_near(scaled(run, mean), at - p.fix_um.bounds.hi, at - p.fix_um.bounds.lo, p.balise_accuracy_um);

// Only the best guess of the scale needs this: a balise that teaches lies ahead of the last one,
// and no more than twice as far as the wheels' best guess.
predicate is_plausible(position p, integer at, integer lo, integer best) =
    p.can_learn != 0 && lo - p.count_error_um >= 100000000 ==>
        2 <= 2 * at - p.fix_um.bounds.lo - p.fix_um.bounds.hi < 4 * best;
*/

/*@ assigns \nothing;
    ensures \result.lo == LEAST_SCALE_PPM && \result.hi == MOST_SCALE_PPM; */
static span any_scale_ppm(void);

/*@ requires \valid(self);
    assigns self->scale_ppm, self->learned_over_um;
    ensures self->scale_ppm.bounds.lo == LEAST_SCALE_PPM && self->scale_ppm.bounds.hi == MOST_SCALE_PPM; */
static void forget_scale(position *self);

/*@ requires \valid_read(self) && is_distance(self->run_um.bounds);
    assigns \nothing;
    ensures 0 <= \result <= MOST_UM && WEAR_UM_PER_PPM * \result >= farthest_um(*self); */
static int64_t worn_ppm(const position *self);

/*@ requires \valid_read(self) && position_in_range(*self);
    assigns \nothing;
    ensures is_within(\result.bounds, LEAST_SCALE_PPM, MOST_SCALE_PPM);
    ensures \result.best == self->scale_ppm.best;
    ensures holds_truth: \forall real ppm; may_be_scale(*self, ppm) ==> holds(\result.bounds, ppm); */
position_guess position_scale_ppm(const position *self);

/*@ requires \valid_read(self) && position_in_range(*self);
    assigns \nothing;
    ensures is_term(\result.bounds);
    ensures holds_truth: \forall real fix, run, ppm; may_be_way(*self, fix, run, ppm) ==>
        holds(\result.bounds, fix + scaled(run, ppm)); */
position_guess position_front_um(const position *self);

/*@ requires \valid(self) && is_distance(front_um);
    assigns self->fix_um, self->run_um, self->can_learn, self->scale_ppm, self->learned_over_um;
    ensures self->fix_um.bounds == front_um;
    ensures self->run_um.bounds.lo == 0 && self->run_um.bounds.hi == 0;
    ensures self->scale_ppm.bounds.lo == LEAST_SCALE_PPM && self->scale_ppm.bounds.hi == MOST_SCALE_PPM; */
void position_start(position *self, span front_um);

/*@ requires \valid(self) && is_guess(self->run_um) && is_guess(step_um);
    assigns self->run_um;
    ensures holds_truth: \forall real run, step;
        \old(holds(self->run_um.bounds, run)) && holds(step_um.bounds, step) ==>
            holds(self->run_um.bounds, run + step); */
void position_advance(position *self, position_guess step_um);

/*@ requires \valid(self) && position_in_range(*self) && -MOST_UM <= at_um <= MOST_UM;
    requires is_within(measured_um.bounds, -2 * MOST_UM, 2 * MOST_UM);
    requires measured_um.bounds.lo <= measured_um.bounds.hi;
    requires is_plausible(*self, at_um, measured_um.bounds.lo, measured_um.best);
    assigns self->scale_ppm, self->learned_over_um;
    ensures holds_truth: \forall real run, mean, ppm;
        may_be_lesson(\old(*self), at_um, measured_um.bounds.lo, measured_um.bounds.hi, run, mean, ppm) ==>
            holds(self->scale_ppm.bounds, ppm); */
static void learn(position *self, int64_t at_um, position_guess measured_um);

/*@ requires \valid(self) && position_in_range(*self) && -MOST_UM <= at_um <= MOST_UM && is_guess(since_um);
    requires self->run_um.bounds.lo <= self->run_um.bounds.hi && since_um.bounds.lo <= since_um.bounds.hi;
    requires is_plausible(*self, at_um, self->run_um.bounds.lo - since_um.bounds.hi,
                          self->run_um.best - since_um.best);
    assigns self->fix_um, self->run_um, self->can_learn, self->scale_ppm, self->learned_over_um;
    ensures self->fix_um.bounds.lo == at_um - self->balise_accuracy_um;
    ensures self->fix_um.bounds.hi == at_um + self->balise_accuracy_um;
    ensures self->run_um.bounds == since_um.bounds;
    ensures holds_truth: \forall real run, mean, ppm;
        \old(may_be_lesson(*self, at_um, self->run_um.bounds.lo - since_um.bounds.hi,
                           self->run_um.bounds.hi - since_um.bounds.lo, run, mean, ppm)) ==>
            holds(self->scale_ppm.bounds, ppm); */
bool position_fix(position *self, int64_t at_um, position_guess since_um);

/*@ requires \valid(self) && position_in_range(*self) && is_distance(seen_um);
    assigns self->fix_um, self->run_um, self->can_learn, self->scale_ppm;
    ensures holds_truth: \forall real fix, run, ppm;
        may_be_way(\old(*self), fix, run, ppm) && holds(seen_um, fix + scaled(run, ppm)) ==>
            \result != 0 && holds(self->fix_um.bounds, fix + scaled(run, ppm));
    ensures holds_truth: \forall real ppm;
        \result != 0 && may_be_scale(\old(*self), ppm) ==> holds(self->scale_ppm.bounds, ppm);
    ensures \result != 0 ==> self->run_um.bounds.lo == 0 && self->run_um.bounds.hi == 0; */
bool position_narrow(position *self, span seen_um);
