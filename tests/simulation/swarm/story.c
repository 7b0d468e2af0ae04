#include "tests/simulation/swarm/story.h"

#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/disk.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/access.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/keeper.h"
#include "tests/simulation/swarm/observers.h"
#include "tests/simulation/swarm/operator.h"
#include "tests/simulation/swarm/record.h"
#include "tests/simulation/swarm/wiretap.h"

#define LONGEST_CALM (300 * SECOND)
/* Longer than a swarm lingers, and than a client waits for an answer. */
#define BETWEEN_VISITS (3 * SECOND)
#define TIME_TO_PART (20 * SECOND)

static machine_t draw_machine(const char *name) {
    machine_t machine = {name, chance_spread(10, 2 * MILLISECOND)};
    machine.lag = chance_spread(5, MILLISECOND);
    return machine;
}

static void draw_lab(lab_t *lab, const situation_t *situation) {
    static const char *const names[ROBOT_MACHINES] = {"lab1", "lab2", "lab3"};
    lab->plan = situation ? situation->plan : plan_draw();
    lab->server = draw_machine("server");
    lab->desk = draw_machine("desk");
    for (size_t i = 0; i < ROBOT_MACHINES; i++) lab->machines[i] = draw_machine(names[i]);
    network.window = chance_spread(2, 1024);
}

/* Clients may come before the coordinator, or after it. */
static void start_run(lab_t *lab) {
    lab->injections = lab->highest_robot = 0;
    lab->may_be_paused = lab->plan.paused;
    unsigned processes = lab->run == 1 ? lab->plan.robots + lab->plan.spares : 0;
    bool coordinator_first = chance_one_in(2);
    if (coordinator_first) keeper_start(lab);
    process_sleep(chance_spread(1, 10 * MILLISECOND));
    hosts_start_several(lab, processes);
    for (unsigned i = 0; i < lab->plan.observers; i++) observer_start(lab, false);
    process_sleep(chance_spread(1, 10 * MILLISECOND));
    if (!coordinator_first) keeper_start(lab);
}

/* Or else most faults would be spent before the first round. */
static void await_robots(const lab_t *lab) {
    for (micros_t deadline = timeline_now() + SECOND;
         lab->highest_robot < lab->plan.robots && timeline_now() < deadline;)
        process_await_effects(1, deadline);
}

/* People now do what the manual asks of them, and no more: with a spare too many, a process that
 * the coordinator has forgotten would go unnoticed. */
static void await_end(lab_t *lab) {
    micros_t deadline = timeline_now() + LONGEST_CALM;
    while (!process_join(lab->keeper, timeline_now() + BETWEEN_VISITS)) {
        REQUIRE(timeline_now() < deadline, "the run does not end: %s",
                command_last_words(lab->coordinator));
        if (hosts_start_missing(lab)) lab->troubled_until = timeline_now();
        operator_attends(lab);
    }
}

static int direct(void *context) {
    static lab_t lab;
    story_t *story = context;
    draw_lab(&lab, story->situation);
    wiretap_install(&lab);
    access_prepare(&lab);
    for (lab.run = 1; lab.run <= (lab.plan.stay ? 2U : 1U); lab.run++) {
        start_run(&lab);
        if (!chance_one_in(4)) await_robots(&lab);
        faults_strike(&lab, story->situation ? story->situation->faults : NULL, story->faults);
        await_end(&lab);
        process_sleep(TIME_TO_PART);
        if (chance_one_in(2)) disk_lose_power(); /* A result is safe once it is printed. */
        totals_t totals = record_check(&lab);
        hosts_check(&lab);
        observers_check(&lab, &totals);
        operator_check(&lab);
    }
    return EXIT_SUCCESS;
}

void story_play(story_t *story) {
    static machine_t outside = {"simulator"};
    chance_seed(story->seed);
    process_capture_streams();
    process_run_all(process_start(&outside, "story", direct, story));
}
