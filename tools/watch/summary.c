#include "tools/watch/summary.h"

#include "common/text.h"
#include "tools/report.h"

#include <inttypes.h>

static const struct {
    uint32_t adversary;
    const char *key, *label;
} deeds[DEED_KINDS] = {
    [DEED_LOST] = {DISPERSE_LOSSES, "lost", "robots lost"},
    [DEED_ACTIVE] = {DISPERSE_SCHEDULER, "active", "times active"},
    [DEED_INACTIVE] = {DISPERSE_SCHEDULER, "inactive", "times inactive"},
    [DEED_REMOVED] = {DISPERSE_CHANGES, "removed", "edges removed"},
    [DEED_ADDED] = {DISPERSE_CHANGES, "added", "edges added"},
};

void summary_reset(summary_t *summary, const scenario_t *scenario) {
    *summary = (summary_t){summary->kinds, adversary_kinds(&scenario->adversary)};
    VEC_RESIZE(&summary->kinds, kind_count(scenario->algorithm));
    memset(summary->kinds.items, 0, summary->kinds.count * sizeof *summary->kinds.items);
}

void summary_add(summary_t *summary, const event_t *event) {
    if (event->kind == KIND_LOST) summary->deeds[DEED_LOST]++;
    if (event->kind == KIND_ACTIVE) summary->deeds[DEED_ACTIVE] += event->roll.count;
    if (event->kind == KIND_INACTIVE) summary->deeds[DEED_INACTIVE] += event->roll.count;
    if (event->kind == KIND_GRAPH) {
        summary->deeds[DEED_REMOVED] += event->graph.removed->count;
        summary->deeds[DEED_ADDED] += event->graph.added->count;
    }
    if (!kind_is_message(event->kind)) return;
    summary->kinds.items[event->kind].count++;
    summary->kinds.items[event->kind].bytes += event->bytes;
}

static tally_t total_of(const summary_t *summary) {
    tally_t total = {0};
    FOR_EACH (tally, &summary->kinds) {
        total.count += tally->count;
        total.bytes += tally->bytes;
    }
    return total;
}

static void print_row(FILE *out, const char *name, tally_t tally) {
    char *inert = text_inert(name);
    fprintf(out, "%-16s %12" PRIu64 " %14" PRIu64 " %10.1f\n", inert, tally.count, tally.bytes,
            (double)tally.bytes / (double)MAX(tally.count, 1));
    free(inert);
}

void summary_print(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm) {
    fprintf(out, "%-16s %12s %14s %10s\n", "kind", "messages", "bytes", "mean");
    for (uint32_t kind = 0; kind < summary->kinds.count; kind++)
        if (summary->kinds.items[kind].count)
            print_row(out, kind_name(algorithm, kind), summary->kinds.items[kind]);
    print_row(out, "total", total_of(summary));
    if (summary->adversaries) fputc('\n', out);
    for (size_t deed = 0; deed < DEED_KINDS; deed++)
        if (summary->adversaries & deeds[deed].adversary)
            fprintf(out, "%-16s %12" PRIu64 "\n", deeds[deed].label, summary->deeds[deed]);
}

static json_t *json_of_tally(const char *key, json_t *value, tally_t tally) {
    return json_pack("{sosIsI}", key, value, "messages", (json_int_t)tally.count, "bytes",
                     (json_int_t)tally.bytes);
}

void summary_print_as_json(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm) {
    json_t *kinds = json_array();
    for (uint32_t kind = 0; kind < summary->kinds.count; kind++) {
        if (!summary->kinds.items[kind].count) continue;
        json_t *name = json_of_text(kind_name(algorithm, kind));
        json_array_append_new(kinds, json_of_tally("kind", name, summary->kinds.items[kind]));
    }
    json_t *line = json_of_tally("type", json_string("summary"), total_of(summary));
    json_object_set_new(line, "kinds", kinds);
    for (size_t deed = 0; deed < DEED_KINDS; deed++)
        if (summary->adversaries & deeds[deed].adversary)
            json_object_set_new(line, deeds[deed].key,
                                json_integer((json_int_t)summary->deeds[deed]));
    json_write_line(out, line);
}
