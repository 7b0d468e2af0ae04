/* Which crowds must step, and when: those that are due in the next round, a heap of later alarms,
 * and the listeners of each topic. Every question costs what its answer holds, however many robots
 * sleep. */
#ifndef COORDINATOR_CORE_AGENDA_H
#define COORDINATOR_CORE_AGENDA_H

#include "coordinator/core/crowd.h"
#include "coordinator/core/robots.h"
#include "coordinator/core/round.h"

typedef struct agenda agenda_t;

agenda_t *agenda_new(uint32_t robot_count);
void agenda_destroy(agenda_t **agenda);

/* Files the order that the crowd gave in `round`, the latest played, in place of any before. */
void agenda_file(agenda_t *agenda, crowd_t *crowd, uint64_t round);
void agenda_remove(agenda_t *agenda, crowd_t *crowd);
/* Makes the crowd due from the next round on, which is `round`. */
void agenda_hasten(agenda_t *agenda, crowd_t *crowd, uint64_t round);

/* The round of the earliest alarm, or 0 if there is none. */
uint64_t agenda_next_round(const agenda_t *agenda);
bool agenda_is_due(const agenda_t *agenda, const crowd_t *crowd, uint64_t round);

/* These append to `robots`, in no order and perhaps twice. */
void agenda_list_due(const agenda_t *agenda, uint64_t round, robots_t *robots);
/* Those who listen to the topic, and may or may not be spared. */
void agenda_list_listeners(agenda_t *agenda, disperse_word topic, bool unless_spared,
                           robots_t *robots);
/* Those whom the round's broadcasts wake, and whom nobody can spare. */
void agenda_list_woken(agenda_t *agenda, const round_t *round, robots_t *robots);

#endif
