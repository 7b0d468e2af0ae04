/* The result of a run, for people and for programs. */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include "coordinator/core/scenario.h"

#include <jansson.h>
#include <stdio.h>

json_t *report_json(const scenario_t *scenario, const result_t *result);
void report_write_text(FILE *out, const scenario_t *scenario, const result_t *result);

/* For one who adds keys to a report: moves the report's newest keys behind those, so that every key
 * and column of an earlier release keeps its place. */
void report_put_newest_last(json_t *report);

/* The nodes' names, by number. */
json_t *report_names(const graph_t *graph);
/* `ports`, `start` and `names`, as in the export's header. */
json_t *report_case(const graph_t *graph, const placement_t *placement);

/* Adds `lose`, `scheduler` and `changes`, as values for those options. */
void report_add_adversary(json_t *object, const adversary_spec *adversary);
/* Adds what the algorithm needs of the model: `knows`, `ends`, `coins`, `sight` and
 * `survives`. */
void report_add_traits(json_t *object, const Wire__Algorithm *algorithm);
/* "k, Δ", to free. */
char *report_knowledge(const Wire__Algorithm *algorithm);
#define REPORT_AT_REST "at rest: the robots themselves do not detect the end"

/* Any bytes: what is not UTF-8 is escaped, where json_string would fail. */
json_t *json_of_text(const char *text);
/* Writes the value on one line, and releases it. */
void json_write_line(FILE *out, json_t *value);

#endif
