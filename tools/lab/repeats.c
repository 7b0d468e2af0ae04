#include "tools/lab/repeats.h"

#include "common/log.h"

void repeats_note_dropped(const cli_args *args, const char *spared) {
    FOR_EACH (given, &args->given) {
        const char *name = given->option->name, *last = cli_text(args, name, NULL);
        if (given->option->repeats || (spared && strcmp(name, spared) == 0)) continue;
        if (strcmp(given->value, last) != 0)
            log_note("--%s takes one value: using the last, '%s', and not '%s'", name, last,
                     given->value);
    }
}
