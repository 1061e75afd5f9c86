#include "firmware_sim/firmware/io_core.h"

#include "firmware_sim/firmware/quadrature.h"
#include "hal/_serial/wrap.h"

/* Less the time between ticks, so that the outputs are down by the timeout, not after it. */
#define TICK_MS 10
#define COMMAND_LIFE_US ((int32_t)(BOARD_TIMEOUT_MS - TICK_MS) * 1000)

static bool is_fresh(uint32_t answers_us, uint32_t now_us)
{
    const int32_t age_us = wrap_since(now_us, answers_us);
    return (age_us >= 0) && (age_us < COMMAND_LIFE_US);
}

static void set_outputs(io_core *core, board_outputs outputs, uint32_t now_us)
{
    board_status *status = &core->status;
    if ((outputs.traction != status->outputs.traction) ||
        (outputs.service_brake != status->outputs.service_brake) ||
        (outputs.emergency_released != status->outputs.emergency_released)) {
        status->outputs = outputs;
        status->changes++;
        status->changed_us = now_us;
    }
}

static void obey(io_core *core, const board_command *command, uint32_t now_us)
{
    const bool outdated =
        core->commanded && (wrap_since(command->answers_us, core->answered_us) < 0);
    if (outdated || !is_fresh(command->answers_us, now_us)) {
        return;
    }
    core->commanded = true;
    core->answered_us = command->answers_us;
    core->status.never_commanded = false;
    board_outputs outputs = command->outputs;
    if (!outputs.emergency_released) {
        outputs.traction = 0U;
    }
    set_outputs(core, outputs, now_us);
}

void io_core_reset(io_core *core, uint8_t levels_1, uint8_t levels_2, uint32_t now_us)
{
    *core = (io_core){.levels = {levels_1, levels_2}};
    core->status.never_commanded = true;
    core->status.sensor[0].edge_us = now_us;
    core->status.sensor[1].edge_us = now_us;
}

void io_core_edge(io_core *core, uint8_t sensor, uint8_t levels, uint32_t now_us)
{
    quadrature_count(&core->status.sensor[sensor], core->levels[sensor], levels, now_us);
    core->levels[sensor] = levels;
}

void io_core_telegram(io_core *core, uint32_t balise)
{
    board_telegram *telegram = &core->status.telegram;
    telegram->number++;
    telegram->balise = balise;
    telegram->count[0] = core->status.sensor[0].count;
    telegram->count[1] = core->status.sensor[1].count;
}

void io_core_receive(io_core *core, uint8_t byte, uint32_t now_us)
{
    board_command command;
    if (frame_read(&core->reader, byte) && board_read_command(&core->reader, &command)) {
        obey(core, &command, now_us);
    }
}

void io_core_tick(io_core *core, uint32_t now_us)
{
    if (core->commanded && !is_fresh(core->answered_us, now_us)) {
        core->commanded = false;
        set_outputs(core, (board_outputs){0}, now_us);
    }
}

uint8_t io_core_status(io_core *core, uint32_t now_us)
{
    core->status.time_us = now_us;
    return board_write_status(&core->writer, &core->status);
}
