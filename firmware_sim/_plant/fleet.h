/* All the trains on the track, stepped in one call. */
#ifndef PLANT_FLEET_H
#define PLANT_FLEET_H

#include "firmware_sim/_plant/motion.h"
#include "firmware_sim/_plant/sensors.h"

enum { FLEET_BRAKE_NONE, FLEET_BRAKE_SERVICE, FLEET_BRAKE_EMERGENCY };

typedef struct {
    motion motion;
    sensors sensors;
    host_board *board;

    motion *left_behind; /* its rear part, once it has parted; or NULL */
    int64_t unnoticed_us; /* for which its integrity line has yet to stay closed after that */
} fleet_train;

/* One train at one moment, for the monitor and the recording. */
typedef struct {
    double front_m;
    float speed_mps;
    float wheel_kw;
    uint32_t count[BOARD_SENSORS]; /* these two as the board has them */
    uint32_t balise;
    uint8_t brake; /* these three as the board outputs them */
    uint8_t traction;
    uint8_t service_brake;
    uint8_t spare[1];
} fleet_truth;

/* Writes down how each train stands now, then moves them all on by one cycle. */
void fleet_step(fleet_train *const *trains, int32_t count, uint32_t cycle_us, fleet_truth *truth);

#endif
