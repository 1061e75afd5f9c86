/* Bounds on the level of traction or of the brake: it follows its orders late, at a set rate. */
#ifndef ODOMETRY_ACTUATOR_H
#define ODOMETRY_ACTUATOR_H

#include "onboard/span.h"

#define ACTUATOR_STEP_US 20000
#define ACTUATOR_SLOTS 136

/* By which an order may take effect earlier or later than its delay says. */
#define ACTUATOR_TOLERANCE_US 20000

typedef struct {
    int64_t delay_us;  /* at most 25 s */
    int64_t sooner_us; /* by which a part of the train may follow before that */
    int64_t rise_per_s;
    int64_t fall_per_s;

    int64_t slot_us; /* long enough for the ring to hold the delay, and no shorter than a step */
    int64_t time_us;
    span level;
    span orders[ACTUATOR_SLOTS]; /* the recent past, by time */
} actuator;

/* The level, and every order on its way, are within `level`. */
void actuator_start(actuator *self, span level);

/* Lets at most one step's time pass under an order. Returns the levels that it went through. */
span actuator_step(actuator *self, span order, int64_t step_us);

/* The levels that it can reach on the orders that it has had so far. */
span actuator_outlook(const actuator *self);

/* Best guesses at its level until an order that is given now takes effect. The mean gives the speed
 * that it adds. For the distance, each moment weighs by the time that is left after it. */
typedef struct {
    int64_t mean;
    int64_t early;
    int64_t last;
} actuator_course;

actuator_course actuator_forecast(const actuator *self);

#endif
