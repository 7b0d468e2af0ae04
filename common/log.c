#include "common/log.h"

#include "common/alloc.h"
#include "common/clock.h"
#include "common/invitation.h"
#include "common/text.h"

#include <errno.h>
#include <stdarg.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, LINE_BYTES = 2048 };

static bool progress_shown;
static double next_progress;

void log_note(const char *format, ...) {
    char line[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    invitation_hide(line); /* A user may have given one in the wrong place. */
    log_progress_clear();
    char *inert = text_inert(line);
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, inert);
    free(inert);
}

int log_failure(const err_t *err, int exit_status) {
    log_note("%s", err->text);
    return exit_status;
}

bool log_progress_due(void) {
    double now = clock_seconds();
    if (next_progress == 0) next_progress = now + 1;
    if (now < next_progress) return false;
    next_progress = now + (isatty(STDERR_FILENO) ? 0.1 : 5);
    return true;
}

void log_progress(uint64_t done, uint64_t total, const char *format, ...) {
    char line[LINE_BYTES], bar[BAR_WIDTH + 1] = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    if (!isatty(STDERR_FILENO)) {
        log_note("%s", line);
        return;
    }
    for (uint64_t i = 0; i < BAR_WIDTH; i++) bar[i] = i * total < done * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] ", bar);
    text_write_inert(stderr, line);
    fputs("\033[K", stderr);
    progress_shown = true;
}

void log_progress_clear(void) {
    if (progress_shown) fputs("\r\033[K", stderr);
    progress_shown = false;
}
