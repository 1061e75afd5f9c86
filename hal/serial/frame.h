/* Self-synchronising frames on a byte stream.
 *
 * On the wire: 0x00, COBS(sequence, kind, payload, CRC-32), 0x00. No zero occurs between the
 * two delimiters, so whatever the line did before, the next whole frame is read.
 */
#ifndef HAL_FRAME_H
#define HAL_FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define FRAME_MAX_PAYLOAD 64
#define FRAME_MAX_BODY 70 /* with sequence, kind and CRC */
#define FRAME_MAX_WIRE 73 /* with one COBS code and two delimiters */

typedef struct {
    uint8_t sequence;
    uint8_t wire[FRAME_MAX_WIRE];
} frame_writer;

/* All zero is a fresh reader. Its counters wrap. */
typedef struct {
    uint8_t stuffed[FRAME_MAX_WIRE];
    uint8_t held;
    bool overflowed;

    /* The last good frame. */
    bool any;
    uint8_t sequence;
    uint8_t kind;
    uint8_t length;
    uint8_t payload[FRAME_MAX_PAYLOAD];

    uint32_t bad_bytes;   /* not part of a good frame, delimiters aside */
    uint32_t lost_frames; /* by gaps in the sequence */
    uint32_t repeated_frames;
} frame_reader;

/* Puts the next frame in writer->wire. Returns its length, or 0 if the payload is too long. */
uint8_t frame_write(frame_writer *writer, uint8_t kind, const uint8_t *payload, uint8_t length);

/* Takes one byte. True if it ends a good frame that is no repeat of the one before. */
bool frame_read(frame_reader *reader, uint8_t byte);

#endif
