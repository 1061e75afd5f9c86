/* Brings a train with a slow brake up to its stop limit.
 *
 * A braking curve counts on no deceleration until the brake is fully on, which can take half a
 * minute. So it leaves such a train no speed for its last metres. But a brake that is on already,
 * or a rise, stops a crawling train as soon as its traction is cut. docs/braking.md gives the rule.
 */
#ifndef PROTECTION_CRAWL_H
#define PROTECTION_CRAWL_H

#include "onboard/estimate.h"
#include "onboard/protection/curve.h"

/* Whether the brake of an emergency curve is slow enough for any of this to apply. */
bool crawl_applies(const curve *emergency);

/* Whether the train stands by the stop limit, on a share of what the rise and the brake that is on
 * give. The curve only says how long traction can go on. */
bool crawl_stops_in_time(const curve *times, const estimate *train, const curve_approach *approach,
                         int32_t percent);

/* The brake to keep on for that. It also holds the train on a rise. */
int64_t crawl_brake_mm_s2(const estimate *train);

#endif
