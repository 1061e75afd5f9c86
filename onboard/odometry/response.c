#include "onboard/odometry/response.h"

#include "onboard/span_math.h"

/* An error is made good with this time constant, at efforts well above the second figure. */
#define LEARNING_US 1000000
#define FAINT_MM_S2 60

/* Resistance is known too roughly to learn anything from an effort of under so many times that. */
#define CLEAR_OF_DRAG 3

#define LEAST_PULL_PPM 750000
#define MOST_PULL_PPM 1470000
#define LEAST_STRENGTH_PPM 750000
#define MOST_STRENGTH_PPM 1600000

void response_start(response *self)
{
    *self = (response){MILLION, MILLION};
}

int64_t response_brake_ppm(const response *self)
{
    return (self->pull_ppm * self->strength_ppm) / MILLION;
}

int64_t response_expected_mm_s2(const response *self, const response_lesson *lesson)
{
    const int64_t effort_mm_s2 =
        ((lesson->pull_mm_s2 * self->pull_ppm) - (lesson->brake_mm_s2 * response_brake_ppm(self))) / MILLION;
    return (effort_mm_s2 + lesson->gravity_mm_s2) - lesson->drag_mm_s2;
}

/* Normalised least mean squares: each force takes the blame for the error by its share. But a train
 * that pulls against its brake learns nothing of its load: a strong brake would pass for a heavy one. */
void response_learn(response *self, const response_lesson *lesson)
{
    const int64_t pull_mm_s2 = lesson->pull_mm_s2;
    const int64_t brake_mm_s2 = lesson->brake_mm_s2;
    if ((pull_mm_s2 + brake_mm_s2) > (CLEAR_OF_DRAG * lesson->drag_mm_s2)) {
        const int64_t error_um_s =
            lesson->gained_um_s - ((response_expected_mm_s2(self, lesson) * lesson->interval_us) / THOUSAND);
        const int64_t weight = (pull_mm_s2 * pull_mm_s2) + (brake_mm_s2 * brake_mm_s2) + (FAINT_MM_S2 * FAINT_MM_S2);
        const int64_t blame = (error_um_s * THOUSAND * MILLION) / LEARNING_US;
        if (brake_mm_s2 < FAINT_MM_S2) {
            self->pull_ppm =
                span_clamp(span_of(LEAST_PULL_PPM, MOST_PULL_PPM), self->pull_ppm + ((blame * pull_mm_s2) / weight));
        }
        self->strength_ppm = span_clamp(span_of(LEAST_STRENGTH_PPM, MOST_STRENGTH_PPM),
                                        self->strength_ppm - ((blame * brake_mm_s2) / weight));
    }
}
