#include "coordinator/graph/read/drawing.h"

#include "coordinator/graph/text/words.h"

#include <math.h>

void drawing_clear(drawing_t *drawing) {
    for (size_t frame = 0; frame < FRAME_COUNT; frame++) VEC_FREE(&drawing->points[frame]);
}

static bool is_usable(double coordinate) {
    return fabs(coordinate) < 1e15; /* false for NaN */
}

void drawing_set(drawing_t *drawing, frame_t frame, node_t node, point_t point) {
    if (!is_usable(point.x) && !is_usable(point.y)) return;
    while (drawing->points[frame].count <= node)
        VEC_PUSH(&drawing->points[frame], (point_t){NAN, NAN});
    point_t *kept = &drawing->points[frame].items[node];
    if (is_usable(point.x)) kept->x = point.x;
    if (is_usable(point.y)) kept->y = point.y;
}

double drawing_coordinate(const char *text) {
    double number;
    return word_to_number(text, &number) ? number : NAN;
}

/* "3,4", "(3, 4)", "[3 4]" or "3,4!". */
static point_t point_in(const char *text) {
    double coordinates[2];
    for (size_t i = 0; i < 2; i++) {
        char *end;
        text += strspn(text, "([, \n");
        coordinates[i] = strtod(text, &end);
        if (end == text) return (point_t){NAN, NAN};
        text = end;
    }
    return (point_t){coordinates[0], coordinates[1]};
}

void drawing_attribute(drawing_t *drawing, node_t node, const char *key, const char *value) {
    frame_t frame = word_in(key, "x y") ? drawing->xy_frame : FRAME_GLOBE;
    if (word_in(key, "x longitude lon lng long"))
        drawing_set(drawing, frame, node, (point_t){drawing_coordinate(value), NAN});
    else if (word_in(key, "y latitude lat"))
        drawing_set(drawing, frame, node, (point_t){NAN, drawing_coordinate(value)});
    else if (word_in(key, "pos"))
        drawing_set(drawing, FRAME_PLOT, node, point_in(value));
}

static bool is_placed(point_t point) {
    return !isnan(point.x) && !isnan(point.y);
}

typedef struct {
    size_t count;
    double widest, south, north;
    bool fractional;
} extent_t;

static extent_t extent_of(const drawing_t *drawing, frame_t frame) {
    extent_t extent = {.south = INFINITY, .north = -INFINITY};
    FOR_EACH (point, &drawing->points[frame]) {
        if (!is_placed(*point)) continue;
        extent.count++;
        extent.widest = fmax(extent.widest, fabs(point->x));
        extent.south = fmin(extent.south, point->y);
        extent.north = fmax(extent.north, point->y);
        extent.fractional |= point->y != floor(point->y);
    }
    return extent;
}

/* A degree of longitude shrinks away from the equator. Plain coordinates count as degrees if they
 * are fractions in a band of latitudes, which a layout around the origin is not. */
static double x_scale(frame_t frame, extent_t extent) {
    double middle = (extent.south + extent.north) / 2;
    bool fits_globe = extent.widest <= 180 && extent.south >= -85 && extent.north <= 85;
    bool looks_like_map = extent.fractional && extent.north - extent.south < fabs(middle);
    bool degrees = frame == FRAME_GLOBE || (frame == FRAME_PLOT && looks_like_map);
    return fits_globe && degrees ? cos(middle * M_PI / 180) : 1;
}

point_t *drawing_positions(const drawing_t *drawing, uint32_t node_count,
                           const node_t *renumbered) {
    for (frame_t frame = 0; frame < FRAME_COUNT; frame++) {
        extent_t extent = extent_of(drawing, frame);
        if (extent.count == 0) continue;
        point_t scale = {x_scale(frame, extent), frame == FRAME_SCREEN ? 1 : -1};
        point_t *positions = NEW_ARRAY(point_t, node_count);
        for (node_t node = 0; node < node_count; node++) {
            point_t point = {NAN, NAN};
            if (node < drawing->points[frame].count &&
                is_placed(drawing->points[frame].items[node]))
                point = drawing->points[frame].items[node];
            positions[renumbered[node]] = (point_t){point.x * scale.x, point.y * scale.y};
        }
        return positions;
    }
    return NULL;
}
