/* Which file of an archive holds the graph. */
#ifndef COORDINATOR_GRAPH_TEXT_MEMBERS_H
#define COORDINATOR_GRAPH_TEXT_MEMBERS_H

#include "coordinator/graph/text/input.h"

/* Start from {input}, and offer each file in turn. */
typedef struct {
    const input_t *input;
    char *best; /* for the caller to free */
    int best_rank;
    size_t count, equals; /* all files, and those that are as likely as the best */
    err_t listing;        /* the first few names */
    bool is_workbook;
} members_t;

/* Whether this file is likelier than any before it. */
bool members_offer(members_t *members, const char *path);
/* Fails unless one file stands out, and notes that the others are passed over. */
bool members_settle(const members_t *members, err_t *err);

#endif
