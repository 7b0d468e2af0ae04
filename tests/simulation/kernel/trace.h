/* All that happens goes into one hash and, if somebody reads along, into lines of text. */
#ifndef TESTS_SIMULATION_KERNEL_TRACE_H
#define TESTS_SIMULATION_KERNEL_TRACE_H

#include "common/error.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    uint64_t hash;
    err_t failure; /* empty while all is well */
} trace_t;

/* `text` may be NULL. The hash is the same with it and without. */
void trace_begin(trace_t *trace, FILE *text);

/* Adds an event of the running process, or else of the network, to the hash alone. */
void trace_bytes(const void *bytes, size_t size);
/* Starts a line for such an event, and returns the stream; or NULL if nobody reads. */
FILE *trace_line(void);
/* Does both. */
__attribute__((format(printf, 1, 2))) void trace_note(const char *format, ...);

/* Ends the whole simulation, and the real process that plays it. */
__attribute__((format(printf, 1, 2))) _Noreturn void trace_fail(const char *format, ...);
#define REQUIRE(condition, ...) ((condition) ? (void)0 : trace_fail(__VA_ARGS__))

#endif
