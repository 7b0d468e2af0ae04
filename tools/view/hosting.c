#include "tools/view/hosting.h"

#include "tools/report.h"

void hosting_clear(hosting_t *hosting) {
    json_decref(hosting->numbers);
    VEC_FREE(&hosting->robots);
    VEC_FREE(&hosting->changes);
    *hosting = (hosting_t){hosting->tape};
}

uint32_t hosting_number(hosting_t *hosting, const char *name) {
    if (!name) return 0;
    if (!hosting->numbers) hosting->numbers = json_object();
    const json_t *known = json_object_get(hosting->numbers, name);
    if (known) return (uint32_t)json_integer_value(known);
    uint32_t number = (uint32_t)json_object_size(hosting->numbers) + 1;
    json_object_set_new_nocheck(hosting->numbers, name, json_integer(number));
    tape_append_json(hosting->tape, CHUNK_BULLETIN, json_pack("{so}", "host", json_of_text(name)));
    return number;
}

static hosted_t *find_robot(hosting_t *hosting, disperse_id robot) {
    while (hosting->robots.count <= robot) VEC_PUSH(&hosting->robots, (hosted_t){0});
    return &hosting->robots.items[robot];
}

static void place(hosting_t *hosting, disperse_id robot, uint32_t host) {
    hosted_t *hosted = find_robot(hosting, robot);
    if (hosted->taped == host) return;
    hosted->taped = host;
    put(&hosting->changes, robot);
    put(&hosting->changes, host);
}

void hosting_see_move(hosting_t *hosting, disperse_id robot, const char *host) {
    if (host) place(hosting, robot, hosting_number(hosting, host));
}

/* A roster may be older than the latest step, so only what is new in it counts. */
void hosting_see_roster(hosting_t *hosting, const Record__Roster *roster, uint32_t robot_count) {
    for (size_t i = 0; i < roster->n_hosts; i++) {
        const Record__Host *host = roster->hosts[i];
        uint32_t number = hosting_number(hosting, host->name);
        for (size_t j = 0; j < host->n_robots; j++) {
            disperse_id robot = host->robots[j];
            if (robot > robot_count || find_robot(hosting, robot)->listed == number) continue;
            find_robot(hosting, robot)->listed = number;
            place(hosting, robot, number);
        }
    }
}

void hosting_flush(hosting_t *hosting) {
    buffer_t *changes = &hosting->changes;
    if (changes->count) tape_append(hosting->tape, CHUNK_HOSTS, changes->items, changes->count);
    changes->count = 0;
}
