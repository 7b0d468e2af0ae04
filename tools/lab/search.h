/* Looks for the case with the highest score. It plays nothing itself: it names the case of each
 * try, and is told the scores in order.
 *
 * Climbers take the tries in turn. Each steps from the case that it holds, and keeps the new one
 * unless it is worse by more than a tolerance, which falls to nothing as the tries run out. Now and
 * then a climber drops its case for a better one's. A try depends on no score of the tries just
 * before it, so those can be played at once, and the outcome is the same however many are. */
#ifndef TOOLS_LAB_SEARCH_H
#define TOOLS_LAB_SEARCH_H

#include "tools/lab/space.h"

typedef struct search search_t;

/* The space must outlive it. It draws from the space's given seed. */
search_t *search_new(const space_t *space, uint64_t tries);
void search_destroy(search_t **search);

/* How many tries have a case, counting from the first whose score is not yet known. */
uint32_t search_width(const search_t *search);
/* The case of one of those. It holds until that try's score is told. */
const candidate_t *search_case(const search_t *search, uint64_t try);

/* Tells the score of the first of those. A score is not negative. */
void search_tell(search_t *search, double score);

#endif
