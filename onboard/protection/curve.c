#include "onboard/protection/curve.h"

#include "onboard/span_math.h"

#define NO_TARGET_MM2_S2 (INT64_MAX / 2)

/* An approach, with what does not depend on the speed looked up. */
typedef struct {
    const curve_approach *approach;
    int32_t first_cell;
    int64_t stop_shed_mm2_s2;
    int64_t pull_gain_mm_s;
    int64_t pull_run_mm;
    int64_t credit_mm_s2;
} outlook;

static int32_t cell_at(const curve *self, int64_t front_mm)
{
    int32_t low = 0;
    int32_t high = self->count;
    while ((high - low) > 1) {
        const int32_t middle = low + ((high - low) / 2);
        if (self->cells[middle].from_mm <= front_mm) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static int64_t shed_mm2_s2(const curve_cell *cell, int64_t front_mm)
{
    return cell->shed_mm2_s2 + (2 * (int64_t)cell->decel_mm_s2 * (front_mm - cell->from_mm));
}

/* The distance that an acceleration adds by `until_ms`, when it acts for the first `for_ms`. */
static int64_t added_run_mm(int64_t accel_mm_s2, int64_t for_ms, int64_t until_ms)
{
    return div_up(accel_mm_s2 * for_ms * ((2 * until_ms) - for_ms), 2 * MILLION);
}

/* What a brake that is already on counts for, against a fall. */
static int64_t credited_mm_s2(const curve *self, int64_t brake_mm_s2)
{
    const int64_t on = min_of(max_of(brake_mm_s2, 0), self->full_brake_mm_s2);
    const int64_t to_come = self->full_brake_mm_s2 - on;
    return max_of(on - div_up(on * to_come * self->shortfall, 2 * MILLION), 0);
}

static outlook look(const curve *self, const curve_approach *approach)
{
    const int64_t ordered = approach->ordered_mm_s2;
    const int64_t withdrawn = max_of(approach->pull_mm_s2 - ordered, 0);
    const curve_cell *at_stop = &self->cells[cell_at(self, approach->stop_limit_mm)];
    return (outlook){
        .approach = approach,
        .first_cell = cell_at(self, approach->front_min_mm),
        .stop_shed_mm2_s2 = shed_mm2_s2(at_stop, approach->stop_limit_mm),
        .pull_gain_mm_s =
            div_up((ordered * self->runaway_ms) + (withdrawn * self->cutoff_ms), THOUSAND),
        .pull_run_mm = added_run_mm(ordered, self->runaway_ms, self->unbraked_ms) +
                       added_run_mm(withdrawn, self->cutoff_ms, self->unbraked_ms),
        .credit_mm_s2 = credited_mm_s2(self, approach->brake_mm_s2),
    };
}

static curve_miss check(const curve *self, const outlook *view, int64_t speed_mm_s)
{
    /* Where the front is when the brake is on. Each cell on the way may have a steeper fall,
     * which carries it further still. */
    const int64_t level_mm = view->approach->front_max_mm + view->pull_run_mm +
                             div_up(speed_mm_s * (self->unbraked_ms + self->lead_ms), THOUSAND);
    int64_t braked_mm = level_mm;
    int64_t fall_mm_s2 = 0;
    int64_t limit_mm_s = INT32_MAX;
    int32_t next = view->first_cell;
    do {
        fall_mm_s2 = max_of(fall_mm_s2, self->cells[next].fall_mm_s2 - view->credit_mm_s2);
        limit_mm_s = min_of(limit_mm_s, self->cells[next].limit_mm_s);
        braked_mm = level_mm + added_run_mm(fall_mm_s2, self->unbraked_ms, self->unbraked_ms);
        next++;
    } while ((next < self->count) && (self->cells[next].from_mm <= braked_mm));

    const curve_cell *cell = &self->cells[next - 1];
    const int64_t peak_mm_s =
        speed_mm_s + view->pull_gain_mm_s + div_up(fall_mm_s2 * self->unbraked_ms, THOUSAND);
    const int64_t energy_mm2_s2 = (peak_mm_s * peak_mm_s) + shed_mm2_s2(cell, braked_mm);
    if (energy_mm2_s2 > view->stop_shed_mm2_s2) {
        return CURVE_STOP_LIMIT;
    }
    const bool too_fast = (speed_mm_s > (limit_mm_s + self->tolerance_mm_s)) ||
                          (peak_mm_s > (limit_mm_s + self->allowance_mm_s)) ||
                          (energy_mm2_s2 > cell->hardest_mm2_s2);
    return too_fast ? CURVE_SPEED_LIMIT : CURVE_MET;
}

void curve_build(curve *self)
{
    curve_cell *cells = self->cells;
    cells[0].shed_mm2_s2 = 0;
    for (int32_t i = 1; i < self->count; i++) {
        cells[i].shed_mm2_s2 = shed_mm2_s2(&cells[i - 1], cells[i].from_mm);
    }
    int64_t hardest_mm2_s2 = NO_TARGET_MM2_S2;
    for (int32_t i = self->count - 1; i >= 0; i--) {
        const int64_t most_mm_s = (int64_t)cells[i].limit_mm_s + self->allowance_mm_s;
        cells[i].hardest_mm2_s2 = hardest_mm2_s2;
        hardest_mm2_s2 = min_of(hardest_mm2_s2, (most_mm_s * most_mm_s) + cells[i].shed_mm2_s2);
    }
}

curve_miss curve_check(const curve *self, const curve_approach *approach, int32_t speed_mm_s)
{
    const outlook view = look(self, approach);
    return check(self, &view, max_of(speed_mm_s, 0));
}

int32_t curve_speed_mm_s(const curve *self, const curve_approach *approach)
{
    const outlook view = look(self, approach);
    int32_t met = 0;
    int32_t missed = self->cells[view.first_cell].limit_mm_s + self->tolerance_mm_s + 1;
    int32_t trial = missed - 1; /* most of the time the limit here is all that counts */
    while ((missed - met) > 1) {
        if (check(self, &view, trial) == CURVE_MET) {
            met = trial;
        } else {
            missed = trial;
        }
        trial = met + ((missed - met) / 2);
    }
    return met;
}
