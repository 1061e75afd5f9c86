/* The stimulus board: it plays the plant's motion into an I/O board, and reads its outputs back.
 * Its LED is lit while it is about to run out of segments. */
#include <stddef.h>

#include "firmware_sim/_firmware/avr/board.h"
#include "firmware_sim/_firmware/avr/pins.h"
#include "firmware_sim/_firmware/player.h"
#include "firmware_sim/_firmware/shift_line.h"
#include "hal/serial/identity.h"

/* It starts to play once it has this many segments, or the last one. */
#define START_SEGMENTS 6U
#define HUNGRY_SEGMENTS 2U

/* An event this near is fired at once: the compare unit could miss it. */
#define NEAR_TICKS 8U
#define START_TICKS 100U

static player motion;
static volatile bool playing;
static uint16_t segment_start; /* on timer 1 */
static uint16_t due_ticks;

static volatile bool telegram_due;
static volatile uint32_t telegram_balise;

static shift_line demand_line;
static volatile bool demand_ended;

static bool end_segment(const player_segment *segment)
{
    const bool last = segment->last;
    segment_start = (uint16_t)(segment_start + segment->length_ticks);
    motion.played++;
    if (last || (player_queued(&motion) == 0U)) {
        motion.underruns = (uint8_t)(motion.underruns + (last ? 0U : 1U));
        TIMSK1 &= (uint8_t)~_BV(OCIE1A);
        playing = false;
    }
    return playing;
}

ISR(TIMER1_COMPA_vect, __attribute__((flatten)))
{
    player_segment *segment = player_current(&motion);
    while ((uint16_t)(TCNT1 - segment_start + NEAR_TICKS) >= due_ticks) {
        const uint8_t event = player_fire(&motion, segment, due_ticks);
        PORTD = (uint8_t)(player_levels(&motion) << PINS_WHEELS_SHIFT);
        if (event == PLAYER_TELEGRAM) {
            PORTB |= SHIFT_STROBE;
            telegram_balise = segment->balise;
            telegram_due = true;
        } else if (event == PLAYER_SEGMENT_END) {
            if (!end_segment(segment)) {
                return;
            }
            segment = player_current(&motion);
        }
        due_ticks = player_due(segment);
        OCR1A = (uint16_t)(segment_start + due_ticks);
    }
}

ISR(PCINT1_vect, __attribute__((flatten)))
{
    const shift_event event = shift_listen(&demand_line, PINC & SHIFT_WIRES);
    if (event != SHIFT_NOTHING) {
        demand_ended = (event == SHIFT_ENDED);
    }
}

static void start_playing(void)
{
    const uint8_t queued = player_queued(&motion);
    const player_segment *newest = &motion.queue[(uint8_t)(motion.received - 1U) % PLAYER_SEGMENTS];
    if ((queued >= START_SEGMENTS) || ((queued > 0U) && newest->last)) {
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
        {
            segment_start = TCNT1;
            due_ticks = 0U;
            OCR1A = (uint16_t)(segment_start + START_TICKS);
            TIMSK1 |= _BV(OCIE1A);
            playing = true;
        }
    }
}

/* True while a telegram is on its way out. The interrupt has raised its strobe, on time. */
static bool send_telegram(uint32_t now_us)
{
    static shift_line antenna;
    static uint32_t stepped_us;
    if (telegram_due) {
        telegram_due = false;
        shift_load(&antenna, telegram_balise, PINS_TELEGRAM_BYTES);
        stepped_us = board_now_us();
    } else if ((antenna.length != 0U) && board_is_due(&stepped_us, SHIFT_STEP_US, now_us)) {
        const uint8_t wires = shift_step(&antenna);
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
        {
            PORTB = (uint8_t)((PORTB & ~SHIFT_WIRES) | wires);
        }
    }
    return antenna.length != 0U;
}

/* As on a train, the emergency brake's line cuts traction whatever the demand says. */
static board_outputs read_outputs(void)
{
    static uint32_t demand;
    if (demand_ended) {
        shift_line heard = {0};
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
        {
            heard = demand_line;
            demand_ended = false;
        }
        (void)shift_word(&heard, PINS_DEMAND_BYTES, &demand);
    }
    const bool released = (PINC & PINS_RELEASE) != 0U;
    return (board_outputs){released ? (uint8_t)(demand >> 8) : 0U, (uint8_t)demand, released};
}

int main(void)
{
    uint8_t reported = 0U;
    uint32_t reported_us = 0U;
    DDRD = PINS_WHEELS;
    DDRB = SHIFT_WIRES | PINS_LED;
    PCMSK1 = SHIFT_STROBE | SHIFT_CLOCK;
    PCICR = _BV(PCIE1);
    board_start(IDENTITY_STIMULUS);

    for (;;) {
        const frame_reader *frame = board_receive();
        if (frame != NULL) {
            player_receive(&motion, frame);
        }
        if (!playing) {
            start_playing();
        }
        const uint32_t now_us = board_now_us();
        const bool busy = send_telegram(now_us);
        const board_outputs outputs = read_outputs();
        if (reported != motion.played) {
            reported++;
            board_send(player_report(&motion, &board_writer, reported, outputs));
        } else if (!playing && board_is_due(&reported_us, BOARD_STATUS_PERIOD_US, now_us)) {
            board_send(player_report(&motion, &board_writer, reported, outputs));
        }
        const player_segment *newest = &motion.queue[(uint8_t)(motion.received - 1U) % PLAYER_SEGMENTS];
        if (playing && (player_queued(&motion) <= HUNGRY_SEGMENTS) && !newest->last) {
            PORTB |= PINS_LED;
        } else {
            PORTB &= (uint8_t)~PINS_LED;
        }
        board_yield(!busy);
    }
}
