/* The firmware cores and the framing, with a 16-bit int: from reset, any events in any order, with
 * any bytes and any times, for ever. */
#include "checks/vital/eva/any.h"
#include "firmware_sim/_firmware/io_core.h"
#include "firmware_sim/_firmware/lines_core.h"
#include "firmware_sim/_firmware/shift_line.h"
#include "hal/serial/board_link.h"
#include "hal/serial/frames.h"

_Static_assert(sizeof(int) == 2, "the firmware is analysed with the int of an AVR");

/* By induction: a reader starts with none, and from any number up to this it ends with no more. */
#define MOST_HELD (FRAME_MAX_BODY + 1)

static frame_reader reader;
static frame_writer writer;
static io_core onboard;
static lines_core wayside;
static shift_line listener;
static board_link program;

static void take_a_byte(void)
{
    reader.held = (uint8_t)any_within(0, MOST_HELD);
    if (frame_read(&reader, any_u8)) {
        io_core_receive(&onboard, &reader, any_u32);
        lines_core_receive(&wayside, &reader, any_u32);
        (void)identity_is_request(&reader);
    }
    //@ assert reader.held <= MOST_HELD;
}

static void write_a_frame(void)
{
    uint8_t payload[FRAME_MAX_PAYLOAD];
    //@ loop unroll FRAME_MAX_PAYLOAD;
    for (int i = 0; i < FRAME_MAX_PAYLOAD; i++) {
        payload[i] = any_u8;
    }
    (void)frame_write(&writer, any_u8, payload, any_u8);
}

/* A sender is stepped only until it is idle. */
static void send_a_word(void)
{
    shift_line sender = {0};
    const uint8_t bytes = (uint8_t)any_within(0, SHIFT_MOST_BYTES - 1U);
    //@ split bytes;
    shift_load(&sender, any_u32, bytes);
    //@ loop unroll 8 * SHIFT_MOST_BYTES + 1;
    while (sender.length != 0U) {
        (void)shift_step(&sender);
    }
    //@ merge bytes;
}

static void hear_a_change(void)
{
    uint32_t word;
    (void)shift_listen(&listener, any_u8);
    (void)shift_word(&listener, (uint8_t)any_within(0, SHIFT_MOST_BYTES - 1U), &word);
}

static void sample_the_lines(void)
{
    uint8_t inputs[LINES_MOST_BANKS];
    //@ loop unroll LINES_MOST_BANKS;
    for (int i = 0; i < LINES_MOST_BANKS; i++) {
        inputs[i] = any_u8;
    }
    lines_core_tick(&wayside, inputs, any_u32);
}

static void run_the_program(void)
{
    const uint8_t bytes[2] = {any_u8, any_u8};
    program.reader.held = (uint8_t)any_within(0, MOST_HELD);
    (void)board_link_receive(&program, bytes, sizeof bytes);
    (void)frames_next(&program.reader, bytes, any_u8, sizeof bytes);
    //@ assert program.reader.held <= MOST_HELD;
    (void)board_link_command(&program, any_u8, any_u8, any_bool());
    (void)identity_write_request(&program.writer);
}

int main(void)
{
    io_core_reset(&onboard, any_u8, any_u8, any_u32);
    wayside.banks = (uint8_t)any_within(1, LINES_MOST_BANKS);
    for (;;) {
        switch (any_u8) {
        case 0: take_a_byte(); break;
        case 1: write_a_frame(); break;
        case 2: send_a_word(); break;
        case 3: hear_a_change(); break;
        case 4: run_the_program(); break;
        case 5: io_core_edge(&onboard, (uint8_t)any_within(0, 1), any_u8, any_u32); break;
        case 6: io_core_latch(&onboard); break;
        case 7: io_core_telegram(&onboard, any_u32); break;
        case 8: io_core_tick(&onboard, any_u32); break;
        case 9: io_core_sample(&onboard, any_u32); break;
        case 10: sample_the_lines(); break;
        case 11: (void)lines_core_status(&wayside, &writer, any_u32); break;
        case 12: (void)board_write_status(&writer, &onboard.status); break;
        case 13: (void)identity_write(&writer, any_u8, any_u32); break;
        case 14: io_core_integrity(&onboard, any_bool()); break;
        default: io_core_reset(&onboard, any_u8, any_u8, any_u32); break;
        }
    }
}
