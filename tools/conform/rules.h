/* What the protocol asks of a robot, rule by rule. docs/protocol.md has the same table. */
#ifndef TOOLS_CONFORM_RULES_H
#define TOOLS_CONFORM_RULES_H

#include "tools/conform/trial.h"

typedef struct {
    const char *name, *says;
    bool (*test)(trial_t *trial);
    enum {
        NEEDS_BUS = 1 << 0,
        NEEDS_COMMAND = 1 << 1,
        NEEDED_LATER = 1 << 2 /* no later rule can be tried if this one fails */
    } flags;
} rule_t;

/* In the order in which they must be tried, and then {0}. */
extern const rule_t rules[];

/* Leaves the outcome in the trial's finding. */
void rule_try(const rule_t *rule, trial_t *trial);

#endif
