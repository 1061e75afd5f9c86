#include "firmware_sim/_firmware/lines_core.h"

#include "hal/serial/bytes.h"
#include "hal/serial/kinds.h"

#define CLOCK_BYTES 4U

void lines_core_receive(lines_core *core, const frame_reader *frame, uint32_t now_us)
{
    if ((frame->kind == KIND_SET_LINES) && (frame->length == (CLOCK_BYTES + core->banks)) &&
        lease_renew(&core->command, bytes_get_u32(frame->payload), now_us)) {
        for (uint8_t bank = 0U; bank < core->banks; bank++) {
            core->outputs[bank] = frame->payload[CLOCK_BYTES + bank];
        }
    }
}

void lines_core_tick(lines_core *core, const uint8_t *inputs, uint32_t now_us)
{
    const bool has_run_out = lease_expires(&core->command, now_us);
    for (uint8_t bank = 0U; bank < core->banks; bank++) {
        core->been_low[bank] |= (uint8_t)~inputs[bank];
        if (has_run_out) {
            core->outputs[bank] = 0U;
        }
    }
}

uint8_t lines_core_status(lines_core *core, frame_writer *writer, uint32_t now_us)
{
    uint8_t payload[FRAME_MAX_PAYLOAD] = {0};
    bytes_put_u32(payload, now_us);
    for (uint8_t bank = 0U; bank < core->banks; bank++) {
        payload[CLOCK_BYTES + bank] = (uint8_t)~core->been_low[bank];
        payload[CLOCK_BYTES + core->banks + bank] = core->outputs[bank];
        core->been_low[bank] = 0U;
    }
    return frame_write(writer, KIND_LINES, payload, (uint8_t)(CLOCK_BYTES + (2U * core->banks)));
}
