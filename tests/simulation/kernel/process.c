#include "tests/simulation/kernel/process.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"

enum { FIRST_PID = 100, EFFECTS_PER_PREEMPTION = 16, MOST_EVENTS = 5000000 };

process_t *running;

static int next_pid = FIRST_PID;
static struct {
    process_t *waiter, *actor;
    unsigned left;
} effects;

int process_run_all(const process_t *first) {
    for (unsigned events = 0; !first->ended; events++) {
        REQUIRE(timeline_advance(), "every process waits for ever");
        REQUIRE(events < MOST_EVENTS, "no end after %d events: a process spins", MOST_EVENTS);
    }
    return first->exit_status;
}

static void resume(void *context) {
    process_t *process = context;
    if (process->stopped_until > timeline_now()) {
        timeline_set(&process->wake_up, process->stopped_until);
        return;
    }
    running = process;
    statics_restore(process->statics);
    fiber_resume(process->fiber);
    fflush(stdout);
    statics_save(process->statics);
    running = NULL;
}

static void live(void) {
    process_handle_signals();
    process_end(running, running->main(running->context));
}

process_t *process_start(machine_t *machine, const char *name, process_main *main, void *context) {
    process_t *process = NEW(process_t);
    *process = (process_t){.pid = next_pid++,
                           .machine = machine,
                           .parent = running,
                           .main = main,
                           .context = context,
                           .fiber = fiber_new(live),
                           .statics = statics_new(),
                           .wake_up = {resume, process}};
    snprintf(process->name, sizeof process->name, "%s/%s.%d", machine->name, name, process->pid);
    if (running) running->children++;
    process_wake(process);
    return process;
}

static void kill_child(void *child) {
    process_signal(child, SIGKILL);
}

process_t *process_fork(const char *name, process_main *main, void *context) {
    process_t *child = process_start(running->machine, name, main, context);
    statics_save(child->statics);
    memcpy(child->dispositions, running->dispositions, sizeof child->dispositions);
    process_hold(kill_child, child);
    return child;
}

void process_end(process_t *process, int exit_status) {
    process->ended = true;
    process->exit_status = exit_status;
    if (process == running) trace_note("exits with %d", exit_status);
    timeline_set(&process->wake_up, NEVER);
    timeline_set(&process->alarm, NEVER);
    FOR_EACH (holding, &process->holdings) holding->release(holding->resource);
    if (process->parent) {
        process->parent->children--;
        process_wake(process->parent);
    }
    fiber_destroy(&process->fiber);
    if (process == running) fiber_yield();
}

void process_hold(void (*release)(void *resource), void *resource) {
    VEC_PUSH(&running->holdings, (holding_t){release, resource});
}

static micros_t next_turn(const process_t *process) {
    return timeline_now() + chance_between(1, process->machine->lag + 1);
}

bool process_wait(micros_t deadline) {
    timeline_set(&running->wake_up, deadline > timeline_now() ? deadline : next_turn(running));
    fiber_yield();
    return !process_handle_signals();
}

void process_wake(process_t *process) {
    if (process->ended || process == running) return;
    micros_t turn = next_turn(process);
    if (!process->wake_up.place || turn < process->wake_up.due)
        timeline_set(&process->wake_up, turn);
}

void process_sleep(micros_t duration) {
    for (micros_t end = timeline_now() + duration; timeline_now() < end;) process_wait(end);
}

bool process_join(const process_t *child, micros_t deadline) {
    while (!child->ended && timeline_now() < deadline) process_wait(deadline);
    return child->ended;
}

void process_preempt(void) {
    bool awaited = effects.left && --effects.left == 0;
    if (awaited) {
        effects.actor = running;
        timeline_set(&effects.waiter->wake_up, timeline_now());
    }
    if (awaited || chance_one_in(EFFECTS_PER_PREEMPTION)) process_wait(timeline_now());
}

process_t *process_await_effects(unsigned count, micros_t deadline) {
    effects.waiter = running;
    effects.actor = NULL;
    for (effects.left = count; effects.left && timeline_now() < deadline;) process_wait(deadline);
    effects.left = 0;
    return effects.actor;
}
