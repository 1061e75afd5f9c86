#include "onboard/odometry/polyline.h"

#include "onboard/span_math.h"

/* The last point at or before x, or else the first. */
static int32_t point_before(const polyline *line, int64_t x)
{
    int32_t low = 0;
    int32_t high = line->points;
    while ((high - low) > 1) {
        const int32_t middle = low + ((high - low) / 2);
        if (line->x[middle] <= x) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static span value_at(const polyline *line, int32_t point, int64_t x)
{
    const int64_t y = line->y[point];
    if (((point + 1) == line->points) || (x <= line->x[point]) || (line->y[point + 1] == y)) {
        return span_at(y);
    }
    const int64_t run = (int64_t)line->x[point + 1] - line->x[point];
    const int64_t rise = div_down((line->y[point + 1] - y) * (x - line->x[point]), run);
    return span_of(y + rise, y + rise + 1);
}

span polyline_range(const polyline *line, span x)
{
    int32_t point = point_before(line, x.lo);
    span range = value_at(line, point, x.lo);
    while (((point + 1) < line->points) && (line->x[point + 1] <= x.hi)) {
        point++;
        range = span_hull(range, span_at(line->y[point]));
    }
    return span_hull(range, value_at(line, point, x.hi));
}
