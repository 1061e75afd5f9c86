#include "onboard/odometry/grip.h"

#include "onboard/span_math.h"

/* The longest slip, and one slot for the interval in which it ends. */
#define MEMORY_SLOTS (((int64_t)GRIP_LONGEST_SLIP_US / GRIP_SLOT_US) + 1)
#define MEMORY_US (MEMORY_SLOTS * GRIP_SLOT_US)
#define LONGEST_CALM_US ((int64_t)GRIP_SLOTS * GRIP_SLOT_US)

/* A wheel grips for this long between two slips. An interval of over half that sees only a part. */
#define LEAST_GRIP_US 300000

static span any_gain_ppm(void)
{
    return span_of(GRIP_LEAST_GAIN_PPM, GRIP_MOST_GAIN_PPM);
}

static span possible(span gain_ppm)
{
    return span_of(span_clamp(any_gain_ppm(), gain_ppm.lo), span_clamp(any_gain_ppm(), gain_ppm.hi));
}

/* From a slot on, which is no more than the ring's length ago. */
static span unseen_since_ppm(const grip *self, int64_t first)
{
    const int64_t now = self->time_us / GRIP_SLOT_US;
    span unseen_ppm = span_at(0);
    for (int64_t ago = 0; (ago < GRIP_SLOTS) && (ago <= (now - first)); ago++) {
        unseen_ppm = span_hull(unseen_ppm, self->unseen_ppm[((now + GRIP_SLOTS) - ago) % GRIP_SLOTS]);
    }
    return unseen_ppm;
}

static void remember_unseen(grip *self, span unseen_ppm, int64_t interval_us)
{
    const int64_t before = self->time_us / GRIP_SLOT_US;
    self->time_us += interval_us;
    const int64_t now = self->time_us / GRIP_SLOT_US;
    if (now != before) {
        for (int64_t slot = max_of(before, now - GRIP_SLOTS) + 1; slot <= now; slot++) {
            self->unseen_ppm[slot % GRIP_SLOTS] = span_at(0);
        }
        self->recent_ppm = unseen_since_ppm(self, now - MEMORY_SLOTS);
    }
    self->unseen_ppm[now % GRIP_SLOTS] = span_hull(self->unseen_ppm[now % GRIP_SLOTS], unseen_ppm);
    self->recent_ppm = span_hull(self->recent_ppm, unseen_ppm);
}

/* As a share of the train's speed. */
static int64_t step_ppm(int64_t step_um_s, int64_t least_um_s, int64_t interval_us)
{
    const int64_t whole_um_s = div_up(step_um_s * max_of(2 * interval_us, LEAST_GRIP_US), LEAST_GRIP_US);
    return (least_um_s > whole_um_s) ? div_up(whole_um_s * MILLION, max_of(least_um_s, 1)) : MILLION;
}

void grip_start(grip *self, span wheel_um_s)
{
    *self = (grip){
        .seen_gain_ppm = span_at(MILLION),
        .since_step_us = LONGEST_CALM_US,
        .earlier_um_s = {wheel_um_s, wheel_um_s},
    };
}

void grip_watch(grip *self, span wheel_um_s, const span changes_um_s[2], int64_t least_um_s,
                int64_t interval_us)
{
    /* A step in mid-interval shows half in each of two intervals, so both are looked across. */
    span unseen_um_s = span_at(0);
    self->stepped = false;
    self->dropped = false;
    for (int32_t ago = 0; ago < 2; ago++) {
        const span expected =
            span_add(self->earlier_um_s[ago], span_times(changes_um_s[ago], self->seen_gain_ppm));
        const span step_um_s = span_sub(wheel_um_s, expected);
        const bool is_seen = !span_holds(step_um_s, 0);
        self->stepped = self->stepped || is_seen;
        self->dropped = self->dropped || (step_um_s.hi < 0);
        /* The gain is found again after a step that is seen, so none of that one is left unseen. */
        unseen_um_s = is_seen ? unseen_um_s : span_hull(unseen_um_s, step_um_s);
    }
    /* A step to or from a gain of 1 has the wheel's own speed on one side of it. */
    const int64_t slowest_um_s = min_of(wheel_um_s.lo, min_of(self->earlier_um_s[0].lo, self->earlier_um_s[1].lo));
    const bool has_gripped = (self->seen_gain_ppm.lo == MILLION) && (self->seen_gain_ppm.hi == MILLION);
    const int64_t pace_um_s = has_gripped ? max_of(least_um_s, slowest_um_s) : least_um_s;
    self->earlier_um_s[1] = self->earlier_um_s[0];
    self->earlier_um_s[0] = wheel_um_s;
    self->unseen_um_s = unseen_um_s;
    remember_unseen(self,
                    span_of(-step_ppm(-unseen_um_s.lo, pace_um_s, interval_us),
                            step_ppm(unseen_um_s.hi, pace_um_s, interval_us)),
                    interval_us);

    self->since_step_us = self->stepped ? 0 : min_of(self->since_step_us + interval_us, LONGEST_CALM_US);
    if (span_holds(span_add(self->seen_gain_ppm, self->recent_ppm), MILLION)) {
        /* The wheel may have gripped again unseen. Once any slip must be over, it has. */
        self->seen_gain_ppm =
            grip_is_calm(self) ? span_at(MILLION) : span_hull(self->seen_gain_ppm, span_at(MILLION));
    }
}

void grip_rebase(grip *self, span wheel_um_s, span train_um_s)
{
    self->seen_gain_ppm =
        (train_um_s.lo > 0) ? possible(span_over(wheel_um_s, train_um_s)) : any_gain_ppm();
}

span grip_gain_ppm(const grip *self)
{
    return self->stepped ? any_gain_ppm() : possible(span_add(self->seen_gain_ppm, self->recent_ppm));
}

bool grip_is_calm(const grip *self)
{
    return self->since_step_us >= MEMORY_US;
}

span grip_past_gain_ppm(const grip *self, int64_t slot)
{
    const bool is_unbroken = self->since_step_us >= (self->time_us - (slot * GRIP_SLOT_US));
    return is_unbroken ? possible(span_sub(span_at(MILLION), unseen_since_ppm(self, slot))) : any_gain_ppm();
}
