#include "firmware_sim/_plant/motion.h"

#include <math.h>
#include <stddef.h>

#define GRAVITY_MPS2 9.80665

/* That of an unpowered axle, over the mass that rests on it. */
#define LEAST_AXLE_INERTIA 0.057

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
static double drive_mps2(const motion_stock *stock, double pull_n, double rise)
{
    return (pull_n - stock->mass_kg * GRAVITY_MPS2 * rise) / stock->inertia_kg;
}

/* Rolling resistance grows with the load, and that of the air does not. */
static double resistance_mps2(const motion_stock *stock, double speed_mps, double load)
{
    const double *n = stock->resistance_n;
    const double speed = fabs(speed_mps);
    return (n[0] + (n[1] + n[2] * speed) * speed / load) / stock->inertia_kg;
}

static double full_pull_n(motion *train)
{
    return curve_at(&train->stock.traction_n, fabs(train->speed_mps), &train->near[NEAR_TRACTION]);
}

double motion_acceleration(const motion_stock *stock, double speed_mps, double permille,
                           double traction)
{
    int32_t near = 0;
    const double pull_n = traction * curve_at(&stock->traction_n, fabs(speed_mps), &near);
    return drive_mps2(stock, pull_n, permille / 1000.0) - resistance_mps2(stock, speed_mps, 1.0);
}

double motion_power_w(motion *train)
{
    const equipment *gear = &train->equipment;
    const double full_n = full_pull_n(train);
    const double brake_n = gear->mean_brake_mps2 * train->stock.inertia_kg * gear->load;
    const double regenerated_n = equipment_is_emergency(gear) ? 0.0 : fmin(brake_n, full_n);
    return (gear->traction * full_n - regenerated_n) * fabs(train->speed_mps);
}

/* The mean gradient under a train of even mass. */
static double rise_under(motion *train)
{
    const double rear_m = train->front_m - train->stock.length_m;
    return (curve_at(&train->height_m, train->front_m, &train->near[NEAR_FRONT]) -
            curve_at(&train->height_m, rear_m, &train->near[NEAR_REAR])) /
           train->stock.length_m;
}

/* The rail under the middle of a section, or NULL where it grips perfectly. */
static const adhesion_rail *rail_under(motion *train, int32_t section)
{
    const double at_m = train->front_m - train->stock.length_m * (section + 0.5) / EQUIPMENT_SECTIONS;
    int32_t *near = &train->near_rail[section];
    while (*near + 1 < train->rail_count && train->rails[*near + 1].from_m <= at_m) {
        ++*near;
    }
    while (*near > 0 && train->rails[*near].from_m > at_m) {
        --*near;
    }
    const adhesion_rail *rail = &train->rails[*near].rail;
    return (rail->friction > 0.0) ? rail : NULL;
}

/* Friction takes speed away in either direction, and holds a train that stands. */
static double after_friction(double speed_mps, double lost_mps)
{
    return (fabs(speed_mps) > lost_mps) ? speed_mps - copysign(lost_mps, speed_mps) : 0.0;
}

static double axle_inertia(const motion_stock *stock)
{
    return fmax(stock->inertia_kg / stock->mass_kg - 1.0, LEAST_AXLE_INERTIA);
}

/* Of a train that runs forward. `free_mps2` is what gravity and resistance give. An axle that
 * grips perfectly passes its whole demand on, and adds its inertia to the train's. */
static double running_mps2(motion *train, double pull_mps2, double free_mps2, double step_s)
{
    const double inertia = axle_inertia(&train->stock);
    double force_mps2 = 0.0;
    double mass = 0.0;
    for (int32_t section = 0; section < EQUIPMENT_SECTIONS; section++) {
        const adhesion_rail *rail = rail_under(train, section);
        const double brake_mps2 = (train->equipment.brake_mps2[section] - pull_mps2) * (1.0 + inertia);
        const adhesion_demand demand = {train->speed_mps, train->accel_mps2, brake_mps2, inertia, step_s};
        if (rail == NULL) {
            train->axle[section] = (adhesion_axle){0};
            force_mps2 += brake_mps2;
            mass += 1.0 + inertia;
        } else {
            force_mps2 += adhesion_step(&train->axle[section], rail, &demand);
            mass += 1.0;
        }
    }
    return (free_mps2 * (1.0 + inertia) * EQUIPMENT_SECTIONS - force_mps2) / mass;
}

/* A train that stands, or rolls back, has no creep. Each axle gives what its rail can take. */
static double held_mps(motion *train, double pull_mps2, double gravity_mps2, double drag_mps2, double step_s)
{
    double least_mps2 = gravity_mps2 - drag_mps2;
    double most_mps2 = gravity_mps2 + drag_mps2;
    for (int32_t section = 0; section < EQUIPMENT_SECTIONS; section++) {
        const adhesion_rail *rail = rail_under(train, section);
        const double grip_mps2 =
            (rail == NULL) ? HUGE_VAL : GRAVITY_MPS2 * rail->friction / (1.0 + axle_inertia(&train->stock));
        const double brake_mps2 = train->equipment.brake_mps2[section];
        least_mps2 += fmin(fmax(pull_mps2 - brake_mps2, -grip_mps2), grip_mps2) / EQUIPMENT_SECTIONS;
        most_mps2 += fmin(pull_mps2 + brake_mps2, grip_mps2) / EQUIPMENT_SECTIONS;
        train->axle[section] = (adhesion_axle){0};
    }
    return after_friction(train->speed_mps + (least_mps2 + most_mps2) / 2.0 * step_s,
                          (most_mps2 - least_mps2) / 2.0 * step_s);
}

static double next_speed_mps(motion *train, double step_s)
{
    const motion_stock *stock = &train->stock;
    const equipment *gear = &train->equipment;
    const double pull_n = gear->traction * full_pull_n(train) / gear->load;
    const double rise = rise_under(train);
    const double drag_mps2 = resistance_mps2(stock, train->speed_mps, gear->load);
    if (train->rail_count == 0) {
        return after_friction(train->speed_mps + drive_mps2(stock, pull_n, rise) * step_s,
                              (gear->mean_brake_mps2 + drag_mps2) * step_s);
    }
    const double pull_mps2 = pull_n / stock->inertia_kg;
    const double gravity_mps2 = drive_mps2(stock, 0.0, rise);
    if (train->speed_mps <= 0.0) {
        return held_mps(train, pull_mps2, gravity_mps2, drag_mps2, step_s);
    }
    const double accel_mps2 = running_mps2(train, pull_mps2, gravity_mps2 - drag_mps2, step_s);
    const double speed_mps = fmax(train->speed_mps + accel_mps2 * step_s, 0.0);
    for (int32_t section = 0; section < EQUIPMENT_SECTIONS; section++) { /* no wheel turns backward */
        train->axle[section].slide_mps = fmin(train->axle[section].slide_mps, speed_mps);
    }
    return speed_mps;
}

double motion_step(motion *train, const board_outputs *outputs, uint32_t step_us)
{
    const double step_s = step_us * 1e-6;
    const double before_mps = train->speed_mps;
    equipment_step(&train->equipment, outputs, step_us);
    train->speed_mps = next_speed_mps(train, step_s);
    train->accel_mps2 = (train->speed_mps - before_mps) / step_s;
    const double moved_m = (before_mps + train->speed_mps) / 2.0 * step_s;
    train->front_m += moved_m;
    return moved_m;
}
