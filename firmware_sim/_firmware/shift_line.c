#include "firmware_sim/_firmware/shift_line.h"

/* CRC-8 with the polynomial 0x07. It starts from all ones, so a wire stuck low fails it. */
static uint8_t check_of(const uint8_t *bytes, uint8_t count)
{
    uint8_t crc = UINT8_MAX;
    for (uint8_t i = 0U; i < count; i++) {
        crc ^= bytes[i];
        for (uint8_t bit = 0U; bit < 8U; bit++) {
            crc = (uint8_t)((uint8_t)(crc << 1) ^ (((crc & 0x80U) != 0U) ? 0x07U : 0U));
        }
    }
    return crc;
}

void shift_load(shift_line *line, uint32_t word, uint8_t bytes)
{
    uint32_t rest = word;
    for (uint8_t i = bytes; i > 0U; i--) {
        line->bytes[i - 1U] = (uint8_t)rest;
        rest >>= 8;
    }
    line->bytes[bytes] = check_of(line->bytes, bytes);
    line->length = (uint8_t)(8U * (bytes + 1U));
    line->bit = 0U;
    line->wires = SHIFT_STROBE;
}

uint8_t shift_step(shift_line *line)
{
    if (line->bit == line->length) {
        line->length = 0U;
        line->wires = 0U; /* an even number of bits has left the clock low */
    } else {
        uint8_t *byte = &line->bytes[line->bit / 8U];
        const uint8_t clock = (uint8_t)((line->wires ^ SHIFT_CLOCK) & SHIFT_CLOCK);
        line->wires = (uint8_t)(SHIFT_STROBE | clock | (((*byte & 0x80U) != 0U) ? SHIFT_DATA : 0U));
        *byte = (uint8_t)(*byte << 1);
        line->bit++;
    }
    return line->wires;
}

shift_event shift_listen(shift_line *line, uint8_t wires)
{
    const uint8_t changed = wires ^ line->wires;
    line->wires = wires;
    if ((changed & SHIFT_STROBE) != 0U) {
        if ((wires & SHIFT_STROBE) == 0U) {
            return SHIFT_ENDED;
        }
        line->bit = 0U;
        return SHIFT_BEGUN;
    }
    if (((changed & SHIFT_CLOCK) != 0U) && (line->bit < UINT8_MAX)) {
        if (line->bit < (8U * SHIFT_MOST_BYTES)) {
            uint8_t *byte = &line->bytes[line->bit / 8U];
            *byte = (uint8_t)((uint8_t)(*byte << 1) | (((wires & SHIFT_DATA) != 0U) ? 1U : 0U));
        }
        line->bit++;
    }
    return SHIFT_NOTHING;
}

bool shift_word(const shift_line *line, uint8_t bytes, uint32_t *word)
{
    if ((line->bit != (8U * (bytes + 1U))) || (line->bytes[bytes] != check_of(line->bytes, bytes))) {
        return false;
    }
    *word = 0U;
    for (uint8_t i = 0U; i < bytes; i++) {
        *word = (*word << 8) | line->bytes[i];
    }
    return true;
}
