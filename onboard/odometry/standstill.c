#include "onboard/odometry/standstill.h"

#include "onboard/span_math.h"

/* A train stands when its wheels have been still this long with the brake outweighing all else,
 * or much longer under the full brake, where the bounds on the forces are too wide to tell. No
 * skid on locked wheels lasts longer than the third. */
#define STANDING_AFTER_US 500000
#define LONG_QUIET_US 5000000
#define SKIDDING_US 30000000

/* Wheels that have been still this long say more of the speed than one interval can. */
#define CREEP_WINDOW_US 400000

/* What a train can run with no edge: a pitch for each sensor, should they fail in turn, on a wheel
 * that slides, and a little for uneven teeth. */
#define CREEP_HALF_PITCHES 9

/* A train on locked wheels slows by all that the rail gives, from its speed at the last edge. */
static void follow_skid(standstill *self, const effort *forces, const standstill_wheels *wheels)
{
    const bool has_turned = wheels->quiet_us < wheels->interval_us;
    self->locked_us = has_turned ? wheels->quiet_us : min_of(self->locked_us + wheels->interval_us, SKIDDING_US);
    const bool may_lock = (-forces->asked_um_s2.lo > forces->rail_now_um_s2) && (self->locked_us < SKIDDING_US);
    const bool is_locked = wheels->quiet_us >= WHEEL_LONGEST_LOCK_US;
    const int64_t most_um_s = is_locked ? (int64_t)WHEEL_LOCKED_UM_S : (int64_t)INT32_MAX;
    const int64_t slowed_um_s =
        self->skid_um_s + div_up((forces->free_um_s2.hi - forces->rail_now_um_s2) * wheels->interval_us, MILLION);
    const int64_t going_on_um_s = (self->skid_um_s > 0) ? min_of(slowed_um_s, most_um_s) : 0;
    const int64_t skid_um_s = has_turned ? wheels->most_um_s : going_on_um_s;
    self->skid_um_s = may_lock ? max_of(skid_um_s, 0) : 0;
}

void standstill_start(standstill *self, bool stands)
{
    *self = (standstill){.held_us = stands ? STANDING_AFTER_US : 0};
}

bool standstill_watch(standstill *self, const effort *forces, const standstill_wheels *wheels)
{
    const int64_t drive_um_s2 = span_size(forces->extremes.drive_um_s2);
    const bool held = forces->extremes.friction_um_s2.lo > drive_um_s2;
    self->held_us = held ? min_of(self->held_us + wheels->interval_us, STANDING_AFTER_US) : 0;
    self->quiet_drive_um_s2 =
        max_of((wheels->quiet_us > wheels->interval_us) ? self->quiet_drive_um_s2 : 0, drive_um_s2);

    follow_skid(self, forces, wheels);

    const bool surely_held = (self->held_us == STANDING_AFTER_US) && (wheels->quiet_us >= STANDING_AFTER_US);
    const bool long_quiet = (wheels->quiet_us >= LONG_QUIET_US) && effort_is_fully_braked(forces);
    const bool may_skid = self->skid_um_s > 0;
    return (surely_held || long_quiet) && !may_skid;
}

/* The fastest that a train can be after a window with no edge is its mean speed over that window,
 * and what it can have gained in the second half. */
span standstill_narrow(const standstill *self, const standstill_wheels *wheels, span speed_um_s)
{
    const int64_t unseen_um = div_up(CREEP_HALF_PITCHES * wheels->pitch_um, 2);
    const int64_t most_um_s = div_up(unseen_um * MILLION, CREEP_WINDOW_US) +
                              div_up(self->quiet_drive_um_s2 * CREEP_WINDOW_US, 2 * MILLION);
    const span creep_um_s = span_of(-most_um_s, most_um_s);
    const bool tells = (wheels->quiet_us >= CREEP_WINDOW_US) && span_touches(speed_um_s, creep_um_s);
    const span rolling_um_s = tells ? span_meet(speed_um_s, creep_um_s) : speed_um_s;
    const bool may_skid = (wheels->quiet_us >= wheels->interval_us) && (self->skid_um_s > 0);
    return may_skid ? span_hull(rolling_um_s, span_at(self->skid_um_s)) : rolling_um_s;
}

int64_t standstill_skid_um(const standstill *self, const standstill_wheels *wheels)
{
    return (wheels->quiet_us >= wheels->interval_us) ? div_up(self->skid_um_s * wheels->interval_us, MILLION) : 0;
}
