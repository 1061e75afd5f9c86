/* The speed-check pattern: is it safe to send this demand, even if it is the last? */
#ifndef PROTECTION_PATTERN_H
#define PROTECTION_PATTERN_H

#include "onboard/protection/curve.h"
#include "onboard/estimate.h"

/* Below this, a train may be let past the service curve. The emergency curve still holds. */
#define PATTERN_CRAWL_MM_S 900

typedef enum {
    PATTERN_CLEAR,
    PATTERN_HILL,     /* safe on a gradient, as `traction` against a `brake` that stays on */
    PATTERN_EASE,     /* safe only with no more than `traction`, and no less than `brake` */
    PATTERN_SERVICE,  /* the service brake must go on now */
    PATTERN_EMERGENCY /* one more cycle, and even the emergency brake could be too late */
} pattern_verdict;

typedef struct {
    const curve *service;
    const curve *emergency;
    const curve *platform; /* toward stop_by_mm */
    int32_t service_brake_mm_s2; /* the least that it gives, under the greatest load */
    int32_t stop_by_mm;   /* a place that the driver does not want to pass, or INT32_MAX */
    bool has_rolled_back; /* and has not yet made that good */

    /* Of the last check. */
    int32_t speed_mm_s; /* above which the full service brake goes on */
    curve_miss miss;
    uint8_t traction;      /* the most of the demand that is safe */
    uint8_t brake;         /* the least that is safe, and no less than the demand */
    uint8_t hill_traction; /* what is to stay on under a brake, until that holds the train */
} pattern;

/* `demand` is traction if positive, and service brake if negative. */
pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              int32_t demand);

/* True if the train can meet every speed limit of a curve, whatever its stop limit. */
bool pattern_meets_limits(const curve *limits, const estimate *train);

#endif
