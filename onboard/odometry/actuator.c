#include "onboard/odometry/actuator.h"

#include "onboard/span_math.h"

/* Slots beyond the delay: for its tolerance, for a step, and for the parts of a slot at both ends. */
#define SPARE_SLOTS 8

/* The clock starts this many laps of the ring in, which is longer than any delay or any one lap.
 * Every look into the past is then at a positive time. */
#define STARTING_LAPS 10

static uint32_t slot_at(const actuator *self, int64_t time_us)
{
    return (uint32_t)((time_us / self->slot_us) % ACTUATOR_SLOTS);
}

static span orders_between(const actuator *self, int64_t from_us, int64_t to_us)
{
    const uint32_t last = slot_at(self, to_us);
    span orders = self->orders[last];
    for (uint32_t slot = slot_at(self, from_us); slot != last; slot = (slot + 1U) % (uint32_t)ACTUATOR_SLOTS) {
        orders = span_hull(orders, self->orders[slot]);
    }
    return orders;
}

void actuator_start(actuator *self, span level)
{
    self->slot_us = max_of(div_up(self->delay_us, ACTUATOR_SLOTS - SPARE_SLOTS), ACTUATOR_STEP_US);
    self->time_us = self->slot_us * ACTUATOR_SLOTS * STARTING_LAPS;
    self->level = level;
    for (int32_t slot = 0; slot < ACTUATOR_SLOTS; slot++) {
        self->orders[slot] = level;
    }
}

span actuator_step(actuator *self, span order, int64_t step_us)
{
    const int64_t from_us = self->time_us;
    self->time_us += step_us;
    const uint32_t begun = slot_at(self, from_us);
    const uint32_t reached = slot_at(self, self->time_us);
    self->orders[begun] = span_hull(self->orders[begun], order);
    if (reached != begun) {
        self->orders[reached] = order;
    }

    const int64_t latest_us = self->time_us - max_of((self->delay_us - self->sooner_us) - ACTUATOR_TOLERANCE_US, 0);
    const span due =
        orders_between(self, from_us - self->delay_us - ACTUATOR_TOLERANCE_US, latest_us);
    const int64_t rise = div_up(self->rise_per_s * step_us, MILLION);
    const int64_t fall = div_up(self->fall_per_s * step_us, MILLION);
    const span before = self->level;
    self->level = span_of(span_clamp(span_of(before.lo - fall, before.lo + rise), due.lo),
                          span_clamp(span_of(before.hi - fall, before.hi + rise), due.hi));
    return span_hull(before, self->level);
}

span actuator_outlook(const actuator *self)
{
    const int64_t oldest_us = self->time_us - self->delay_us - ACTUATOR_TOLERANCE_US;
    return span_hull(self->level, orders_between(self, oldest_us, self->time_us));
}

actuator_course actuator_forecast(const actuator *self)
{
    const int64_t delay_us = self->delay_us - (self->sooner_us / 2);
    const int64_t slots = span_clamp(span_of(1, ACTUATOR_SLOTS), delay_us / self->slot_us);
    const int64_t rise = (self->rise_per_s * self->slot_us) / MILLION;
    const int64_t fall = (self->fall_per_s * self->slot_us) / MILLION;
    int64_t level = span_middle(self->level);
    int64_t sum = 0;
    int64_t early_sum = 0;
    for (int64_t ago = slots; ago > 0; ago--) {
        const span order = self->orders[slot_at(self, (self->time_us - (ago * self->slot_us)) + 1)];
        level = span_clamp(span_of(level - fall, level + rise), span_middle(order));
        sum += level;
        early_sum += level * ((2 * ago) - 1);
    }
    return (actuator_course){sum / slots, early_sum / (slots * slots), level};
}
