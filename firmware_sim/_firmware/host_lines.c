#include "firmware_sim/_firmware/host_lines.h"

#include "hal/serial/identity.h"

void host_lines_advance(host_lines *board, const uint8_t *inputs, uint32_t step_us)
{
    board->now_us += step_us;
    lines_core_tick(&board->core, inputs, board->now_us);
}

uint8_t host_lines_write(host_lines *board, const uint8_t *data, size_t length)
{
    bool asked = false;
    for (size_t i = 0U; i < length; i++) {
        if (frame_read(&board->reader, data[i])) {
            asked = asked || identity_is_request(&board->reader);
            lines_core_receive(&board->core, &board->reader, board->now_us);
        }
    }
    return asked ? identity_write(&board->writer, IDENTITY_WAYSIDE, 0U) : 0U;
}

uint8_t host_lines_status(host_lines *board)
{
    return lines_core_status(&board->core, &board->writer, board->now_us);
}
