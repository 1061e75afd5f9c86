#include "firmware_sim/_plant/fleet.h"

#include <math.h>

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

/* The rear part's brake pipe is open. It goes no further than the front part's buffers. */
static void follow(fleet_train *train, uint32_t step_us)
{
    static const board_outputs vented = {0};
    motion *rear = train->left_behind;
    const double buffers_m = train->motion.front_m - train->motion.stock.length_m;
    (void)motion_step(rear, &vented, step_us);
    if (rear->front_m > buffers_m) {
        rear->front_m = buffers_m;
        rear->speed_mps = fmin(rear->speed_mps, fmax(train->motion.speed_mps, 0.0));
    }
    train->unnoticed_us -= (train->unnoticed_us > 0) ? step_us : 0;
    io_core_integrity(&train->board->core, train->unnoticed_us > 0);
}

/* The sensors are on the first axles. */
static void step(fleet_train *train, uint32_t step_us)
{
    motion *body = &train->motion;
    const double from_m = body->front_m;
    const double slid_mps[BOARD_SENSORS] = {body->axle[0].slide_mps, body->axle[1].slide_mps};
    const double moved_m = motion_step(body, &train->board->core.status.outputs, step_us);
    if (moved_m != 0.0) {
        for (int32_t i = 0; i < BOARD_SENSORS; i++) {
            sensors_wheel *wheel = &train->sensors.wheel[i];
            const double slid_m = (slid_mps[i] + body->axle[i].slide_mps) / 2.0 * step_us * 1e-6;
            wheel->roll = wheel->is_free ? 1.0 : fmax(1.0 - slid_m / moved_m, 0.0);
        }
        sensors_play(&train->sensors, train->board, from_m, moved_m, step_us);
    }
    if (train->left_behind != NULL) {
        follow(train, step_us);
    }
    host_board_advance(train->board, step_us);
}

void fleet_step(fleet_train *const *trains, int32_t count, uint32_t cycle_us, fleet_truth *truth)
{
    for (int32_t i = 0; i < count; i++) {
        truth[i] = truth_of(trains[i]);
    }
    for (uint32_t done_us = 0U; done_us < cycle_us; done_us += EQUIPMENT_SLOT_US) {
        const uint32_t left_us = cycle_us - done_us;
        for (int32_t i = 0; i < count; i++) {
            step(trains[i], (left_us < EQUIPMENT_SLOT_US) ? left_us : EQUIPMENT_SLOT_US);
        }
    }
}
