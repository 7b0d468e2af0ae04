/* A plot's axis: logarithmic if its values span a wide range, and otherwise linear from 0. */
#ifndef TOOLS_LAB_AXIS_H
#define TOOLS_LAB_AXIS_H

#include <stdbool.h>
#include <stddef.h>

enum { AXIS_MAX_TICKS = 24 };

typedef struct {
    bool logarithmic;
    double low, high;
    size_t tick_count;
    double ticks[AXIS_MAX_TICKS];
} axis_t;

/* For values from `least` to `most`, both at least 1. */
axis_t axis_for(double least, double most);

/* From 0 at its low end to 1 at its high end. */
double axis_position(const axis_t *axis, double value);

typedef struct {
    char text[16];
} tick_label_t;

/* "500", "2k", "10M" */
tick_label_t axis_label(double tick);

#endif
