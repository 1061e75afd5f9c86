#include "firmware_sim/_plant/fleet.h"

static fleet_truth truth_of(fleet_train *train)
{
    const io_core *core = &train->board->core;
    const board_outputs *outputs = &core->status.outputs;
    uint8_t brake = FLEET_BRAKE_EMERGENCY;
    if (outputs->emergency_released) {
        brake = (outputs->service_brake > 0U) ? FLEET_BRAKE_SERVICE : FLEET_BRAKE_NONE;
    }
    return (fleet_truth){
        .front_m = train->motion.front_m,
        .speed_mps = (float)train->motion.speed_mps,
        .wheel_kw = (float)(motion_power_w(&train->motion) / 1000.0),
        .count = {core->sensor[0].count, core->sensor[1].count},
        .balise = core->status.telegram.balise,
        .brake = brake,
        .service_brake = outputs->service_brake,
        .traction = outputs->traction,
    };
}

static void step(fleet_train *train, uint32_t step_us)
{
    const double from_m = train->motion.front_m;
    const double moved_m = motion_step(&train->motion, &train->board->core.status.outputs, step_us);
    if (moved_m != 0.0) {
        sensors_play(&train->sensors, train->board, from_m, moved_m, step_us);
    }
    host_board_advance(train->board, step_us);
}

void fleet_step(fleet_train *const *trains, int32_t count, uint32_t cycle_us, fleet_truth *truth)
{
    for (int32_t i = 0; i < count; i++) {
        truth[i] = truth_of(trains[i]);
    }
    for (uint32_t done_us = 0U; done_us < cycle_us; done_us += MOTION_SLOT_US) {
        const uint32_t left_us = cycle_us - done_us;
        for (int32_t i = 0; i < count; i++) {
            step(trains[i], (left_us < MOTION_SLOT_US) ? left_us : MOTION_SLOT_US);
        }
    }
}
