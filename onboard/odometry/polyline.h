/* A curve of straight pieces, flat beyond its ends. */
#ifndef ODOMETRY_POLYLINE_H
#define ODOMETRY_POLYLINE_H

#include "onboard/span.h"

typedef struct {
    const int32_t *x; /* strictly ascending */
    const int32_t *y;
    int32_t points; /* at least one */
} polyline;

/* Every value that the curve takes over a range of x. */
span polyline_range(const polyline *line, span x);

#endif
