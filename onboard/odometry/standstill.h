/* What wheels that do not turn say of the train. They may be locked, or it may creep between edges. */
#ifndef ODOMETRY_STANDSTILL_H
#define ODOMETRY_STANDSTILL_H

#include "onboard/odometry/wheel.h"

typedef struct {
    int64_t quiet_us;    /* since either wheel made an edge */
    int64_t pitch_um;    /* from one edge to the next */
    int64_t most_um_s;   /* that the train can have run at, by the wheels */
    int64_t interval_us;
} standstill_wheels;

typedef struct {
    int64_t held_us;           /* for which the brake has outweighed what could move the train */
    int64_t quiet_drive_um_s2; /* the most that can have moved it, since the last edge */
    int64_t locked_us;         /* since the last edge; it counts further than a tacho does */
    int64_t skid_um_s;         /* the most that it can run at, if its wheels are locked */
} standstill;

void standstill_start(standstill *self, bool stands);

/* Takes an interval. True if the train is at rest, and held by its brake. */
bool standstill_watch(standstill *self, const effort *forces, const standstill_wheels *wheels);

/* After that: a speed, narrowed by how long the wheels have been still. */
span standstill_narrow(const standstill *self, const standstill_wheels *wheels, span speed_um_s);

/* And how far it can have skidded in the interval. */
int64_t standstill_skid_um(const standstill *self, const standstill_wheels *wheels);

#endif
