#include "tools/lab/plot.h"

static bool is_named(const series_t *series, const char *const *name) {
    for (size_t part = 0; part < PLOT_NAME_PARTS; part++)
        if (strcmp(series->name[part], name[part]) != 0) return false;
    return true;
}

/* Rows that are resumed or merged come in any order, and must give the same picture. */
static series_t *rank_series(plot_t *plot, series_t *series, uint64_t run) {
    series_t ranked = *series;
    ranked.first_run = MIN(ranked.first_run, run);
    for (; series != plot->items && series[-1].first_run > ranked.first_run; series--)
        *series = series[-1];
    *series = ranked;
    return series;
}

static series_t *find_series(plot_t *plot, const char *const *name) {
    FOR_EACH (series, plot)
        if (is_named(series, name)) return series;
    series_t added = {.first_run = UINT64_MAX};
    for (size_t part = 0; part < PLOT_NAME_PARTS; part++)
        added.name[part] = alloc_string(name[part]);
    VEC_PUSH(plot, added);
    return &plot->items[plot->count - 1];
}

static plot_point *find_point(series_t *series, uint32_t robots) {
    size_t count = series->points.count, at = count;
    while (at && series->points.items[at - 1].robots >= robots) at--;
    if (at == count || series->points.items[at].robots != robots) {
        VEC_RESIZE(&series->points, count + 1);
        plot_point *point = &series->points.items[at];
        memmove(point + 1, point, (count - at) * sizeof *point);
        *point = (plot_point){robots};
    }
    return &series->points.items[at];
}

void plot_add(plot_t *plot, const plot_run *run) {
    series_t *series = rank_series(plot, find_series(plot, run->name), run->number);
    plot_point *point = find_point(series, run->robots);
    for (size_t panel = 0; panel < PLOT_PANELS; panel++) {
        spread_t *spread = &point->spreads[panel];
        double value = run->values[panel];
        spread->least = point->runs ? MIN(spread->least, value) : value;
        spread->most = MAX(spread->most, value);
        spread->sum += value;
        spread->sum_of_bounds += run->bounds[panel];
    }
    point->runs++;
}

void plot_clear(plot_t *plot) {
    FOR_EACH (series, plot) {
        for (size_t part = 0; part < PLOT_NAME_PARTS; part++) free(series->name[part]);
        VEC_FREE(&series->points);
    }
    VEC_FREE(plot);
}
