/* The wayside I/O board, apart from its pins: input lines, and as many outputs that fail low. */
#ifndef FIRMWARE_LINES_CORE_H
#define FIRMWARE_LINES_CORE_H

#include "firmware_sim/_firmware/lease.h"
#include "hal/serial/frame.h"

/* Of eight lines each. A status with both ways of them fills a frame. */
#define LINES_MOST_BANKS 30

/* After a reset all is zero but `banks`. */
typedef struct {
    uint8_t banks;
    uint8_t outputs[LINES_MOST_BANKS];
    uint8_t been_low[LINES_MOST_BANKS]; /* since the last status, so that no short drop is missed */
    lease command;
} lines_core;

void lines_core_receive(lines_core *core, const frame_reader *frame, uint32_t now_us);

/* Takes a byte of inputs for each bank, and drops the outputs if the command has run out. */
void lines_core_tick(lines_core *core, const uint8_t *inputs, uint32_t now_us);

/* Puts a status frame in writer->wire, and returns its length. */
uint8_t lines_core_status(lines_core *core, frame_writer *writer, uint32_t now_us);

#endif
