/* A train's motors and brakes: they follow the board's outputs late, and at a set rate. */
#ifndef PLANT_EQUIPMENT_H
#define PLANT_EQUIPMENT_H

#include <stdint.h>

#include "hal/serial/board_wire.h"

#define EQUIPMENT_SLOT_US 10000

/* A train is taken as this many equal sections, each with its own brake and one axle. */
#define EQUIPMENT_SECTIONS 8

typedef struct {
    double traction_rise_s;
    double traction_cutoff_s;
    double service_brake_mps2;
    double emergency_brake_mps2;
    double brake_rise_mps3;
    double brake_fall_mps3;
    int32_t traction_delay_slots;
    int32_t brake_delay_slots; /* at the rear */
    int32_t brake_pipe_slots;  /* by which the front's is shorter; no more than that */
} equipment_data;

typedef struct {
    equipment_data data;
    double load;           /* the true mass over the stated one */
    double brake_factor;   /* on the true rate of both brakes */
    double service_factor; /* on that of the service brake alone */

    board_outputs *orders; /* on their way, by time: a ring of two more than the longest delay */
    int32_t slots;
    int64_t time_us;

    double traction; /* 0 to 1 */
    double level_mps2[EQUIPMENT_SECTIONS]; /* of each brake, as the data sheet would have it */
    double brake_mps2[EQUIPMENT_SECTIONS]; /* the rate that this truly gives */
    double mean_brake_mps2;
} equipment;

/* As after a long time with no traction, and the emergency brake on or else no brake at all. */
void equipment_settle(equipment *self, bool braked);

/* Advances by at most one slot. */
void equipment_step(equipment *self, const board_outputs *outputs, uint32_t step_us);

/* Whether the brake that has acted in the last step was the emergency brake. */
bool equipment_is_emergency(const equipment *self);

#endif
