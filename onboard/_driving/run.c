#include "onboard/_driving/run.h"

#include <math.h>

/* A step is about this long in time, within these lengths. At a steady speed it is the longest. */
#define STEP_S 2.0
#define LEAST_STEP_M 2.0
#define MOST_STEP_M 100.0

/* No forecast has a train stand for good. */
#define LEAST_MPS 0.3

#define MOST_DISTANCE_M 2100000.0

static double table_at(const double *table, double index)
{
    const int32_t below = (int32_t)fmin(index, RUN_SPEEDS - 2);
    return table[below] + fmin(index - below, 1.0) * (table[below + 1] - table[below]);
}

static int32_t in_mm(double metres)
{
    return (int32_t)(1000.0 * fmax(fmin(metres, MOST_DISTANCE_M), -MOST_DISTANCE_M));
}

static curve_approach approach_at(double at_m, double limit_m)
{
    return (curve_approach){
        .front_min_mm = in_mm(at_m),
        .front_max_mm = in_mm(at_m),
        .stop_limit_mm = in_mm(limit_m),
    };
}

static double within_curve_mps(const run_model *model, double at_m, double limit_m, double speed_mps)
{
    const curve_approach approach = approach_at(at_m, limit_m);
    if (curve_check(model->comfort, &approach, in_mm(speed_mps)) == CURVE_MET) {
        return speed_mps;
    }
    return curve_speed_mm_s(model->comfort, &approach) / 1000.0;
}

static double after_mps(double speed_mps, double accel_mps2, double run_m)
{
    return sqrt(fmax(speed_mps * speed_mps + 2.0 * accel_mps2 * run_m, 0.0));
}

double run_advised_mps(const run_advice *advice, double at_m)
{
    if (advice->cruise_mps <= 0.0 || at_m > advice->point_m) {
        return HUGE_VAL;
    }
    return fmax(advice->cruise_mps,
                after_mps(advice->point_mps, -advice->rise_mps2, advice->point_m - at_m));
}

void run_to(const run_model *model, const run_advice *advice, run_state *train, double to_m,
            double limit_m, double stop_m)
{
    const curve *comfort = model->comfort;
    int32_t cell = 0;
    bool steady = false;
    while (train->at_m < to_m) {
        while (cell + 1 < comfort->count && comfort->cells[cell + 1].from_mm <= in_mm(train->at_m)) {
            cell++;
        }
        const double before_mps = train->speed_mps;
        const double wanted_m = steady ? MOST_STEP_M : fmax(STEP_S * before_mps, LEAST_STEP_M);
        const double next_m = fmin(train->at_m + fmin(wanted_m, MOST_STEP_M), to_m);
        const double step_m = next_m - train->at_m;
        const double index = before_mps / model->step_mps;
        const double free_mps2 =
            comfort->cells[cell].fall_mm_s2 / 1000.0 - table_at(model->drag_mps2, index);

        const double pulled_mps =
            after_mps(before_mps, free_mps2 + table_at(model->pull_mps2, index), step_m);
        const double eased_mps = after_mps(before_mps, fmin(free_mps2, -advice->brake_mps2), step_m);
        double speed_mps = fmin(pulled_mps, fmax(run_advised_mps(advice, next_m), eased_mps));
        speed_mps = fmin(speed_mps, after_mps(0.0, model->brake_mps2, stop_m - next_m));
        speed_mps = within_curve_mps(model, next_m, limit_m, speed_mps);
        if (steady && speed_mps != before_mps && step_m > fmax(STEP_S * before_mps, LEAST_STEP_M)) {
            steady = false; /* so take that stretch again, in short steps */
            continue;
        }
        steady = speed_mps == before_mps;
        train->time_s += step_m / fmax((before_mps + speed_mps) / 2.0, LEAST_MPS);
        train->speed_mps = speed_mps;
        train->at_m = next_m;
    }
}

double run_meets_curve_m(const run_model *model, double limit_m, double speed_mps)
{
    double inside_m = 0.0;
    double outside_m = limit_m;
    while (outside_m - inside_m > 0.1) {
        const double at_m = (inside_m + outside_m) / 2.0;
        const curve_approach approach = approach_at(at_m, limit_m);
        if (curve_check(model->comfort, &approach, in_mm(speed_mps)) == CURVE_STOP_LIMIT) {
            outside_m = at_m;
        } else {
            inside_m = at_m;
        }
    }
    return (within_curve_mps(model, inside_m, limit_m, speed_mps) < speed_mps) ? -1.0 : inside_m;
}
