/* Inputs of which Eva knows nothing but their range. */
#ifndef CHECKS_ANY_H
#define CHECKS_ANY_H

#include <stdbool.h>
#include <stdint.h>

static volatile uint8_t any_u8;
static volatile uint32_t any_u32;
static volatile int64_t any_i64;

static inline bool any_bool(void)
{
    return any_u8 != 0U;
}

static inline int64_t any_within(int64_t lo, int64_t hi)
{
    const int64_t value = any_i64;
    if (value < lo) {
        return lo;
    }
    if (value > hi) {
        return hi;
    }
    return value;
}

#endif
