#include "onboard/odometry/wheel.h"

#include "onboard/span_math.h"

#define STILL_US 400000

/* A slip makes steps in six intervals at most, at its onset and its end together. */
#define UNSTEADY_INTERVALS 8
#define UNSTEADY_US 800000
#define MOST_UNSTEADY_US 4000000

/* For best guesses. A wheel that is within the sum of the first two of the train's speed grips.
 * One that is under protection slips by the third, on average. */
#define GRIPPING_UM_S 50000
#define GRIPPING_PPM 20000
#define PROTECTED_SLIP_PPM 80000

/* A wheel that does not turn proves too little: the train may creep on over it, at millimetres a second. */
static bool is_at_rest(const wheel *self, const wheel_scene *scene)
{
    return scene->was_held && (self->tacho.quiet_us >= STILL_US);
}

static creep_load slide_load(const wheel *self, const wheel_scene *scene)
{
    const effort *forces = scene->forces;
    return (creep_load){self->tacho.speed_um_s.hi, self->is_free ? 0 : max_of(-forces->asked_um_s2.lo, 0),
                        forces->rail_now_um_s2, forces->free_um_s2.hi, is_at_rest(self, scene), scene->since_us,
                        -self->grip.unseen_um_s.lo};
}

static creep_load spin_load(const wheel *self, const wheel_scene *scene)
{
    const effort *forces = scene->forces;
    return (creep_load){-self->tacho.speed_um_s.lo, self->is_free ? 0 : max_of(forces->asked_um_s2.hi, 0),
                        forces->rail_now_um_s2, -forces->free_um_s2.lo, is_at_rest(self, scene), scene->since_us,
                        self->grip.unseen_um_s.hi};
}

/* One side of the train's speed, with that side as positive. `rolling_um_s` is what the wheel
 * gives if the rail has not let go of it. */
static int64_t allowing_um_s(creep *side, const wheel *self, const creep_load *load, int64_t rolling_um_s,
                             int64_t before_um_s)
{
    const bool is_locked = self->tacho.quiet_us >= WHEEL_LONGEST_LOCK_US;
    const int64_t sliding_um_s = creep_sliding_um_s(load, before_um_s, is_locked);
    const bool is_over = grip_is_calm(&self->grip) && ((sliding_um_s <= rolling_um_s) || !creep_may_let_go(load));
    side->has_let_go = side->has_let_go && !is_over;
    const int64_t most_um_s = is_locked ? min_of(sliding_um_s, rolling_um_s + WHEEL_LOCKED_UM_S) : sliding_um_s;
    return side->has_let_go ? max_of(rolling_um_s, most_um_s) : rolling_um_s;
}

/* A step that is seen is no creep. What it leaves is for the gain, or for `has_let_go`. */
static void watch_creep(creep *side, const creep_load *load, bool stepped)
{
    if (stepped) {
        side->has_let_go = side->has_let_go || creep_may_let_go(load) || (side->hidden_um_s > side->slight_um_s);
        side->unslid_um_s = load->rim_um_s;
    }
    creep_watch(side, load);
}

static void remember_crept(wheel *self, int64_t before, int64_t interval_us)
{
    const int64_t now = self->grip.time_us / GRIP_SLOT_US;
    const span crept_um_s = span_of(-self->spin.hidden_um_s, self->slide.hidden_um_s);
    const span crept_um = span_add(span_at(self->tacho.moved_um), span_times(crept_um_s, span_at(interval_us)));
    for (int64_t slot = max_of(before, now - GRIP_SLOTS) + 1; slot <= now; slot++) {
        self->crept_um[slot % GRIP_SLOTS] = span_at(0);
    }
    self->crept_um[now % GRIP_SLOTS] = span_add(self->crept_um[now % GRIP_SLOTS], crept_um);
}

void wheel_start(wheel *self, const board_sensor *sensor, span speed_um_s)
{
    tacho_start(&self->tacho, sensor);
    grip_start(&self->grip, speed_um_s);
    wheel_stand(self);
    creep_start(&self->slide, speed_um_s.hi);
    creep_start(&self->spin, -speed_um_s.lo);
    self->missed_edges = 0;
    self->crept_um[0] = span_at(0);
    self->trusted_from = 0;
}

void wheel_watch(wheel *self, const wheel_scene *scene)
{
    const int64_t slot_before = self->grip.time_us / GRIP_SLOT_US;
    grip_watch(&self->grip, self->tacho.speed_um_s, scene->changes_um_s, scene->least_um_s, scene->interval_us);
    const creep_load braking = slide_load(self, scene);
    const creep_load pulling = spin_load(self, scene);
    const bool stepped = self->grip.stepped;
    watch_creep(&self->slide, &braking, stepped);
    watch_creep(&self->spin, &pulling, stepped);
    remember_crept(self, slot_before, scene->interval_us);

    const span gain_ppm = grip_gain_ppm(&self->grip);
    const span plain_um_s = span_over(self->tacho.speed_um_s, gain_ppm);
    const span rolling_um_s = span_over(span_of(-self->spin.unslid_um_s, self->slide.unslid_um_s), gain_ppm);
    self->speed_um_s =
        span_of(-allowing_um_s(&self->spin, self, &pulling, -rolling_um_s.lo, -scene->before_um_s.lo),
                allowing_um_s(&self->slide, self, &braking, rolling_um_s.hi, scene->before_um_s.hi));
    const span more_um_s = span_of(self->speed_um_s.lo - plain_um_s.lo, self->speed_um_s.hi - plain_um_s.hi);
    self->slid_um = span_times(more_um_s, span_at(scene->interval_us));
    self->moved_um = span_add(span_over(span_at(self->tacho.moved_um), gain_ppm), self->slid_um);

    self->has_slid = self->slide.has_let_go && (self->has_slid || self->grip.dropped);
    self->unsteady_us = span_clamp(span_of(0, MOST_UNSTEADY_US),
                                   self->unsteady_us + (stepped ? scene->interval_us : -(scene->interval_us / 2)));
    /* What it says in hindsight holds only if it has rolled, and has been heard, all along. */
    if (self->slide.has_let_go || self->spin.has_let_go || wheel_is_dead(self)) {
        self->trusted_from = (self->grip.time_us / GRIP_SLOT_US) + 1;
    }
}

void wheel_settle(wheel *self, span train_um_s, int64_t likely_um_s)
{
    grip *own = &self->grip;
    if (own->stepped) {
        /* A wheel that slid then may recover unseen, and so the gain that is found is only the least. */
        grip_rebase(own, self->tacho.speed_um_s, train_um_s);
        own->seen_gain_ppm = span_of(self->spin.has_let_go ? GRIP_LEAST_GAIN_PPM : own->seen_gain_ppm.lo,
                                     self->slide.has_let_go ? GRIP_MOST_GAIN_PPM : own->seen_gain_ppm.hi);
        const int64_t rim_um_s = span_middle(self->tacho.speed_um_s);
        const bool grips = size_of(rim_um_s - likely_um_s) <= (GRIPPING_UM_S + ((likely_um_s * GRIPPING_PPM) / MILLION));
        const int64_t gain_ppm = (rim_um_s * MILLION) / max_of(likely_um_s, 1);
        self->likely_gain_ppm = grips ? MILLION : span_clamp(span_of(GRIP_LEAST_GAIN_PPM, GRIP_MOST_GAIN_PPM), gain_ppm);
    } else if (grip_is_calm(own)) {
        self->likely_gain_ppm = MILLION;
    } else {
        /* Its gain stays as it was found. */
    }
}

bool wheel_hindsight_um(const wheel *self, int64_t slot, span *run_um)
{
    *run_um = span_over(self->crept_um[slot % GRIP_SLOTS], grip_past_gain_ppm(&self->grip, slot));
    return slot >= self->trusted_from;
}

span wheel_part_um(const wheel *self, int64_t rolled_um)
{
    const span counted_um = span_widen(span_at(rolled_um), self->tacho.pitch_um);
    return span_add(span_over(counted_um, grip_gain_ppm(&self->grip)), self->slid_um);
}

int64_t wheel_likely_um(const wheel *self, int64_t forecast_um, int64_t interval_us)
{
    const int64_t moved_um = self->tacho.moved_um;
    int64_t likely_um = self->grip.stepped ? forecast_um : ((moved_um * MILLION) / self->likely_gain_ppm);
    if (wheel_is_unsteady(self, interval_us) && (self->slide.has_let_go != self->spin.has_let_go)) {
        const int64_t slipped_um = (moved_um * PROTECTED_SLIP_PPM) / MILLION;
        likely_um = moved_um + (self->slide.has_let_go ? slipped_um : -slipped_um);
    }
    return likely_um;
}

void wheel_stand(wheel *self)
{
    creep_start(&self->slide, 0);
    creep_start(&self->spin, 0);
    self->has_slid = false;
    self->unsteady_us = 0;
    self->likely_gain_ppm = MILLION;
}

bool wheel_is_dead(const wheel *self)
{
    return self->missed_edges >= WHEEL_DEAD_AFTER_EDGES;
}

bool wheel_is_unsteady(const wheel *self, int64_t interval_us)
{
    return self->unsteady_us >= max_of(UNSTEADY_US, UNSTEADY_INTERVALS * interval_us);
}

bool wheel_grips(const wheel *self)
{
    return !self->grip.stepped && (self->likely_gain_ppm == MILLION);
}
