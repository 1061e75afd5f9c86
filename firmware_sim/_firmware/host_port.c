#include "firmware_sim/_firmware/host_port.h"

#include "hal/serial/identity.h"

void host_board_reset(host_board *board)
{
    const uint8_t levels[BOARD_SENSORS] = {board->core.levels[0], board->core.levels[1]};
    const bool is_whole = !board->core.status.parted;
    *board = (host_board){.now_us = 0U};
    io_core_reset(&board->core, levels[0], levels[1], 0U);
    io_core_integrity(&board->core, is_whole);
}

void host_board_advance(host_board *board, uint32_t step_us)
{
    board->now_us += step_us;
    io_core_tick(&board->core, board->now_us);
}

bool host_board_write(host_board *board, const uint8_t *data, size_t length)
{
    for (size_t i = 0U; i < length; i++) {
        if (frame_read(&board->reader, data[i])) {
            board->identity_asked = board->identity_asked || identity_is_request(&board->reader);
            io_core_receive(&board->core, &board->reader, board->now_us);
        }
    }
    return board->identity_asked;
}

uint8_t host_board_status(host_board *board)
{
    io_core_sample(&board->core, board->now_us);
    return board_write_status(&board->writer, &board->core.status);
}

uint8_t host_board_identity(host_board *board)
{
    board->identity_asked = false;
    return identity_write(&board->writer, IDENTITY_ONBOARD, 0U);
}
