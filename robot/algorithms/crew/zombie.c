/* Many DFS crews with no broadcast, in O(min(m, kΔ) log k) rounds. It is our reconstruction, after
 * Shintaku, Sudo, Kakugawa and Masuzawa, "Efficient Dispersion of Mobile Agents without Global
 * Knowledge" (arXiv 2008.09379).
 *
 * Every round on a node with a walker begins with a meeting (meeting.h). Then the walkers move: a
 * crew by one step of a plain DFS, and zombies along the trail. Hosts never move.
 *
 * Weak zombies move in every round, and all others in odd rounds only. So weak zombies catch up,
 * which bounds the time that a level lasts. The robots would disperse at any speeds. */
#include "meeting.h"
#include "search.h"

static const disperse_field fields[] = {
    {"role", "walker host"},
    {"level"},
    {"name", .role = DISPERSE_GROUP},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"cursor"},
    {"next"},
    {0},
};

/* The port that the walkers take in this round, or 0. A crew leaves its marks in the host. */
static disperse_port move(const disperse_view *view, meeting_t *meeting) {
    member_t *host = &meeting->host;
    bool odd_round = view->round % 2;
    if (meeting->party != CREW)
        return odd_round || meeting->party == WEAK_ZOMBIES ? (disperse_port)host->next : 0;

    if (meeting->entry && meeting->entry != host->cursor) {
        host->next = meeting->entry; /* It has closed a cycle, and turns back at once. */
    } else if (odd_round) {
        search_t search = search_after(view, host->cursor, host->parent);
        host->cursor = search_port(&search, 1);
        host->next = host->cursor ? host->cursor : host->parent;
    }
    return (disperse_port)host->next;
}

static void act(const disperse_view *view, disperse_action *action) {
    meeting_t meeting = meet(view);
    bool walkers_remain = view->robot_count > 1;
    disperse_port port = walkers_remain ? move(view, &meeting) : 0;
    if (view->id == meeting.host_id) {
        *(member_t *)action->memory = meeting.host;
        action->status = DISPERSE_SETTLED;
        action->order.sleep = true;
    } else {
        meeting_attend(view, &meeting, action);
        action->port = port;
    }
}

static uint64_t round_bound(const disperse_size *size) {
    uint64_t k = size->robots, edges_seen = MIN(size->edges, k * MIN(k, size->max_degree) / 2);
    return (4 * edges_seen + 6 * k) * highest_level(size) + 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return bits_of_id_and_label(size) + 3 * disperse_bits(size->max_degree) + 1;
}

static const disperse_algorithm zombie = {
    .name = "zombie",
    .summary = "after Shintaku and others: a beaten crew follows the winner's trail and joins it",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .rounds = {"(4·min(m, k·min(k, Δ)/2) + 6k)·bits(k/2) + 1", round_bound},
    .memory_bits = {"2·bits(k) + 3·bits(Δ) + bits(bits(k)) + 1", memory_bound},
    .act = act,
};

DISPERSE_EXPORT(zombie);
