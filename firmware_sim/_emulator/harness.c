/* Runs ATmega328P images in simavr, wired together, in steps that its parent orders.
 *
 *     harness IMAGE.bin [IMAGE.bin] -- WIRE...
 *
 * A wire "1D2>0D2" leads from pin D2 of the second chip to that of the first. "0C3" alone is a
 * probe, whose changes are reported. A pin that is not driven is pulled low. Orders come on
 * standard input and answers go to standard output; _harness.py has their layout. simavr is under
 * the GPL, so this is a program of its own, which is built on the user's machine.
 */
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHIPS 2
#define PORTS 3 /* B, C and D */
#define MOST_WIRES 32
#define QUEUE 65536U

/* The chips take turns of this many cycles. Every wire delays by as much, so that a change never
 * arrives in its receiver's past, and the time between two changes is kept exactly. */
#define TURN_CYCLES 2048U

#define DDRB_AT 0x24
#define PORTB_AT 0x25
#define SPL_AT 0x5D
#define JUMP_TO_SELF 0xCFFF

enum { ACTION_NONE, ACTION_RESET, ACTION_HANG };

typedef struct {
    int chip, port, bit;
} pin;

typedef struct {
    pin from, to; /* to.chip is -1 for a probe */
} wire;

typedef struct {
    uint64_t cycle;
    uint32_t wire;
    uint32_t level;
} change;

typedef struct {
    avr_t *avr;
    uint64_t now; /* simavr's own count does not outlive every kind of reset */
    uint64_t limit;
    uint8_t driven[PORTS];
    uint8_t inputs[PORTS];
    change arriving[QUEUE];
    uint32_t arrived, taken;
    uint8_t to_uart[QUEUE], from_uart[QUEUE];
    uint32_t fed, offered, said;
    bool uart_full;
    uint16_t lowest_stack;
} chip;

static chip chips[CHIPS];
static int chip_count;
static wire wires[MOST_WIRES];
static uint32_t wire_count;
static change probed[QUEUE];
static uint32_t probe_count;

static void fail(const char *why)
{
    fprintf(stderr, "harness: %s\n", why);
    exit(EXIT_FAILURE);
}

static void on_uart(avr_irq_t *irq, uint32_t value, void *param)
{
    chip *self = param;
    if (irq->irq == UART_IRQ_OUTPUT) {
        self->from_uart[self->said++ % QUEUE] = (uint8_t)value;
    } else if (value != 0U) {
        self->uart_full = (irq->irq == UART_IRQ_OUT_XOFF);
    }
}

/* simavr is about to skip to its next timer. It must not skip past the next change on a wire. */
static void on_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    const chip *self = &chips[(avr == chips[0].avr) ? 0 : 1];
    if (cycles > self->limit) {
        avr->cycle -= cycles - self->limit;
    }
}

static void on_log(avr_t *avr, const int level, const char *format, va_list values)
{
    (void)avr;
    if (level == LOG_ERROR) {
        vfprintf(stderr, format, values);
    }
}

static avr_irq_t *uart_irq(chip *self, int which)
{
    return avr_io_getirq(self->avr, AVR_IOCTL_UART_GETIRQ('0'), which);
}

static void set_input(chip *self, int port, int bit, uint32_t level)
{
    self->inputs[port] = (uint8_t)((self->inputs[port] & ~(1U << bit)) | (level << bit));
    avr_raise_irq(avr_io_getirq(self->avr, (uint32_t)AVR_IOCTL_IOPORT_GETIRQ('B' + port), bit), level);
}

/* A reset makes simavr forget what is on its input pins, and how its UART was set up. */
static void after_reset(chip *self)
{
    uint32_t no_console_and_no_naps = 0U;
    avr_ioctl(self->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console_and_no_naps);
    self->uart_full = false;
    /* Or simavr would poll D2 and D3 in every cycle while they are low, even with INT0 and INT1 off. */
    avr_extint_set_strict_lvl_trig(self->avr, 0U, 0U);
    avr_extint_set_strict_lvl_trig(self->avr, 1U, 0U);
    for (int port = 0; port < PORTS; port++) {
        for (int bit = 0; bit < 8; bit++) {
            if ((self->inputs[port] >> bit) & 1) {
                set_input(self, port, bit, 0U);
                set_input(self, port, bit, 1U);
            }
        }
    }
}

static void pass_on(chip *self, int port, uint8_t levels)
{
    const unsigned changed = levels ^ self->driven[port];
    self->driven[port] = levels;
    for (uint32_t i = 0U; i < wire_count; i++) {
        const pin from = wires[i].from;
        if ((&chips[from.chip] == self) && (from.port == port) && ((changed >> from.bit) & 1U)) {
            const uint32_t level = (uint32_t)(levels >> from.bit) & 1U;
            if (wires[i].to.chip < 0) {
                probed[probe_count++ % QUEUE] = (change){self->now, i, level};
            } else {
                chip *other = &chips[wires[i].to.chip];
                other->arriving[other->arrived++ % QUEUE] = (change){self->now + TURN_CYCLES, i, level};
            }
        }
    }
}

static void run_until(chip *self, uint64_t end)
{
    avr_t *avr = self->avr;
    while (self->now < end) {
        const avr_cycle_count_t before = avr->cycle;
        self->limit = end - self->now;
        const int state = avr_run(avr);
        if ((state == cpu_Done) || (state == cpu_Crashed)) {
            fail("the firmware has crashed");
        }
        self->now += (avr->cycle > before) ? (avr->cycle - before) : 1U;
        if (avr->pc == 0U) {
            after_reset(self);
        }
        for (int port = 0; port < PORTS; port++) {
            const uint8_t levels = avr->data[PORTB_AT + 3 * port] & avr->data[DDRB_AT + 3 * port];
            if (levels != self->driven[port]) {
                pass_on(self, port, levels);
            }
        }
        /* The two halves of the pointer are written apart, with interrupts off. */
        const uint16_t stack = (uint16_t)(avr->data[SPL_AT] | (avr->data[SPL_AT + 1] << 8));
        if ((stack < self->lowest_stack) && (avr->sreg[S_I] || avr->interrupts.running_ptr > 0U) &&
            (avr->interrupt_state >= 0)) {
            self->lowest_stack = stack;
        }
    }
}

static void take_turn(chip *self, uint64_t end)
{
    while (!self->uart_full && (self->fed != self->offered)) {
        avr_raise_irq(uart_irq(self, UART_IRQ_INPUT), self->to_uart[self->fed++ % QUEUE]);
    }
    while ((self->taken != self->arrived) && (self->arriving[self->taken % QUEUE].cycle <= end)) {
        const change next = self->arriving[self->taken++ % QUEUE];
        run_until(self, next.cycle);
        set_input(self, wires[next.wire].to.port, wires[next.wire].to.bit, next.level);
    }
    run_until(self, end);
}

static void load(chip *self, const char *file)
{
    static uint8_t image[32768];
    FILE *stream = fopen(file, "rb");
    self->avr = avr_make_mcu_by_name("atmega328p");
    if ((stream == NULL) || (self->avr == NULL)) {
        fail("cannot load the image");
    }
    avr_init(self->avr);
    self->avr->frequency = 16000000U;
    self->avr->sleep = on_sleep;
    avr_loadcode(self->avr, image, (uint32_t)fread(image, 1U, sizeof image, stream), 0U);
    fclose(stream);
    for (int which = UART_IRQ_OUTPUT; which <= UART_IRQ_OUT_XOFF; which++) {
        avr_irq_register_notify(uart_irq(self, which), on_uart, self);
    }
    self->lowest_stack = UINT16_MAX;
    after_reset(self);
}

static pin pin_from(const char *text)
{
    return (pin){text[0] - '0', text[1] - 'B', text[2] - '0'};
}

static void act(chip *self, uint32_t action)
{
    avr_t *avr = self->avr;
    if (action == ACTION_RESET) {
        avr_reset(avr);
        after_reset(self);
    } else if (action == ACTION_HANG) {
        avr->pc = avr->flashend - 1U;
        avr->flash[avr->pc] = JUMP_TO_SELF & 0xFF;
        avr->flash[avr->pc + 1U] = JUMP_TO_SELF >> 8;
        avr->state = cpu_Running;
    }
}

static bool obey_one_order(void)
{
    static uint64_t clock;
    struct {
        uint32_t cycles, action, bytes[CHIPS];
    } order;
    if (fread(&order, sizeof order, 1U, stdin) != 1U) {
        return false;
    }
    for (int i = 0; i < CHIPS; i++) {
        for (uint32_t n = 0U; n < order.bytes[i]; n++) {
            chips[i].to_uart[chips[i].offered++ % QUEUE] = (uint8_t)getchar();
        }
    }
    act(&chips[0], order.action);
    for (const uint64_t end = clock + order.cycles; clock < end;) {
        clock = ((end - clock) > TURN_CYCLES) ? (clock + TURN_CYCLES) : end;
        for (int i = 0; i < chip_count; i++) {
            take_turn(&chips[i], clock);
        }
    }
    if ((probe_count > QUEUE) || (chips[0].said > QUEUE) || (chips[1].said > QUEUE)) {
        fail("the step is too long for its answer");
    }
    const uint32_t head[] = {chips[0].said, chips[1].said, probe_count, chips[0].lowest_stack,
                             chips[1].lowest_stack};
    fwrite(head, sizeof head, 1U, stdout);
    for (int i = 0; i < CHIPS; i++) {
        fwrite(chips[i].from_uart, 1U, chips[i].said, stdout);
        chips[i].said = 0U;
    }
    fwrite(probed, sizeof probed[0], probe_count, stdout);
    probe_count = 0U;
    return fflush(stdout) == 0;
}

int main(int argc, char **argv)
{
    int at = 1;
    avr_global_logger_set(on_log);
    for (; (at < argc) && (chip_count < CHIPS) && (strcmp(argv[at], "--") != 0); at++) {
        load(&chips[chip_count++], argv[at]);
    }
    for (at++; (at < argc) && (wire_count < MOST_WIRES); at++) {
        const bool is_probe = strlen(argv[at]) == 3U;
        wires[wire_count++] = (wire){pin_from(argv[at]), is_probe ? (pin){-1, 0, 0} : pin_from(&argv[at][4])};
    }
    while (obey_one_order()) {
    }
    return EXIT_SUCCESS;
}
