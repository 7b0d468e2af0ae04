#include "look.h"

#include <sys/param.h>

const disperse_crowd *bfs_first(const bfs_step *step, bfs_role role) {
    DISPERSE_FOR_EACH_CROWD (crowd, step->view)
        if (bfs_mate(step, crowd, role)) return crowd;
    return NULL;
}

static uint32_t count_below(const bfs_step *step, bfs_role role, disperse_id id) {
    uint32_t below = 0;
    DISPERSE_FOR_EACH_CROWD (crowd, step->view) {
        if (crowd->lowest >= id) break;
        if (bfs_mate(step, crowd, role)) below += disperse_count_below(crowd, id);
    }
    return below;
}

uint32_t bfs_count(const bfs_step *step, bfs_role role) {
    return count_below(step, role, UINT32_MAX);
}

uint32_t bfs_rank(const bfs_step *step, bfs_role role) {
    return count_below(step, role, step->view->id);
}

disperse_range bfs_ids(const bfs_step *step, bfs_role role) {
    disperse_range ids = {0};
    DISPERSE_FOR_EACH_CROWD (crowd, step->view) {
        if (!bfs_mate(step, crowd, role)) continue;
        if (!ids.first) ids.first = crowd->lowest;
        ids.last = MAX(ids.last, crowd->highest);
    }
    return ids;
}

disperse_id bfs_id_of_rank(const bfs_step *step, bfs_role role, uint32_t rank) {
    disperse_range ids = bfs_ids(step, role);
    while (ids.first < ids.last) {
        disperse_id middle = ids.first + (ids.last - ids.first) / 2;
        if (count_below(step, role, middle + 1) > rank) {
            ids.last = middle;
        } else {
            ids.first = middle + 1;
        }
    }
    return ids.first;
}

/* Skips the broadcasts to everyone whose sender is below `sender`. */
static size_t skip_senders_below(const disperse_view *view, disperse_word sender) {
    size_t low = 0, high = view->heard_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (!view->heard[middle].to && view->heard[middle].sender < sender) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const disperse_broadcast *bfs_root_says(const bfs_step *step) {
    const disperse_view *view = step->view;
    size_t at = skip_senders_below(view, step->me->tree);
    return at < view->heard_count && view->heard[at].sender == step->me->tree ? &view->heard[at]
                                                                              : NULL;
}

size_t bfs_first_addressed(const disperse_view *view) {
    return skip_senders_below(view, UINT64_MAX);
}
