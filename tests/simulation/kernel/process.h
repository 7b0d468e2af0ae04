/* Simulated machines and processes. One process runs at a time, until it waits or is preempted.
 *
 * A process that is killed frees nothing, and neither do the kernel's own structures: each seed is
 * played in a real process of its own, so a pointer to any of them stays good. */
#ifndef TESTS_SIMULATION_KERNEL_PROCESS_H
#define TESTS_SIMULATION_KERNEL_PROCESS_H

#include "common/vec.h"
#include "tests/simulation/kernel/fiber.h"
#include "tests/simulation/kernel/statics.h"
#include "tests/simulation/kernel/timeline.h"

#include <signal.h>

enum { STANDARD_SIGNALS = 32, KILLED_BY = 128 /* plus the signal, as an exit status */ };

typedef struct {
    const char *name;
    unsigned latency; /* the most that a packet to or from it takes, in microseconds */
    unsigned lag;     /* the most that a process waits for a core */
    micros_t cut_until;
    unsigned first_cut_port, last_cut_port;
} machine_t;

typedef struct {
    void (*handler)(int number);
    bool once;
} disposition_t;

typedef struct {
    void (*release)(void *resource);
    void *resource;
} holding_t;

typedef VEC(char) output_t; /* followed by a zero, unless it is empty */
typedef int process_main(void *context);

typedef struct process {
    int pid;
    char name[48]; /* for the trace */
    machine_t *machine;
    struct process *parent; /* it is woken when this one ends */
    unsigned children;      /* that have not ended */
    bool ended;
    int exit_status;
    micros_t stopped_until; /* as by SIGSTOP */
    output_t output, log;   /* standard output and standard error */

    process_main *main;
    void *context;
    fiber_t *fiber;
    statics_t *statics;
    timeline_timer wake_up, alarm;
    micros_t alarm_interval;
    disposition_t dispositions[STANDARD_SIGNALS];
    uint32_t pending, blocked; /* a bit for each signal */
    VEC(holding_t) holdings;
} process_t;

/* NULL while the kernel or the network is at work. */
extern process_t *running;

/* Runs all processes until `first` has ended, and returns its exit status. */
int process_run_all(const process_t *first);

/* A child of the running process, if any. */
process_t *process_start(machine_t *machine, const char *name, process_main *main, void *context);
/* A child that has the running process's static variables and signal handlers, and dies with it. */
process_t *process_fork(const char *name, process_main *main, void *context);
/* It does not return if the process is the running one. */
void process_end(process_t *process, int exit_status);
/* `release` is called when the running process ends, however it ends. */
void process_hold(void (*release)(void *resource), void *resource);

/* Returns at the deadline, or earlier if the process is woken. False if it handled a signal. */
bool process_wait(micros_t deadline);
void process_wake(process_t *process);
void process_sleep(micros_t duration);
/* Until it has ended, or the deadline. Returns whether it has. It must be a child. */
bool process_join(const process_t *child, micros_t deadline);

/* Comes before each effect on the world, a message or a write. Others may run meanwhile. */
void process_preempt(void);
/* Returns just before some process has its count-th effect from now, or else at the deadline. The
 * result is that process, or NULL. One process at a time may wait so. */
process_t *process_await_effects(unsigned count, micros_t deadline);

static inline const char *output_text(const output_t *output) {
    return output->count ? output->items : "";
}

/* signals.c */
void process_signal(process_t *process, int number);
/* Runs the running process's handlers for what is pending. Returns whether there was any. */
bool process_handle_signals(void);

/* streams.c. From now on, what processes print goes to their `output` and `log`. */
void process_capture_streams(void);

#endif
