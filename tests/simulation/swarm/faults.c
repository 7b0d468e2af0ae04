#include "tests/simulation/swarm/faults.h"

#include "common/endpoint.h"
#include "common/text.h"
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/disk.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/keeper.h"
#include "tests/simulation/swarm/observers.h"
#include "tests/simulation/swarm/operator.h"

enum {
    MOST_FAULTS = 24,
    FAULTS_PER_REFILL = 6,
    MOST_EFFECTS_BETWEEN = 128,
    LONGEST_GAP = 8 * SECOND
};

static micros_t last_passes_at;
static process_t *actor; /* that is just about to send or write, if a fault was timed for that */

/* Half of them outlast TCP's keep-alive and the coordinator's shorter time-outs. */
static micros_t draw_duration(void) {
    micros_t duration = chance_one_in(2) ? chance_spread(MILLISECOND, 4 * SECOND)
                                         : chance_between(4 * SECOND, 20 * SECOND);
    last_passes_at = MAX(last_passes_at, timeline_now() + duration);
    return duration;
}

static machine_t *draw_machine(lab_t *lab) {
    machine_t *others[] = {&lab->server, &lab->desk};
    return chance_one_in(3) ? CHANCE_AMONG(others) : &CHANCE_AMONG(lab->machines);
}

static bool stop(process_t *process) {
    if (!process || process->ended) return false;
    micros_t duration = draw_duration();
    trace_note("stops %s for %.3f s", process->name, (double)duration / SECOND);
    process->stopped_until = MAX(process->stopped_until, timeline_now() + duration);
    return true;
}

static bool send_signal(process_t *process, int number) {
    if (process) process_signal(process, number);
    return process != NULL;
}

static void cut_off(machine_t *machine, micros_t duration) {
    network_cut(machine, CONTROL_PORT, CONTROL_PORT + CHANNEL_OBSERVE, duration);
}

/* The network. The first three last until all faults have passed. */

static bool has_bus(const plan_t *plan) {
    return plan->algorithm->base->model == DISPERSE_GLOBAL;
}

static bool delay_packets(lab_t *lab) {
    (void)lab;
    draw_duration();
    network.packets_per_lag = chance_spread(4, 64);
    return true;
}

/* Broadcasts then come rounds late, as the coordinator sends their copies round the bus. */
static bool slow_the_bus(lab_t *lab) {
    draw_duration();
    network.slow_port = CONTROL_PORT + chance_between(CHANNEL_PUBLISH, CHANNEL_LISTEN);
    return has_bus(&lab->plan);
}

static bool drop_publications(lab_t *lab) {
    draw_duration();
    network.publications_per_drop = chance_spread(2, 32);
    return has_bus(&lab->plan);
}

static bool partition(lab_t *lab) {
    machine_t *machine = draw_machine(lab);
    cut_off(machine, draw_duration());
    lab->kills++;
    return true;
}

static bool block_the_bus(lab_t *lab) {
    if (!has_bus(&lab->plan)) return false;
    machine_t *machine = &CHANCE_AMONG(lab->machines);
    unsigned first = chance_between(CHANNEL_PUBLISH, CHANNEL_LISTEN);
    unsigned last = chance_between(first, CHANNEL_LISTEN);
    network_cut(machine, CONTROL_PORT + first, CONTROL_PORT + last, draw_duration());
    return true;
}

static bool reset_connection(lab_t *lab) {
    lab->kills++;
    return network_reset_one();
}

/* Robots and their hosts. */

static process_t *draw_robot(lab_t *lab) {
    const lab_robot *robot = actor ? hosts_find_robot(lab, actor) : NULL;
    if (!robot) robot = hosts_draw_robot(lab);
    return robot ? robot->process : NULL;
}

static bool kill_robot(lab_t *lab) {
    lab->kills++;
    return send_signal(draw_robot(lab), SIGKILL);
}

static bool stop_robot(lab_t *lab) {
    return stop(draw_robot(lab));
}

/* Only one that has yet to get ready: for any other, the run may wait as long. */
static bool suspend_joiner(lab_t *lab) {
    lab_robot *chosen = NULL;
    FOR_EACH (robot, &lab->robots)
        if (!(*robot)->seated && !(*robot)->process->ended && (!chosen || chance_one_in(2)))
            chosen = *robot;
    if (!chosen) return false;
    trace_note("stops %s for good", chosen->process->name);
    chosen->suspended = true;
    chosen->process->stopped_until = NEVER / 2;
    return true;
}

static bool signal_host(lab_t *lab, lab_host *host, int number) {
    if (!host) return false;
    lab->kills++;
    host->signalled = true;
    return send_signal(host->process, number);
}

static bool kill_host(lab_t *lab) {
    return signal_host(lab, hosts_draw(lab), SIGKILL);
}

static bool unplug_host(lab_t *lab) {
    lab_host *host = hosts_draw(lab);
    if (host) cut_off(host->process->machine, draw_duration());
    return signal_host(lab, host, SIGKILL);
}

static bool let_host_leave(lab_t *lab) {
    int number = chance_one_in(2) ? SIGINT : SIGTERM;
    return signal_host(lab, hosts_draw(lab), number);
}

static bool let_host_join(lab_t *lab) {
    return hosts_start(lab, chance_between(1, 3), THIS_RELEASE);
}

static bool let_earlier_release_join(lab_t *lab) {
    release_t release = chance_between(NO_HOSTS, FIRST_RELEASE);
    return hosts_start(lab, chance_between(1, 3), release);
}

/* The coordinator and its disk. */

static bool kill_coordinator(lab_t *lab) {
    return send_signal(keeper_coordinator(lab), SIGKILL);
}

static bool interrupt_coordinator(lab_t *lab) {
    lab->interrupted = true;
    return send_signal(keeper_coordinator(lab), SIGTERM);
}

static bool stop_coordinator(lab_t *lab) {
    return stop(keeper_coordinator(lab));
}

static bool cut_power(lab_t *lab) {
    if (!keeper_coordinator(lab)) return false;
    micros_t duration = draw_duration();
    lab->server_down_until = timeline_now() + duration;
    lab->lost_power = true;
    cut_off(&lab->server, duration);
    kill_coordinator(lab);
    disk_lose_power();
    return true;
}

static bool fill_disk(lab_t *lab) {
    micros_t duration = draw_duration();
    lab->disk_full_until = timeline_now() + duration;
    disk_fill(chance_spread(1, 1024) - 1, duration);
    return true;
}

/* Observers. */

static bool add_slow_observer(lab_t *lab) {
    observer_start(lab, true);
    return true;
}

static bool add_watch(lab_t *lab) {
    observer_start_watch(lab);
    return true;
}

static bool stop_observer(lab_t *lab) {
    if (!lab->observers.count) return false;
    lab_observer *observer = lab->observers.items[CHANCE_INDEX(lab->observers.count)];
    observer->stalls = true;
    return stop(observer->process);
}

static const struct {
    const char *name;
    bool (*strike)(lab_t *lab); /* false if there is nothing to strike */
    bool orderly;               /* nothing breaks, so no time-out may follow */
} faults[] = {
    {"delayed_packets", delay_packets},
    {"slow_bus", slow_the_bus},
    {"dropped_publications", drop_publications},
    {"partition", partition},
    {"blocked_bus", block_the_bus},
    {"reset_connection", reset_connection},
    {"killed_robot", kill_robot},
    {"stopped_robot", stop_robot},
    {"suspended_joiner", suspend_joiner},
    {"killed_host", kill_host},
    {"unplugged_host", unplug_host},
    {"leaving_host", let_host_leave, .orderly = true},
    {"joining_host", let_host_join, .orderly = true},
    {"earlier_release", let_earlier_release_join},
    {"killed_coordinator", kill_coordinator},
    {"interrupted_coordinator", interrupt_coordinator},
    {"stopped_coordinator", stop_coordinator},
    {"power_cut", cut_power},
    {"full_disk", fill_disk},
    {"slow_observer", add_slow_observer, .orderly = true},
    {"stopped_observer", stop_observer, .orderly = true},
    {"watch", add_watch, .orderly = true},
    {"guest_steers", operator_is_a_guest, .orderly = true},
    {"pause", operator_pauses, .orderly = true},
    {"look", operator_looks, .orderly = true},
    {"lose", operator_loses, .orderly = true},
    {"reserve", operator_reserves, .orderly = true},
    {"inject", operator_injects, .orderly = true},
    {"drain", operator_drains, .orderly = true},
    {"revoke", operator_revokes, .orderly = true},
};
_Static_assert(COUNT_OF(faults) == FAULT_KINDS, "FAULT_KINDS counts the table");

const char *fault_name(size_t kind) {
    return faults[kind].name;
}

/* A few kinds that strike often reach states that an even mix of all would not. */
static size_t draw_mix(size_t kinds[FAULT_KINDS]) {
    bool orderly = chance_one_in(5);
    unsigned rarity = chance_between(1, orderly ? 3 : 8);
    size_t count = 0;
    for (size_t kind = 0; kind < FAULT_KINDS; kind++)
        if ((faults[kind].orderly || !orderly) && chance_one_in(rarity)) kinds[count++] = kind;
    return count;
}

static size_t read_mix(size_t kinds[FAULT_KINDS], const char *names) {
    size_t count = 0;
    int length;
    for (const char *name; (name = text_word(names, count, &length)); count++) {
        size_t kind = 0;
        while (kind < FAULT_KINDS &&
               (strncmp(faults[kind].name, name, (size_t)length) != 0 || faults[kind].name[length]))
            kind++;
        REQUIRE(kind < FAULT_KINDS, "there is no fault %.*s", length, name);
        kinds[count] = kind;
    }
    return count;
}

/* Some options come into play only under certain faults. NULL for an even draw. */
static const char *draw_theme(const plan_t *plan) {
    if (!chance_one_in(3)) return NULL;
    if (plan->lose_gone) return "stopped_robot killed_host killed_coordinator lose";
    if (plan->open) return "reserve inject killed_coordinator killed_host lose";
    return has_bus(plan) ? "slow_bus blocked_bus reset_connection" : NULL;
}

void faults_strike(lab_t *lab, const char *names, uint64_t counts[FAULT_KINDS]) {
    if (!names) names = draw_theme(&lab->plan);
    size_t kinds[FAULT_KINDS], kind_count = names ? read_mix(kinds, names) : draw_mix(kinds);
    lab->troubled_until = NEVER;
    for (unsigned left = kind_count ? chance_spread(2, MOST_FAULTS) : 0; left; left--) {
        micros_t deadline = timeline_now() + chance_spread(20 * MILLISECOND, LONGEST_GAP);
        actor = process_await_effects(chance_spread(1, MOST_EFFECTS_BETWEEN), deadline);
        if (lab->keeper->ended) break;
        size_t kind = kinds[CHANCE_INDEX(kind_count)];
        trace_note("fault: %s", faults[kind].name);
        lab->harmed |= !faults[kind].orderly;
        counts[kind] += faults[kind].strike(lab);
        if (chance_one_in(FAULTS_PER_REFILL)) hosts_start_missing(lab);
    }
    process_sleep(last_passes_at - timeline_now());
    network = (network_conditions){network.window};
    lab->troubled_until = timeline_now();
    trace_note("the faults have stopped");
}
