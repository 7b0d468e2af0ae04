/* Graph_Disperse_DFS with the pick-up rule as the paper prints it, on which `disperse check` finds
 * a stranded robot. docs/departures.md tells the story.
 *
 * By lines 40-46 of Algorithm 1, a stopped robot joins any leader that backtracks from its node,
 * and keeps its own CID. The built-in `dfs` joins only its own component's leader. This file is
 * that algorithm, and adds the rest of the printed rule.
 *
 * To build a copy of it elsewhere, add -I and the folder of the examples. */
#define disperse_exported repaired_dfs /* so that the export below is the one that is loaded */
#define disperse_exported_traits repaired_traits
#include "../robot/algorithms/dfs/dfs.c" /* NOLINT(bugprone-suspicious-include) */
#undef disperse_exported
#undef disperse_exported_traits

/* Joins another component's leader, or goes on with the one that it has joined. */
static void go_with_a_stranger(const disperse_view *view, disperse_action *action) {
    memory_t *me = action->memory;
    disperse_word own_cid = me->cid;
    DISPERSE_FOR_EACH_CROWD (crowd, view) {
        const memory_t *x = crowd->memory;
        bool leads_on = x->leader && !subsume_winner(view, x->cid);
        bool may_join = me->state == SUBSUMED || me->tid_collect == x->tid_collect;
        if (!leads_on || !may_join || x->cid == own_cid || action->port) continue;
        scene_t scene = look(view);
        group_t group = group_of(&scene, x->tid_grow);
        if (group.memory) act_in_collect(&scene, &group, action);
        me->cid = own_cid;
    }
}

static void act_as_printed(const disperse_view *view, disperse_action *action) {
    const memory_t *me = action->memory;
    bool with_a_stranger = me->state == COLLECT && me->cid != me->tid_collect;
    bool subsumed_now = subsume_winner(view, me->cid);
    if (!with_a_stranger || subsumed_now) act(view, action);
    if (!subsumed_now && (with_a_stranger || me->state == SUBSUMED))
        go_with_a_stranger(view, action);
    /* The standing orders were promises about the repaired rule. */
    action->order = (disperse_order){0};
    action->unless_spared = false;
    action->spares = action->heeds = 0;
}

static const disperse_algorithm dfs_as_printed = {
    .name = "dfs-as-printed",
    .summary = "Graph_Disperse_DFS, where a leader collects any stopped robot",
    .model = DISPERSE_GLOBAL,
    .fields = fields,
    .messages = messages,
    .rounds = {"8·min(m, kΔ)", round_bound},
    .speak = speak,
    .act = act_as_printed,
};

DISPERSE_EXPORT_WITH(dfs_as_printed, .study = subsume_study);
