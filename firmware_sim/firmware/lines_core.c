#include "firmware_sim/firmware/lines_core.h"

#include "hal/_serial/bytes.h"
#include "hal/_serial/kinds.h"

#define COMMAND_BYTES 5U
#define STATUS_BYTES 6U

void lines_core_receive(lines_core *core, const frame_reader *frame, uint32_t now_us)
{
    if ((frame->kind == KIND_SET_LINES) && (frame->length == COMMAND_BYTES) &&
        lease_renew(&core->command, bytes_get_u32(frame->payload), now_us)) {
        core->outputs = frame->payload[4];
    }
}

void lines_core_tick(lines_core *core, uint8_t inputs, uint32_t now_us)
{
    core->been_low |= (uint8_t)~inputs;
    if (lease_expires(&core->command, now_us)) {
        core->outputs = 0U;
    }
}

uint8_t lines_core_status(lines_core *core, frame_writer *writer, uint32_t now_us)
{
    uint8_t payload[STATUS_BYTES];
    bytes_put_u32(payload, now_us);
    payload[4] = (uint8_t)~core->been_low;
    payload[5] = core->outputs;
    core->been_low = 0U;
    return frame_write(writer, KIND_LINES, payload, STATUS_BYTES);
}
