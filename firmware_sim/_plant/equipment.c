#include "firmware_sim/_plant/equipment.h"

#include <math.h>

static double toward(double value, double target, double most_up, double most_down)
{
    if (target > value + most_up) {
        return value + most_up;
    }
    return (target < value - most_down) ? value - most_down : target;
}

static board_outputs *ordered(const equipment *self, int32_t slots_ago)
{
    return &self->orders[(self->time_us / EQUIPMENT_SLOT_US + self->slots - slots_ago) % self->slots];
}

/* The service brake gives a force, whatever the load. The emergency brake is weighed to it. */
static double rate_mps2(const equipment *self, double level_mps2, double service_mps2, bool is_emergency)
{
    if (self->load == 1.0 || !is_emergency) {
        return level_mps2 / self->load;
    }
    const double weighed_mps2 =
        fmax(fmin(level_mps2, self->data.emergency_brake_mps2), level_mps2 / fmax(self->load, 1.0));
    return fmax(weighed_mps2, fmin(level_mps2, service_mps2) / self->load);
}

static void work_brake(equipment *self, int32_t section, const board_outputs *order, double step_s)
{
    const equipment_data *data = &self->data;
    const bool is_emergency = !order->emergency_released;
    const double service_mps2 =
        data->service_brake_mps2 * self->service_factor * order->service_brake / BOARD_FULL_DEMAND;
    const double order_mps2 = is_emergency ? fmax(service_mps2, data->emergency_brake_mps2) : service_mps2;
    double *level_mps2 = &self->level_mps2[section];
    *level_mps2 = toward(*level_mps2, order_mps2, data->brake_rise_mps3 * step_s, data->brake_fall_mps3 * step_s);
    self->brake_mps2[section] = rate_mps2(self, *level_mps2, service_mps2, is_emergency) * self->brake_factor;
}

void equipment_settle(equipment *self, bool braked)
{
    for (int32_t section = 0; section < EQUIPMENT_SECTIONS; section++) {
        self->level_mps2[section] = braked ? self->data.emergency_brake_mps2 : 0.0;
    }
    for (int32_t slot = 0; slot < self->slots; slot++) {
        self->orders[slot] = (board_outputs){.emergency_released = !braked};
    }
}

void equipment_step(equipment *self, const board_outputs *outputs, uint32_t step_us)
{
    const equipment_data *data = &self->data;
    const double step_s = step_us * 1e-6;
    *ordered(self, 0) = *outputs;

    const uint8_t traction = ordered(self, data->traction_delay_slots)->traction;
    self->traction = toward(self->traction, traction / (double)BOARD_FULL_DEMAND,
                            step_s / data->traction_rise_s, step_s / data->traction_cutoff_s);

    if (data->brake_pipe_slots == 0) {
        work_brake(self, 0, ordered(self, data->brake_delay_slots), step_s);
        for (int32_t section = 1; section < EQUIPMENT_SECTIONS; section++) {
            self->brake_mps2[section] = self->brake_mps2[0];
        }
        self->mean_brake_mps2 = self->brake_mps2[0];
    } else { /* each order runs down the pipe, and reaches the middle of one section after another */
        self->mean_brake_mps2 = 0.0;
        for (int32_t section = 0; section < EQUIPMENT_SECTIONS; section++) {
            const int32_t halves_behind = 2 * (EQUIPMENT_SECTIONS - section) - 1;
            const int32_t sooner = data->brake_pipe_slots * halves_behind / (2 * EQUIPMENT_SECTIONS);
            work_brake(self, section, ordered(self, data->brake_delay_slots - sooner), step_s);
            self->mean_brake_mps2 += self->brake_mps2[section] / EQUIPMENT_SECTIONS;
        }
    }
    self->time_us += step_us;
}

bool equipment_is_emergency(const equipment *self)
{
    return !ordered(self, self->data.brake_delay_slots + 1)->emergency_released;
}
