/* The arithmetic of automatic driving. It is not vital, so it works in floating point. */
#ifndef DRIVING_ATO_H
#define DRIVING_ATO_H

#include "onboard/_driving/run.h"
#include "onboard/estimate.h"

typedef struct {
    const curve *comfort; /* a braking curve that lies inside the pattern */
    const curve *following; /* short of points, if not NULL: another to keep to, toward beyond_mm */
    int32_t beyond_mm;
    double service_brake_mps2; /* these as the data sheet has them */
    double emergency_brake_mps2;
    double most_pull_mps2;
    double brake_slew_mps3;
    double release_slew_mps3;
    double sure_brake_mps2; /* what protection counts the full service brake as */
    double cycle_s;
    double lag_s;      /* from a demand to its effect */
    double settling_s; /* the time constant with which a speed error is made good */

    run_advice advice;

    bool calling; /* there is a station to stop at */
    int32_t station_mm;
    double station_brake_mps2;
    bool braking;  /* for it */
    bool stopping; /* the last metre is done: the full brake is on, until this is cleared */

    bool waiting; /* for the stop limit to move on */
    double inching_s; /* for which it has been short of getting under way, from this place */
    double releasing_s; /* of the same spell, and not counted in it */
    int32_t inching_from_mm;
    int64_t inching_width_mm; /* of its interval, in the last cycle */
    double wary_mm; /* for which it is yet to pull gently, since a wheel has spun */
    double nudge_mps2;
} ato;

/* Traction if positive and brake if negative, up to BOARD_FULL_DEMAND. */
int32_t ato_demand(ato *self, const estimate *train, int32_t stop_limit_mm);

#endif
