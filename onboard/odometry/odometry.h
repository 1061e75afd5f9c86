/* From the board's status to the estimate. docs/odometry.md gives the method. */
#ifndef ODOMETRY_ODOMETRY_H
#define ODOMETRY_ODOMETRY_H

#include "onboard/odometry/response.h"
#include "onboard/odometry/travel.h"
#include "onboard/estimate.h"

typedef enum {
    ODOMETRY_STALE,    /* the status is the last one again; nothing has changed */
    ODOMETRY_UPDATED,
    ODOMETRY_TELEGRAM, /* updated, and a balise was read: odometry_fix should follow */
    ODOMETRY_WAITING   /* the thread is lost, and the train has not been seen to stand yet */
} odometry_news;

typedef enum {
    ODOMETRY_AT_REST,  /* it stands, and its first status is still to come */
    ODOMETRY_TRACKING,
    ODOMETRY_STOPPING  /* under the emergency brake; the position is where that stop ends */
} odometry_state;

typedef struct {
    effort effort;
    travel travel;
    position position;
    response response;
    odometry_state state;
    board_status last;
    span entry_um_s; /* by a wheel of the nominal size; 0 for a train that starts at rest */

    /* While stopping. */
    int64_t still_us;          /* since a wheel last turned */
    int64_t braked_us;         /* for which the brake has been fully on */
    bool is_following;         /* the effort is that of the last status, and not of the stop's end */
    int64_t skid_um;           /* the most that the train can run on locked wheels */
    int64_t skid_us;           /* and the longest that its end can take */
    bool had_stood;            /* when the thread was lost */
    bool counts_run_on;        /* from the tachos' last ones: the board has not been reset since */
    position_guess lost_at_um; /* the position's run when the thread was lost */

    estimate estimate;
} odometry;

/* For a train at rest. The effort's data, each tacho's pitch and the balises' accuracy come first. */
void odometry_place(odometry *self, int32_t front_min_mm, int32_t front_max_mm);

/* After odometry_place, for a train that comes in at speed. It has learned its scale on the way. */
void odometry_enter(odometry *self, span speed_mm_s, span scale_ppm);

/* After odometry_place, for a program that restarts: the place, this speed and this scale are those
 * on which its last command was decided. It goes on as after odometry_lose. */
void odometry_resume(odometry *self, span speed_mm_s, span scale_ppm);

/* The board has been out of touch. The caller must send it nothing but the emergency brake until
 * an update returns something other than ODOMETRY_WAITING. */
void odometry_lose(odometry *self);

odometry_news odometry_update(odometry *self, const board_status *status);

/* The balise of the last telegram lies at `at_mm`. False if that contradicts the estimate. */
bool odometry_fix(odometry *self, int32_t at_mm);

/* The train stands with its front between two places. False, and nothing changes, if that
 * contradicts the estimate. */
bool odometry_narrow(odometry *self, int32_t least_mm, int32_t most_mm);

#endif
