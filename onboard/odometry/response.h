/* A best guess at how the train answers its traction and its service brake, learned as it runs.
 *
 * Driving goes by it, and so does the choice of when to brake gently. No bound rests on it.
 */
#ifndef ODOMETRY_RESPONSE_H
#define ODOMETRY_RESPONSE_H

#include <stdint.h>

typedef struct {
    int64_t pull_ppm;     /* the true rate of traction over the stated one: one over the load */
    int64_t strength_ppm; /* the same of the service brake, apart from the load */
} response;

/* Forces as the data sheet has them, and what the train has done under them. */
typedef struct {
    int64_t pull_mm_s2;
    int64_t brake_mm_s2;
    int64_t drag_mm_s2;
    int64_t gravity_mm_s2;
    int64_t gained_um_s;
    int64_t interval_us;
} response_lesson;

void response_start(response *self);

/* The true rate of the service brake over the stated one. */
int64_t response_brake_ppm(const response *self);

/* What it expects those forces to give a train that runs forward. */
int64_t response_expected_mm_s2(const response *self, const response_lesson *lesson);

void response_learn(response *self, const response_lesson *lesson);

#endif
