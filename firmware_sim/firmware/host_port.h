/* The firmware's port to a host computer: the clock is a variable and the UART is a buffer. */
#ifndef FIRMWARE_HOST_PORT_H
#define FIRMWARE_HOST_PORT_H

#include <stddef.h>

#include "firmware_sim/firmware/io_core.h"

typedef struct {
    io_core core;
    uint32_t now_us;
} host_board;

/* Lets time pass, in steps of at most 10 ms. */
void host_board_advance(host_board *board, uint32_t step_us);

void host_board_write(host_board *board, const uint8_t *data, size_t length);

/* Puts the status of this moment in board->core.writer.wire, and returns its length. */
uint8_t host_board_read(host_board *board);

#endif
