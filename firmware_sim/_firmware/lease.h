/* A command is good until the status that it answers is too old. */
#ifndef FIRMWARE_LEASE_H
#define FIRMWARE_LEASE_H

#include <stdbool.h>
#include <stdint.h>

/* All zero is the state of a board whose clock has just started from zero. */
typedef struct {
    uint32_t reset_us;
    bool reset_is_past; /* by more than any command lives */
    bool held;
    uint32_t answered_us;
} lease;

/* True if a command that answers the status of that time is to be obeyed. */
bool lease_renew(lease *self, uint32_t answers_us, uint32_t now_us);

/* True, once, when the outputs must drop. */
bool lease_expires(lease *self, uint32_t now_us);

#endif
