#include "onboard/odometry/grip.h"

#include "onboard/span_math.h"

/* The longest slip, and one slot for the interval in which it ends. */
#define MEMORY_US (((int64_t)GRIP_MEMORY_SLOTS - 1) * GRIP_MEMORY_SLOT_US)

static span any_gain_ppm(void)
{
    return span_of(GRIP_LEAST_GAIN_PPM, GRIP_MOST_GAIN_PPM);
}

static span possible(span gain_ppm)
{
    return span_of(span_clamp(any_gain_ppm(), gain_ppm.lo), span_clamp(any_gain_ppm(), gain_ppm.hi));
}

static void remember(grip *self, int64_t unseen_ppm, int64_t interval_us)
{
    const int64_t before = self->time_us / GRIP_MEMORY_SLOT_US;
    self->time_us += interval_us;
    const int64_t now = self->time_us / GRIP_MEMORY_SLOT_US;
    if (now != before) {
        for (int64_t slot = max_of(before, now - GRIP_MEMORY_SLOTS) + 1; slot <= now; slot++) {
            self->unseen_ppm[slot % GRIP_MEMORY_SLOTS] = 0;
        }
        self->worst_unseen_ppm = 0;
        for (int32_t slot = 0; slot < GRIP_MEMORY_SLOTS; slot++) {
            self->worst_unseen_ppm = max_of(self->worst_unseen_ppm, self->unseen_ppm[slot]);
        }
    }
    int64_t *latest = &self->unseen_ppm[now % GRIP_MEMORY_SLOTS];
    *latest = max_of(*latest, unseen_ppm);
    self->worst_unseen_ppm = max_of(self->worst_unseen_ppm, unseen_ppm);
}

void grip_start(grip *self, span wheel_um_s)
{
    *self = (grip){
        .seen_gain_ppm = span_at(MILLION),
        .since_step_us = MEMORY_US,
        .earlier_um_s = {wheel_um_s, wheel_um_s},
    };
}

void grip_watch(grip *self, span wheel_um_s, const span changes_um_s[2], int64_t least_um_s,
                int64_t interval_us)
{
    /* A step in mid-interval shows half in each of two intervals, so both are looked across. */
    int64_t unseen_um_s = 0;
    self->stepped = false;
    for (int32_t ago = 0; ago < 2; ago++) {
        const span expected =
            span_add(self->earlier_um_s[ago], span_times(changes_um_s[ago], self->seen_gain_ppm));
        const span doubt = span_sub(wheel_um_s, expected);
        self->stepped = self->stepped || !span_holds(doubt, 0);
        unseen_um_s = max_of(unseen_um_s, doubt.hi - doubt.lo);
    }
    self->earlier_um_s[1] = self->earlier_um_s[0];
    self->earlier_um_s[0] = wheel_um_s;
    remember(self, (least_um_s > unseen_um_s) ? div_up(unseen_um_s * MILLION, least_um_s) : MILLION,
             interval_us);

    self->since_step_us = self->stepped ? 0 : min_of(self->since_step_us + interval_us, MEMORY_US);
    if (span_holds(span_widen(self->seen_gain_ppm, self->worst_unseen_ppm), MILLION)) {
        /* The wheel may have gripped again unseen. Once any slip must be over, it has. */
        self->seen_gain_ppm = (self->since_step_us == MEMORY_US)
                                  ? span_at(MILLION)
                                  : span_hull(self->seen_gain_ppm, span_at(MILLION));
    }
}

void grip_rebase(grip *self, span wheel_um_s, span train_um_s)
{
    self->seen_gain_ppm =
        (train_um_s.lo > 0) ? possible(span_over(wheel_um_s, train_um_s)) : any_gain_ppm();
}

span grip_gain_ppm(const grip *self)
{
    return self->stepped ? any_gain_ppm()
                         : possible(span_widen(self->seen_gain_ppm, self->worst_unseen_ppm));
}

bool grip_holds(const grip *self)
{
    return !self->stepped && span_holds(self->seen_gain_ppm, MILLION);
}
