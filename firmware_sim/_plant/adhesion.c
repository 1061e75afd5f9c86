#include "firmware_sim/_plant/adhesion.h"

#include <math.h>
#include <stdbool.h>

#define GRAVITY_MPS2 9.80665
#define PI 3.14159265358979323846

/* Polach's C, for a contact patch of 6 mm by 6 mm under an axle of 120 kN. */
#define CONTACT_STIFFNESS 163.0

/* Creep is a share of the speed, but of no less than this. */
#define LEAST_SPEED_MPS 0.5
#define LEAST_SLIDE_MPS 0.0001

/* Protection acts above a slip of this share of the speed, or of this much if that is more. */
#define THRESHOLD_SHARE 0.15
#define LEAST_THRESHOLD_MPS 0.8
#define VENTING_LAG_S 0.15
#define REFILLING_LAG_S 0.6

static double friction_at(const adhesion_rail *rail, double slip_mps)
{
    return rail->friction * ((1.0 - rail->floor) * exp(-rail->decay_s_m * slip_mps) + rail->floor);
}

static double coefficient_under(const adhesion_rail *rail, double friction, double speed_mps, double slip_mps)
{
    const double shear = CONTACT_STIFFNESS * slip_mps / (fmax(speed_mps, LEAST_SPEED_MPS) * friction);
    const double stick = rail->stick_stiffness * shear;
    return 2.0 * friction / PI * (stick / (1.0 + stick * stick) + atan(rail->slip_stiffness * shear));
}

double adhesion_coefficient(const adhesion_rail *rail, double speed_mps, double slide_mps)
{
    return coefficient_under(rail, friction_at(rail, fabs(slide_mps)), speed_mps, fabs(slide_mps));
}

/* It vents while the slip is too great and grows, holds until that has halved, and then refills. */
static double protect(double cut, double slip_mps, bool is_growing, const adhesion_demand *demand)
{
    const double threshold_mps = fmax(THRESHOLD_SHARE * demand->speed_mps, LEAST_THRESHOLD_MPS);
    if (slip_mps > threshold_mps && is_growing) {
        return cut + (1.0 - cut) * demand->step_s / VENTING_LAG_S;
    }
    return (slip_mps > threshold_mps / 2.0) ? cut : cut - cut * demand->step_s / REFILLING_LAG_S;
}

double adhesion_step(adhesion_axle *axle, const adhesion_rail *rail, const adhesion_demand *demand)
{
    const double before_mps = axle->slide_mps;
    const double step_s = demand->step_s;
    /* A wheel that is locked slides by the train's speed, which falls. It counts as getting worse. */
    const bool is_locked = before_mps >= demand->speed_mps;
    axle->brake_cut = protect(axle->brake_cut, before_mps, is_locked || axle->growth_mps > 0.0, demand);
    axle->traction_cut = protect(axle->traction_cut, -before_mps, axle->growth_mps < 0.0, demand);
    const double cut = (demand->brake_mps2 > 0.0) ? axle->brake_cut : axle->traction_cut;

    /* Creep settles in a millisecond, so the rail's force is solved for, and not stepped. */
    const double slip_mps = fmax(fabs(before_mps), LEAST_SLIDE_MPS);
    const double friction = friction_at(rail, slip_mps);
    const double stiffness =
        GRAVITY_MPS2 * coefficient_under(rail, friction, demand->speed_mps, slip_mps) / slip_mps;
    const double free_mps =
        before_mps + step_s * (demand->accel_mps2 + demand->brake_mps2 * (1.0 - cut) / demand->inertia);
    const double most_mps2 = GRAVITY_MPS2 * friction;
    const double force_mps2 = fmin(
        fmax(stiffness * free_mps / (1.0 + step_s * stiffness / demand->inertia), -most_mps2), most_mps2);
    axle->slide_mps = free_mps - step_s * force_mps2 / demand->inertia;
    axle->growth_mps = axle->slide_mps - before_mps;
    return force_mps2;
}
