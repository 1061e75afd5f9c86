/* One axle on a real rail: its creep, its slip and slide, and the protection against both.
 *
 * The rail's force is from Oldrich Polach, "Creep forces in simulations of traction vehicles
 * running on adhesion limit". docs/physics.md gives the model.
 */
#ifndef PLANT_ADHESION_H
#define PLANT_ADHESION_H

/* A state of the rail, in Polach's terms. A friction of 0 stands for a rail that grips perfectly. */
typedef struct {
    double friction;        /* μ0, with no slip */
    double floor;           /* A: the share of that which is left at a great slip */
    double decay_s_m;       /* B */
    double stick_stiffness; /* kA */
    double slip_stiffness;  /* kS */
} adhesion_rail;

/* Forces are given as the acceleration of the mass that rests on the axle. */
typedef struct {
    double slide_mps;    /* the train's speed less the rim's, so negative in a spin */
    double growth_mps;   /* of that, in the last step */
    double brake_cut;    /* the share of the brake that wheel-slide protection withholds */
    double traction_cut; /* the same of traction, for wheel-spin protection */
} adhesion_axle;

typedef struct {
    double speed_mps;  /* of the train, which runs forward */
    double accel_mps2; /* of the train, in the last step */
    double brake_mps2; /* that is asked for at the rim; negative for traction */
    double inertia;    /* of the wheels and motors, over the mass on the axle */
    double step_s;
} adhesion_demand;

/* The rail's force over the axle's load, at a slip speed of either sign. It is never negative. */
double adhesion_coefficient(const adhesion_rail *rail, double speed_mps, double slide_mps);

/* Lets one step pass. Returns the rail's force on the train, positive if it slows it. */
double adhesion_step(adhesion_axle *axle, const adhesion_rail *rail, const adhesion_demand *demand);

#endif
