#include "firmware_sim/_plant/sensors.h"

#include <math.h>

/* A wheel changes its size only by rolling: 0.2 % in a kilometre, far faster than any real one. */
#define WEAR_PER_M 2e-6
/* Of one tooth, over both channels. */
#define FLANKS 4

/* A part of a step: how far the train moves in it, and when it starts and ends. */
typedef struct {
    double moved_m;
    double from_us;
    double to_us;
} part;

/* Edges that are evenly spaced, on their way to one sensor's pins. */
typedef struct {
    host_board *board;
    uint8_t sensor;
    double at_us;
    double period_us;
} pulses;

static inline void play_edge(pulses *run, uint8_t flank)
{
    static const uint8_t levels[FLANKS] = {0U, 1U, 3U, 2U};
    io_core_edge(&run->board->core, run->sensor, levels[flank % FLANKS],
                 run->board->now_us + (uint32_t)run->at_us);
    run->at_us += run->period_us;
}

/* Returns the flank that is reached. The levels of a whole tooth are constants, which lets the
 * compiler work most of the firmware's decoding out beforehand. */
static uint8_t play_edges(pulses run, uint8_t flank, int32_t edges)
{
    for (; edges < 0; edges++) {
        play_edge(&run, --flank);
    }
    for (; edges > 0 && flank % FLANKS != 0U; edges--) {
        play_edge(&run, ++flank);
    }
    for (; edges >= FLANKS; edges -= FLANKS) {
        for (uint8_t next = 1U; next <= FLANKS; next++) {
            play_edge(&run, next);
        }
    }
    for (; edges > 0; edges--) {
        play_edge(&run, ++flank);
    }
    return flank;
}

static void turn(sensors *set, uint8_t sensor, host_board *board, part over)
{
    sensors_wheel *wheel = &set->wheel[sensor];
    const double edges = over.moved_m * set->edges_per_m * wheel->gain * wheel->roll;
    if (wheel->dead || edges == 0.0) {
        return;
    }

    const double end = wheel->phase + edges;
    int32_t passed = (int32_t)end;
    if (end < passed) {
        passed--;
    }
    const double period_us = (over.to_us - over.from_us) / fabs(edges);
    const double first_us = over.from_us + period_us * (edges > 0.0 ? 1.0 - wheel->phase : wheel->phase);
    wheel->flank = play_edges((pulses){board, sensor, first_us, period_us}, wheel->flank, passed);
    wheel->phase = end - passed;
}

static void turn_both(sensors *set, host_board *board, part over)
{
    for (uint8_t sensor = 0U; sensor < BOARD_SENSORS; sensor++) {
        turn(set, sensor, board, over);
    }
}

/* The balise that the antenna passes next on its way to `to_m`, or -1. */
static int32_t pass_balise(sensors *set, double to_m)
{
    if (set->next_balise < set->balises && set->balise_m[set->next_balise] <= to_m) {
        return set->next_balise++;
    }
    if (set->next_balise > 0 && set->balise_m[set->next_balise - 1] > to_m) {
        return --set->next_balise;
    }
    return -1;
}

void sensors_play(sensors *set, host_board *board, double from_m, double moved_m, uint32_t step_us)
{
    const double to_m = from_m + moved_m;
    double at_m = from_m;
    double at_us = 0.0;
    for (int32_t i = pass_balise(set, to_m); i >= 0; i = pass_balise(set, to_m)) {
        const double balise_us = step_us * (set->balise_m[i] - from_m) / moved_m;
        turn_both(set, board, (part){set->balise_m[i] - at_m, at_us, balise_us});
        if (!set->antenna_blind) {
            io_core_latch(&board->core);
            io_core_telegram(&board->core, set->balise_id[i]);
        }
        at_m = set->balise_m[i];
        at_us = balise_us;
    }
    turn_both(set, board, (part){to_m - at_m, at_us, step_us});
    if (set->edges_per_m != set->worn_edges_per_m) {
        const double most = set->edges_per_m * WEAR_PER_M * fabs(moved_m);
        set->edges_per_m =
            fmin(fmax(set->worn_edges_per_m, set->edges_per_m - most), set->edges_per_m + most);
    }
}
