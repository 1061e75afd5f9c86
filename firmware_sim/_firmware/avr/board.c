#include "firmware_sim/_firmware/avr/board.h"

#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stddef.h>

#include "hal/serial/identity.h"

#define BAUD 250000UL /* it divides 16 MHz exactly */
#define RING_BYTES 128U

typedef struct {
    volatile uint8_t bytes[RING_BYTES];
    volatile uint8_t written; /* these two wrap */
    volatile uint8_t read;
} ring;

frame_writer board_writer;
volatile uint32_t board_overflowed_us;

static ring incoming;
static ring outgoing;
static frame_reader reader;
static uint8_t own_role;

/* After a watchdog reset the watchdog is still running, and start-up would outlast it. */
__attribute__((naked, used, section(".init3"))) static void stop_watchdog(void)
{
    MCUSR = 0U;
    wdt_disable();
}

ISR(TIMER1_OVF_vect)
{
    board_overflowed_us += 0x8000UL;
}

/* It only ends a sleep. */
EMPTY_INTERRUPT(TIMER2_OVF_vect)

ISR(USART_RX_vect)
{
    const uint8_t byte = UDR0;
    const uint8_t written = incoming.written;
    if ((uint8_t)(written - incoming.read) < RING_BYTES) {
        incoming.bytes[written % RING_BYTES] = byte;
        incoming.written = (uint8_t)(written + 1U);
    }
}

ISR(USART_UDRE_vect)
{
    const uint8_t read = outgoing.read;
    if (read == outgoing.written) {
        UCSR0B &= (uint8_t)~_BV(UDRIE0);
    } else {
        UDR0 = outgoing.bytes[read % RING_BYTES];
        outgoing.read = (uint8_t)(read + 1U);
    }
}

void board_start(uint8_t role)
{
    own_role = role;
    TCCR1B = _BV(CS11);
    TIMSK1 = _BV(TOIE1);
    TCCR2B = _BV(CS22);
    TIMSK2 = _BV(TOIE2);
    UCSR0A = 0U; /* a bootloader leaves double speed on */
    UBRR0 = (F_CPU / (16UL * BAUD)) - 1UL;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
    wdt_enable(WDTO_15MS);
    sei();
}

uint32_t board_now_us(void)
{
    uint32_t now_us = 0U;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
    {
        now_us = board_clock_us();
    }
    return now_us;
}

const frame_reader *board_receive(void)
{
    /* Bounded, so that a flood of bytes cannot keep the main loop from its other duties. */
    for (uint8_t taken = 0U; (taken < FRAME_MAX_WIRE) && (incoming.read != incoming.written); taken++) {
        const uint8_t byte = incoming.bytes[incoming.read % RING_BYTES];
        incoming.read++;
        if (frame_read(&reader, byte)) {
            if (identity_is_request(&reader)) {
                board_send(identity_write(&board_writer, own_role, FIRMWARE_BUILD));
            }
            return &reader;
        }
    }
    return NULL;
}

void board_send(uint8_t length)
{
    uint8_t written = outgoing.written;
    if ((uint8_t)(written - outgoing.read) > (uint8_t)(RING_BYTES - length)) {
        return;
    }
    for (uint8_t i = 0U; i < length; i++) {
        outgoing.bytes[written % RING_BYTES] = board_writer.wire[i];
        written++;
    }
    outgoing.written = written;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
    {
        UCSR0B |= _BV(UDRIE0);
    }
}

bool board_is_due(uint32_t *since_us, uint32_t period_us, uint32_t now_us)
{
    const bool due = (now_us - *since_us) >= period_us;
    if (due) {
        *since_us = now_us;
    }
    return due;
}

void board_yield(bool idle)
{
    wdt_reset();
    if (idle && (incoming.read == incoming.written)) {
        sleep_mode(); /* idle is the mode after a reset, and the timers run on */
    }
}
