#include "tools/view/desk.h"

#include "tools/report.h"

#include <inttypes.h>

enum { MOST_ORDER_BYTES = 1 << 10 };

/* Returns NULL after refusing the call. */
static lane_t *find_lane(const desk_t *desk, call_t *call) {
    uint64_t run = call_number(call, "run");
    if (run < desk->count) return desk->lanes[run];
    call_refuse(call, "there is no such run", NULL);
    return NULL;
}

static void send_record(void *context, call_t *call) {
    const desk_t *desk = context;
    const lane_t *lane = find_lane(desk, call);
    if (!lane) return;
    uint64_t size;
    int file = transcript_open(&lane->transcript, &size);
    if (file < 0) {
        call_refuse(call, "the run has no record", NULL);
        return;
    }
    char name[32] = "run.rec";
    if (desk->count > 1)
        snprintf(name, sizeof name, "run-%d.rec", (int)call_number(call, "run") + 1);
    call_reply_file(call, file, size, name);
}

static void send_tape(void *desk, call_t *call) {
    lane_t *lane = find_lane(desk, call);
    if (!lane) return;
    uint64_t edition = call_number(call, "edition");
    bool has_more;
    buffer_t copy = tape_copy(&lane->taping.tape, &edition, call_number(call, "from"),
                              call->fair_bytes, &has_more);
    call_reply_bytes(call, copy.items, copy.count);
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, edition);
    call_add_header(call, "Tape-Edition", text);
    if (has_more) call_add_header(call, "Tape-Has-More", "yes");
}

json_t *desk_state(desk_t *desk, const call_t *call) {
    json_t *runs = json_array();
    for (size_t i = 0; i < desk->count && desk->lanes[i]->taping.live; i++) {
        lane_t *lane = desk->lanes[i];
        if (call->has_token) lane_attend(lane);
        json_t *run = lane_state(lane);
        bool has_record = lane->taping.begun && transcript_exists(&lane->transcript);
        json_object_set_new(run, "tape", json_sprintf("tape?run=%zu", i));
        json_object_set_new(run, "record",
                            has_record ? json_sprintf("record?run=%zu", i) : json_null());
        json_array_append_new(runs, run);
    }
    const char *why_not = desk->why_not;
    if (!why_not && !call->has_token)
        why_not = "this page only watches; to steer, open the address that the server printed, "
                  "with its token";
    return json_pack("{sb sb ss si sn so s{so sb}}", "plays", false, "mayControl", !why_not,
                     "whyNot", why_not ? why_not : "", "edition", 0, "setup", "runs", runs,
                     "watching", "address", json_of_text(call->listener->shared_url), "isLocal",
                     call->listener->is_local);
}

static void send_state(void *desk, call_t *call) {
    call_reply(call, desk_state(desk, call));
}

/* Runs side by side get an order together, or none does, as far as that can be foreseen. */
static bool pass_on(desk_t *desk, const json_t *order, err_t *err) {
    const json_t *run = json_object_get(order, "run");
    lane_t *chosen[MOST_LANES];
    size_t count = 0;
    for (size_t i = 0; i < desk->count; i++)
        if (run ? json_is_integer(run) && json_integer_value(run) == (json_int_t)i
                : !lane_is_over(desk->lanes[i]))
            chosen[count++] = desk->lanes[i];
    if (!count && (run || !desk->count)) return FAIL(err, "there is no such run");
    if (!count) chosen[count++] = desk->lanes[0]; /* It says why not. */
    for (size_t i = 0; i < count; i++)
        if (!lane_check_order(chosen[i], order, err)) return false;
    for (size_t i = 0; i < count; i++)
        if (!lane_obey(chosen[i], order, err)) return false;
    return true;
}

static void steer(void *desk, call_t *call) {
    json_t *order = call_json(call);
    if (!order) return;
    err_t err;
    if (pass_on(desk, order, &err)) {
        call_reply(call, json_object());
    } else {
        call_refuse(call, err.text, NULL);
    }
    json_decref(order);
}

const route_t desk_routes[] = {{"/tape", send_tape},
                               {"/state", send_state},
                               {"/record", send_record},
                               {"/steer", steer, MOST_ORDER_BYTES},
                               {0}};
