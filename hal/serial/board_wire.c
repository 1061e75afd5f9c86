#include "hal/serial/board_wire.h"

#include "hal/serial/bytes.h"
#include "hal/serial/kinds.h"

#define STATUS_BYTES 42U
#define COMMAND_BYTES 7U

/* Only this byte releases the emergency brake. A byte stuck high or low applies it. */
#define RELEASED 0xA5U

/* The bits of a status's last byte. */
#define NEVER_COMMANDED 1U
#define PARTED 2U

static void put_outputs(uint8_t *to, const board_outputs *outputs)
{
    to[0] = outputs->traction;
    to[1] = outputs->service_brake;
    to[2] = outputs->emergency_released ? (uint8_t)RELEASED : (uint8_t)0U;
}

static void get_outputs(const uint8_t *from, board_outputs *outputs)
{
    outputs->traction = from[0];
    outputs->service_brake = from[1];
    outputs->emergency_released = (from[2] == RELEASED);
}

uint8_t board_write_status(frame_writer *writer, const board_status *status)
{
    uint8_t payload[STATUS_BYTES];
    bytes_put_u32(&payload[0], status->time_us);
    bytes_put_u32(&payload[4], status->sensor[0].count);
    bytes_put_u32(&payload[8], status->sensor[0].edge_us);
    bytes_put_u32(&payload[12], status->sensor[1].count);
    bytes_put_u32(&payload[16], status->sensor[1].edge_us);
    payload[20] = status->telegram.number;
    bytes_put_u32(&payload[21], status->telegram.balise);
    bytes_put_u32(&payload[25], status->telegram.count[0]);
    bytes_put_u32(&payload[29], status->telegram.count[1]);
    put_outputs(&payload[33], &status->outputs);
    payload[36] = status->changes;
    bytes_put_u32(&payload[37], status->changed_us);
    payload[41] = (uint8_t)((status->never_commanded ? NEVER_COMMANDED : 0U) | (status->parted ? PARTED : 0U));
    return frame_write(writer, KIND_STATUS, payload, STATUS_BYTES);
}

bool board_read_status(const frame_reader *reader, board_status *status)
{
    if ((reader->kind != KIND_STATUS) || (reader->length != STATUS_BYTES)) {
        return false;
    }
    const uint8_t *payload = reader->payload;
    status->time_us = bytes_get_u32(&payload[0]);
    status->sensor[0].count = bytes_get_u32(&payload[4]);
    status->sensor[0].edge_us = bytes_get_u32(&payload[8]);
    status->sensor[1].count = bytes_get_u32(&payload[12]);
    status->sensor[1].edge_us = bytes_get_u32(&payload[16]);
    status->telegram.number = payload[20];
    status->telegram.balise = bytes_get_u32(&payload[21]);
    status->telegram.count[0] = bytes_get_u32(&payload[25]);
    status->telegram.count[1] = bytes_get_u32(&payload[29]);
    get_outputs(&payload[33], &status->outputs);
    status->changes = payload[36];
    status->changed_us = bytes_get_u32(&payload[37]);
    status->never_commanded = ((payload[41] | PARTED) != PARTED);
    status->parted = ((payload[41] & PARTED) != 0U);
    return true;
}

uint8_t board_write_command(frame_writer *writer, const board_command *command)
{
    uint8_t payload[COMMAND_BYTES];
    bytes_put_u32(&payload[0], command->answers_us);
    put_outputs(&payload[4], &command->outputs);
    return frame_write(writer, KIND_COMMAND, payload, COMMAND_BYTES);
}

bool board_read_command(const frame_reader *reader, board_command *command)
{
    if ((reader->kind != KIND_COMMAND) || (reader->length != COMMAND_BYTES)) {
        return false;
    }
    command->answers_us = bytes_get_u32(&reader->payload[0]);
    get_outputs(&reader->payload[4], &command->outputs);
    return true;
}
