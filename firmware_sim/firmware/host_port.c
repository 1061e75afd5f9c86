#include "firmware_sim/firmware/host_port.h"

void host_board_advance(host_board *board, uint32_t step_us)
{
    board->now_us += step_us;
    io_core_tick(&board->core, board->now_us);
}

void host_board_write(host_board *board, const uint8_t *data, size_t length)
{
    for (size_t i = 0U; i < length; i++) {
        io_core_receive(&board->core, data[i], board->now_us);
    }
}

uint8_t host_board_read(host_board *board)
{
    return io_core_status(&board->core, board->now_us);
}
