/* The coordinates that a file gives its nodes, and how they come to lie on a screen. */
#ifndef COORDINATOR_GRAPH_READ_DRAWING_H
#define COORDINATOR_GRAPH_READ_DRAWING_H

#include "common/vec.h"
#include "coordinator/graph/graph.h"

/* Where a file has several, the first is used. */
typedef enum {
    FRAME_GLOBE,  /* longitude and latitude */
    FRAME_SCREEN, /* y grows downwards */
    FRAME_PLOT,   /* y grows upwards; may turn out to be the globe */
    FRAME_COUNT
} frame_t;

typedef struct {
    VEC(point_t) points[FRAME_COUNT];
    frame_t xy_frame; /* of the attributes "x" and "y", which differs by format */
} drawing_t;

void drawing_clear(drawing_t *drawing);

/* A coordinate that is NaN is left as it was. */
void drawing_set(drawing_t *drawing, frame_t frame, node_t node, point_t point);
/* Keeps the attribute if it is a coordinate, or a "pos" that holds two. */
void drawing_attribute(drawing_t *drawing, node_t node, const char *key, const char *value);
/* NaN unless the text is a number. */
double drawing_coordinate(const char *text);

/* For graph_t: NULL if no node has a position. */
point_t *drawing_positions(const drawing_t *drawing, uint32_t node_count, const node_t *renumbered);

#endif
