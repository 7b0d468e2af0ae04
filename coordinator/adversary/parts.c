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
        return FAIL(err, "after '%s@' comes a round from 1 up, or FIRST-LAST", item);
    return read(context, item, &spell->subject, err);
}

bool spells_read(spells_t *spells, const char *list, subject_reader *read, const void *context,
                 err_t *err) {
    char *copy = alloc_string(list), *rest = copy;
    bool sound = true;
    for (spell_t spell; sound && rest;) {
        char *item = strsep(&rest, ",");
        sound = read_spell(&spell, item + strspn(item, " "), read, context, err);
        if (sound) VEC_PUSH(spells, spell);
    }
    free(copy);
    return sound;
}

disperse_id pick_robot(const world_t *world, random_t *random, robot_test *passes,
                       const void *context) {
    uint64_t start = random_below(random, world->robot_count);
    for (uint32_t i = 0; i < world->robot_count; i++) {
        disperse_id robot = (disperse_id)((start + i) % world->robot_count) + 1;
        if (world_has(world, robot) && (!passes || passes(world, robot, context))) return robot;
    }
    return 0;
}

bool survives_onset(const world_t *world, disperse_id robot, const void *context) {
    const robots_t *lost = &((const onset_t *)context)->lost;
    FOR_EACH (victim, lost)
        if (*victim == robot) return false;
    return world_has(world, robot);
}
