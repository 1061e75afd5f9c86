/* The onboard I/O board, apart from its pins and timers. A port feeds it events, and drives
 * the output pins from core->status.outputs. Calls must not interrupt one another.
 */
#ifndef FIRMWARE_IO_CORE_H
#define FIRMWARE_IO_CORE_H

#include "hal/_serial/board_wire.h"

typedef struct {
    board_status status;
    uint8_t levels[BOARD_SENSORS];
    bool commanded;       /* a command is in force */
    uint32_t answered_us; /* the time of the status that it answered */
    frame_reader reader;
    frame_writer writer;
} io_core;

/* The state after a reset: outputs safe, counts zero, the sensors' channels as they stand. */
void io_core_reset(io_core *core, uint8_t levels_1, uint8_t levels_2, uint32_t now_us);

/* A channel of wheel sensor 0 or 1 changed. */
void io_core_edge(io_core *core, uint8_t sensor, uint8_t levels, uint32_t now_us);

/* The antenna read a balise. */
void io_core_telegram(io_core *core, uint32_t balise);

/* A byte came from the program. */
void io_core_receive(io_core *core, uint8_t byte, uint32_t now_us);

/* Drops the outputs if the command has run out. A port calls it at least every 10 ms. */
void io_core_tick(io_core *core, uint32_t now_us);

/* Puts a status frame in core->writer.wire, and returns its length. */
uint8_t io_core_status(io_core *core, uint32_t now_us);

#endif
