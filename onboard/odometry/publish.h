/* Puts what odometry knows into the estimate, in millimetres. */
#ifndef ODOMETRY_PUBLISH_H
#define ODOMETRY_PUBLISH_H

#include "onboard/odometry/odometry.h"

void publish_motion(odometry *self);

/* After publish_motion. */
void publish_forces(odometry *self);

void publish_wheels(odometry *self);

#endif
