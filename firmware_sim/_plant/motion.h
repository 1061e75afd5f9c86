/* How a train moves: traction, resistance, gradient, brake and rail, in SI units. */
#ifndef PLANT_MOTION_H
#define PLANT_MOTION_H

#include "firmware_sim/_plant/adhesion.h"
#include "firmware_sim/_plant/equipment.h"

/* Straight lines between points in ascending x, and flat beyond the ends. */
typedef struct {
    const double *x;
    const double *y;
    int32_t points;
} motion_curve;

/* As the data sheet has it. */
typedef struct {
    double length_m;
    double mass_kg;
    double inertia_kg;
    motion_curve traction_n; /* against speed */
    double resistance_n[3];  /* by powers of speed */
} motion_stock;

/* The rail from one distance along the path up to the next entry's. */
typedef struct {
    double from_m;
    adhesion_rail rail;
} motion_rail;

typedef struct {
    motion_stock stock;
    equipment equipment;
    motion_curve height_m;    /* against distance along the path */
    const motion_rail *rails; /* ascending, and the first runs on behind; none if all grips perfectly */
    int32_t rail_count;

    double front_m;
    double speed_mps;
    double accel_mps2;
    adhesion_axle axle[EQUIPMENT_SECTIONS]; /* from the front */
    int32_t near[3];                        /* where the three curves were last read */
    int32_t near_rail[EQUIPMENT_SECTIONS];
} motion;

/* The acceleration of a train that runs forward unbraked, with a share of full traction. It has
 * its stated mass, and the rail grips. */
double motion_acceleration(const motion_stock *stock, double speed_mps, double permille,
                           double traction);

/* The power at the wheels: of traction, less that of the part of the service brake that the motors
 * could give. */
double motion_power_w(motion *train);

/* Advances by at most one slot. Returns the distance moved. */
double motion_step(motion *train, const board_outputs *outputs, uint32_t step_us);

#endif
