/* Events on the tape. page/events.js reads them in the same order. */
#include "tools/view/tape.h"

#include <math.h>

/* The page counts microseconds exactly up to here, and a record may claim any time. */
static const double LATEST_SECONDS = 9e9;

static void put_view(buffer_t *buffer, const disperse_view *view) {
    put(buffer, view->degree);
    put(buffer, view->entry_port);
    put(buffer, view->robot_count);
    put(buffer, view->heard_count);
    for (uint32_t i = 0; view->neighbours && i < MIN(view->degree, PORTS_SHOWN); i++) {
        put(buffer, view->neighbours[i].count);
        put(buffer, view->neighbours[i].lowest);
    }
}

enum { SUPERSEDED = 1, SLEEPS = 2, NEW_STATUS = 4 };

/* Memory is its length in words, and then pairs of index and value up to the event's end. */
static void put_action(buffer_t *buffer, const event_t *event) {
    const turn_t *turn = event->action.turn;
    const likeness_t *before = event->action.before;
    if (event->action.superseded) {
        put(buffer, SUPERSEDED);
        return;
    }
    put(buffer,
        (turn->order.sleep ? SLEEPS : 0U) | (turn->status != before->status ? NEW_STATUS : 0U));
    put(buffer, turn->status);
    put(buffer, turn->port);
    put(buffer, turn->order.follow);
    put(buffer, turn->order.until);
    put(buffer, turn->memory ? turn->word_count : before->word_count);
    for (size_t word = 0; turn->memory && word < turn->word_count; word++) {
        if (!action_changes(event, word)) continue;
        put(buffer, word);
        put(buffer, turn->memory[word]);
    }
}

static void put_words(buffer_t *buffer, const disperse_word *words, size_t count) {
    for (size_t i = 0; i < count; i++) put(buffer, words[i]);
}

void put_ranges(buffer_t *buffer, const disperse_range *ranges, size_t count) {
    put(buffer, count);
    for (size_t i = 0; i < count; i++) {
        put(buffer, ranges[i].first);
        put(buffer, ranges[i].last - ranges[i].first);
    }
}

void put_graph(buffer_t *buffer, const graph_t *graph) {
    for (node_t node = 0; node < graph->node_count; node++) {
        put(buffer, graph_degree(graph, node));
        for (disperse_port port = 1; port <= graph_degree(graph, node); port++)
            put(buffer, graph_neighbour(graph, node, port));
    }
}

/* How many there are, and those that a line shows. */
static void put_edges(buffer_t *buffer, const node_pairs_t *edges) {
    size_t shown = edges_shown(edges);
    put(buffer, edges->count);
    put(buffer, shown);
    for (size_t i = 0; i < shown; i++) {
        put(buffer, edges->items[i].low);
        put(buffer, edges->items[i].high);
    }
}

void put_event(buffer_t *buffer, const Wire__Algorithm *algorithm, const event_t *event,
               uint32_t host) {
    const disperse_word head[] = {event->kind + 1, event->from, event->to, host};
    put_words(buffer, head, COUNT_OF(head));
    if (host) put(buffer, (uint64_t)llround(fmin(fmax(event->time, 0), LATEST_SECONDS) * 1e6));
    put(buffer, event->node);
    put(buffer, event->bytes);
    if (event->kind == KIND_VIEW) put_view(buffer, &event->request->view);
    if (event->kind == KIND_ACTION) put_action(buffer, event);
    if (event->kind == KIND_COLLISION) put_words(buffer, event->groups, 2);
    if (kind_is_roll(event->kind)) {
        put(buffer, event->roll.epoch);
        put_ranges(buffer, event->roll.ranges, event->roll.range_count);
    }
    if (event->kind == KIND_GRAPH) {
        put_edges(buffer, event->graph.removed);
        put_edges(buffer, event->graph.added);
    }
    if (event->kind >= KIND_BROADCAST)
        put_words(buffer, event->broadcast->arguments,
                  broadcast_argument_count(algorithm, event->broadcast));
}

void put_memory(buffer_t *buffer, disperse_id robot, const likeness_t *likeness) {
    const disperse_word head[] = {0, robot, 0, 0, likeness->node, 0};
    put_words(buffer, head, COUNT_OF(head));
    put_words(buffer, likeness->memory, likeness->word_count);
}
