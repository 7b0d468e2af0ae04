#include "coordinator/adversary/parts.h"

#include "common/text.h"

bool spells_read_robot(const void *context, const char *text, uint32_t *subject, err_t *err) {
    const uint32_t *highest_id = context;
    uint64_t robot;
    if (!text_to_unsigned(text, &robot) || !robot || robot > *highest_id)
        return FAIL(err, "there is no robot '%s'; the IDs are 1 to %u", text, *highest_id);
    *subject = (uint32_t)robot;
    return true;
}

static bool read_spell(spell_t *spell, char *item, subject_reader *read, const void *context,
                       err_t *err) {
    char *rounds = strrchr(item, '@');
    if (!rounds) return FAIL(err, "'%s' has no @ and round", item);
    *rounds++ = '\0';
    char *last = strchr(rounds, '-');
    if (last) *last++ = '\0';
    if (!text_to_unsigned(rounds, &spell->first) ||
        !text_to_unsigned(last ? last : rounds, &spell->last) || !spell->first ||
        spell->last < spell->first || spell->last > INT64_MAX)
        return FAIL(
            err, "after '%s@' comes a round from 1 up; a skip or a cut takes FIRST-LAST too", item);
    return read(context, item, &spell->subject, err);
}

/* A node's name may hold a comma, so an item ends only at one that follows its rounds. */
static char *take_item(char **rest) {
    char *item = *rest + strspn(*rest, " "), *end = item;
    while ((end = strchr(end, '@')) && *(end += 1 + strspn(end + 1, "0123456789-")) != ',')
        continue;
    *rest = end ? end + 1 : NULL;
    if (end) *end = '\0';
    return item;
}

bool spells_read(spells_t *spells, const char *list, subject_reader *read, const void *context,
                 err_t *err) {
    char *copy = alloc_string(list), *rest = copy;
    bool sound = true;
    for (spell_t spell; sound && rest;) {
        sound = read_spell(&spell, take_item(&rest), read, context, err);
        if (sound) VEC_PUSH(spells, spell);
    }
    free(copy);
    return sound;
}

static bool qualifies(const world_t *world, disperse_id robot, robot_test *passes,
                      const void *context) {
    return world_has(world, robot) && (!passes || passes(world, robot, context));
}

/* Drawing until one passes is quick where many do. Where few do, it is left to a count. */
disperse_id pick_robot(const world_t *world, random_t *random, robot_test *passes,
                       const void *context) {
    for (uint32_t tries = 0; tries < world->robot_count; tries++) {
        disperse_id robot = (disperse_id)random_below(random, world->robot_count) + 1;
        if (qualifies(world, robot, passes, context)) return robot;
    }
    disperse_id picked = 0;
    for (disperse_id robot = 1, seen = 0; robot <= world->robot_count; robot++)
        if (qualifies(world, robot, passes, context) && !random_below(random, ++seen))
            picked = robot;
    return picked;
}

bool survives_onset(const world_t *world, disperse_id robot, const void *context) {
    const robots_t *lost = &((const onset_t *)context)->lost;
    FOR_EACH (victim, lost)
        if (*victim == robot) return false;
    return world_has(world, robot);
}
