/* Standard output and standard error. */
#include "tests/simulation/kernel/process.h"
#include "tests/simulation/kernel/trace.h"

#include <errno.h>

static void append(output_t *output, const char *bytes, size_t size) {
    VEC_APPEND(output, bytes, size);
    VEC_RESERVE(output, output->count + 1);
    output->items[output->count] = '\0';
    trace_note("says: %.*s", (int)(size - (size && bytes[size - 1] == '\n')), bytes);
}

static ssize_t write_output(void *cookie, const char *bytes, size_t size) {
    (void)cookie;
    append(&running->output, bytes, size);
    return (ssize_t)size;
}

static ssize_t write_log(void *cookie, const char *bytes, size_t size) {
    (void)cookie;
    append(&running->log, bytes, size);
    return (ssize_t)size;
}

static FILE *open_stream(cookie_write_function_t *write) {
    FILE *stream = alloc_checked(fopencookie(NULL, "w", (cookie_io_functions_t){.write = write}));
    setlinebuf(stream);
    return stream;
}

void process_capture_streams(void) {
    stdout = open_stream(write_output);
    stderr = open_stream(write_log);
    program_invocation_short_name = "disperse";
}
