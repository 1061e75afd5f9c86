/* The one way in which wrapping clocks and counters are compared. */
#ifndef HAL_WRAP_H
#define HAL_WRAP_H

#include <stdint.h>

/* later - earlier, for two readings less than 2^31 apart. */
static inline int32_t wrap_since(uint32_t later, uint32_t earlier)
{
    const uint32_t forward = later - earlier;
    return (forward <= (uint32_t)INT32_MAX) ? (int32_t)forward
                                            : (-(int32_t)(UINT32_MAX - forward) - 1);
}

#endif
