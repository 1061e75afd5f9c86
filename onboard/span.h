/* A quantity known to lie between two bounds, both included. */
#ifndef ONBOARD_SPAN_H
#define ONBOARD_SPAN_H

#include <stdint.h>

typedef struct {
    int64_t lo;
    int64_t hi;
} span;

#endif
