/* The wires between the onboard I/O board and the stimulus board. Each has the same pin on both.
 * docs/bench.md has the table. */
#ifndef AVR_PINS_H
#define AVR_PINS_H

/* Port D, D2 to D5: channels A and B of wheel sensor 1, then of sensor 2. */
#define PINS_WHEELS_SHIFT 2U
#define PINS_WHEELS 0x3CU

/* Port B, D8 to D10: a shift line, with telegrams of this many bytes. */
#define PINS_TELEGRAM_BYTES 4U

/* Port C, A0 to A2: a shift line, with traction and then service brake. */
#define PINS_DEMAND_BYTES 2U

/* Port C, A3: high releases the emergency brake. */
#define PINS_RELEASE 0x08U

/* Port B, D13: the board's LED. */
#define PINS_LED 0x20U

#endif
