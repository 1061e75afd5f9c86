/* Reads frames for Python, which would be slow to hand over one byte at a time. */
#ifndef HAL_FRAMES_H
#define HAL_FRAMES_H

#include <stddef.h>

#include "hal/serial/frame.h"

/* Takes bytes, from `from` on, up to the end of a good frame. Returns the place after that frame,
 * or 0 if they ran out first. */
size_t frames_next(frame_reader *reader, const uint8_t *data, size_t from, size_t length);

#endif
