/* The messages between the onboard program and its I/O board. docs/protocol.md has the bytes. */
#ifndef HAL_BOARD_WIRE_H
#define HAL_BOARD_WIRE_H

#include "hal/serial/frame.h"

#define BOARD_SENSORS 2
#define BOARD_FULL_DEMAND 255

/* Outputs drop once the status that the last command answered is this old. */
#define BOARD_TIMEOUT_MS 500

/* The ceramic resonator of an Arduino keeps its clock within this. */
#define BOARD_CLOCK_TOLERANCE_PPM 5000

/* All zero is the safe state: no traction, and the emergency brake applied. */
typedef struct {
    uint8_t traction;
    uint8_t service_brake;
    bool emergency_released;
} board_outputs;

typedef struct {
    uint32_t count;   /* edges, up when the train moves forward; wraps */
    uint32_t edge_us; /* the time of the last one */
} board_sensor;

/* The last telegram read. Every status repeats it, so a lost frame does not lose it. */
typedef struct {
    uint8_t number; /* telegrams read so far; wraps */
    uint32_t balise;
    uint32_t count[BOARD_SENSORS]; /* as they stood when it was read */
} board_telegram;

typedef struct {
    uint32_t time_us; /* the board's clock; wraps */
    board_sensor sensor[BOARD_SENSORS];
    board_telegram telegram;
    board_outputs outputs;
    uint8_t changes;      /* of the outputs, so far; wraps */
    uint32_t changed_us;  /* the time of the last one */
    bool never_commanded; /* since the board's reset */
    bool parted;          /* the train's integrity line is open */
} board_status;

typedef struct {
    uint32_t answers_us; /* time_us of the status on which it was decided */
    board_outputs outputs;
} board_command;

/* Each of these puts a frame in writer->wire and returns its length. */
uint8_t board_write_status(frame_writer *writer, const board_status *status);
uint8_t board_write_command(frame_writer *writer, const board_command *command);

/* Each of these is false, and changes nothing, if the reader's last frame is something else. */
bool board_read_status(const frame_reader *reader, board_status *status);
bool board_read_command(const frame_reader *reader, board_command *command);

#endif
