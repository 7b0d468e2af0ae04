#include "tools/watch/source.h"

#include <inttypes.h>

feed_t *source_open(const cli_args *args, err_t *err) {
    if (!args->operand && (client_is_named(args) || cli_has(args, "keys")))
        return feed_from_coordinator(args, err);
    if (!args->operand) {
        err_set(err, "give a RECORD or --connect ENDPOINT, or an invitation");
    } else if (cli_has(args, "connect") || cli_has(args, "invite")) {
        err_set(err, "give a RECORD or --%s, not both",
                cli_has(args, "connect") ? "connect ENDPOINT" : "invite FILE");
    } else if (cli_has(args, "keys")) {
        err_set(err, "--keys needs --connect ENDPOINT");
    } else {
        return feed_from_file(args->operand, err);
    }
    return NULL;
}

result_t source_result(const feed_t *feed, const replay_t *replay) {
    result_t result = replay_result(replay);
    if (feed->growing && !replay->concluded)
        err_set(&result.reason, "the run is still going, and its record has reached round %" PRIu64,
                result.totals.rounds);
    return result;
}
