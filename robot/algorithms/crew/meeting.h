/* What happens where crews meet, in `zombie` and `zombie-doubling`.
 *
 * Each starting group is a crew, and runs a DFS under a label: a level, and then a name. A crew
 * takes over every host with a lesser label. On a host with a greater one it turns into zombies,
 * who follow the winner's trail of `next` ports and join it where the trail ends. If the winner's
 * last robot has settled there, they carry its DFS on. So no crew needs a robot to outlast it.
 *
 * A crew's level rises when it gains walkers of the same level. That uses up a crew of that level,
 * so ℓ crews reach no level above bits(ℓ). */
#ifndef ROBOT_ALGORITHMS_CREW_MEETING_H
#define ROBOT_ALGORITHMS_CREW_MEETING_H

#include <disperse.h>

#include <sys/param.h>

enum { WALKER, HOST, HELPER };

typedef struct {
    disperse_word level, name; /* both 0 for a robot that has been in no crew */
} label_t;

/* The start of a robot's memory. Only a host has the three ports. */
typedef struct {
    disperse_word role;
    label_t label;
    disperse_word parent;
    disperse_word cursor; /* the port that the DFS is trying */
    disperse_word next;   /* the port by which the crew last left; 0 if the trail ends here */
} member_t;

/* Strong zombies have one among them of the host's level. They are slower than weak ones. */
typedef enum { CREW, STRONG_ZOMBIES, WEAK_ZOMBIES } party_t;

typedef struct {
    disperse_id host_id;
    member_t host;    /* as the meeting leaves it */
    bool taken_over;  /* the host is new, or has lost its label and all that it knew */
    label_t new_crew; /* the label of the walkers that bring none */
    party_t party;    /* what the walkers are from now on */
    bool has_recruits;
    bool level_rises;
    disperse_port entry; /* by which the host's own crew has just come, unless it starts afresh */
    disperse_id leader;  /* the lowest walker, whom the others follow; 0 if there is none */
} meeting_t;

static inline bool label_equals(label_t a, label_t b) {
    return a.level == b.level && a.name == b.name;
}

static inline bool label_beats(label_t a, label_t b) {
    return a.level != b.level ? a.level > b.level : a.name > b.name;
}

static inline label_t label_brought(const meeting_t *meeting, const member_t *walker) {
    return walker->label.level ? walker->label : meeting->new_crew;
}

/* A walker that must take the host's label, once it is with the host's crew. */
static inline bool is_recruit(const meeting_t *meeting, const member_t *member) {
    return member->role != HOST &&
           !label_equals(label_brought(meeting, member), meeting->host.label);
}

/* Finds the host, or makes one of the highest walker, and sets it against the greatest label. */
static inline meeting_t meet_the_host(const disperse_view *view) {
    meeting_t meeting = {0};
    label_t greatest = {0};
    disperse_id highest = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const member_t *member = crowd->memory;
        if (member->role == HOST) {
            meeting.host_id = crowd->lowest;
            meeting.host = *member;
            continue;
        }
        if (!meeting.leader) meeting.leader = crowd->lowest;
        highest = MAX(highest, crowd->highest);
        /* Robots that have just started form a crew named by their lowest ID, unless alone. */
        if (!member->label.level && !meeting.new_crew.level && view->robot_count > 1)
            meeting.new_crew = (label_t){1, crowd->lowest};
        if (!label_beats(label_brought(&meeting, member), greatest)) continue;
        greatest = label_brought(&meeting, member);
        meeting.entry = crowd->entry_port;
    }
    if (!meeting.leader) return meeting;

    if (!meeting.host_id || label_beats(greatest, meeting.host.label)) {
        if (!meeting.host_id) meeting.host_id = highest;
        meeting.host = (member_t){HOST, greatest, .parent = meeting.entry};
        meeting.taken_over = true;
        meeting.entry = 0;
    } else if (label_equals(greatest, meeting.host.label)) {
        meeting.host.next = 0;
    } else {
        meeting.entry = 0;
    }
    return meeting;
}

/* Every robot here must be a walker or the node's host. */
static inline meeting_t meet(const disperse_view *view) {
    meeting_t meeting = meet_the_host(view);
    member_t *host = &meeting.host;
    bool rivals = false;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const member_t *member = crowd->memory;
        if (!is_recruit(&meeting, member)) continue;
        meeting.has_recruits = true;
        rivals |= label_brought(&meeting, member).level == host->label.level;
    }
    meeting.party = !host->next ? CREW : rivals ? STRONG_ZOMBIES : WEAK_ZOMBIES;
    if (meeting.party == CREW && rivals) {
        /* The level rises, and this node is the root of a new DFS. */
        *host = (member_t){HOST, {host->label.level + 1, host->label.name}};
        meeting.entry = 0;
        meeting.level_rises = true;
    }
    return meeting;
}

/* The crowd's lowest range of IDs above `id`, which must be below its highest. */
static inline disperse_range range_above(const disperse_crowd *crowd, disperse_id id) {
    uint32_t low = 0, high = crowd->range_count - 1;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (crowd->ranges[middle].last <= id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return (disperse_range){MAX(crowd->ranges[low].first, id + 1), crowd->ranges[low].last};
}

/* Some recruits with consecutive IDs, from the lowest above `id` on; zeros if there is none. */
static inline disperse_range recruits_above(const disperse_view *view, const meeting_t *meeting,
                                            disperse_id id) {
    disperse_range lowest = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        if (crowd->highest <= id || !is_recruit(meeting, crowd->memory)) continue;
        disperse_range range = range_above(crowd, id);
        if (!lowest.first || range.first < lowest.first) lowest = range;
    }
    return lowest;
}

/* One range over the recruits would wake all of the crew between them. So they wake each other, a
 * run of consecutive IDs at a time, and the last wakes the host. The first has just come, or is
 * woken by a walker that has. */
static inline disperse_range whom_to_wake(const disperse_view *view, const meeting_t *meeting) {
    if (meeting->level_rises) return DISPERSE_EVERYONE;
    disperse_range host = {meeting->host_id, meeting->host_id};
    if (!meeting->has_recruits) return host;
    disperse_id me = is_recruit(meeting, view->memory) ? view->id : 0;
    disperse_range run = recruits_above(view, meeting, me), more;
    if (!run.first) return host;
    /* It was woken with the rest of its run, whose end all would otherwise seek again. */
    bool amid_the_run =
        me > 1 && run.first == me + 1 && recruits_above(view, meeting, me - 2).first == me - 1;
    if (amid_the_run) return (disperse_range){run.first, run.first};
    while ((more = recruits_above(view, meeting, run.last)).first == run.last + 1)
        run.last = more.last;
    return run;
}

/* A walker's part in the meeting. Walkers wake all whom it may change, so a host can sleep
 * through the zombies that pass, and a follower through all but a change of label. */
static inline void meeting_attend(const disperse_view *view, const meeting_t *meeting,
                                  disperse_action *action) {
    member_t *me = action->memory;
    me->label = meeting->party == CREW ? meeting->host.label : label_brought(meeting, me);
    if (meeting->party == CREW) action->wake = whom_to_wake(view, meeting);
    if (view->id != meeting->leader) action->order.follow = meeting->leader;
}

/* For the bounds: at most ⌊k/2⌋ nodes start with a crew. */
static inline uint64_t highest_level(const disperse_size *size) {
    return disperse_bits(size->robots / 2);
}

/* For the bounds: what a robot's ID and its label take. */
static inline uint64_t bits_of_id_and_label(const disperse_size *size) {
    return 2 * disperse_bits(size->robots) + disperse_bits(disperse_bits(size->robots));
}

#endif
