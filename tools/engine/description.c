#include "tools/engine/description.h"

#include "common/text.h"
#include "robot/loader.h"

#include <string.h>

enum { MOST_BYTES = 1 << 15, MOST_FIELDS = 1 << 10, LONGEST_NAME = 64 };

static bool check_text(const char *what, const char *text, err_t *err) {
    char *inert = text_inert(text);
    bool is_plain = strcmp(inert, text) == 0;
    free(inert);
    return is_plain || FAIL(err, "%s has a control character, or is not UTF-8", what);
}

static bool check_name(const char *what, const char *name, err_t *err) {
    if (!*name || strlen(name) > LONGEST_NAME)
        return FAIL(err, "%s must have 1 to %d bytes", what, LONGEST_NAME);
    return check_text(what, name, err);
}

static bool check_fields(Wire__Field *const *fields, size_t count, err_t *err) {
    if (count > MOST_FIELDS) return FAIL(err, "it has more than %d fields", MOST_FIELDS);
    for (size_t i = 0; i < count; i++) {
        if (!check_name("a field's name", fields[i]->name, err) ||
            !check_text("a field's labels", fields[i]->labels, err))
            return false;
        if ((unsigned)fields[i]->role > WIRE__FIELD__ROLE__PARENT_PORT)
            return FAIL(err, "its field %s has a role that this release does not know",
                        fields[i]->name);
    }
    return true;
}

static bool check_kind(const Wire__MessageKind *kind, err_t *err) {
    return check_name("a message's name", kind->name, err) &&
           check_text("a message's arguments", kind->arguments, err) &&
           (text_word_count(kind->arguments) <= DISPERSE_MAX_ARGUMENTS ||
            FAIL(err, "its message %s has more than %d arguments", kind->name,
                 DISPERSE_MAX_ARGUMENTS));
}

static bool check_algorithm(const Wire__Algorithm *algorithm, err_t *err) {
    if (protobuf_c_message_get_packed_size(&algorithm->base) > MOST_BYTES)
        return FAIL(err, "it has more than %d bytes", MOST_BYTES);
    if (!check_name("its name", algorithm->name, err) ||
        !check_text("its summary", algorithm->summary, err) ||
        !check_text("its round_formula", algorithm->round_formula, err) ||
        !check_text("its memory_formula", algorithm->memory_formula, err) ||
        !check_text("its hash", algorithm->hash, err) ||
        !check_fields(algorithm->fields, algorithm->n_fields, err) ||
        !check_fields(algorithm->port_fields, algorithm->n_port_fields, err))
        return false;
    for (size_t i = 0; i < algorithm->n_messages; i++)
        if (!check_kind(algorithm->messages[i], err)) return false;
    if (algorithm->knows >= 2 * DISPERSE_KNOWS_DIAMETER ||
        algorithm->survives >= 2 * DISPERSE_CHANGES)
        return FAIL(err, "it has a trait that this release does not know");
    err_t unknown;
    return *algorithm->hash || !algorithm_builtin(algorithm->name, &unknown) ||
           FAIL(err,
                "%s is built in, so give the coordinator that --algorithm; an algorithm of the "
                "robot's own needs a hash, or another name",
                algorithm->name);
}

bool description_check(const Wire__Hello *hello, err_t *err) {
    const Wire__Algorithm *algorithm = hello->description;
    if (!algorithm)
        return FAIL(err, "the robot does not describe an algorithm of its own: give disperse-robot "
                         "--algorithm FILE, or fill in the `description` of Hello");
    if (!check_algorithm(algorithm, err)) return FAIL_IN(err, "the robot's description");
    return (!strcmp(hello->algorithm, algorithm->name) && !strcmp(hello->hash, algorithm->hash)) ||
           FAIL(err, "the robot's Hello must have the `algorithm` and `hash` of its description");
}

static bool same_fields(Wire__Field *const *a, size_t count, Wire__Field *const *b,
                        size_t b_count) {
    for (size_t i = 0; count == b_count && i < count; i++)
        if (strcmp(a[i]->name, b[i]->name) != 0) return false;
    return count == b_count;
}

static bool same_messages(const Wire__Algorithm *a, const Wire__Algorithm *b) {
    for (size_t i = 0; a->n_messages == b->n_messages && i < a->n_messages; i++)
        if (strcmp(a->messages[i]->name, b->messages[i]->name) != 0 ||
            strcmp(a->messages[i]->arguments, b->messages[i]->arguments) != 0)
            return false;
    return a->n_messages == b->n_messages;
}

static const char *first_difference(const Wire__Algorithm *a, const Wire__Algorithm *b) {
    const struct {
        const char *name;
        bool same;
    } parts[] = {
        {"name", strcmp(a->name, b->name) == 0},
        {"global", a->global == b->global},
        {"rooted_only", a->rooted_only == b->rooted_only},
        {"trees_only", a->trees_only == b->trees_only},
        {"takes_newcomers", a->takes_newcomers == b->takes_newcomers},
        {"fields", same_fields(a->fields, a->n_fields, b->fields, b->n_fields)},
        {"port_fields",
         same_fields(a->port_fields, a->n_port_fields, b->port_fields, b->n_port_fields)},
        {"messages", same_messages(a, b)},
        {"knows", a->knows == b->knows},
        {"tosses_coins", a->tosses_coins == b->tosses_coins},
        {"ends_at_rest", a->ends_at_rest == b->ends_at_rest},
        {"survives", a->survives == b->survives},
        {"has_sight", a->has_sight == b->has_sight},
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (!parts[i].same) return parts[i].name;
    return NULL;
}

bool description_match(const Wire__Algorithm *known, const Wire__Hello *hello, err_t *err) {
    /* An earlier release describes nothing, but its hash shows that it has the very same file. */
    if (*hello->hash && strcmp(hello->hash, known->hash) == 0 && !hello->description) return true;
    if (!description_check(hello, err)) return false;
    const char *difference = first_difference(known, hello->description);
    return !difference ||
           FAIL(err, "the swarm runs %s, and the robot's description differs from that in `%s`",
                known->name, difference);
}
