/* The program's end of the link to the I/O board: bytes in, status out; command in, bytes out. */
#ifndef HAL_BOARD_LINK_H
#define HAL_BOARD_LINK_H

#include <stddef.h>

#include "hal/serial/board_wire.h"
#include "hal/serial/identity.h"

typedef struct {
    frame_reader reader;
    frame_writer writer;
    board_status status;
    identity board; /* as it last gave it; all zero before that */
} board_link;

/* True if the bytes completed a status. link->status is then the last of them. */
bool board_link_receive(board_link *link, const uint8_t *data, size_t length);

/* Puts the answer to link->status in link->writer.wire, and returns its length. */
uint8_t board_link_command(board_link *link, uint8_t traction, uint8_t service_brake,
                           bool emergency_released);

#endif
