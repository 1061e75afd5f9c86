/* The front's place: the last fix, plus the distance since, times the wheel's learned scale. */
#ifndef ODOMETRY_POSITION_H
#define ODOMETRY_POSITION_H

#include <stdbool.h>

#include "onboard/span.h"

/* Bounds on a quantity, and the best guess within them. */
typedef struct {
    span bounds;
    int64_t best;
} position_guess;

typedef struct {
    int64_t balise_accuracy_um;
    int64_t count_error_um; /* of any one distance measured by the wheels */

    position_guess fix_um;
    position_guess run_um;    /* since the fix, by a wheel of the nominal size */
    position_guess scale_ppm; /* the true diameter over the nominal one, at the fix */
    int64_t learned_over_um;  /* the distance on which scale_ppm.best rests */
    bool can_learn;           /* the fix is a balise */
} position;

void position_start(position *self, span front_um);
void position_advance(position *self, position_guess step_um);

/* The antenna passed a balise at `at_um`, and has run `since_um` from there. False if that
 * contradicts the position held until now; the balise is believed all the same. */
bool position_fix(position *self, int64_t at_um, position_guess since_um);

/* The front lies within `seen_um`. False, and nothing changes, if that contradicts the position. */
bool position_narrow(position *self, span seen_um);

/* The scale as it may have been at any time since the fix. */
position_guess position_scale_ppm(const position *self);

position_guess position_front_um(const position *self);

#endif
