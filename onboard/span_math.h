/* Arithmetic on spans. Every result is rounded outward, so it still holds the true value. */
#ifndef ONBOARD_SPAN_MATH_H
#define ONBOARD_SPAN_MATH_H

#include <stdbool.h>

#include "onboard/span.h"

#define THOUSAND ((int64_t)1000)
#define MILLION ((int64_t)1000000)

static inline int64_t min_of(int64_t a, int64_t b)
{
    return (a < b) ? a : b;
}

static inline int64_t max_of(int64_t a, int64_t b)
{
    return (a > b) ? a : b;
}

static inline int64_t size_of(int64_t a)
{
    return (a < 0) ? -a : a;
}

/* Both take a positive divisor. */
static inline int64_t div_down(int64_t a, int64_t divisor)
{
    return (a / divisor) - (((a % divisor) < 0) ? 1 : 0);
}

static inline int64_t div_up(int64_t a, int64_t divisor)
{
    return (a / divisor) + (((a % divisor) > 0) ? 1 : 0);
}

static inline span span_of(int64_t lo, int64_t hi)
{
    return (span){lo, hi};
}

static inline span span_at(int64_t value)
{
    return span_of(value, value);
}

static inline span span_widen(span a, int64_t by)
{
    return span_of(a.lo - by, a.hi + by);
}

static inline span span_add(span a, span b)
{
    return span_of(a.lo + b.lo, a.hi + b.hi);
}

static inline span span_sub(span a, span b)
{
    return span_of(a.lo - b.hi, a.hi - b.lo);
}

static inline span span_hull(span a, span b)
{
    return span_of(min_of(a.lo, b.lo), max_of(a.hi, b.hi));
}

static inline bool span_touches(span a, span b)
{
    return (a.lo <= b.hi) && (b.lo <= a.hi);
}

static inline bool span_holds(span a, int64_t value)
{
    return (a.lo <= value) && (value <= a.hi);
}

static inline int64_t span_clamp(span a, int64_t value)
{
    return min_of(max_of(value, a.lo), a.hi);
}

/* What two bounds on one quantity leave. If they contradict, either may be the right one. */
static inline span span_meet(span a, span b)
{
    return span_touches(a, b) ? span_of(max_of(a.lo, b.lo), min_of(a.hi, b.hi)) : span_hull(a, b);
}

/* The furthest from zero that it reaches. */
static inline int64_t span_size(span a)
{
    return max_of(size_of(a.lo), size_of(a.hi));
}

static inline int64_t span_middle(span a)
{
    return (a.lo + a.hi) / 2;
}

/* a × factor / 1,000,000, for a factor that is not negative: a ratio in ppm, or a time in µs. */
static inline span span_times(span a, span factor)
{
    return span_of(div_down(a.lo * ((a.lo < 0) ? factor.hi : factor.lo), MILLION),
                   div_up(a.hi * ((a.hi < 0) ? factor.lo : factor.hi), MILLION));
}

/* a × 1,000,000 / divisor, for a positive divisor. */
static inline span span_over(span a, span divisor)
{
    return span_of(div_down(a.lo * MILLION, (a.lo < 0) ? divisor.lo : divisor.hi),
                   div_up(a.hi * MILLION, (a.hi < 0) ? divisor.hi : divisor.lo));
}

/* From micro-units to milli-units. */
static inline span span_in_milli(span a)
{
    return span_of(div_down(a.lo, THOUSAND), div_up(a.hi, THOUSAND));
}

#endif
