#include "onboard/odometry/position.h"

#include "onboard/span_math.h"

/* A diameter within 3 %, and the rounding of the pitch to a micrometre. */
#define SCALE_TOLERANCE_PPM 31000

/* Over less than this, the balises' own error hides the wheel's. */
#define LEAST_LESSON_UM (100 * MILLION)

/* The best guess of the scale is the mean over about this distance. */
#define LONGEST_LESSON_UM (3000 * MILLION)

/* A wheel wears by no more than one part in a million over this distance. */
#define WEAR_UM_PER_PPM 450000

static span any_scale_ppm(void)
{
    return span_widen(span_at(MILLION), SCALE_TOLERANCE_PPM);
}

static void forget_scale(position *self)
{
    self->scale_ppm = (position_guess){any_scale_ppm(), MILLION};
    self->learned_over_um = 0;
}

static int64_t worn_ppm(const position *self)
{
    return div_up(span_size(self->run_um.bounds), WEAR_UM_PER_PPM);
}

/* `measured_um` is what the wheels made of the way from the last balise to the one at `at_um`. */
static void learn(position *self, int64_t at_um, position_guess measured_um)
{
    const span surveyed_um =
        span_sub(span_widen(span_at(at_um), self->balise_accuracy_um), self->fix_um.bounds);
    const span rolled_um = span_widen(measured_um.bounds, self->count_error_um);
    position_guess *scale = &self->scale_ppm;
    *scale = position_scale_ppm(self);
    if (!self->can_learn || (rolled_um.lo < LEAST_LESSON_UM)) {
        return;
    }
    /* The lesson is the mean over the way, which is within half the wear of the scale now. */
    const span lesson = span_widen(span_over(surveyed_um, rolled_um), div_up(worn_ppm(self), 2));
    scale->bounds = span_meet(scale->bounds, lesson);

    const int64_t length_um = span_middle(surveyed_um);
    const int64_t lesson_ppm = (length_um * MILLION) / measured_um.best;
    const int64_t total_um = self->learned_over_um + length_um;
    scale->best += ((lesson_ppm - scale->best) * length_um) / total_um;
    scale->best = span_clamp(scale->bounds, scale->best);
    self->learned_over_um = min_of(total_um, LONGEST_LESSON_UM);
}

void position_start(position *self, span front_um)
{
    self->fix_um = (position_guess){front_um, span_middle(front_um)};
    self->run_um = (position_guess){span_at(0), 0};
    self->can_learn = false;
    forget_scale(self);
}

void position_advance(position *self, position_guess step_um)
{
    self->run_um.bounds = span_add(self->run_um.bounds, step_um.bounds);
    self->run_um.best += step_um.best;
}

bool position_fix(position *self, int64_t at_um, position_guess since_um)
{
    const span held_um = position_front_um(self).bounds;
    const position_guess measured_um = {span_sub(self->run_um.bounds, since_um.bounds),
                                        self->run_um.best - since_um.best};
    const span balise_um = span_widen(span_at(at_um), self->balise_accuracy_um);
    const span beyond_um = span_times(since_um.bounds, position_scale_ppm(self).bounds);
    const bool agrees = span_touches(held_um, span_add(balise_um, beyond_um));
    if (agrees) {
        learn(self, at_um, measured_um);
    } else {
        forget_scale(self);
    }
    self->fix_um = (position_guess){balise_um, at_um};
    self->run_um = since_um;
    self->can_learn = true;
    return agrees;
}

bool position_narrow(position *self, span seen_um)
{
    const span held_um = position_front_um(self).bounds;
    const bool agrees = span_touches(held_um, seen_um);
    if (agrees) {
        const span front_um = span_meet(held_um, seen_um);
        self->scale_ppm = position_scale_ppm(self);
        self->fix_um = (position_guess){front_um, span_middle(front_um)};
        self->run_um = (position_guess){span_at(0), 0};
        self->can_learn = false;
    }
    return agrees;
}

position_guess position_scale_ppm(const position *self)
{
    const span worn = span_widen(self->scale_ppm.bounds, worn_ppm(self));
    return (position_guess){span_meet(worn, any_scale_ppm()), self->scale_ppm.best};
}

position_guess position_front_um(const position *self)
{
    const span rolled_um = span_widen(self->run_um.bounds, self->count_error_um);
    const span run_um = span_times(rolled_um, position_scale_ppm(self).bounds);
    const span bounds = span_add(self->fix_um.bounds, run_um);
    const int64_t best = self->fix_um.best + ((self->run_um.best * self->scale_ppm.best) / MILLION);
    return (position_guess){bounds, span_clamp(bounds, best)};
}
