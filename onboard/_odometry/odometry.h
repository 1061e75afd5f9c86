/* From the board's status to the estimate. docs/odometry.md gives the method. */
#ifndef ODOMETRY_ODOMETRY_H
#define ODOMETRY_ODOMETRY_H

#include "onboard/_odometry/travel.h"
#include "onboard/estimate.h"

typedef enum {
    ODOMETRY_STALE,    /* the status is no later than the last; nothing has changed */
    ODOMETRY_UPDATED,
    ODOMETRY_TELEGRAM  /* updated, and a balise was read: odometry_fix should follow */
} odometry_news;

typedef struct {
    effort effort;
    travel travel;
    position position;
    bool started;
    uint32_t time_us;
    board_telegram telegram;
    estimate estimate;
} odometry;

/* For a train at rest. effort.data, each tacho's pitch and the balises' accuracy come first. */
void odometry_place(odometry *self, int32_t front_min_mm, int32_t front_max_mm);

odometry_news odometry_update(odometry *self, const board_status *status);

/* The balise of the last telegram lies at `at_mm`. False if that contradicts the estimate. */
bool odometry_fix(odometry *self, int32_t at_mm);

#endif
