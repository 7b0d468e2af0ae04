#include "tools/watch/print.h"

#include "common/text.h"

#include <inttypes.h>

#define FAINT "\033[2m"
#define PLAIN "\033[0m"

const char *const status_names[] = {"roaming", "placed", "settled"};

static const char *const colours[KIND_BROADCAST + 1] = {
    [KIND_VIEW] = "\033[34m",    [KIND_ACTION] = PLAIN,           [KIND_PLACED] = "\033[36m",
    [KIND_SETTLED] = "\033[32m", [KIND_INJECTED] = "\033[33m",    [KIND_COLLISION] = "\033[1;31m",
    [KIND_LOST] = "\033[1;31m",  [KIND_ACTIVE] = "\033[33m",      [KIND_INACTIVE] = FAINT,
    [KIND_GRAPH] = "\033[34m",   [KIND_BROADCAST] = "\033[1;35m",
};

static void print_name(FILE *out, const char *lead, const graph_t *graph, node_t node) {
    name_buffer_t buffer;
    fputs(lead, out);
    text_write_inert(out, graph_node_name(graph, node, &buffer));
}

static void print_node(FILE *out, const graph_t *graph, node_t node) {
    print_name(out, " on node ", graph, node);
}

/* Goes on with a list of `total` robots that has `*shown` ranges. False once it is cut short. */
static bool print_ranges(FILE *out, const disperse_range *ranges, size_t count, uint32_t total,
                         size_t *shown) {
    for (size_t i = 0; i < count; i++) {
        if ((*shown)++ == RANGES_SHOWN) {
            fprintf(out, " … %u in all", total);
            return false;
        }
        fprintf(out, " %u", ranges[i].first);
        if (ranges[i].last != ranges[i].first) fprintf(out, "-%u", ranges[i].last);
    }
    return true;
}

static void print_company(FILE *out, const disperse_view *view) {
    size_t shown = 0;
    fprintf(out, ", robot%s", plural(view->robot_count));
    DISPERSE_FOR_EACH_CROWD (crowd, view)
        if (!print_ranges(out, crowd->ranges, crowd->range_count, view->robot_count, &shown)) break;
}

/* By port: "-" for nobody, "4" for robot 4, and "4+2" for robot 4 and two with higher IDs. */
static void print_sight(FILE *out, const disperse_view *view) {
    fputs(", sees", out);
    for (uint32_t i = 0; i < MIN(view->degree, PORTS_SHOWN); i++) {
        disperse_neighbour seen = view->neighbours[i];
        if (!seen.count) fputs(" -", out);
        if (seen.count) fprintf(out, " %u", seen.lowest);
        if (seen.count > 1) fprintf(out, "+%u", seen.count - 1);
    }
    if (view->degree > PORTS_SHOWN) fputs(" …", out);
}

static void print_view(FILE *out, const disperse_view *view) {
    fprintf(out, "View(degree %u", view->degree);
    if (view->entry_port) fprintf(out, ", entered by %u", view->entry_port);
    print_company(out, view);
    if (view->neighbours && view->degree) print_sight(out, view);
    if (view->heard_count) fprintf(out, ", hears %zu", view->heard_count);
    fputc(')', out);
}

static void print_word(FILE *out, const Wire__Algorithm *algorithm, size_t word,
                       disperse_word value) {
    size_t port;
    const Wire__Field *field = field_of_word(algorithm, word, &port);
    int length = 0;
    const char *label = text_word(field->labels, value, &length);
    char *text = label ? alloc_printf("%.*s", length, label) : alloc_printf("%" PRIu64, value);
    text_write_inert(out, field->name);
    if (port) fprintf(out, "[%zu]", port);
    fputc('=', out);
    text_write_inert(out, text);
    free(text);
}

static void print_orders(FILE *out, const turn_t *turn) {
    const disperse_order *order = &turn->order;
    if (order->follow) fprintf(out, ", follow %u", order->follow);
    if (order->sleep && !order->follow) fputs(", sleep", out);
    if (order->until && (order->sleep || order->follow))
        fprintf(out, " until %" PRIu64, order->until);
    if (turn->wake.last == UINT32_MAX && turn->wake.first <= 1) {
        fputs(", wake all", out);
    } else if (turn->wake.last) {
        fprintf(out, ", wake %u", turn->wake.first);
        if (turn->wake.last != turn->wake.first) fprintf(out, "-%u", turn->wake.last);
    }
}

static void print_action(FILE *out, const Wire__Algorithm *algorithm, const event_t *event) {
    const turn_t *turn = event->action.turn;
    if (event->action.superseded) {
        fputs("Action(superseded in this round)", out);
        return;
    }
    fputs(turn->port ? "Action(port " : "Action(stay", out);
    if (turn->port) fprintf(out, "%u", turn->port);
    if (turn->status != event->action.before->status)
        fprintf(out, ", %s", status_names[turn->status]);
    print_orders(out, turn);
    const char *separator = "; ";
    for (size_t word = 0; word < turn->word_count; word++) {
        if (!action_changes(event, word)) continue;
        fputs(separator, out);
        print_word(out, algorithm, word, turn->memory[word]);
        separator = " ";
    }
    fputc(')', out);
}

static void print_broadcast(FILE *out, const Wire__Algorithm *algorithm, const event_t *event) {
    text_write_inert(out, kind_name(algorithm, event->kind));
    fputc('(', out);
    size_t count = broadcast_argument_count(algorithm, event->broadcast);
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%s%" PRIu64, i ? ", " : "", event->broadcast->arguments[i]);
    fputc(')', out);
}

static void print_roll(FILE *out, const event_t *event) {
    size_t shown = 0;
    fprintf(out, "%s in epoch %" PRIu64 ":", event_type(event), event->roll.epoch);
    print_ranges(out, event->roll.ranges, event->roll.range_count, event->roll.count, &shown);
}

static void print_edges(FILE *out, const char *verb, const node_pairs_t *edges,
                        const graph_t *named) {
    if (!edges->count) return;
    fprintf(out, "%s %zu edge%s", verb, edges->count, plural(edges->count));
    for (size_t i = 0; i < edges_shown(edges); i++) {
        print_name(out, i ? ", " : " (", named, edges->items[i].low);
        print_name(out, "-", named, edges->items[i].high);
    }
    if (edges_shown(edges)) fputc(')', out);
}

static void print_graph(FILE *out, const graph_t *named, const event_t *event) {
    const node_pairs_t *removed = event->graph.removed, *added = event->graph.added;
    fputs(removed->count || added->count ? "graph" : "graph renumbers its ports", out);
    print_edges(out, " drops", removed, named);
    print_edges(out, removed->count ? " and adds" : " adds", added, named);
}

static void print_content(FILE *out, const scenario_t *scenario, const event_t *event) {
    switch (event->kind) {
    case KIND_VIEW:
        print_view(out, &event->request->view);
        print_node(out, scenario->graph, event->node);
        break;
    case KIND_ACTION:
        print_action(out, scenario->algorithm, event);
        break;
    case KIND_COLLISION:
        fprintf(out, "collision of groups %" PRIu64 " and %" PRIu64, event->groups[0],
                event->groups[1]);
        print_node(out, scenario->graph, event->node);
        break;
    case KIND_ACTIVE:
    case KIND_INACTIVE:
        print_roll(out, event);
        break;
    case KIND_GRAPH:
        print_graph(out, scenario->graph, event);
        break;
    case KIND_LOST:
    case KIND_PLACED:
    case KIND_SETTLED:
    case KIND_INJECTED:
        fputs(event_type(event), out);
        print_node(out, scenario->graph, event->node);
        break;
    default:
        print_broadcast(out, scenario->algorithm, event);
    }
}

typedef struct {
    char text[12];
} party_t;

static party_t party(disperse_id robot, const char *otherwise) {
    party_t name;
    if (robot) {
        snprintf(name.text, sizeof name.text, "%u", robot);
    } else {
        snprintf(name.text, sizeof name.text, "%s", otherwise);
    }
    return name;
}

void print_heading(FILE *out, bool colour) {
    fprintf(out, "%s%7s %7s   %-7s %5s  %s%s\n", colour ? FAINT : "", "round", "from", "to",
            "bytes", "message", colour ? PLAIN : "");
}

void print_event(FILE *out, const scenario_t *scenario, const event_t *event, bool colour) {
    fprintf(out, "%7" PRIu64 " %7s", event->round, party(event->from, "coord").text);
    if (kind_is_message(event->kind)) {
        fprintf(out, " > %-7s %s%5zu%s  ",
                party(event->to, event->kind == KIND_ACTION ? "coord" : "all").text,
                colour ? FAINT : "", event->bytes, colour ? PLAIN : "");
    } else {
        fprintf(out, "%18s", "");
    }
    if (colour) fputs(colours[MIN(event->kind, KIND_BROADCAST)], out);
    print_content(out, scenario, event);
    if (event->time >= 0) {
        fprintf(out, "%s  [%s%s%.6f s]", colour ? PLAIN FAINT : "", event->host ? event->host : "",
                event->host ? ", " : "", event->time);
    }
    fputs(colour ? PLAIN "\n" : "\n", out);
}
