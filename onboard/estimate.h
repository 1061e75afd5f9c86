/* What odometry tells protection and driving, for the moment of the board's last status. */
#ifndef ONBOARD_ESTIMATE_H
#define ONBOARD_ESTIMATE_H

#include <stdbool.h>
#include <stdint.h>

/* What is near the train lies under it, or no further than this beyond its furthest front. */
#define ESTIMATE_NEAR_MM 25000

/* Distances are along the train's path. Speeds and accelerations are positive forward. */
typedef struct {
    /* Bounds, for protection. */
    int32_t front_min_mm;
    int32_t front_max_mm;
    int32_t speed_min_mm_s;
    int32_t speed_max_mm_s;
    int32_t full_pull_max_mm_s2; /* of full traction, at this speed or a little more */
    int32_t pull_max_mm_s2;      /* of the traction that acts now or is on its way */
    int32_t gravity_min_mm_s2;   /* on the steepest rise that the train may be on */
    int32_t rise_min_mm_s2;      /* what gravity surely takes off a runaway of traction, or 0 */
    int32_t brake_min_mm_s2;     /* of the brake, until an order given now takes effect */
    int32_t rail_mm_s2;          /* the rate that the rail is guaranteed to give it here */
    int32_t rail_near_mm_s2;     /* the least of that near it, */
    int32_t gravity_near_mm_s2;  /* and the most that gravity gives there */
    int32_t rolled_back_mm;      /* from the furthest place reached, as the wheels measure it */
    bool standing;               /* at rest, and held by the brake */
    bool still;                  /* it stands, or no wheel has turned for a second */
    bool blind;                  /* no wheel can be believed: the bounds rest on the brake */
    bool rail_is_worse;          /* than its guarantee: the train may not stop where it should */

    /* Best guesses, for driving. */
    int32_t front_mm;
    int32_t speed_mm_s;
    int32_t full_pull_mm_s2;
    int32_t full_brake_mm_s2; /* of the service brake */
    int32_t load_ppm;         /* the true mass over the stated one */
    int32_t drive_mm_s2;      /* of traction and gravity together */
    int32_t drive_least_mm_s2; /* the same on the steepest rise that it may be on */
    int32_t gravity_mm_s2;
    int32_t drag_mm_s2;
    int32_t brake_mm_s2;
    int32_t brake_due_mm_s2;  /* under the orders that are on their way: the least, */
    int32_t brake_mean_mm_s2; /* the mean, */
    int32_t brake_early_mm_s2; /* the mean that gives the distance, in which the earlier count for more, */
    int32_t brake_last_mm_s2; /* and where they leave it */
    bool spins;               /* a wheel does, under the protection against that */
    bool may_still_spin;      /* one that has let go is calm again, and only less traction can show that it grips */

    /* Diagnosis: a bit for each wheel sensor. */
    uint8_t slipping; /* its wheel slips or slides */
    uint8_t dead;
} estimate;

#endif
