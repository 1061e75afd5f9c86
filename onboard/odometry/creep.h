/* How far the rail can have let one wheel fall behind the train, in braking.
 *
 * A wheel that brakes creeps, and the more so the nearer the rail is to its limit. The rail is
 * guaranteed a rate, so a train whose wheels creep much is losing speed at nearly that rate. Each
 * bound here is therefore the greater of two: the wheel's speed with some creep, and the train's
 * last speed less that rate. Traction is the same with every sign turned.
 */
#ifndef ODOMETRY_CREEP_H
#define ODOMETRY_CREEP_H

#include <stdbool.h>
#include <stdint.h>

/* Of the guaranteed rate: what a rail still gives while its wheels slide under protection. */
#define CREEP_SLIDING_PERCENT 70

/* Over an interval. Speeds are means, with the direction in which the train can outrun the wheel
 * as positive. */
typedef struct {
    int64_t rim_um_s;     /* the most that the wheel has turned at */
    int64_t demand_um_s2; /* the most that can have been asked of the rail */
    int64_t rail_um_s2;   /* that it is guaranteed to give */
    int64_t free_um_s2;   /* the most that gravity and resistance give */
    bool is_at_rest;      /* the train stands, so nothing creeps */
    int64_t since_us;     /* from the middle of the last interval to that of this one */
    int64_t unseen_um_s;  /* by which the wheel can have fallen behind in two of those, with no step */
} creep_load;

typedef struct {
    int64_t unslid_um_s; /* the most that the wheel would have turned at on a rail that grips */
    int64_t hidden_um_s; /* by which that is more than it has turned at */
    int64_t slight_um_s; /* the part of that which needs no rail near its limit */
    bool has_let_go;     /* a step has been seen, and the wheel may have been sliding ever since */
} creep;

void creep_start(creep *self, int64_t rim_um_s);

/* For as long as no step shows. Protection against slide has then not acted. */
void creep_watch(creep *self, const creep_load *load);

/* The most that protection lets a wheel lag by, at some speed of its rim. */
int64_t creep_protected_um_s(int64_t rim_um_s);

/* Whether so much may have been asked of the rail that it has let go. */
bool creep_may_let_go(const creep_load *load);

/* The most that the train can run at if the wheel slides, given its speed in the last interval. */
int64_t creep_sliding_um_s(const creep_load *load, int64_t before_um_s, bool is_locked);

#endif
