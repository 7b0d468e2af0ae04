/* The result of a run, for people and for programs. */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include "coordinator/core/scenario.h"

#include <jansson.h>
#include <stdio.h>

json_t *report_json(const scenario_t *scenario, const result_t *result);
void report_write_text(FILE *out, const scenario_t *scenario, const result_t *result);

/* Any bytes: what is not UTF-8 is escaped, where json_string would fail. */
json_t *json_of_text(const char *text);
/* Writes the value on one line, and releases it. */
void json_write_line(FILE *out, json_t *value);

#endif
