/* The kinds of frame on a serial link. */
#ifndef HAL_KINDS_H
#define HAL_KINDS_H

#define KIND_STATUS 1U
#define KIND_COMMAND 2U
#define KIND_IDENTIFY 3U
#define KIND_IDENTITY 4U
#define KIND_LINES 5U
#define KIND_SET_LINES 6U
#define KIND_SEGMENT 7U
#define KIND_PLAYED 8U
#define KIND_RADIO_PART 9U
#define KIND_RADIO_END 10U

#endif
