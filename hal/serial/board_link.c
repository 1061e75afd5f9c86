#include "hal/serial/board_link.h"

bool board_link_receive(board_link *link, const uint8_t *data, size_t length)
{
    bool fresh = false;
    for (size_t i = 0U; i < length; i++) {
        if (frame_read(&link->reader, data[i]) && !identity_read(&link->reader, &link->board)) {
            fresh = board_read_status(&link->reader, &link->status) || fresh;
        }
    }
    return fresh;
}

uint8_t board_link_command(board_link *link, uint8_t traction, uint8_t service_brake,
                           bool emergency_released)
{
    const board_command command = {
        .answers_us = link->status.time_us,
        .outputs = {traction, service_brake, emergency_released},
    };
    return board_write_command(&link->writer, &command);
}
