/* The stimulus board's queue: segments of motion from the bench, played as timed events.
 *
 * Times are in ticks of half a microsecond from a segment's start. player_due and player_fire may
 * run in an interrupt, while the main loop runs player_receive.
 */
#ifndef FIRMWARE_PLAYER_H
#define FIRMWARE_PLAYER_H

#include "hal/serial/board_wire.h"

#define PLAYER_SEGMENTS 16U /* a power of two */
#define PLAYER_NEVER UINT16_MAX

typedef struct {
    uint16_t edges;
    bool backward;
    uint16_t next_ticks;
    uint8_t next_fraction;
    uint16_t period_ticks;
    uint8_t period_fraction; /* in 256ths of a tick */
} player_wheel;

typedef struct {
    uint16_t length_ticks;
    player_wheel wheel[BOARD_SENSORS];
    uint16_t telegram_ticks; /* or PLAYER_NEVER */
    uint32_t balise;
    bool last; /* nothing need follow it */
} player_segment;

/* All zero is the state after a reset. */
typedef struct {
    player_segment queue[PLAYER_SEGMENTS];
    volatile uint8_t received; /* segments so far; these two wrap */
    volatile uint8_t played;
    volatile uint8_t underruns;
    uint8_t flank[BOARD_SENSORS];
} player;

#define PLAYER_TELEGRAM 1U
#define PLAYER_SEGMENT_END 2U

/* Queues a segment, if the frame is the next one and there is room. */
void player_receive(player *self, const frame_reader *frame);

static inline uint8_t player_queued(const player *self)
{
    return (uint8_t)(self->received - self->played);
}

static inline player_segment *player_current(player *self)
{
    return &self->queue[self->played % PLAYER_SEGMENTS];
}

/* The time of the segment's next event. */
static inline uint16_t player_due(const player_segment *segment)
{
    uint16_t due = segment->length_ticks;
    due = (segment->wheel[0].next_ticks < due) ? segment->wheel[0].next_ticks : due;
    due = (segment->wheel[1].next_ticks < due) ? segment->wheel[1].next_ticks : due;
    return (segment->telegram_ticks < due) ? segment->telegram_ticks : due;
}

/* Carries out what is due by then. Returns PLAYER_TELEGRAM, PLAYER_SEGMENT_END, or 0. */
uint8_t player_fire(player *self, player_segment *segment, uint16_t ticks);

/* Channels A and B of sensor 1, then of sensor 2, in bits 0 to 3. */
uint8_t player_levels(const player *self);

/* Puts the report of a segment that has ended in writer->wire, and returns its length. */
uint8_t player_report(const player *self, frame_writer *writer, uint8_t played,
                      board_outputs outputs);

#endif
