/* Streamed by hand: words of memory are unsigned, and jansson's integers are not. */
#include "tools/report.h"
#include "tools/watch/print.h"

#include <inttypes.h>

static void print_string(FILE *out, const char *lead, const char *text) {
    json_t *string = json_of_text(text);
    fputs(lead, out);
    json_dumpf(string, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    json_decref(string);
}

static void print_node(FILE *out, const char *lead, const graph_t *graph, node_t node) {
    name_buffer_t buffer;
    print_string(out, lead, graph_node_name(graph, node, &buffer));
}

static void print_words(FILE *out, const char *key, const disperse_word *words, size_t count) {
    fprintf(out, ",\"%s\":[", key);
    for (size_t i = 0; i < count; i++) fprintf(out, "%s%" PRIu64, i ? "," : "", words[i]);
    fputc(']', out);
}

static void print_party(FILE *out, const char *key, disperse_id robot, const char *otherwise) {
    if (robot) {
        fprintf(out, ",\"%s\":%u", key, robot);
    } else {
        fprintf(out, ",\"%s\":\"%s\"", key, otherwise);
    }
}

static void print_sight(FILE *out, const disperse_view *view) {
    fputs(",\"neighbours\":[", out);
    for (uint32_t i = 0; i < view->degree; i++)
        fprintf(out, "%s{\"count\":%u,\"lowest\":%u}", i ? "," : "", view->neighbours[i].count,
                view->neighbours[i].lowest);
    fputc(']', out);
}

static void print_view(FILE *out, const request_t *request) {
    const disperse_view *view = &request->view;
    fprintf(out, ",\"wave\":%u,\"degree\":%u,\"entry_port\":%u,\"heard\":%zu,\"robots\":[",
            request->wave, view->degree, view->entry_port, view->heard_count);
    const char *separator = "";
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        for (uint32_t i = 0; i < crowd->range_count; i++, separator = ",")
            fprintf(out, "%s[%u,%u]", separator, crowd->ranges[i].first, crowd->ranges[i].last);
    }
    fputc(']', out);
    if (view->neighbours) print_sight(out, view);
}

static void print_roll(FILE *out, const event_t *event) {
    const disperse_range *ranges = event->roll.ranges;
    fprintf(out, ",\"epoch\":%" PRIu64 ",\"robots\":[", event->roll.epoch);
    for (size_t i = 0; i < event->roll.range_count; i++)
        fprintf(out, "%s[%u,%u]", i ? "," : "", ranges[i].first, ranges[i].last);
    fputc(']', out);
}

static void print_edges(FILE *out, const char *key, const node_pairs_t *edges,
                        const graph_t *named) {
    fprintf(out, ",\"%s\":[", key);
    FOR_EACH (edge, edges) {
        print_node(out, edge == edges->items ? "[" : ",[", named, edge->low);
        print_node(out, ",", named, edge->high);
        fputc(']', out);
    }
    fputc(']', out);
}

static void print_changes(FILE *out, const Wire__Algorithm *algorithm, const event_t *event) {
    const turn_t *turn = event->action.turn;
    const char *separator = "";
    fputs(",\"changes\":{", out);
    for (size_t word = 0, port; word < turn->word_count; word++) {
        if (!action_changes(event, word)) continue;
        const char *name = field_of_word(algorithm, word, &port)->name;
        char *key = port ? alloc_printf("%s[%zu]", name, port) : alloc_string(name);
        print_string(out, separator, key);
        fprintf(out, ":%" PRIu64, turn->memory[word]);
        free(key);
        separator = ",";
    }
    fputc('}', out);
}

static void print_action(FILE *out, const Wire__Algorithm *algorithm, const event_t *event) {
    const turn_t *turn = event->action.turn;
    fprintf(out,
            ",\"wave\":%u,\"superseded\":%s,\"port\":%u,\"status\":\"%s\",\"sleep\":%s,"
            "\"follow\":%u,\"until\":%" PRIu64,
            turn->wave, event->action.superseded ? "true" : "false", turn->port,
            status_names[turn->status], turn->order.sleep ? "true" : "false", turn->order.follow,
            turn->order.until);
    print_changes(out, algorithm, event);
}

void print_event_as_json(FILE *out, const scenario_t *scenario, const event_t *event) {
    const Wire__Algorithm *algorithm = scenario->algorithm;
    fprintf(out, "{\"type\":\"%s\"", event_type(event));
    print_string(out, ",\"kind\":", kind_name(algorithm, event->kind));
    fprintf(out, ",\"round\":%" PRIu64, event->round);
    if (kind_is_message(event->kind)) {
        print_party(out, "from", event->from, "coordinator");
        print_party(out, "to", event->to, event->kind == KIND_ACTION ? "coordinator" : "all");
        fprintf(out, ",\"bytes\":%zu", event->bytes);
    } else if (event->from) {
        fprintf(out, ",\"robot\":%u", event->from);
    }
    if (event->from || event->to) print_node(out, ",\"node\":", scenario->graph, event->node);

    if (event->kind == KIND_VIEW) print_view(out, event->request);
    if (event->kind == KIND_ACTION) print_action(out, algorithm, event);
    if (event->kind == KIND_COLLISION) print_words(out, "groups", event->groups, 2);
    if (kind_is_roll(event->kind)) print_roll(out, event);
    if (event->kind == KIND_GRAPH) {
        print_edges(out, "removed", event->graph.removed, scenario->graph);
        print_edges(out, "added", event->graph.added, scenario->graph);
    }
    if (event->kind >= KIND_BROADCAST)
        print_words(out, "arguments", event->broadcast->arguments,
                    broadcast_argument_count(algorithm, event->broadcast));
    if (event->host) print_string(out, ",\"host\":", event->host);
    if (event->time >= 0) fprintf(out, ",\"time\":%.6f", event->time);
    fputs("}\n", out);
}
