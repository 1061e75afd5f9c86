#include "hal/serial/frame.h"

#include "hal/serial/bytes.h"

#define HEADER_BYTES 2U
#define CRC_BYTES 4U

/* CRC-32 as in IEEE 802.3. The usual table of 256 would take half of a small microcontroller's
 * RAM. Each of its entries is the XOR of those for the byte's two halves, so only these are kept. */
static uint32_t crc32(const uint8_t *data, uint8_t length)
{
    static const uint32_t low_half[16] = {
        0x00000000UL, 0x77073096UL, 0xEE0E612CUL, 0x990951BAUL,
        0x076DC419UL, 0x706AF48FUL, 0xE963A535UL, 0x9E6495A3UL,
        0x0EDB8832UL, 0x79DCB8A4UL, 0xE0D5E91EUL, 0x97D2D988UL,
        0x09B64C2BUL, 0x7EB17CBDUL, 0xE7B82D07UL, 0x90BF1D91UL,
    };
    static const uint32_t high_half[16] = {
        0x00000000UL, 0x1DB71064UL, 0x3B6E20C8UL, 0x26D930ACUL,
        0x76DC4190UL, 0x6B6B51F4UL, 0x4DB26158UL, 0x5005713CUL,
        0xEDB88320UL, 0xF00F9344UL, 0xD6D6A3E8UL, 0xCB61B38CUL,
        0x9B64C2B0UL, 0x86D3D2D4UL, 0xA00AE278UL, 0xBDBDF21CUL,
    };
    uint32_t crc = UINT32_MAX;
    for (uint8_t i = 0U; i < length; i++) {
        crc ^= data[i];
        crc = (crc >> 8) ^ low_half[crc & 0x0FU] ^ high_half[(crc & 0xFFU) >> 4];
    }
    return ~crc;
}

uint8_t frame_write(frame_writer *writer, uint8_t kind, const uint8_t *payload, uint8_t length)
{
    if (length > (uint8_t)FRAME_MAX_PAYLOAD) {
        return 0U;
    }
    uint8_t *body = &writer->wire[2];
    const uint8_t checked = (uint8_t)(HEADER_BYTES + length);
    body[0] = writer->sequence;
    body[1] = kind;
    for (uint8_t i = 0U; i < length; i++) {
        body[HEADER_BYTES + i] = payload[i];
    }
    bytes_put_u32(&body[checked], crc32(body, checked));
    writer->sequence++;

    /* COBS, in place: each zero, and the byte before the body, becomes the distance to the next
     * zero. A body is too short to need the code for 254 bytes without one. */
    const uint8_t closing = (uint8_t)(2U + checked + CRC_BYTES);
    uint8_t next_zero = closing;
    writer->wire[0] = 0U;
    writer->wire[1] = 0U;
    writer->wire[closing] = 0U;
    for (uint8_t i = (uint8_t)(closing - 1U); i > 0U; i--) {
        if (writer->wire[i] == 0U) {
            writer->wire[i] = (uint8_t)(next_zero - i);
            next_zero = i;
        }
    }
    return (uint8_t)(closing + 1U);
}

/* Undoes COBS in place, which leaves the body at stuffed[1]. False if the codes do not add up. */
static bool unstuff(uint8_t *stuffed, uint8_t held)
{
    uint16_t at = 0U;
    while (at < held) { /* no code is zero, so this ends within `held` turns */
        const uint8_t code = stuffed[at];
        stuffed[at] = 0U;
        at = (uint16_t)(at + code);
    }
    return at == held;
}

static bool is_whole(frame_reader *reader)
{
    if (reader->overflowed || (reader->held < (1U + HEADER_BYTES + CRC_BYTES)) ||
        !unstuff(reader->stuffed, reader->held)) {
        return false;
    }
    const uint8_t *body = &reader->stuffed[1];
    const uint8_t checked = (uint8_t)(reader->held - 1U - CRC_BYTES);
    return crc32(body, checked) == bytes_get_u32(&body[checked]);
}

static bool accept(frame_reader *reader)
{
    const uint8_t *body = &reader->stuffed[1];
    if (reader->any) {
        if (body[0] == reader->sequence) {
            reader->repeated_frames++;
            return false;
        }
        reader->lost_frames += (uint8_t)((uint8_t)(body[0] - reader->sequence) - 1U);
    }
    reader->any = true;
    reader->sequence = body[0];
    reader->kind = body[1];
    reader->length = (uint8_t)(reader->held - 1U - HEADER_BYTES - CRC_BYTES);
    for (uint8_t i = 0U; i < reader->length; i++) {
        reader->payload[i] = body[HEADER_BYTES + i];
    }
    return true;
}

bool frame_read(frame_reader *reader, uint8_t byte)
{
    bool accepted = false;
    if (byte == 0U) {
        if (is_whole(reader)) {
            accepted = accept(reader);
        } else {
            reader->bad_bytes += reader->held;
        }
        reader->held = 0U;
        reader->overflowed = false;
    } else if (reader->held <= (uint8_t)FRAME_MAX_BODY) {
        reader->stuffed[reader->held] = byte;
        reader->held++;
    } else {
        reader->overflowed = true;
        reader->bad_bytes++;
    }
    return accepted;
}
