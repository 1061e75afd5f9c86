#include "hal/serial/identity.h"

#include <stddef.h>

#include "hal/serial/bytes.h"
#include "hal/serial/kinds.h"

#define IDENTITY_BYTES 6U

uint8_t identity_write_request(frame_writer *writer)
{
    return frame_write(writer, KIND_IDENTIFY, NULL, 0U);
}

bool identity_is_request(const frame_reader *reader)
{
    return reader->kind == KIND_IDENTIFY;
}

uint8_t identity_write(frame_writer *writer, uint8_t role, uint32_t build)
{
    uint8_t payload[IDENTITY_BYTES] = {role, IDENTITY_PROTOCOL, 0U, 0U, 0U, 0U};
    bytes_put_u32(&payload[2], build);
    return frame_write(writer, KIND_IDENTITY, payload, IDENTITY_BYTES);
}

bool identity_read(const frame_reader *reader, identity *board)
{
    /* A later protocol may add to it, and must still be recognised as what it is. */
    if ((reader->kind != KIND_IDENTITY) || (reader->length < IDENTITY_BYTES)) {
        return false;
    }
    *board = (identity){reader->payload[0], reader->payload[1], bytes_get_u32(&reader->payload[2])};
    return true;
}
