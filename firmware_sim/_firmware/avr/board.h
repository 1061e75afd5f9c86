/* What the three roles share on an ATmega328P at 16 MHz: clock, watchdog, UART and handshake. */
#ifndef AVR_BOARD_H
#define AVR_BOARD_H

#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/atomic.h>

#include "hal/serial/frame.h"

#define BOARD_STATUS_PERIOD_US 20000UL

extern frame_writer board_writer;
extern volatile uint32_t board_overflowed_us;

/* Starts the clock, the UART and the watchdog, and enables interrupts. */
void board_start(uint8_t role);

/* With interrupts off. Timer 1 runs freely at 2 MHz. */
static inline uint32_t board_clock_us(void)
{
    const uint16_t ticks = TCNT1;
    uint32_t now_us = board_overflowed_us + (ticks >> 1);
    if (((TIFR1 & _BV(TOV1)) != 0U) && (ticks < 0x8000U)) {
        now_us += 0x8000UL; /* it has overflowed, and the interrupt is still to come */
    }
    return now_us;
}

uint32_t board_now_us(void);

/* The next frame from the host, or NULL. It answers the handshake by itself. */
const frame_reader *board_receive(void);

/* Sends the frame in board_writer, whole or not at all. */
void board_send(uint8_t length);

/* True once in each period. */
bool board_is_due(uint32_t *since_us, uint32_t period_us, uint32_t now_us);

/* Ends a turn of the main loop: feeds the watchdog and, if `idle`, sleeps for up to 1 ms. */
void board_yield(bool idle);

#endif
