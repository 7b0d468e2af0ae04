/* The adversary of a run: up to three parts, which docs/adversaries.md describes.
 *
 *   losses.c     which robots are lost
 *   changes.c    which graph the round has
 *   scheduler.c  which robots may step
 *
 * Each is a pure function of the seed, the round and the world. So it may adapt to the robots, and
 * a run still gives one digest on any engine and after any crash. Digests depend on every draw. */
#ifndef COORDINATOR_ADVERSARY_ADVERSARY_H
#define COORDINATOR_ADVERSARY_ADVERSARY_H

#include "common/cli.h"
#include "coordinator/core/world.h"

/* As the options of the same names give it. NULL and empty texts stand for none. */
typedef struct {
    const char *lose, *scheduler, *changes;
    bool lose_gone; /* a robot whose process stays gone is lost too */
} adversary_spec;

/* --lose, --scheduler and --changes. */
extern const cli_option adversary_options[];
adversary_spec adversary_spec_from_args(const cli_args *args);

/* DISPERSE_LOSSES and the like; 0 for a calm run. */
uint32_t adversary_kinds(const adversary_spec *spec);
/* "--lose random:3 --scheduler coin", or nothing, for people to read. To free. */
char *adversary_describe(const adversary_spec *spec);
/* "losses and a scheduler", to free. */
char *adversary_name_kinds(uint32_t kinds);

typedef struct adversary adversary_t;

/* Fails if a text is malformed, or names a node, an edge or a robot that is not there. In an `open`
 * swarm it may name robots that enter later. The graph must outlive the adversary. */
adversary_t *adversary_new(const adversary_spec *spec, const graph_t *graph, uint32_t robots,
                           bool open, uint64_t seed, err_t *err);
void adversary_destroy(adversary_t **handle);

uint32_t adversary_most_losses(const adversary_t *adversary);
/* Whether a loss may yet wake robots that all sleep. */
bool adversary_may_strike(const adversary_t *adversary, const world_t *world);

/* Fills the onset of the round after the world's last. */
void adversary_plan(const adversary_t *adversary, const world_t *world, onset_t *onset);

#endif
