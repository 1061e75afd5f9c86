/* A braking curve over the whole path: can a train at this speed still meet every target?
 *
 * The targets are each speed limit, and the stop limit. Speeds are compared as their squares,
 * "energies": braking from a to b takes away the integral of twice the deceleration. That
 * integral and the hardest target ahead are tabled once, so a check does not search the line.
 * docs/braking.md gives the model.
 */
#ifndef PROTECTION_CURVE_H
#define PROTECTION_CURVE_H

#include <stdint.h>

/* A stretch of places of the front, over which the worst under the whole train is constant. */
typedef struct {
    int32_t from_mm;
    int32_t limit_mm_s;
    int32_t fall_mm_s2;  /* gravity's forward pull, rounded up */
    int32_t decel_mm_s2; /* of this curve's brake, gravity included: rounded down, and positive */

    /* Filled in by curve_build. */
    int64_t shed_mm2_s2;    /* from the first cell's start to this one's */
    int64_t hardest_mm2_s2; /* least of limit² + shed, over the cells after this one */
} curve_cell;

typedef struct {
    curve_cell *cells; /* ascending; the first and last run on beyond the path */
    int32_t count;
    int32_t runaway_ms;     /* for which traction that is ordered now may go on */
    int32_t cutoff_ms;      /* for which traction that is withdrawn now may go on */
    int32_t unbraked_ms;    /* until the brake counts as fully on; no less than runaway_ms */
    int32_t lead_ms;        /* the targets are met this much sooner */
    int32_t tolerance_mm_s; /* by which the speed now may exceed a limit */
    int32_t allowance_mm_s; /* by which the speed may exceed it before the brake is on */

    /* A brake that is on at b may build up again from zero, and so add nothing until it is back
     * at b. It is credited with b - b * (full_brake - b) * shortfall / 2,000,000. */
    int32_t full_brake_mm_s2;
    int32_t shortfall;
} curve;

typedef struct {
    int32_t front_min_mm;
    int32_t front_max_mm;
    int32_t stop_limit_mm;
    int32_t pull_mm_s2;    /* of the traction that has been ordered until now */
    int32_t ordered_mm_s2; /* of what is about to be */
    int32_t brake_mm_s2;   /* that is on, and stays on: it counts against a fall, and no further */
} curve_approach;

typedef enum { CURVE_MET, CURVE_SPEED_LIMIT, CURVE_STOP_LIMIT } curve_miss;

void curve_build(curve *self);

/* Which target, if any, a train at this speed would miss. */
curve_miss curve_check(const curve *self, const curve_approach *approach, int32_t speed_mm_s);

/* The highest speed that meets every target, or 0. */
int32_t curve_speed_mm_s(const curve *self, const curve_approach *approach);

#endif
