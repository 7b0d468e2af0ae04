#include "tools/watch/summary.h"

#include "common/text.h"
#include "tools/report.h"

#include <inttypes.h>

void summary_reset(summary_t *summary, const Wire__Algorithm *algorithm) {
    VEC_RESIZE(summary, kind_count(algorithm));
    memset(summary->items, 0, summary->count * sizeof *summary->items);
}

void summary_add(summary_t *summary, const event_t *event) {
    if (!kind_is_message(event->kind)) return;
    summary->items[event->kind].count++;
    summary->items[event->kind].bytes += event->bytes;
}

static tally_t total_of(const summary_t *summary) {
    tally_t total = {0};
    FOR_EACH (tally, summary) {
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
    for (uint32_t kind = 0; kind < summary->count; kind++)
        if (summary->items[kind].count)
            print_row(out, kind_name(algorithm, kind), summary->items[kind]);
    print_row(out, "total", total_of(summary));
}

static json_t *json_of_tally(const char *key, json_t *value, tally_t tally) {
    return json_pack("{sosIsI}", key, value, "messages", (json_int_t)tally.count, "bytes",
                     (json_int_t)tally.bytes);
}

void summary_print_as_json(FILE *out, const summary_t *summary, const Wire__Algorithm *algorithm) {
    json_t *kinds = json_array();
    for (uint32_t kind = 0; kind < summary->count; kind++) {
        if (!summary->items[kind].count) continue;
        json_t *name = json_of_text(kind_name(algorithm, kind));
        json_array_append_new(kinds, json_of_tally("kind", name, summary->items[kind]));
    }
    json_t *line = json_of_tally("type", json_string("summary"), total_of(summary));
    json_object_set_new(line, "kinds", kinds);
    json_write_line(out, line);
}
