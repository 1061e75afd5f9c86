/* What a moving train does to its board's pins: an edge per tooth flank, a telegram per balise. */
#ifndef PLANT_SENSORS_H
#define PLANT_SENSORS_H

#include <stdbool.h>
#include <stdint.h>

#include "firmware_sim/_firmware/host_port.h"

typedef struct {
    double gain;   /* 1, but for a scripted slip or slide */
    double roll;   /* the same for the rail's doing, in this step */
    bool is_free;  /* its axle is neither braked nor driven */
    bool dead;     /* its channels stay as they are */
    double phase;  /* in edges, from the last forward one: 0 to 1 */
    uint8_t flank; /* counts edges, for the channels' levels */
} sensors_wheel;

typedef struct {
    sensors_wheel wheel[BOARD_SENSORS];
    double edges_per_m;      /* by the true diameter */
    double worn_edges_per_m; /* what that is wearing toward */
    const double *balise_m; /* where this train detects each, ascending */
    const uint32_t *balise_id;
    int32_t balises;
    int32_t next_balise; /* the first one ahead of the antenna, which is at the front */
    bool antenna_blind;
} sensors;

/* Plays one step of motion, at even speed, into the board. Its clock stands at the step's start. */
void sensors_play(sensors *set, host_board *board, double from_m, double moved_m, uint32_t step_us);

#endif
