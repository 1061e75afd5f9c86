/* Keeps a train from rolling back down a rising gradient, where a brake comes too slowly. */
#ifndef PROTECTION_HILL_H
#define PROTECTION_HILL_H

#include "onboard/estimate.h"

/* True if the train would roll back before a brake ordered any later could hold it. With
 * `distrust`, the steepest rise that it may be on is taken, not the best guess. */
bool hill_needs_brake(const estimate *train, int32_t brake_response_ms, bool distrust);

/* The traction that holds a train which is about to stall, until its brake does; or else 0. */
uint8_t hill_traction(const estimate *train);

/* The brake that keeps a train from rolling back on the steepest rise that it may be on. */
int64_t hill_holding_mm_s2(const estimate *train);

/* The most brake against which the train can still move off. */
int64_t hill_most_brake_mm_s2(const estimate *train);

#endif
