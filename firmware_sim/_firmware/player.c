#include "firmware_sim/_firmware/player.h"

#include "hal/serial/bytes.h"
#include "hal/serial/kinds.h"

#define SEGMENT_BYTES 24U
#define REPORT_BYTES 6U

static player_wheel wheel_from(const uint8_t *from)
{
    const uint16_t count = bytes_get_u16(&from[0]);
    const bool backward = count > (uint16_t)INT16_MAX;
    return (player_wheel){
        .edges = backward ? (uint16_t)(0U - count) : count,
        .backward = backward,
        .next_ticks = (count == 0U) ? PLAYER_NEVER : bytes_get_u16(&from[2]),
        .period_fraction = from[4],
        .period_ticks = bytes_get_u16(&from[5]),
    };
}

void player_receive(player *self, const frame_reader *frame)
{
    const uint8_t *payload = frame->payload;
    if ((frame->kind != KIND_SEGMENT) || (frame->length != SEGMENT_BYTES) ||
        (payload[0] != self->received) || (player_queued(self) >= PLAYER_SEGMENTS)) {
        return;
    }
    self->queue[self->received % PLAYER_SEGMENTS] = (player_segment){
        .last = payload[1] != 0U,
        .length_ticks = bytes_get_u16(&payload[2]),
        .wheel = {wheel_from(&payload[4]), wheel_from(&payload[11])},
        .telegram_ticks = bytes_get_u16(&payload[18]),
        .balise = bytes_get_u32(&payload[20]),
    };
    __asm__ volatile("" ::: "memory"); /* the segment is whole before the interrupt can see it */
    self->received++;
}

static inline void turn(player_wheel *wheel, uint8_t *flank)
{
    *flank = (uint8_t)(wheel->backward ? (*flank - 1U) : (*flank + 1U));
    wheel->edges--;
    const uint16_t fraction = (uint16_t)((uint16_t)wheel->next_fraction + wheel->period_fraction);
    wheel->next_fraction = (uint8_t)fraction;
    wheel->next_ticks = (wheel->edges == 0U)
                            ? PLAYER_NEVER
                            : (uint16_t)(wheel->next_ticks + wheel->period_ticks + (fraction >> 8));
}

uint8_t player_fire(player *self, player_segment *segment, uint16_t ticks)
{
    bool turned = false;
    if (segment->wheel[0].next_ticks <= ticks) {
        turn(&segment->wheel[0], &self->flank[0]);
        turned = true;
    }
    if (segment->wheel[1].next_ticks <= ticks) {
        turn(&segment->wheel[1], &self->flank[1]);
        turned = true;
    }
    if (segment->telegram_ticks <= ticks) {
        segment->telegram_ticks = PLAYER_NEVER;
        return PLAYER_TELEGRAM;
    }
    return (!turned && (segment->length_ticks <= ticks)) ? PLAYER_SEGMENT_END : 0U;
}

uint8_t player_levels(const player *self)
{
    /* The Gray code of the flank: 0, 1, 3, 2. */
    const uint8_t first = self->flank[0] & 3U;
    const uint8_t second = self->flank[1] & 3U;
    return (uint8_t)((first ^ (first >> 1)) | (uint8_t)((second ^ (second >> 1)) << 2));
}

uint8_t player_report(const player *self, frame_writer *writer, uint8_t played,
                      board_outputs outputs)
{
    const uint8_t payload[REPORT_BYTES] = {
        played,           self->received,        self->underruns,
        outputs.traction, outputs.service_brake, outputs.emergency_released ? 1U : 0U,
    };
    return frame_write(writer, KIND_PLAYED, payload, REPORT_BYTES);
}
