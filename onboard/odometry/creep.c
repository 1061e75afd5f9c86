#include "onboard/odometry/creep.h"

#include "onboard/span_math.h"

/* Creep is a share of the speed, or of this if that is more. For each m/s² that is asked, it is
 * no more than the first share while the rail gives under CREEP_SLIDING_PERCENT of its guarantee,
 * and no more than the second up to the whole of that. */
#define LEAST_PACE_UM_S 500000
#define SLIGHT_PPM_PER_M_S2 10000
#define HEAVY_PPM_PER_M_S2 33000

/* Protection against slide acts before the wheel is slower by both of these, and takes this long. */
#define PROTECTED_UM_S 850000
#define PROTECTED_PPM 180000
#define VENTING_US 300000

static int64_t share_of(int64_t speed_um_s, int64_t ppm)
{
    return div_up(max_of(size_of(speed_um_s), LEAST_PACE_UM_S) * ppm, MILLION);
}

static int64_t sliding_um_s2(const creep_load *load)
{
    return (load->rail_um_s2 * CREEP_SLIDING_PERCENT) / 100;
}

static int64_t creep_um_s(const creep_load *load, int64_t up_to_um_s2, int64_t ppm_per_m_s2)
{
    const int64_t ppm = div_up(min_of(load->demand_um_s2, up_to_um_s2) * ppm_per_m_s2, MILLION);
    return load->is_at_rest ? 0 : share_of(load->rim_um_s, ppm);
}

static int64_t slowed_um_s(const creep_load *load, int64_t speed_um_s, int64_t rate_um_s2)
{
    return speed_um_s + div_up((load->free_um_s2 - rate_um_s2) * load->since_us, MILLION);
}

void creep_start(creep *self, int64_t rim_um_s)
{
    *self = (creep){.unslid_um_s = rim_um_s};
}

int64_t creep_protected_um_s(int64_t rim_um_s)
{
    return max_of(PROTECTED_UM_S, share_of(rim_um_s, PROTECTED_PPM));
}

void creep_watch(creep *self, const creep_load *load)
{
    const int64_t heavy_um_s = creep_um_s(load, load->rail_um_s2, HEAVY_PPM_PER_M_S2);
    const int64_t protected_um_s = creep_protected_um_s(load->rim_um_s) +
                                   div_up(load->unseen_um_s * VENTING_US, 2 * max_of(load->since_us, 1));
    const int64_t near_um_s = slowed_um_s(load, self->unslid_um_s, sliding_um_s2(load)) - load->rim_um_s;
    const int64_t beyond_um_s = slowed_um_s(load, self->unslid_um_s, load->rail_um_s2) - load->rim_um_s;
    /* What is hidden grows only while that much is asked. */
    const int64_t most_um_s = creep_may_let_go(load) ? protected_um_s : self->hidden_um_s;
    self->slight_um_s = creep_um_s(load, sliding_um_s2(load), SLIGHT_PPM_PER_M_S2);
    self->hidden_um_s =
        max_of(self->slight_um_s, min_of(max_of(min_of(near_um_s, heavy_um_s), beyond_um_s), most_um_s));
    self->unslid_um_s = load->rim_um_s + self->hidden_um_s;
}

bool creep_may_let_go(const creep_load *load)
{
    return load->demand_um_s2 > sliding_um_s2(load);
}

int64_t creep_sliding_um_s(const creep_load *load, int64_t before_um_s, bool is_locked)
{
    const int64_t rate_um_s2 = is_locked ? load->rail_um_s2 : sliding_um_s2(load);
    return slowed_um_s(load, before_um_s, creep_may_let_go(load) ? rate_um_s2 : 0);
}
