/* A set of strings, numbered in the order in which they came. */
#ifndef COORDINATOR_GRAPH_NAMES_H
#define COORDINATOR_GRAPH_NAMES_H

#include "coordinator/graph/graph.h"

typedef struct names names_t;

names_t *names_new(void);
void names_destroy(names_t **names);

uint32_t names_count(const names_t *names);
/* Valid until the next names_add. */
const char *names_at(const names_t *names, node_t node);
bool names_find(const names_t *names, const char *name, node_t *node);
/* Returns the name's number, adding it if it is new. */
node_t names_add(names_t *names, const char *name);

/* Second names, such as labels. */
typedef struct aliases aliases_t;

#define NO_NODE UINT32_MAX

/* Creates *aliases if it is NULL. An alias that is given to two nodes finds NO_NODE. */
void aliases_add(aliases_t **aliases, const char *alias, node_t node);
bool aliases_find(const aliases_t *aliases, const char *alias, node_t *node);
/* A copy in which node v is renumbered[v], without those that become NO_NODE. */
aliases_t *aliases_renumbered(const aliases_t *aliases, const node_t *renumbered);
void aliases_destroy(aliases_t **aliases);

#endif
