#include "hal/serial/frames.h"

size_t frames_next(frame_reader *reader, const uint8_t *data, size_t from, size_t length)
{
    size_t at = from;
    bool found = false;
    while (!found && (at < length)) {
        found = frame_read(reader, data[at]);
        at++;
    }
    return found ? at : 0U;
}
