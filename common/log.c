#include "common/log.h"

#include "common/alloc.h"
#include "common/clock.h"
#include "common/invitation.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, LINE_BYTES = 2048 };

static bool progress_shown, as_json;
static double next_progress;
static int channel = -1;

/* This runs before main, so that no child can inherit the request. */
__attribute__((constructor)) static void take_channel(void) {
    const char *asked = getenv(LOG_CHANNEL_VARIABLE);
    uint64_t number;
    if (asked && text_to_unsigned(asked, &number) && number > STDERR_FILENO && number <= INT_MAX &&
        fcntl((int)number, F_SETFD, FD_CLOEXEC) == 0)
        channel = (int)number;
    unsetenv(LOG_CHANNEL_VARIABLE);
    const char *format = getenv(LOG_FORMAT_VARIABLE);
    as_json = format && strcmp(format, "json") == 0;
}

void log_set_format(const char *format) {
    as_json = strcmp(format, "json") == 0;
    setenv(LOG_FORMAT_VARIABLE, format, true);
}

int log_divert(int descriptor) {
    int before = channel;
    channel = descriptor;
    return before;
}

/* Inert text lacks only two escapes to be JSON. */
static void write_member(FILE *out, const char *key, const char *text) {
    char *inert = text_inert(text);
    fprintf(out, ",\"%s\":\"", key);
    for (const char *at = inert; *at; at++) {
        if (*at == '"' || *at == '\\') fputc('\\', out);
        fputc(*at, out);
    }
    fputc('"', out);
    free(inert);
}

static void write_origin(FILE *out, bool is_error) {
    struct timespec now;
    struct tm utc;
    char second[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(second, sizeof second, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &utc));
    fprintf(out, ",\"time\":\"%s.%03ldZ\"", second, now.tv_nsec / 1000000);
    write_member(out, "level", is_error ? "error" : "info");
    write_member(out, "program", program_invocation_short_name);
}

/* One write keeps the lines of forks apart. */
static void send_json(const char *type, const char *text, const char *more_members) {
    char *json;
    size_t size;
    FILE *out = alloc_stream(&json, &size);
    fprintf(out, "{\"type\":\"%s\"", type);
    write_member(out, "text", text);
    if (channel < 0) write_origin(out, strcmp(type, "failure") == 0);
    fprintf(out, "%s}\n", more_members);
    fclose(out);
    ssize_t written;
    int descriptor = channel < 0 ? STDERR_FILENO : channel;
    while ((written = write(descriptor, json, size)) < 0 && errno == EINTR) continue;
    if (written < 0 && errno == EPIPE && channel >= 0) {
        channel = -1;
        raise(SIGTERM);
    }
    free(json);
}

static void say(const char *type, char *line, const char *more_members) {
    invitation_hide(line); /* A user may have given one in the wrong place. */
    if (channel >= 0 || as_json) {
        send_json(type, line, more_members);
        return;
    }
    char *inert = text_inert(line);
    log_progress_clear();
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, inert);
    free(inert);
}

void log_note(const char *format, ...) {
    char line[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    say("note", line, "");
}

void log_error(const char *text) {
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "%s", text);
    say(channel < 0 ? "failure" : "note", line, "");
}

int log_failure(const err_t *err, int exit_status) {
    err_t copy = *err;
    say("failure", copy.text, "");
    return exit_status;
}

void log_last_words(const char *text) {
    const char *parts[] = {as_json ? "{\"type\":\"failure\",\"level\":\"error\",\"program\":\""
                                   : "",
                           program_invocation_short_name, as_json ? "\",\"text\":\"" : ": ", text,
                           as_json ? "\"}\n" : "\n"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0) return;
}

static bool shows_a_bar(void) {
    return channel < 0 && !as_json && isatty(STDERR_FILENO);
}

bool log_progress_due(void) {
    double now = clock_seconds();
    if (next_progress == 0) next_progress = now + 1;
    if (now < next_progress) return false;
    next_progress = now + (channel >= 0 || shows_a_bar() ? 0.1 : 5);
    return true;
}

void log_progress(uint64_t done, uint64_t total, const char *format, ...) {
    char line[LINE_BYTES], bar[BAR_WIDTH + 1] = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    if (!shows_a_bar()) {
        char counts[64];
        snprintf(counts, sizeof counts, ",\"done\":%" PRIu64 ",\"total\":%" PRIu64, done, total);
        say("progress", line, counts);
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
