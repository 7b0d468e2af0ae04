/* A sweep's rounds and memory against k, beside their bounds, as SVG. */
#ifndef TOOLS_LAB_PLOT_H
#define TOOLS_LAB_PLOT_H

#include "common/vec.h"

#include <stdbool.h>
#include <stdint.h>

enum { PLOT_ROUNDS, PLOT_MEMORY, PLOT_PANELS };
enum { PLOT_NAME_PARTS = 7 };

typedef struct {
    double least, most, sum, sum_of_bounds;
} spread_t;

/* The runs of one series with one k. */
typedef struct {
    uint32_t robots;
    uint64_t runs;
    spread_t spreads[PLOT_PANELS];
} plot_point;

typedef struct {
    char *name[PLOT_NAME_PARTS];
    VEC(plot_point) points; /* by k */
    uint64_t first_run;     /* the least of its runs' numbers */
} series_t;

typedef VEC(series_t) plot_t; /* by first_run */

typedef struct {
    /* Runs with one name make a line. The parts that all lines share become the title. */
    const char *name[PLOT_NAME_PARTS];
    uint32_t robots;
    double values[PLOT_PANELS], bounds[PLOT_PANELS]; /* a bound of 0 is none */
    uint64_t number;                                 /* its place in the sweep */
} plot_run;

void plot_add(plot_t *plot, const plot_run *run);
void plot_clear(plot_t *plot);

void plot_write_svg(FILE *out, const plot_t *plot);
/* Whether the file is a plot that any release wrote. */
bool plot_is_at(const char *path);

#endif
