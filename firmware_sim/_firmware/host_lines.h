/* The wayside I/O board's port to a host computer. It can have every bank that the core allows. */
#ifndef FIRMWARE_HOST_LINES_H
#define FIRMWARE_HOST_LINES_H

#include <stddef.h>

#include "firmware_sim/_firmware/lines_core.h"

typedef struct {
    lines_core core;
    uint32_t now_us;
    frame_reader reader;
    frame_writer writer;
} host_lines;

/* Lets time pass, at the end of which the inputs are these. */
void host_lines_advance(host_lines *board, const uint8_t *inputs, uint32_t step_us);

/* If that asks for its identity, the frame is put in board->writer.wire. Returns its length or 0. */
uint8_t host_lines_write(host_lines *board, const uint8_t *data, size_t length);

/* Puts a frame in board->writer.wire, and returns its length. */
uint8_t host_lines_status(host_lines *board);

#endif
