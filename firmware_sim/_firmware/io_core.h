/* The onboard I/O board, apart from its pins, timers and UART. A port feeds it events, and drives
 * the output pins from core->status.outputs.
 *
 * io_core_edge and io_core_latch may run in interrupts, which must not nest. io_core_sample must
 * then run with interrupts off. Nothing else touches what those three share.
 */
#ifndef FIRMWARE_IO_CORE_H
#define FIRMWARE_IO_CORE_H

#include "firmware_sim/_firmware/lease.h"
#include "hal/serial/board_wire.h"

typedef struct {
    board_sensor sensor[BOARD_SENSORS];
    uint8_t levels[BOARD_SENSORS];
    uint32_t latched[BOARD_SENSORS];

    board_status status;
    lease command;
} io_core;

/* The state after a reset: outputs safe, counts zero, the sensors' channels as they stand. */
void io_core_reset(io_core *core, uint8_t levels_1, uint8_t levels_2, uint32_t now_us);

/* A channel of wheel sensor 0 or 1 changed. */
void io_core_edge(io_core *core, uint8_t sensor, uint8_t levels, uint32_t now_us);

/* The antenna is over a balise. Its telegram follows, if it can be read. */
void io_core_latch(io_core *core);
void io_core_telegram(io_core *core, uint32_t balise);

/* The level of the train's integrity line. A board that has none counts its train as whole. */
void io_core_integrity(io_core *core, bool is_whole);

/* A frame came from the program. */
void io_core_receive(io_core *core, const frame_reader *frame, uint32_t now_us);

/* Drops the outputs if the command has run out. A port calls it at least every 10 ms. */
void io_core_tick(io_core *core, uint32_t now_us);

/* Brings core->status up to this moment, for the port to send. */
void io_core_sample(io_core *core, uint32_t now_us);

#endif
