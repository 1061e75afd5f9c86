/* The contracts of polyline.c. What belongs inside its functions is in notes.toml. */
#include "checks/vital/wp/products.h"

#define MOST_Y 100000000

#include "onboard/odometry/polyline.c"

/*@ predicate line_in_range(polyline *line) =
        \valid_read(line) && line->points >= 1 &&
        \valid_read(line->x + (0 .. line->points - 1)) &&
        \valid_read(line->y + (0 .. line->points - 1)) &&
        (\forall integer i; 0 <= i < line->points ==> -MOST_Y <= line->y[i] <= MOST_Y); */

/*@ assigns \nothing; */
static inline span span_of(int64_t lo, int64_t hi);

/*@ assigns \nothing; */
static inline span span_at(int64_t value);

/*@ assigns \nothing; */
static inline span span_hull(span a, span b);

/*@ assigns \nothing; */
static inline int64_t min_of(int64_t a, int64_t b);

/*@ assigns \nothing; */
static inline int64_t max_of(int64_t a, int64_t b);

/*@ requires divisor > 0 && -0x1000000000000000 <= a <= 0x1000000000000000;
    assigns \nothing;
    ensures -0x1000000000000001 <= \result <= 0x1000000000000000; */
static inline int64_t div_down(int64_t a, int64_t divisor);

/*@ requires line_in_range(line);
    assigns \nothing;
    ensures 0 <= \result < line->points;
    ensures \result + 1 == line->points || x < line->x[\result + 1]; */
static int32_t point_before(const polyline *line, int64_t x);

/*@ requires line_in_range(line) && 0 <= point < line->points;
    requires point + 1 == line->points || x < line->x[point + 1];
    assigns \nothing; */
static span value_at(const polyline *line, int32_t point, int64_t x);

/*@ requires line_in_range(line);
    assigns \nothing; */
span polyline_range(const polyline *line, span x);
