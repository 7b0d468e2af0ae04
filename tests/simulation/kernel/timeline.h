/* Simulated time. It stands still while code runs, and then jumps to the next timer. */
#ifndef TESTS_SIMULATION_KERNEL_TIMELINE_H
#define TESTS_SIMULATION_KERNEL_TIMELINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t micros_t;

#define MILLISECOND 1000LL
#define SECOND 1000000LL
#define NEVER INT64_MAX

/* Fill in the first two, and zero the rest. */
typedef struct {
    void (*fire)(void *context);
    void *context;
    micros_t due;
    uint64_t order; /* of timers that are due at once, the one that was set first fires first */
    size_t place;   /* in the heap, from 1; 0 while it is not set */
} timeline_timer;

micros_t timeline_now(void);

/* Moves it, if it is set already. NEVER cancels it. */
void timeline_set(timeline_timer *timer, micros_t due);
/* A timer that nobody will move. */
void timeline_after(micros_t delay, void (*fire)(void *context), void *context);

/* Fires the next timer. False if none is set. */
bool timeline_advance(void);

#endif
