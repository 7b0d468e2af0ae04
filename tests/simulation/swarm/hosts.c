#include "tests/simulation/swarm/hosts.h"

#include "robot/command.h"
#include "tests/simulation/kernel/chance.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/swarm/access.h"
#include "tools/commands/commands.h"

static lab_host *start(lab_t *lab, const cli_command *command, const words_t *options,
                       release_t release) {
    static const char *const names[] = {"east", "west"};
    static const lab_invitation shared_key;
    size_t index = CHANCE_INDEX(ROBOT_MACHINES);
    machine_t *machine = &lab->machines[index];
    lab_host *host = NEW(lab_host);
    bool invited = lab->plan.keys && chance_one_in(2);
    host->invitation = invited ? &lab->invitations[index] : &shared_key;
    host->injects = command == &inject_command;
    host->release = release;
    host->stays = lab->plan.stay && release == THIS_RELEASE && !chance_one_in(4);
    host->name = chance_one_in(3) ? CHANCE_AMONG(names) : machine->name;
    words_t words = *options;
    words_add(&words, "%s", invited ? access_invited(machine).text : access_shared(lab));
    if (host->name != machine->name) words_add(&words, "--name %s", host->name);
    if (host->stays) words_add(&words, "--stay");
    host->process = command_start(machine, command, "%s", words.text);
    VEC_PUSH(&lab->hosts, host);
    return host;
}

lab_host *hosts_start(lab_t *lab, unsigned count, release_t release) {
    words_t options = {""};
    words_add(&options, "--count %u --patience 0", count);
    return start(lab, &robot_command, &options, release);
}

void hosts_inject(lab_t *lab, unsigned count) {
    words_t options = {""};
    words_add(&options, "--count %u --at %u", count, CHANCE_INDEX(lab->plan.nodes));
    start(lab, &inject_command, &options, THIS_RELEASE);
}

void hosts_start_several(lab_t *lab, unsigned count) {
    for (unsigned share; count; count -= share)
        hosts_start(lab, share = chance_between(1, count), THIS_RELEASE);
}

static bool can_take_any_robot(const lab_host *host) {
    return !host->process->ended && !host->signalled && !host->invitation->limit;
}

bool hosts_start_missing(lab_t *lab) {
    const plan_t *plan = &lab->plan;
    unsigned first = plan->joined ? MAX(lab->highest_robot, 1) : plan->robots;
    unsigned needed = MIN(plan->nodes, first + plan->planned_injections + lab->injections);
    if (plan->lose_gone && lab->has_begun && !lab->injections && !plan->planned_injections)
        needed = 1;
    FOR_EACH (robot, &lab->robots)
        needed +=
            (*robot)->suspended && !(*robot)->process->ended && can_take_any_robot((*robot)->host);
    FOR_EACH (host, &lab->hosts)
        if (can_take_any_robot(*host)) needed -= MIN(needed, (*host)->process->children);
    return needed && hosts_start(lab, needed, THIS_RELEASE);
}

lab_host *hosts_draw(const lab_t *lab) {
    lab_host *chosen = NULL;
    unsigned seen = 0;
    FOR_EACH (host, &lab->hosts)
        if (!(*host)->process->ended && chance_one_in(++seen)) chosen = *host;
    return chosen;
}

lab_robot *hosts_draw_robot(const lab_t *lab) {
    lab_robot *chosen = NULL;
    unsigned seen = 0;
    FOR_EACH (robot, &lab->robots)
        if (!(*robot)->process->ended && chance_one_in(++seen)) chosen = *robot;
    return chosen;
}

lab_robot *hosts_find_robot(lab_t *lab, process_t *process) {
    FOR_EACH (robot, &lab->robots)
        if ((*robot)->process == process) return *robot;
    FOR_EACH (host, &lab->hosts) {
        if ((*host)->process != process->parent) continue;
        VEC_PUSH(&lab->robots, alloc_copy(&(lab_robot){process, *host}, 1, sizeof(lab_robot)));
        return lab->robots.items[lab->robots.count - 1];
    }
    return NULL;
}

/* It becomes a host only once the coordinator has made room. */
static bool was_turned_away(const lab_host *host) {
    return host->injects && !command_logged(host->process, "has made room");
}

static void check_host(const lab_host *host) {
    const process_t *process = host->process;
    bool must_end = host->signalled || host->dismissed || was_turned_away(host);
    bool may_end = must_end || host->invitation->may_be_over;
    REQUIRE(may_end || !process->ended, "%s ended with %d for no cause", process->name,
            process->exit_status);
    REQUIRE(process->ended || !must_end, "%s does not end", process->name);
}

void hosts_check(const lab_t *lab) {
    FOR_EACH (host, &lab->hosts) check_host(*host);
    if (lab->coordinator->exit_status != EXIT_SUCCESS) return;
    FOR_EACH (each, &lab->robots) {
        const lab_robot *robot = *each;
        const stream_t *line = robot->greeted_on;
        bool was_known =
            line && line->owner == lab->coordinator && !line->broken && !line->cut_short;
        REQUIRE(!was_known || robot->process->ended || robot->suspended || robot->bye_on == line,
                "%s was never told that the run has ended", robot->process->name);
    }
}
