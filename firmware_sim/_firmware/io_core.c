#include "firmware_sim/_firmware/io_core.h"

#include "firmware_sim/_firmware/quadrature.h"

static void set_outputs(board_status *status, board_outputs outputs, uint32_t now_us)
{
    if ((outputs.traction != status->outputs.traction) ||
        (outputs.service_brake != status->outputs.service_brake) ||
        (outputs.emergency_released != status->outputs.emergency_released)) {
        status->outputs = outputs;
        status->changes++;
        status->changed_us = now_us;
    }
}

void io_core_reset(io_core *core, uint8_t levels_1, uint8_t levels_2, uint32_t now_us)
{
    *core = (io_core){.levels = {levels_1, levels_2}, .command = {.reset_us = now_us}};
    core->sensor[0].edge_us = now_us;
    core->sensor[1].edge_us = now_us;
    core->status.never_commanded = true;
}

void io_core_edge(io_core *core, uint8_t sensor, uint8_t levels, uint32_t now_us)
{
    quadrature_count(&core->sensor[sensor], core->levels[sensor], levels, now_us);
    core->levels[sensor] = levels;
}

void io_core_latch(io_core *core)
{
    core->latched[0] = core->sensor[0].count;
    core->latched[1] = core->sensor[1].count;
}

void io_core_telegram(io_core *core, uint32_t balise)
{
    board_telegram *telegram = &core->status.telegram;
    telegram->number++;
    telegram->balise = balise;
    telegram->count[0] = core->latched[0];
    telegram->count[1] = core->latched[1];
}

void io_core_integrity(io_core *core, bool is_whole)
{
    core->status.parted = !is_whole;
}

void io_core_receive(io_core *core, const frame_reader *frame, uint32_t now_us)
{
    board_command command;
    if (board_read_command(frame, &command) &&
        lease_renew(&core->command, command.answers_us, now_us)) {
        if (!command.outputs.emergency_released) {
            command.outputs.traction = 0U;
        }
        core->status.never_commanded = false;
        set_outputs(&core->status, command.outputs, now_us);
    }
}

void io_core_tick(io_core *core, uint32_t now_us)
{
    if (lease_expires(&core->command, now_us)) {
        set_outputs(&core->status, (board_outputs){0}, now_us);
    }
}

void io_core_sample(io_core *core, uint32_t now_us)
{
    core->status.time_us = now_us;
    core->status.sensor[0] = core->sensor[0];
    core->status.sensor[1] = core->sensor[1];
}
