/* How a train moves: traction, resistance, gradient and brake, in SI units. */
#ifndef PLANT_MOTION_H
#define PLANT_MOTION_H

#include <stdint.h>

#include "hal/serial/board_wire.h"

#define MOTION_DELAY_SLOTS 256
#define MOTION_SLOT_US 10000

/* Straight lines between points in ascending x, and flat beyond the ends. */
typedef struct {
    const double *x;
    const double *y;
    int32_t points;
} motion_curve;

typedef struct {
    double length_m;
    double mass_kg;
    double inertia_kg;
    motion_curve traction_n; /* against speed */
    double resistance_n[3];  /* by powers of speed */
    double traction_rise_s;
    double traction_cutoff_s;
    double service_brake_mps2;
    double emergency_brake_mps2;
    double brake_slew_mps3;
    int32_t traction_delay_slots;
    int32_t brake_delay_slots;
} motion_stock;

typedef struct {
    motion_stock stock;
    motion_curve height_m; /* against distance along the path */
    double brake_factor;   /* 1 unless the brakes are weak */
    double service_factor; /* the same for the service brake alone */

    double front_m;
    double speed_mps;
    double traction; /* 0 to 1 */
    double brake_mps2;
    board_outputs orders[MOTION_DELAY_SLOTS]; /* on their way to motors and brake, by time */
    int64_t time_us;
    int32_t near[3]; /* where the three curves were last read */
} motion;

/* The acceleration of a train that runs forward unbraked, with a share of full traction. */
double motion_acceleration(const motion_stock *stock, double speed_mps, double permille,
                           double traction);

/* The power at the wheels: of traction, less that of the part of the service brake that the motors
 * could give. */
double motion_power_w(motion *train);

/* Starts at rest, held by the emergency brake. */
void motion_place(motion *train, double front_m);

/* After motion_place: it coasts at some speed, with its brakes released. */
void motion_set_moving(motion *train, double speed_mps);

/* Advances by at most one slot. Returns the distance moved. */
double motion_step(motion *train, const board_outputs *outputs, uint32_t step_us);

#endif
