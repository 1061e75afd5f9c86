#include "onboard/odometry/hindsight.h"

#include "onboard/span_math.h"

/* Either wheel may be the right one, if the other has just died. */
static span amendment_um(const hindsight *self, const wheel wheels[BOARD_SENSORS], int64_t slot)
{
    const span taken_um = self->taken_um[slot % GRIP_SLOTS];
    span run_um = taken_um;
    bool is_first = true;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        span said_um;
        if (wheel_hindsight_um(&wheels[i], slot, &said_um)) {
            run_um = is_first ? said_um : span_hull(run_um, said_um);
            is_first = false;
        }
    }
    const span kept_um = span_touches(taken_um, run_um) ? span_meet(taken_um, run_um) : taken_um;
    return span_of(kept_um.lo - taken_um.lo, kept_um.hi - taken_um.hi);
}

void hindsight_start(hindsight *self)
{
    self->taken_um[0] = span_at(0);
    self->latest = 0;
    self->next = 0;
}

span hindsight_review(hindsight *self, const wheel wheels[BOARD_SENSORS], span step_um, int64_t interval_us)
{
    const int64_t time_us = wheels[0].grip.time_us;
    const int64_t now = time_us / GRIP_SLOT_US;
    for (int64_t slot = max_of(self->latest, now - GRIP_SLOTS) + 1; slot <= now; slot++) {
        self->taken_um[slot % GRIP_SLOTS] = span_at(0);
    }
    self->latest = now;
    self->taken_um[now % GRIP_SLOTS] = span_add(self->taken_um[now % GRIP_SLOTS], step_um);

    /* A step shows in full by the end of the interval after its own. */
    const int64_t ripe = div_down((time_us - GRIP_LONGEST_SLIP_US) - (2 * interval_us), GRIP_SLOT_US);
    span amended_um = span_at(0);
    const int64_t first = max_of(self->next, (now - GRIP_SLOTS) + 1);
    for (int64_t later = 0; (later < GRIP_SLOTS) && ((first + later) < ripe); later++) {
        amended_um = span_add(amended_um, amendment_um(self, wheels, first + later));
    }
    self->next = max_of(self->next, ripe);
    return amended_um;
}

void hindsight_close(hindsight *self)
{
    self->next = self->latest + 1;
}
