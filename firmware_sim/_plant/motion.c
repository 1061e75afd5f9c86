#include "firmware_sim/_plant/motion.h"

#include <math.h>

#define GRAVITY_MPS2 9.80665

enum { NEAR_TRACTION, NEAR_FRONT, NEAR_REAR };

/* `near` remembers the piece last used, which is nearly always the one needed. */
static double curve_at(const motion_curve *curve, double x, int32_t *near)
{
    int32_t i = *near;
    while (i + 1 < curve->points && curve->x[i + 1] <= x) {
        i++;
    }
    while (i > 0 && curve->x[i] > x) {
        i--;
    }
    *near = i;
    if (i + 1 == curve->points || x <= curve->x[i]) {
        return curve->y[i];
    }
    const double slope = (curve->y[i + 1] - curve->y[i]) / (curve->x[i + 1] - curve->x[i]);
    return curve->y[i] + slope * (x - curve->x[i]);
}

/* Traction and gravity: the forces that can set a train moving. */
static double drive_mps2(const motion_stock *stock, double speed_mps, double rise, double traction,
                         int32_t *near)
{
    const double pull_n = traction * curve_at(&stock->traction_n, fabs(speed_mps), near);
    return (pull_n - stock->mass_kg * GRAVITY_MPS2 * rise) / stock->inertia_kg;
}

static double resistance_mps2(const motion_stock *stock, double speed_mps)
{
    const double *n = stock->resistance_n;
    const double speed = fabs(speed_mps);
    return (n[0] + (n[1] + n[2] * speed) * speed) / stock->inertia_kg;
}

double motion_acceleration(const motion_stock *stock, double speed_mps, double permille,
                           double traction)
{
    int32_t near = 0;
    return drive_mps2(stock, speed_mps, permille / 1000.0, traction, &near) -
           resistance_mps2(stock, speed_mps);
}

void motion_place(motion *train, double front_m)
{
    train->front_m = front_m;
    train->brake_mps2 = train->stock.emergency_brake_mps2;
    for (int32_t slot = 0; slot < MOTION_DELAY_SLOTS; slot++) {
        train->orders[slot] = (board_outputs){0};
    }
}

void motion_set_moving(motion *train, double speed_mps)
{
    train->speed_mps = speed_mps;
    train->brake_mps2 = 0.0;
    for (int32_t slot = 0; slot < MOTION_DELAY_SLOTS; slot++) {
        train->orders[slot].emergency_released = true;
    }
}

static double toward(double value, double target, double most_up, double most_down)
{
    if (target > value + most_up) {
        return value + most_up;
    }
    return (target < value - most_down) ? value - most_down : target;
}

static const board_outputs *ordered(const motion *train, int32_t slots_ago)
{
    const int64_t slot = train->time_us / MOTION_SLOT_US + MOTION_DELAY_SLOTS - slots_ago;
    return &train->orders[slot % MOTION_DELAY_SLOTS];
}

static void actuate(motion *train, const board_outputs *outputs, double step_s)
{
    const motion_stock *stock = &train->stock;
    train->orders[train->time_us / MOTION_SLOT_US % MOTION_DELAY_SLOTS] = *outputs;

    const uint8_t traction = ordered(train, stock->traction_delay_slots)->traction;
    train->traction = toward(train->traction, traction / (double)BOARD_FULL_DEMAND,
                             step_s / stock->traction_rise_s, step_s / stock->traction_cutoff_s);

    const board_outputs *brake = ordered(train, stock->brake_delay_slots);
    const double service_mps2 = stock->service_brake_mps2 * train->service_factor;
    double order_mps2 = service_mps2 * brake->service_brake / BOARD_FULL_DEMAND;
    if (!brake->emergency_released && order_mps2 < stock->emergency_brake_mps2) {
        order_mps2 = stock->emergency_brake_mps2;
    }
    const double most = stock->brake_slew_mps3 * step_s;
    train->brake_mps2 = toward(train->brake_mps2, order_mps2, most, most);
}

double motion_power_w(motion *train)
{
    const motion_stock *stock = &train->stock;
    const double speed_mps = fabs(train->speed_mps);
    const double full_n = curve_at(&stock->traction_n, speed_mps, &train->near[NEAR_TRACTION]);
    const bool is_service = ordered(train, stock->brake_delay_slots + 1)->emergency_released;
    const double brake_n = train->brake_mps2 * train->brake_factor * stock->inertia_kg;
    return (train->traction * full_n - (is_service ? fmin(brake_n, full_n) : 0.0)) * speed_mps;
}

/* The mean gradient under a train of even mass. */
static double rise_under(motion *train)
{
    const double rear_m = train->front_m - train->stock.length_m;
    return (curve_at(&train->height_m, train->front_m, &train->near[NEAR_FRONT]) -
            curve_at(&train->height_m, rear_m, &train->near[NEAR_REAR])) /
           train->stock.length_m;
}

double motion_step(motion *train, const board_outputs *outputs, uint32_t step_us)
{
    const double step_s = step_us * 1e-6;
    const double before_mps = train->speed_mps;
    actuate(train, outputs, step_s);
    train->time_us += step_us;

    const double drive = drive_mps2(&train->stock, before_mps, rise_under(train), train->traction,
                                    &train->near[NEAR_TRACTION]);
    const double friction =
        train->brake_mps2 * train->brake_factor + resistance_mps2(&train->stock, before_mps);

    /* Friction takes speed away in either direction, and holds a train that stands. */
    train->speed_mps = toward(before_mps + drive * step_s, 0.0, friction * step_s, friction * step_s);
    const double moved_m = (before_mps + train->speed_mps) / 2.0 * step_s;
    train->front_m += moved_m;
    return moved_m;
}
