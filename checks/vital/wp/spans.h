/* The contracts of span_math.h. The true value of a quantity is a real number, and is never
 * rounded: each operation gives a span that holds the exact result, for all true operands. */
#ifndef CHECKS_SPANS_H
#define CHECKS_SPANS_H

#include "onboard/span_math.h"

#define MOST_TERM 0x2000000000000000
#define MOST_MEASURE 5000000000000
#define MOST_FACTOR 1500000

/*@
logic real scaled(real x, real ppm) = x * ppm / 1000000;
predicate holds(span a, real x) = a.lo <= x <= a.hi;
predicate is_within(span a, integer least, integer most) =
    least <= a.lo <= most && least <= a.hi <= most;
predicate is_term(span a) = is_within(a, -MOST_TERM, MOST_TERM);
predicate is_measure(span a) = is_within(a, -MOST_MEASURE, MOST_MEASURE);
*/

/*@ assigns \nothing;
    ensures \result == \min(a, b); */
static inline int64_t min_of(int64_t a, int64_t b);

/*@ assigns \nothing;
    ensures \result == \max(a, b); */
static inline int64_t max_of(int64_t a, int64_t b);

/*@ requires a > INT64_MIN;
    assigns \nothing;
    ensures \result == \max(a, -a); */
static inline int64_t size_of(int64_t a);

/*@ requires divisor > 0 && -INT64_MAX <= a;
    assigns \nothing;
    ensures rounds_down: divisor * \result <= a < divisor * \result + divisor;
    ensures \min(a, 0) <= \result <= \max(a, 0); */
static inline int64_t div_down(int64_t a, int64_t divisor);

/*@ requires divisor > 0 && -INT64_MAX <= a;
    assigns \nothing;
    ensures rounds_up: divisor * \result - divisor < a <= divisor * \result;
    ensures \min(a, 0) <= \result <= \max(a, 0); */
static inline int64_t div_up(int64_t a, int64_t divisor);

/*@ assigns \nothing;
    ensures \result.lo == lo && \result.hi == hi; */
static inline span span_of(int64_t lo, int64_t hi);

/*@ assigns \nothing;
    ensures \result.lo == value && \result.hi == value; */
static inline span span_at(int64_t value);

/*@ requires is_term(a) && 0 <= by <= MOST_TERM;
    assigns \nothing;
    ensures \result.lo == a.lo - by && \result.hi == a.hi + by; */
static inline span span_widen(span a, int64_t by);

/*@ requires is_term(a) && is_term(b);
    assigns \nothing;
    ensures \result.lo == a.lo + b.lo && \result.hi == a.hi + b.hi; */
static inline span span_add(span a, span b);

/*@ requires is_term(a) && is_term(b);
    assigns \nothing;
    ensures \result.lo == a.lo - b.hi && \result.hi == a.hi - b.lo; */
static inline span span_sub(span a, span b);

/*@ assigns \nothing;
    ensures \result.lo == \min(a.lo, b.lo) && \result.hi == \max(a.hi, b.hi); */
static inline span span_hull(span a, span b);

/*@ assigns \nothing;
    ensures \result != 0 <==> (a.lo <= b.hi && b.lo <= a.hi); */
static inline bool span_touches(span a, span b);

/*@ assigns \nothing;
    ensures \result == \min(\max(value, a.lo), a.hi); */
static inline int64_t span_clamp(span a, int64_t value);

/*@ assigns \nothing;
    ensures a.lo <= b.hi && b.lo <= a.hi ==>
        \result.lo == \max(a.lo, b.lo) && \result.hi == \min(a.hi, b.hi);
    ensures a.lo > b.hi || b.lo > a.hi ==>
        \result.lo == \min(a.lo, b.lo) && \result.hi == \max(a.hi, b.hi); */
static inline span span_meet(span a, span b);

/*@ requires is_term(a);
    assigns \nothing;
    ensures \result == \max(\max(a.lo, -a.lo), \max(a.hi, -a.hi)); */
static inline int64_t span_size(span a);

/*@ requires is_term(a);
    assigns \nothing;
    ensures a.lo + a.hi - 1 <= 2 * \result <= a.lo + a.hi + 1; */
static inline int64_t span_middle(span a);

/*@ requires is_measure(a) && is_within(factor, 0, MOST_FACTOR);
    assigns \nothing;
    ensures is_within(\result, -2 * MOST_MEASURE, 2 * MOST_MEASURE);
    ensures holds_truth: \forall real x, f; holds(a, x) && holds(factor, f) ==>
        holds(\result, scaled(x, f)); */
static inline span span_times(span a, span factor);

/*@ requires is_measure(a) && divisor.lo > 0 && divisor.hi > 0;
    assigns \nothing;
    ensures divisor.lo >= 1000000 && divisor.hi >= 1000000 ==> is_measure(\result);
    ensures holds_truth: \forall real y, ppm; holds(divisor, y) && holds(a, scaled(y, ppm)) ==>
        \result.lo <= ppm;
    ensures holds_truth: \forall real y, ppm; holds(divisor, y) && holds(a, scaled(y, ppm)) ==>
        ppm <= \result.hi; */
static inline span span_over(span a, span divisor);

/*@ requires is_term(a);
    assigns \nothing;
    ensures holds_truth: \forall real x; holds(a, x) ==> holds(\result, x / 1000); */
static inline span span_in_milli(span a);

#endif
