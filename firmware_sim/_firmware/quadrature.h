/* Counts every edge of a two-channel wheel sensor, with its direction. */
#ifndef FIRMWARE_QUADRATURE_H
#define FIRMWARE_QUADRATURE_H

#include "hal/serial/board_wire.h"

/* `levels` holds channel A in bit 0 and channel B in bit 1. Forward runs 0, 1, 3, 2. */
static inline void quadrature_count(board_sensor *sensor, uint8_t before, uint8_t levels,
                                    uint32_t now_us)
{
    /* A change of both channels at once has no direction, and is not counted. */
    static const int8_t step[4][4] = {
        {0, 1, -1, 0},
        {-1, 0, 0, 1},
        {1, 0, 0, -1},
        {0, -1, 1, 0},
    };
    const int32_t edges = step[before & 3U][levels & 3U];
    if (edges != 0) {
        sensor->count += (uint32_t)edges;
        sensor->edge_us = now_us;
    }
}

#endif
