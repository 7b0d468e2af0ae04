/* A view as it leaves the coordinator's hands, for the wire or for a user's code. */
#ifndef COMMON_VIEW_H
#define COMMON_VIEW_H

#include "common/arena.h"
#include "common/error.h"
#include "common/step.h"

/* The world splits alike robots by their orders and their past, which would be memory that nobody
 * pays for. This joins them, so that the crowds follow from IDs, memories and entry ports alone.
 * It costs as much as the ranges of those it joins. */
disperse_view view_unite_crowds(arena_t *arena, const disperse_view *view, const shape_t *shape);

/* A copy of all that the view points to, but for its coins. */
disperse_view view_copy(arena_t *arena, const disperse_view *view, const shape_t *shape);

/* Fails, and says where, if anything was written to the copy. */
bool view_check_copy(const disperse_view *copy, const disperse_view *view, const shape_t *shape,
                     err_t *err);

#endif
