/* The speed-check pattern: is it safe to send this traction demand, even if it is the last? */
#ifndef PROTECTION_PATTERN_H
#define PROTECTION_PATTERN_H

#include "onboard/_protection/curve.h"
#include "onboard/estimate.h"

typedef enum {
    PATTERN_CLEAR,
    PATTERN_EASE,     /* safe only with less traction */
    PATTERN_SERVICE,  /* the service brake must go on now */
    PATTERN_EMERGENCY /* one more cycle, and even the emergency brake could be too late */
} pattern_verdict;

typedef struct {
    const curve *service;
    const curve *emergency;

    /* Of the last check. */
    int32_t speed_mm_s; /* above which the service brake goes on */
    uint8_t traction;   /* with PATTERN_EASE, the most that is safe */
    curve_miss miss;
} pattern;

pattern_verdict pattern_check(pattern *self, const estimate *train, int32_t stop_limit_mm,
                              uint8_t traction);

/* True if the train can meet every speed limit of a curve, whatever its stop limit. */
bool pattern_meets_limits(const curve *limits, const estimate *train);

/* True if there is room before the stop limit for a real start, and not just a lurch. */
bool pattern_has_room(const pattern *self, const estimate *train, int32_t stop_limit_mm);

/* True if the train would roll back before a brake ordered any later could hold it. With
 * `distrust`, the least that traction and gravity may give is taken, not the best guess. */
bool pattern_would_roll_back(const pattern *self, const estimate *train, bool distrust);

#endif
