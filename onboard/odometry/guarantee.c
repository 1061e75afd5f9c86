#include "onboard/odometry/guarantee.h"

#include "onboard/span_math.h"

/* By then a wheel has got over a spin, once it is braked, and likewise over a slide. */
#define ONE_WAY_US 3000000

static bool is_under_protection(const wheel *own, int64_t interval_us)
{
    return !wheel_is_dead(own) && wheel_is_unsteady(own, interval_us);
}

/* Such a wheel is never faster than its train in braking, nor slower in traction. One that is
 * beyond what the rail should have made of the train shows that the rail has given less. */
static bool belies(const guarantee *self, const wheel *own, const guarantee_scene *scene)
{
    const span rim_um_s = own->tacho.speed_um_s;
    const bool outruns = (self->braking_us == ONE_WAY_US) && own->has_slid && (rim_um_s.lo > scene->possible_um_s.hi);
    const bool lags = (self->pulling_us == ONE_WAY_US) && own->spin.has_let_go && (rim_um_s.hi < scene->possible_um_s.lo);
    return is_under_protection(own, scene->interval_us) && (outruns || lags);
}

/* That takes a while to show. Meanwhile the distance also allows for what protection lets a wheel
 * slip by. A wheel that spins on a very poor rail can overshoot even that. */
static span allowed_um_s(const guarantee *self, const guarantee_scene *scene, span mean_um_s)
{
    span found_um_s = mean_um_s;
    for (int32_t i = 0; i < BOARD_SENSORS; i++) {
        const span rim_um_s = scene->wheels[i].tacho.speed_um_s;
        const span train_um_s = span_widen(rim_um_s, creep_protected_um_s(rim_um_s.hi));
        if (is_under_protection(&scene->wheels[i], scene->interval_us)) {
            found_um_s = span_hull(found_um_s, span_of(span_clamp(self->unaided_um_s, train_um_s.lo),
                                                       span_clamp(self->unaided_um_s, train_um_s.hi)));
        }
    }
    return found_um_s;
}

/* What one span reaches beyond another, at each end, over a time. */
static span beyond_um(span outer_um_s, span inner_um_s, int64_t time_us)
{
    return span_times(span_of(outer_um_s.lo - inner_um_s.lo, outer_um_s.hi - inner_um_s.hi), span_at(time_us));
}

void guarantee_start(guarantee *self, span speed_um_s)
{
    *self = (guarantee){.unaided_um_s = speed_um_s};
}

span guarantee_watch(guarantee *self, const guarantee_scene *scene, span *mean_um_s)
{
    const wheel *wheels = scene->wheels;
    const span asked_um_s2 = scene->forces->asked_um_s2;
    const int64_t interval_us = scene->interval_us;
    self->braking_us = (asked_um_s2.hi < 0) ? min_of(self->braking_us + interval_us, ONE_WAY_US) : 0;
    self->pulling_us = (asked_um_s2.lo > 0) ? min_of(self->pulling_us + interval_us, ONE_WAY_US) : 0;

    /* With no rail, a train that slides is not slowed, and one that spins is not sped up. */
    const bool slides = wheels[0].slide.has_let_go || wheels[1].slide.has_let_go;
    const bool spins = wheels[0].spin.has_let_go || wheels[1].spin.has_let_go;
    const span any_um_s2 = span_add(scene->forces->free_um_s2, span_hull(asked_um_s2, span_at(0)));
    const span carried_um_s = span_add(self->unaided_um_s, span_times(any_um_s2, span_at(interval_us)));
    self->unaided_um_s = span_of(spins ? min_of(max_of(carried_um_s.lo, 0), mean_um_s->lo) : mean_um_s->lo,
                                 slides ? max_of(carried_um_s.hi, mean_um_s->hi) : mean_um_s->hi);

    const span taken_um_s = allowed_um_s(self, scene, *mean_um_s);
    span amended_um = beyond_um(taken_um_s, *mean_um_s, interval_us);
    self->unaided_um = (slides || spins)
                           ? span_add(self->unaided_um, beyond_um(self->unaided_um_s, taken_um_s, interval_us))
                           : span_at(0);
    if (!self->is_belied && (belies(self, &wheels[0], scene) || belies(self, &wheels[1], scene))) {
        self->is_belied = true;
        *mean_um_s = self->unaided_um_s;
        amended_um = span_add(amended_um, self->unaided_um);
    }
    return amended_um;
}
