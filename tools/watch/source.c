#include "tools/watch/source.h"

const cli_option source_options[] = {
    {"connect", "ENDPOINT",
     "Follow a live run: the address of a coordinator, or of `disperse run --observe`."},
    {"keys", "DIR", "The folder with coordinator.key and observer.key_secret."},
    {0},
};

feed_t *source_open(const cli_args *args, err_t *err) {
    const char *address = cli_text(args, "connect", NULL), *keys = cli_text(args, "keys", NULL);
    if (!address == !args->operand) {
        err_set(err, "give a RECORD or --connect ENDPOINT%s", address ? ", not both" : "");
        return NULL;
    }
    if (address) return feed_from_coordinator(address, keys, err);
    if (!keys) return feed_from_file(args->operand, err);
    err_set(err, "--keys needs --connect ENDPOINT");
    return NULL;
}
