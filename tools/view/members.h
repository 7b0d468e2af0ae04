/* A JSON object from a table, where a format string would be too long to read. */
#ifndef TOOLS_VIEW_MEMBERS_H
#define TOOLS_VIEW_MEMBERS_H

#include <jansson.h>

typedef struct {
    const char *key;
    json_t *value; /* taken over; NULL is null */
} member_t;

static inline json_t *json_of_members(const member_t *members, size_t count) {
    json_t *object = json_object();
    for (size_t i = 0; i < count; i++)
        json_object_set_new(object, members[i].key,
                            members[i].value ? members[i].value : json_null());
    return object;
}

#endif
