/* How automatic driving would run the train from one place to another. It is for forecasts and
 * for advice, and is not vital. */
#ifndef DRIVING_RUN_H
#define DRIVING_RUN_H

#include <stdbool.h>

#include "onboard/protection/curve.h"

#define RUN_SPEEDS 65

typedef struct {
    const curve *comfort;
    double step_mps; /* between two entries of these tables */
    double pull_mps2[RUN_SPEEDS];
    double drag_mps2[RUN_SPEEDS];
    double brake_mps2; /* toward a station */
} run_model;

/* Keep down to a speed, and then rise from it so as to pass a point at that point's own. */
typedef struct {
    double cruise_mps; /* 0 for no advice */
    double brake_mps2; /* with which to come down to it; 0 to coast */
    double point_m;
    double point_mps;
    double rise_mps2;
} run_advice;

typedef struct {
    double at_m;
    double speed_mps;
    double time_s;
} run_state;

/* The most speed that the advice leaves at a place. */
double run_advised_mps(const run_advice *advice, double at_m);

/* Moves a train on to `to_m`, under a stop limit, and toward a stop at `stop_m`. */
void run_to(const run_model *model, const run_advice *advice, run_state *train, double to_m,
            double limit_m, double stop_m);

/* Where a speed meets the curve toward a stop limit, or -1 if a speed limit forbids it there. */
double run_meets_curve_m(const run_model *model, double limit_m, double speed_mps);

#endif
