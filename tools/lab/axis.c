#include "tools/lab/axis.h"

#include "common/alloc.h"

#include <math.h>

static const double WIDE_RANGE = 12, MARGIN = 1.25, LINEAR_TICKS = 6, RANGE_FOR_DECADES = 2000;

/* 1, 2, 5, 10, 20, ... */
static double round_number(unsigned index) {
    static const double leading[] = {1, 2, 5};
    unsigned zeros = index / 3;
    return leading[index % 3] * pow(10, zeros);
}

static axis_t linear_axis(double most) {
    unsigned index = 0;
    while (round_number(index) * LINEAR_TICKS < most) index++;
    double step = round_number(index);
    axis_t axis = {.high = step * ceil(most / step)};
    for (; step * (double)axis.tick_count <= axis.high; axis.tick_count++)
        axis.ticks[axis.tick_count] = step * (double)axis.tick_count;
    return axis;
}

axis_t axis_for(double least, double most) {
    if (most < least * WIDE_RANGE) return linear_axis(most);
    axis_t axis = {true, least / MARGIN, most * MARGIN};
    unsigned stride = most > least * RANGE_FOR_DECADES ? 3 : 1;
    for (unsigned i = 0; round_number(i) <= axis.high && axis.tick_count < AXIS_MAX_TICKS;
         i += stride)
        if (round_number(i) >= axis.low) axis.ticks[axis.tick_count++] = round_number(i);
    return axis;
}

double axis_position(const axis_t *axis, double value) {
    if (!axis->logarithmic) return value / axis->high;
    return log(value / axis->low) / log(axis->high / axis->low);
}

tick_label_t axis_label(double tick) {
    static const char *const suffixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t thousands = 0;
    for (; tick >= 1000 && thousands + 1 < COUNT_OF(suffixes); thousands++) tick /= 1000;
    tick_label_t label;
    snprintf(label.text, sizeof label.text, "%.4g%s", tick, suffixes[thousands]);
    return label;
}
