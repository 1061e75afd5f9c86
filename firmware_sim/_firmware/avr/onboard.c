/* The onboard I/O board. Its LED is lit while the emergency brake is released. */
#include <stddef.h>

#include "firmware_sim/_firmware/avr/board.h"
#include "firmware_sim/_firmware/avr/pins.h"
#include "firmware_sim/_firmware/io_core.h"
#include "firmware_sim/_firmware/shift_line.h"
#include "hal/serial/identity.h"

/* The demand is repeated, in case the other end has missed it. */
#define DEMAND_PERIOD_US 100000UL

static io_core core;
static shift_line antenna;
static volatile bool telegram_ended;

static inline uint8_t wheel_levels(void)
{
    return (uint8_t)((PIND & PINS_WHEELS) >> PINS_WHEELS_SHIFT);
}

ISR(PCINT2_vect, __attribute__((flatten)))
{
    const uint8_t levels = wheel_levels();
    const uint32_t now_us = board_clock_us();
    io_core_edge(&core, 0U, levels & 3U, now_us);
    io_core_edge(&core, 1U, levels >> 2, now_us);
}

ISR(PCINT0_vect, __attribute__((flatten)))
{
    const shift_event event = shift_listen(&antenna, PINB & SHIFT_WIRES);
    if (event == SHIFT_BEGUN) {
        io_core_latch(&core);
    }
    if (event != SHIFT_NOTHING) {
        telegram_ended = (event == SHIFT_ENDED);
    }
}

static void take_telegram(void)
{
    shift_line heard = {0};
    uint32_t balise = 0U;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
    {
        heard = antenna;
        telegram_ended = false;
    }
    /* Should the next balise have begun meanwhile, the latched counts are no longer this one's. */
    if (shift_word(&heard, PINS_TELEGRAM_BYTES, &balise)) {
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
        {
            if ((antenna.wires & SHIFT_STROBE) == 0U) {
                io_core_telegram(&core, balise);
            }
        }
    }
}

/* True while a demand is on its way out. */
static bool drive_outputs(uint32_t now_us)
{
    static shift_line demand;
    static uint8_t changes_sent;
    static uint32_t sent_us;
    static uint32_t stepped_us;
    const board_outputs *outputs = &core.status.outputs;

    if (board_is_due(&stepped_us, SHIFT_STEP_US, now_us)) {
        if (demand.length != 0U) {
            (void)shift_step(&demand);
        } else if ((changes_sent != core.status.changes) ||
                   board_is_due(&sent_us, DEMAND_PERIOD_US, now_us)) {
            changes_sent = core.status.changes;
            shift_load(&demand, ((uint32_t)outputs->traction << 8) | outputs->service_brake,
                       PINS_DEMAND_BYTES);
        }
    }
    PORTC = (uint8_t)(demand.wires | (outputs->emergency_released ? PINS_RELEASE : 0U));
    PORTB = outputs->emergency_released ? PINS_LED : 0U;
    return (demand.length != 0U) || (changes_sent != core.status.changes);
}

static void send_status(void)
{
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
    {
        io_core_sample(&core, board_clock_us());
    }
    board_send(board_write_status(&board_writer, &core.status));
}

int main(void)
{
    uint32_t status_us = 0U;
    DDRC = SHIFT_WIRES | PINS_RELEASE;
    DDRB = PINS_LED;
    PCMSK0 = SHIFT_STROBE | SHIFT_CLOCK;
    PCMSK2 = PINS_WHEELS;
    PCICR = _BV(PCIE0) | _BV(PCIE2);
    const uint8_t levels = wheel_levels();
    io_core_reset(&core, levels & 3U, levels >> 2, 0U);
    board_start(IDENTITY_ONBOARD);

    for (;;) {
        const frame_reader *frame = board_receive();
        const uint32_t now_us = board_now_us();
        if (frame != NULL) {
            io_core_receive(&core, frame, now_us);
        }
        io_core_tick(&core, now_us);
        const bool busy = drive_outputs(now_us);
        if (telegram_ended) {
            take_telegram();
        }
        if (board_is_due(&status_us, BOARD_STATUS_PERIOD_US, now_us)) {
            send_status();
        }
        board_yield(!busy);
    }
}
