/* Record files. A mutated entry would fail its checksum, so the entries are also replayed with the
 * checksums ignored. */
#include "coordinator/record/framing.h"
#include "coordinator/record/replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void look_as_every_robot(void *context, const replay_t *replay, const round_t *round) {
    arena_t *scratch = context;
    FOR_EACH (turn, &round->turns) {
        request_t request = *world_look(replay->world, turn->robot, round->number);
        broadcasts_t heard = round_heard_by(round, turn->robot, scratch);
        request.view.heard = heard.items;
        request.view.heard_count = heard.count;
        codec_pack(scratch, &encode_step(scratch, &request, &replay->world->shape, true)->base);
        arena_reset(scratch);
    }
}

static void read_as_file(const uint8_t *data, size_t size) {
    err_t err;
    FILE *in = size ? fmemopen((void *)data, size, "r") : NULL;
    feed_t *feed = in ? feed_from_stream(in, "input", &err) : NULL;
    replay_t replay = {0};
    while (feed && replay_next(&replay, feed, 0, &err) == FEED_ENTRY) continue;
    replay_clear(&replay);
    feed_destroy(&feed);
}

/* The snapshot of any sound world must be sound too. */
static void replay_own_snapshot(replay_t *replay, arena_t *scratch) {
    err_t err;
    if (!replay_entry(replay, entry_of_snapshot(scratch, replay->world), &err)) abort();
}

static void read_without_checksums(const uint8_t *data, size_t size) {
    arena_t scratch = {0};
    replay_t replay = {{&scratch, .before_round = look_as_every_robot}};
    err_t err;
    entry_head_t head;
    for (size_t at = sizeof(file_head_t); at + sizeof head <= size;) {
        memcpy(&head, data + at, sizeof head);
        at += sizeof head;
        bytes_t entry = {data + at, MIN(le32toh(head.length), size - at)};
        at += entry.size;
        if (!replay_entry(&replay, entry, &err)) break;
    }
    if (replay.world) replay_own_snapshot(&replay, &scratch);
    replay_clear(&replay);
    arena_clear(&scratch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_as_file(data, size);
    read_without_checksums(data, size);
    return 0;
}
