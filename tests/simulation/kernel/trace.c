#include "tests/simulation/kernel/trace.h"

#include "common/random.h"
#include "tests/simulation/kernel/process.h"

#include <inttypes.h>
#include <stdarg.h>
#include <zlib.h>

static trace_t *current;
static FILE *reader;

void trace_begin(trace_t *trace, FILE *text) {
    current = trace;
    reader = text;
}

void trace_bytes(const void *bytes, size_t size) {
    const uint64_t words[] = {(uint64_t)timeline_now(), running ? (uint64_t)running->pid : 0,
                              crc32_z(0, bytes, size)};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        current->hash = random_mix(current->hash + words[i]);
}

FILE *trace_line(void) {
    if (reader)
        fprintf(reader, "%11.6f  %-22s ", (double)timeline_now() / SECOND,
                running ? running->name : "network");
    return reader;
}

void trace_note(const char *format, ...) {
    err_t note;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note.text, sizeof note.text, format, arguments);
    va_end(arguments);
    trace_bytes(note.text, strlen(note.text));
    if (trace_line()) fprintf(reader, "%s\n", note.text);
}

void trace_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(current->failure.text, sizeof current->failure.text, format, arguments);
    va_end(arguments);
    trace_note("FAILED: %s", current->failure.text);
    if (reader) fflush(reader);
    _Exit(EXIT_FAILURE);
}
