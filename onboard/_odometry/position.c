#include "onboard/_odometry/position.h"

#include "onboard/span_math.h"

/* A diameter within 3 %, and the rounding of the pitch to a micrometre. */
#define SCALE_TOLERANCE_PPM 31000

/* Over less than this, the balises' own error hides the wheel's. */
#define LEAST_LESSON_UM (100 * MILLION)

/* The best guess of the scale is the mean over about this distance. */
#define LONGEST_LESSON_UM (3000 * MILLION)

/* `measured_um` is what the wheels made of the way from the last balise to the one at `at_um`. */
static void learn(position *self, int64_t at_um, position_guess measured_um)
{
    const span surveyed_um =
        span_sub(span_widen(span_at(at_um), self->balise_accuracy_um), self->fix_um.bounds);
    const span rolled_um = span_widen(measured_um.bounds, self->count_error_um);
    if (!self->can_learn || (rolled_um.lo < LEAST_LESSON_UM)) {
        return;
    }
    position_guess *scale = &self->scale_ppm;
    scale->bounds = span_meet(scale->bounds, span_over(surveyed_um, rolled_um));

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
    position_forget_scale(self);
}

void position_advance(position *self, position_guess step_um)
{
    self->run_um.bounds = span_add(self->run_um.bounds, step_um.bounds);
    self->run_um.best += step_um.best;
}

void position_forget_scale(position *self)
{
    self->scale_ppm = (position_guess){span_widen(span_at(MILLION), SCALE_TOLERANCE_PPM), MILLION};
    self->learned_over_um = 0;
    self->can_learn = false;
}

bool position_fix(position *self, int64_t at_um, position_guess since_um)
{
    const span held_um = position_front_um(self).bounds;
    const position_guess measured_um = {span_sub(self->run_um.bounds, since_um.bounds),
                                        self->run_um.best - since_um.best};
    const span balise_um = span_widen(span_at(at_um), self->balise_accuracy_um);
    const bool agrees =
        span_touches(held_um, span_add(balise_um, span_times(since_um.bounds, self->scale_ppm.bounds)));
    if (agrees) {
        learn(self, at_um, measured_um);
    } else {
        position_forget_scale(self);
    }
    self->fix_um = (position_guess){balise_um, at_um};
    self->run_um = since_um;
    self->can_learn = true;
    return agrees;
}

position_guess position_front_um(const position *self)
{
    const span rolled_um = span_widen(self->run_um.bounds, self->count_error_um);
    const span bounds = span_add(self->fix_um.bounds, span_times(rolled_um, self->scale_ppm.bounds));
    const int64_t best = self->fix_um.best + ((self->run_um.best * self->scale_ppm.best) / MILLION);
    return (position_guess){bounds, span_clamp(bounds, best)};
}
