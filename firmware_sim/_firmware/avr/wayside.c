/* The wayside I/O board. Inputs 0 to 7 are D2 to D9. Outputs 0 to 7 are A0 to A5, D10 and D11. */
#include <stddef.h>

#include "firmware_sim/_firmware/avr/board.h"
#include "firmware_sim/_firmware/lines_core.h"
#include "hal/serial/identity.h"

#define OUTPUTS_ON_C 0x3FU
#define OUTPUTS_ON_B 0x0CU

int main(void)
{
    static lines_core core;
    uint32_t status_us = 0U;
    core.banks = 1U;
    DDRC = OUTPUTS_ON_C;
    DDRB = OUTPUTS_ON_B;
    board_start(IDENTITY_WAYSIDE);

    for (;;) {
        const frame_reader *frame = board_receive();
        const uint32_t now_us = board_now_us();
        if (frame != NULL) {
            lines_core_receive(&core, frame, now_us);
        }
        const uint8_t inputs = (uint8_t)((PIND >> 2) | (uint8_t)(PINB << 6));
        lines_core_tick(&core, &inputs, now_us);
        PORTC = core.outputs[0] & OUTPUTS_ON_C;
        PORTB = (uint8_t)(core.outputs[0] >> 4) & OUTPUTS_ON_B;
        if (board_is_due(&status_us, BOARD_STATUS_PERIOD_US, now_us)) {
            board_send(lines_core_status(&core, &board_writer, now_us));
        }
        board_yield(true);
    }
}
