/* The crews of zombie.c, probing as in doubling.c: any start in O(k log min(k, Δ) log k) rounds. It
 * is our reconstruction, after the general algorithm of Sudo, Shibata, Nakamura, Kim and Masuzawa,
 * "Near-linear Time Dispersion of Mobile Agents" (arXiv 2310.04376).
 *
 * A node looks free while its host is away as a helper. So helpers go home in every cycle of five
 * rounds, and robots meet (meeting.h) only while all hosts are at home:
 *
 *   MEET         A meeting. All zombies take a step.
 *   MEET_AGAIN   A meeting. Weak zombies take a step. A host with an errand sets out as a helper.
 *   PROBE        The team, which is all here with the host's label, starts a pass (search.h).
 *   RETURN       Probers go back. A host with the prober's label goes too, and has an errand now.
 *   MOVE         The tally. The walkers move on if the search is over. Helpers go home.
 *
 * Another label's node counts as free: the next meeting shows whether it was empty, weaker or
 * stronger. No host can tell whether it will be borrowed again, so the run ends at rest.
 *
 * Hosts and followers sleep, and the walker or prober whose step changes them wakes them. */
#include "meeting.h"
#include "search.h"

typedef enum { MEET, MEET_AGAIN, PROBE, RETURN, MOVE, SLOTS } slot_t;
enum { NO_TRIP, OUT, TAKEN, FREE };

typedef struct {
    member_t member;
    disperse_word trip;
    disperse_word errand; /* the port from home to the node whose search this robot helps */
    disperse_word home;   /* a helper's way back */
} memory_t;

static const disperse_field fields[] = {
    {"role", "walker host helper"},
    {"level"},
    {"name", .role = DISPERSE_GROUP},
    {"parent", .role = DISPERSE_PARENT_PORT},
    {"cursor"},
    {"next"},
    {"trip", "none out taken free"},
    {"errand"},
    {"home"},
    {0},
};

static slot_t slot_of(uint64_t round) {
    return (slot_t)((round - 1) % SLOTS);
}

static disperse_order sleep_until(const disperse_view *view, slot_t slot) {
    uint64_t next = view->round + 1;
    return (disperse_order){.sleep = true, .until = next + (SLOTS + slot - slot_of(next)) % SLOTS};
}

/* ---- While all hosts are at home ------------------------------------------------------------- */

static void host_the_meeting(const disperse_view *view, const meeting_t *meeting,
                             disperse_action *action) {
    memory_t *me = action->memory;
    *me = (memory_t){meeting->host, .errand = meeting->taken_over ? 0 : me->errand};
    if (!me->errand || slot_of(view->round) != MEET_AGAIN) return;
    me->member.role = HELPER;
    action->port = (disperse_port)me->errand;
}

static void walk_from_the_meeting(const disperse_view *view, const meeting_t *meeting,
                                  disperse_action *action) {
    meeting_attend(view, meeting, action);
    if (meeting->party == WEAK_ZOMBIES || slot_of(view->round) == MEET)
        action->port = (disperse_port)meeting->host.next;
    if (action->order.follow) return;
    if (meeting->party == CREW) {
        action->order = sleep_until(view, PROBE);
    } else if (slot_of(view->round) == MEET_AGAIN) {
        action->order = sleep_until(view, MEET);
    }
}

/* ---- While helpers are away ------------------------------------------------------------------ */

/* This node as the stepping robot's crew sees it. */
typedef struct {
    const disperse_crowd *host; /* NULL unless it is at home and has the crew's label */
    disperse_id leader;         /* the crew's lowest walker here, or 0 */
    disperse_port prober_entry; /* 0 unless a prober of the crew is visiting */
    search_t search;            /* with the probers that are back counted in */
} scene_t;

static bool same_crew(const void *memory, const void *own_memory) {
    const member_t *member = memory, *own = own_memory;
    return own->label.level && label_equals(member->label, own->label);
}

static scene_t look(const disperse_view *view) {
    scene_t scene = {.search = search_after(view, 0, 0)};
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *mate = crowd->memory;
        if (!same_crew(mate, view->memory)) continue;
        if (mate->member.role == WALKER && !scene.leader) scene.leader = crowd->lowest;
        if (mate->trip == OUT) scene.prober_entry = crowd->entry_port;
        if (mate->trip >= TAKEN) search_tally(&scene.search, crowd->entry_port, mate->trip == FREE);
        if (mate->member.role != HOST) continue;
        scene.host = crowd;
        scene.search.parent = (disperse_port)mate->member.parent;
        scene.search.cursor = MAX(scene.search.cursor, (disperse_port)mate->member.cursor);
    }
    return scene;
}

static void wake_the_host(const scene_t *scene, disperse_action *action) {
    if (scene->host) action->wake = (disperse_range){scene->host->lowest, scene->host->lowest};
}

static void start_a_pass(const disperse_view *view, const scene_t *scene, disperse_action *action) {
    memory_t *me = action->memory;
    if (!scene->host || me->member.role == HOST || search_is_over(&scene->search)) return;
    team_t team = {view, same_crew, scene->host->lowest};
    action->port = team_own_port(&team, &scene->search);
    if (action->port) me->trip = OUT;
    if (view->id == scene->leader) action->wake = team_probers(&team, &scene->search);
}

static void answer_the_probe(const scene_t *scene, disperse_action *action) {
    memory_t *me = action->memory;
    if (me->trip == OUT) {
        me->trip = scene->host ? TAKEN : FREE;
        action->port = scene->prober_entry;
        wake_the_host(scene, action);
    } else if (me->member.role == HOST && scene->prober_entry) {
        me->member.role = HELPER;
        me->errand = action->port = scene->prober_entry;
    }
}

static void move_on(const scene_t *scene, disperse_action *action) {
    memory_t *me = action->memory;
    const search_t *search = &scene->search;
    bool in_team = scene->host && scene->leader;
    bool search_goes_on = in_team && !search_is_over(search);
    disperse_port port = in_team && !search_goes_on ? search_exit(search) : 0;
    me->trip = NO_TRIP;
    if (me->member.role == HELPER) {
        action->port = (disperse_port)me->home;
        me->member.role = HOST;
        me->home = 0;
        if (!search_goes_on) me->errand = 0;
    } else if (me->member.role == WALKER) {
        action->port = port;
        wake_the_host(scene, action);
    } else if (in_team) {
        me->member.cursor = search->free ? search->free : search->cursor;
        me->member.next = port;
    }
}

/* For a walker or a helper. One that has just moved keeps awake, to see where it has come to. */
static disperse_order order_in_search(const disperse_view *view, const scene_t *scene,
                                      const disperse_action *action) {
    const memory_t *me = action->memory;
    bool walker = me->member.role == WALKER;
    if (walker && scene->host && me->trip == NO_TRIP && view->id != scene->leader)
        return (disperse_order){.follow = scene->leader};
    if (action->port) return (disperse_order){0};
    if (walker && !scene->host) return sleep_until(view, MEET);
    return sleep_until(view, slot_of(view->round) == MOVE ? PROBE : MOVE);
}

static void take_part_in_the_search(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    scene_t scene = look(view);
    slot_t slot = slot_of(view->round);
    if (me->member.role == HELPER && !me->home && slot != RETURN) me->home = view->entry_port;
    if (slot == PROBE) start_a_pass(view, &scene, action);
    if (slot == RETURN) answer_the_probe(&scene, action);
    if (slot == MOVE) move_on(&scene, action);
    action->order = order_in_search(view, &scene, action);
}

/* ---- The round ------------------------------------------------------------------------------- */

static void act(const disperse_view *view, disperse_action *action) {
    const memory_t *me = action->memory;
    if (slot_of(view->round) <= MEET_AGAIN) {
        meeting_t meeting = meet(view);
        (view->id == meeting.host_id ? host_the_meeting : walk_from_the_meeting)(view, &meeting,
                                                                                 action);
    } else {
        take_part_in_the_search(view, action);
    }
    action->status = me->member.role == WALKER ? DISPERSE_ROAMING : DISPERSE_PLACED;
    if (me->member.role == HOST)
        action->order =
            me->errand ? sleep_until(view, MEET_AGAIN) : (disperse_order){.sleep = true};
}

static uint64_t round_bound(const disperse_size *size) {
    uint64_t passes = disperse_bits(MIN(size->robots, size->max_degree));
    return SLOTS * size->robots * (2 * passes + 3) * highest_level(size) + 1;
}

static uint64_t memory_bound(const disperse_size *size) {
    return bits_of_id_and_label(size) + 5 * disperse_bits(size->max_degree) + 4;
}

static const disperse_algorithm zombie_doubling = {
    .name = "zombie-doubling",
    .summary = "after Sudo and others: the crews of zombie probe as in doubling",
    .model = DISPERSE_LOCAL,
    .takes_newcomers = true,
    .fields = fields,
    .rounds = {"5k(2·bits(min(k, Δ)) + 3)·bits(k/2) + 1", round_bound},
    .memory_bits = {"2·bits(k) + 5·bits(Δ) + bits(bits(k)) + 4", memory_bound},
    .act = act,
};

DISPERSE_EXPORT_WITH(zombie_doubling, .ends_at_rest = true);
