/* One way to read a table as a matrix: where its labels and values lie. matrix.c tries them. */
#ifndef COORDINATOR_GRAPH_READ_MATRIX_LAYOUT_H
#define COORDINATOR_GRAPH_READ_MATRIX_LAYOUT_H

#include "coordinator/graph/read/table.h"

typedef struct {
    draft_t *draft;
    const row_t *top; /* NULL if the columns have no labels */
    size_t corner;    /* fields of `top` before its first label */
    size_t side;      /* 1 if each row starts with its label */
    cursor_t body;
    size_t height, width;

    names_t *row_labels;
    VEC(node_t) columns; /* the node of each */
    node_t next_row;
    bool binary, zero_diagonal, full_width, has_negative;
    uint64_t asymmetry; /* a sum in which each value cancels its mirror image */
} matrix_t;

void matrix_clear(matrix_t *matrix);

/* False if the cell is neither a number nor a word for one. */
bool matrix_cell_value(const char *cell, double *value);

/* Whether the values or the labels are such as no list of edges has by chance. `is_told`: the user
 * has said that it is a matrix, and only its labels are in question. */
bool matrix_is_adjacency(matrix_t *matrix, bool is_told);
/* Only for a matrix that has passed matrix_is_adjacency. */
bool matrix_read_adjacency(matrix_t *matrix, err_t *err);

/* The rows and the columns are different nodes. */
bool matrix_read_two_mode(matrix_t *matrix, err_t *err);

#endif
