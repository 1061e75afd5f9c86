/* The handshake, which every board answers whatever its role. */
#ifndef HAL_IDENTITY_H
#define HAL_IDENTITY_H

#include "hal/serial/frame.h"

#define IDENTITY_PROTOCOL 1

#define IDENTITY_ONBOARD 1
#define IDENTITY_WAYSIDE 2
#define IDENTITY_STIMULUS 3

typedef struct {
    uint8_t role;
    uint8_t protocol;
    uint32_t build; /* a hash of the firmware's sources, or 0 */
} identity;

uint8_t identity_write_request(frame_writer *writer);
bool identity_is_request(const frame_reader *reader);

uint8_t identity_write(frame_writer *writer, uint8_t role, uint32_t build);
bool identity_read(const frame_reader *reader, identity *board);

#endif
