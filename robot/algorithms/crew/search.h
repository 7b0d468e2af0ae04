/* How a team searches one node's ports for a free neighbour, many ports at a time.
 *
 * In a pass the robots of the team, by descending ID, each take one of the ports that are left, and
 * any robots left over stay. Each prober comes back to say whether it found the node free; its
 * entry port then tells which port it probed. The tally of a pass decides what happens next. */
#ifndef ROBOT_ALGORITHMS_CREW_SEARCH_H
#define ROBOT_ALGORITHMS_CREW_SEARCH_H

#include <disperse.h>

#include <sys/param.h>

/* ---- The ports ------------------------------------------------------------------------------- */

typedef struct {
    uint32_t degree;
    disperse_port parent; /* never searched; 0 at the root */
    disperse_port cursor; /* the ports that are left are those above it */
    disperse_port free;   /* the lowest port that the last pass found free, or 0 */
} search_t;

static inline search_t search_after(const disperse_view *view, disperse_word cursor,
                                    disperse_word parent) {
    return (search_t){view->degree, (disperse_port)parent, (disperse_port)cursor};
}

static inline uint32_t search_ports_left(const search_t *search) {
    return search->degree - search->cursor - (search->parent > search->cursor);
}

/* The n-th of the ports that are left, from 1; or 0 if there are fewer. */
static inline disperse_port search_port(const search_t *search, uint32_t n) {
    if (n > search_ports_left(search)) return 0;
    disperse_port port = search->cursor + n;
    return port + (search->cursor < search->parent && search->parent <= port);
}

/* Counts in one prober that has just come back. */
static inline void search_tally(search_t *search, disperse_port probed, bool found_free) {
    search->cursor = MAX(search->cursor, probed);
    if (found_free && (!search->free || probed < search->free)) search->free = probed;
}

/* The search is over once a free node is found or no port is left. */
static inline bool search_is_over(const search_t *search) {
    return search->free || !search_ports_left(search);
}

/* Where the walkers go when it is over: forward to the free node, or else back. */
static inline disperse_port search_exit(const search_t *search) {
    return search->free ? search->free : search->parent;
}

/* ---- The team -------------------------------------------------------------------------------- */

/* The robots on this node that probe: those that `belong`, but for the one that holds the node. */
typedef struct {
    const disperse_view *view;
    bool (*belongs)(const void *memory, const void *own_memory);
    disperse_id host; /* 0, or a robot that belongs and yet stays */
} team_t;

/* How many of the crowd have this ID or a higher one. It counts from the top, where the probers
 * are: a crew that has grown by recruits may have thousands of ranges. */
static inline uint32_t count_from(const disperse_crowd *crowd, disperse_id id) {
    if (id <= crowd->lowest) return crowd->count;
    uint32_t count = 0;
    for (uint32_t i = crowd->range_count; i-- && crowd->ranges[i].last >= id;)
        count += crowd->ranges[i].last - MAX(crowd->ranges[i].first, id) + 1;
    return count;
}

/* How many members have this ID or a higher one. For a member, that is its turn in a pass. */
static inline uint32_t team_rank(const team_t *team, disperse_id id) {
    uint32_t rank = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, team->view)
        if (crowd->highest >= id && team->belongs(crowd->memory, team->view->memory))
            rank += count_from(crowd, id);
    return rank - (team->host >= id);
}

/* The member of this rank. If there are fewer, an ID that is no higher than any member's. It
 * gallops down from the highest ID before it bisects, so as to count only near the top. */
static inline disperse_id team_member(const team_t *team, uint32_t rank) {
    disperse_id high = 1;
    DISPERSE_FOR_EACH_CROWD (crowd, team->view) high = MAX(high, crowd->highest);
    disperse_id low = high;
    for (uint32_t stride = 1; low > 1 && team_rank(team, low) < rank; stride *= 2) {
        high = low - 1;
        low -= MIN(stride, high);
    }
    while (low < high) {
        disperse_id middle = high - (high - low) / 2;
        if (team_rank(team, middle) >= rank) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/* The port that the stepping robot, a member, probes in the next pass; 0 if it is left over. */
static inline disperse_port team_own_port(const team_t *team, const search_t *search) {
    return search_port(search, team_rank(team, team->view->id));
}

/* The IDs to wake for the next pass, so that those who are left over can sleep through it. */
static inline disperse_range team_probers(const team_t *team, const search_t *search) {
    return (disperse_range){team_member(team, search_ports_left(search)), team_member(team, 1)};
}

#endif
