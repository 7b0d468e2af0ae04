#include "tools/watch/filter.h"

#include "common/text.h"

#include <strings.h>

const cli_option filter_options[] = {
    {"robot", "LIST", "Only what these robots send, or is addressed to them: 3,10-12.",
     .repeats = true},
    {"host", "NAME", "Only what this host's robots send, and the views that they are sent.",
     .repeats = true},
    {"round", "LIST", "Only these rounds: 7, 100-200, or 500- for all from there on.",
     .repeats = true},
    {"kind", "LIST",
     "Only these kinds: view, action, broadcast, the name of one such as Subsume, placed, "
     "settled, injected, collision, lost, active, inactive, graph, or all.",
     .repeats = true},
    {0},
};

/* N, N-M, N- or -M. It cuts the text at the dash. */
static bool parse_span(char *text, span_t *span) {
    char *dash = strchr(text, '-');
    if (!dash) return text_to_unsigned(text, &span->first) && text_to_unsigned(text, &span->last);
    *dash = '\0';
    *span = (span_t){0, UINT64_MAX};
    return (*text || dash[1]) && (!*text || text_to_unsigned(text, &span->first)) &&
           (!dash[1] || text_to_unsigned(dash + 1, &span->last)) && span->first <= span->last;
}

static bool read_spans(spans_t *spans, const cli_args *args, const char *name, err_t *err) {
    const char *given;
    for (size_t i = 0; (given = cli_text_at(args, name, i)); i++) {
        char *copy = alloc_string(given), *rest = copy;
        bool sound = true;
        for (span_t span = {0}; sound && rest;) {
            sound = parse_span(strsep(&rest, ","), &span);
            VEC_PUSH(spans, span);
        }
        free(copy);
        if (!sound)
            return FAIL(err, "--%s takes numbers and ranges, such as 3,10-12; not '%s'", name,
                        given);
    }
    return true;
}

static void add_kind_names(filter_t *filter, const char *list) {
    char *copy = alloc_string(list);
    for (char *rest = copy; rest;) VEC_PUSH(&filter->kind_names, alloc_string(strsep(&rest, ",")));
    free(copy);
}

bool filter_read(filter_t *filter, const cli_args *args, const char *usual_kinds, err_t *err) {
    const char *given;
    for (size_t i = 0; (given = cli_text_at(args, "kind", i)); i++) add_kind_names(filter, given);
    if (!filter->kind_names.count) add_kind_names(filter, usual_kinds);
    for (size_t i = 0; (given = cli_text_at(args, "host", i)); i++) VEC_PUSH(&filter->hosts, given);
    return read_spans(&filter->robots, args, "robot", err) &&
           read_spans(&filter->rounds, args, "round", err);
}

void filter_clear(filter_t *filter) {
    FOR_EACH (name, &filter->kind_names) free(*name);
    VEC_FREE(&filter->kind_names);
    VEC_FREE(&filter->hosts);
    VEC_FREE(&filter->robots);
    VEC_FREE(&filter->rounds);
    free(filter->shows);
}

static bool show_kind(filter_t *filter, const Wire__Algorithm *algorithm, const char *name) {
    bool all = strcasecmp(name, "all") == 0, broadcasts = strcasecmp(name, "broadcast") == 0;
    bool known = all || broadcasts;
    for (uint32_t kind = 0; kind < kind_count(algorithm); kind++) {
        if (all || (broadcasts && kind >= KIND_BROADCAST) ||
            strcasecmp(name, kind_name(algorithm, kind)) == 0)
            known = filter->shows[kind] = true;
    }
    return known;
}

bool filter_bind(filter_t *filter, const scenario_t *scenario, err_t *err) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    free(filter->shows);
    filter->shows = NEW_ARRAY(bool, kind_count(algorithm));
    FOR_EACH (name, &filter->kind_names) {
        if (show_kind(filter, algorithm, *name)) continue;
        err_set(err, "--kind: a run of %s has no '%s'; it has all, broadcast", algorithm->name,
                *name);
        for (uint32_t kind = 0; kind < kind_count(algorithm); kind++)
            if (!(kind_adversary(kind) & ~adversary_kinds(&scenario->adversary)))
                err_set(err, "%s, %s", err->text, kind_name(algorithm, kind));
        return false;
    }
    return true;
}

static bool spans_hold(const spans_t *spans, uint64_t number) {
    FOR_EACH (span, spans)
        if (span->first <= number && number <= span->last) return true;
    return !spans->count;
}

static bool concerns(const event_t *event, const spans_t *robots) {
    for (size_t i = 0; kind_is_roll(event->kind) && i < event->roll.range_count; i++) {
        disperse_range range = event->roll.ranges[i];
        FOR_EACH (span, robots)
            if (span->first <= range.last && range.first <= span->last) return true;
    }
    return !robots->count || (event->from && spans_hold(robots, event->from)) ||
           (event->to && spans_hold(robots, event->to));
}

static bool is_on_host(const filter_t *filter, const char *host) {
    FOR_EACH (name, &filter->hosts)
        if (host && strcmp(*name, host) == 0) return true;
    return !filter->hosts.count;
}

bool filter_passes(const filter_t *filter, const event_t *event) {
    return filter->shows[event->kind] && spans_hold(&filter->rounds, event->round) &&
           concerns(event, &filter->robots) && is_on_host(filter, event->host);
}

const char *filter_unknown_host(const filter_t *filter, const hosts_t *hosts) {
    FOR_EACH (name, &filter->hosts) {
        bool known = false;
        FOR_EACH (host, hosts) known |= strcmp(host->name, *name) == 0;
        if (!known) return *name;
    }
    return NULL;
}

bool filter_ends_by(const filter_t *filter, uint64_t round) {
    FOR_EACH (span, &filter->rounds)
        if (span->last >= round) return false;
    return filter->rounds.count > 0;
}
