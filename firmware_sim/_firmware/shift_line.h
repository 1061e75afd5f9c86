/* A word over three wires, at whatever pace the sender can keep.
 *
 * The strobe rises. Then each change of the clock carries one bit of the data wire, the highest
 * first: the word, and a check byte. The strobe falls. Telegrams reach the I/O board in this way,
 * and its traction and brake demands leave it.
 */
#ifndef FIRMWARE_SHIFT_LINE_H
#define FIRMWARE_SHIFT_LINE_H

#include <stdbool.h>
#include <stdint.h>

#define SHIFT_STROBE 1U
#define SHIFT_CLOCK 2U
#define SHIFT_DATA 4U
#define SHIFT_WIRES 7U

/* The receiver's interrupt must run within this time of a change. */
#define SHIFT_STEP_US 100U

#define SHIFT_MOST_BYTES 5U

/* All zero is idle, for a sender and for a receiver. */
typedef struct {
    uint8_t bytes[SHIFT_MOST_BYTES];
    uint8_t length; /* a sender's, in bits, or 0 if it is idle */
    uint8_t bit;
    uint8_t wires;
} shift_line;

typedef enum { SHIFT_NOTHING, SHIFT_BEGUN, SHIFT_ENDED } shift_event;

/* Loads a word of up to four bytes. The caller raises the strobe, and then keeps stepping. */
void shift_load(shift_line *line, uint32_t word, uint8_t bytes);

/* The wires' next levels. After the last step, line->length is 0. */
uint8_t shift_step(shift_line *line);

/* Takes the wires' levels after a change. */
shift_event shift_listen(shift_line *line, uint8_t wires);

/* After SHIFT_ENDED: false if the word was not of that many bytes, or fails its check. */
bool shift_word(const shift_line *line, uint8_t bytes, uint32_t *word);

#endif
