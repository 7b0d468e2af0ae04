#include "tools/lab/repeats.h"

#include "common/log.h"

static bool is_among(const char *name, const char *const *names) {
    while (names && *names && strcmp(*names, name) != 0) names++;
    return names && *names;
}

void repeats_note_dropped(const cli_args *args, const char *const *spared) {
    FOR_EACH (given, &args->given) {
        const char *name = given->option->name, *last = cli_text(args, name, NULL);
        if (given->option->repeats || is_among(name, spared)) continue;
        if (strcmp(given->value, last) != 0)
            log_note("--%s takes one value: using the last, '%s', and not '%s'", name, last,
                     given->value);
    }
}
