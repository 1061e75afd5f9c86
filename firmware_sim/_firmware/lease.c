#include "firmware_sim/_firmware/lease.h"

#include "hal/serial/board_wire.h"
#include "hal/serial/wrap.h"

/* The outputs must be down by the timeout even if the firmware hangs just before it would drop
 * them. This leaves time for the watchdog, or for the next tick. */
#define SPARE_MS 30
#define LIFE_US (((int32_t)BOARD_TIMEOUT_MS - SPARE_MS) * 1000)

static bool is_fresh(uint32_t answers_us, uint32_t now_us)
{
    const int32_t age_us = wrap_since(now_us, answers_us);
    return (age_us >= 0) && (age_us < LIFE_US);
}

bool lease_renew(lease *self, uint32_t answers_us, uint32_t now_us)
{
    const bool overtaken = self->held && (wrap_since(answers_us, self->answered_us) < 0);
    const bool from_before_reset = !self->reset_is_past && (wrap_since(answers_us, self->reset_us) < 0);
    if (overtaken || from_before_reset || !is_fresh(answers_us, now_us)) {
        return false;
    }
    self->held = true;
    self->answered_us = answers_us;
    return true;
}

bool lease_expires(lease *self, uint32_t now_us)
{
    self->reset_is_past = self->reset_is_past || !is_fresh(self->reset_us, now_us);
    const bool expires = self->held && !is_fresh(self->answered_us, now_us);
    self->held = self->held && !expires;
    return expires;
}
