/* The firmware's port to a host computer: the clock is a variable and the UART is a buffer. */
#ifndef FIRMWARE_HOST_PORT_H
#define FIRMWARE_HOST_PORT_H

#include <stddef.h>

#include "firmware_sim/_firmware/io_core.h"

typedef struct {
    io_core core;
    uint32_t now_us;
    frame_reader reader;
    frame_writer writer;
    bool identity_asked;
} host_board;

/* As the reset button does. Its clock starts again from zero. */
void host_board_reset(host_board *board);

/* Lets time pass, in steps of at most 10 ms. */
void host_board_advance(host_board *board, uint32_t step_us);

/* True if the board now has its identity to send. */
bool host_board_write(host_board *board, const uint8_t *data, size_t length);

/* Each of these puts a frame in board->writer.wire, and returns its length. */
uint8_t host_board_status(host_board *board);
uint8_t host_board_identity(host_board *board);

#endif
