/* Stress lets nodes that are far apart in the graph come close in the drawing, above all in a dense
 * core. This pushes them apart, and leaves alone a drawing that has no such pair. */
#include "common/alloc.h"
#include "tools/view/layout/layout.h"

#include <math.h>

enum { PASSES = 150, MOST_NODES = 3000 };
static const double ELBOW_ROOM = 0.95; /* in edge lengths */

static int compare_x(const void *left, const void *right) {
    const point_t *a = *(point_t *const *)left, *b = *(point_t *const *)right;
    return a->x != b->x ? COMPARE(a->x, b->x) : COMPARE(a, b);
}

static void push_apart(point_t *a, point_t *b) {
    double dx = b->x - a->x, dy = b->y - a->y, squared = dx * dx + dy * dy;
    if (squared >= ELBOW_ROOM * ELBOW_ROOM || squared == 0) return;
    double push = 0.4 * (ELBOW_ROOM / sqrt(squared) - 1);
    *a = (point_t){a->x - push * dx, a->y - push * dy};
    *b = (point_t){b->x + push * dx, b->y + push * dy};
}

/* Pushing never settles in a drawing that has too little area for its nodes. */
static void make_room(point_t *points, size_t count) {
    point_t mean = {0};
    double squares = 0, n = (double)count;
    for (size_t i = 0; i < count; i++) {
        mean = (point_t){mean.x + points[i].x / n, mean.y + points[i].y / n};
        squares += (points[i].x * points[i].x + points[i].y * points[i].y) / n;
    }
    /* A disc of area A has a mean squared radius of A / 2π. */
    double area = 2 * M_PI * (squares - mean.x * mean.x - mean.y * mean.y);
    double scale = fmax(1, sqrt(1.5 * n / fmax(area, 1e-9)));
    for (size_t i = 0; i < count; i++)
        points[i] = (point_t){points[i].x * scale, points[i].y * scale};
}

void layout_loosen(point_t *points, size_t count) {
    if (count > MOST_NODES) return;
    make_room(points, count);
    point_t **by_x = NEW_ARRAY(point_t *, count);
    for (size_t i = 0; i < count; i++) by_x[i] = &points[i];
    for (int pass = 0; pass < PASSES; pass++) {
        qsort(by_x, count, sizeof *by_x, compare_x);
        for (size_t i = 0; i < count; i++)
            for (size_t j = i + 1; j < count && by_x[j]->x - by_x[i]->x < ELBOW_ROOM; j++)
                push_apart(by_x[i], by_x[j]);
    }
    free(by_x);
}
