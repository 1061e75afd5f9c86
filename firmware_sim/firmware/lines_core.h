/* The wayside I/O board, apart from its pins: eight input lines, and eight that fail low. */
#ifndef FIRMWARE_LINES_CORE_H
#define FIRMWARE_LINES_CORE_H

#include "firmware_sim/firmware/lease.h"
#include "hal/_serial/frame.h"

/* All zero is the state after a reset. */
typedef struct {
    uint8_t outputs;
    uint8_t been_low; /* inputs seen low since the last status, so that no short drop is missed */
    lease command;
} lines_core;

void lines_core_receive(lines_core *core, const frame_reader *frame, uint32_t now_us);

/* Takes the inputs, and drops the outputs if the command has run out. */
void lines_core_tick(lines_core *core, uint8_t inputs, uint32_t now_us);

/* Puts a status frame in writer->wire, and returns its length. */
uint8_t lines_core_status(lines_core *core, frame_writer *writer, uint32_t now_us);

#endif
