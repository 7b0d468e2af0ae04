#include "tests/simulation/swarm/referee.h"

#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/observers.h"

enum { MOST_SEATS = 64, A_MOMENT = 50 * MILLISECOND };
#define TIME_TO_BRING_PROCESSES (20 * SECOND)

static lab_t *lab;
/* By ID, the last process that was welcomed, unless it has been told otherwise since. */
static lab_robot *holders[MOST_SEATS];
static const process_t *latest_sender; /* of all that the coordinator has read from robots */
static uint64_t round_in_play;
static micros_t asked_at; /* when the coordinator read the latest request */
static uint32_t injected; /* by that request, if its sender brings their processes */

void referee_begin(lab_t *watched) {
    lab = watched;
    memset(holders, 0, sizeof holders);
    round_in_play = 0;
}

static void unseat(const lab_robot *robot) {
    for (size_t id = 0; id < MOST_SEATS; id++)
        if (holders[id] == robot) holders[id] = NULL;
}

static void check_holder(disperse_id id, const process_t *process, const char *deed) {
    const process_t *holder = holders[id] ? holders[id]->process : NULL;
    REQUIRE(holder == process, "%s %s for robot %u, which %s runs", process->name, deed, id,
            holder ? holder->name : "nobody");
}

/* A process that has lost its seat may still answer. What matters is whose answer counts. */
WRAP(barrier_answer);
bool __wrap_barrier_answer(barrier_t *barrier, disperse_id robot, const turn_t *turn, err_t *err) {
    if (running == lab->coordinator) {
        check_holder(robot, latest_sender, "acts");
        holders[robot]->idle_until = NEVER;
    }
    return __real_barrier_answer(barrier, robot, turn, err);
}

/* A Welcome to a process that has just gone is never sent, so the referee does not see it. */
static bool came_and_went(const lab_host *host) {
    FOR_EACH (robot, &lab->robots)
        if ((*robot)->host == host && (*robot)->first_heard_on && (*robot)->first_heard_on->closed)
            return true;
    return false;
}

/* Room may be withdrawn, and its IDs may shift. But until then it is the injector's. */
static void on_wait(const lab_robot *robot) {
    const lab_host *host = robot->host;
    bool is_kept = host->room && host->room_made_by == lab->coordinator &&
                   timeline_now() < host->room_kept_until;
    REQUIRE(!is_kept || robot->greeted_on || came_and_went(host) ||
                command_logged(lab->coordinator, "is withdrawn"),
            "%s must wait, though its command has injected a robot for it", robot->process->name);
    unseat(robot);
}

static void on_welcome(lab_robot *robot, disperse_id id) {
    if (!robot->greeted_on && robot->host->room) robot->host->room--;
    robot->idle_until = holders[id] == robot ? MIN(robot->idle_until, timeline_now()) : 0;
    unseat(robot);
    holders[id] = robot;
    lab->highest_robot = MAX(lab->highest_robot, id);
}

/* The coordinator drops a process whose line is gone without a word. */
static bool is_enrolled(const lab_robot *robot) {
    const stream_t *line = robot->greeted_on;
    return line && !line->closed && line != robot->sent_away_on;
}

static unsigned count_robots_of(const lab_invitation *invitation) {
    unsigned count = 0;
    for (size_t id = 0; id < MOST_SEATS; id++) {
        const lab_robot *holder = holders[id];
        count += holder && holder->host->invitation == invitation && is_enrolled(holder);
    }
    return count;
}

static void on_step(lab_robot *robot, const Wire__Step *step) {
    const lab_invitation *invitation = robot->host->invitation;
    check_holder(step->robot, robot->process, "is asked");
    REQUIRE(!invitation->revoked, "%s is asked to act, though its invitation is revoked",
            robot->process->name);
    REQUIRE(!invitation->limit || count_robots_of(invitation) <= invitation->limit,
            "%s runs a robot beyond its invitation's limit", robot->process->name);
    if (step->round > round_in_play) lab->last_whole_round = round_in_play;
    round_in_play = step->round;
    robot->idle_until = 0;
    lab->has_begun = true;
}

/* The robots that remain are welcomed again a moment before the round is played without the rest.
 */
static void check_none_remains(void) {
    for (disperse_id id = 0; id < MOST_SEATS; id++)
        REQUIRE(!holders[id] || !is_enrolled(holders[id]) ||
                    holders[id]->idle_until < timeline_now() - A_MOMENT,
                "the run gives up under --lose-gone, though robot %u is sound", id);
}

static void on_bye(const lab_robot *robot, const Wire__Bye *bye) {
    const lab_host *host = robot->host;
    if (lab->plan.lose_gone && strstr(bye->reason, "giving up (--timeout)")) check_none_remains();
    unseat(robot);
    if (bye->exit_status != EXIT_BAD_INPUT) return;
    REQUIRE(host->release > NO_HOSTS || host->invitation->may_be_over ||
                strcmp(bye->reason, "the run could not start") == 0,
            "%s is refused: %s", robot->process->name, bye->reason);
}

void referee_coordinator_tells(const stream_t *line, const Wire__ToRobot *message) {
    lab_robot *robot = hosts_find_robot(lab, line->peer->owner);
    switch (message->body_case) {
    case WIRE__TO_ROBOT__BODY_WELCOME:
        on_welcome(robot, message->welcome->robot);
        robot->greeted_on = line;
        break;
    case WIRE__TO_ROBOT__BODY_WAIT:
        on_wait(robot);
        robot->greeted_on = line;
        break;
    case WIRE__TO_ROBOT__BODY_STEP:
        on_step(robot, message->step);
        break;
    case WIRE__TO_ROBOT__BODY_BYE:
        if (message->bye->version) break; /* It only asks for another Hello. */
        robot->drained_by = NULL;
        robot->sent_away_on = line;
        on_bye(robot, message->bye);
        break;
    default:
        break;
    }
}

void referee_coordinator_hears(const stream_t *line) {
    lab_robot *robot = hosts_find_robot(lab, line->peer->owner);
    if (!robot->first_heard_on) robot->first_heard_on = line;
    latest_sender = robot->process;
}

/* Under a second invitation, a name gets a number. An earlier release goes by its machine's. */
static bool is_one_row(const char *name) {
    const lab_invitation *first = NULL;
    FOR_EACH (each, &lab->hosts) {
        const lab_host *host = *each;
        if (strcmp(host->release ? host->process->machine->name : host->name, name) != 0) continue;
        if (first && first != host->invitation) return false;
        first = host->invitation;
    }
    return true;
}

static void on_drain(const stream_t *line, const char *name) {
    if (!is_one_row(name)) return;
    FOR_EACH (robot, &lab->robots) {
        const lab_host *host = (*robot)->host;
        if (host->release == THIS_RELEASE && strcmp(host->name, name) == 0 && is_enrolled(*robot))
            (*robot)->drained_by = line;
    }
}

void referee_coordinator_is_asked(const stream_t *line, const Record__Request *request) {
    lab_observer *observer = observer_find(lab, line->peer->owner);
    bool injects = request->body_case == RECORD__REQUEST__BODY_INJECT && request->inject->hello;
    asked_at = timeline_now();
    injected = injects ? request->inject->count : 0;
    if (observer && request->body_case == RECORD__REQUEST__BODY_FETCH) observer->fetched_on = line;
    if (request->body_case == RECORD__REQUEST__BODY_STEER &&
        request->steer->action_case == RECORD__STEER__ACTION_DRAIN)
        on_drain(line, request->steer->drain);
}

static void on_room(const process_t *injector, disperse_id first) {
    for (disperse_id id = first; id < first + injected; id++)
        REQUIRE(!holders[id] || !is_enrolled(holders[id]),
                "a spare takes robot %u, which %s has injected", id, injector->name);
    FOR_EACH (host, &lab->hosts) {
        if ((*host)->process != injector) continue;
        (*host)->room = injected;
        (*host)->room_made_by = lab->coordinator;
        (*host)->room_kept_until = asked_at + TIME_TO_BRING_PROCESSES;
    }
}

/* The observer takes the first, and the coordinator would go on from the second. */
static void on_batch(const stream_t *line, uint64_t serial) {
    lab_observer *observer = observer_find(lab, line->peer->owner);
    if (!observer) return;
    REQUIRE(observer->answered_on != line || observer->answered != serial,
            "%s gets two answers to one Fetch", observer->process->name);
    observer->answered_on = line;
    observer->answered = serial;
}

void referee_coordinator_replies(const stream_t *line, const Record__Reply *reply) {
    if (reply->body_case == RECORD__REPLY__BODY_BATCH) on_batch(line, reply->serial);
    if (reply->body_case == RECORD__REPLY__BODY_FIRST_ROBOT)
        on_room(line->peer->owner, reply->first_robot);
    if (reply->body_case != RECORD__REPLY__BODY_STATUS) return;
    FOR_EACH (robot, &lab->robots)
        REQUIRE((*robot)->drained_by != line || !is_enrolled(*robot),
                "a drain is confirmed, and %s is still there", (*robot)->process->name);
}

void referee_robot_reads(lab_robot *robot, const stream_t *own_end, const Wire__ToRobot *message) {
    if (message->body_case == WIRE__TO_ROBOT__BODY_WELCOME) robot->seated = true;
    if (message->body_case == WIRE__TO_ROBOT__BODY_WAIT) robot->seated = false;
    if (message->body_case != WIRE__TO_ROBOT__BODY_BYE || message->bye->version) return;
    lab_host *host = robot->host;
    robot->bye_on = own_end->peer;
    host->dismissed |= !host->stays || message->bye->for_good;
}

void referee_client_reads(const stream_t *own_end, const Record__Reply *reply) {
    lab_observer *observer = observer_find(lab, own_end->owner);
    if (observer && reply->body_case == RECORD__REPLY__BODY_BATCH)
        observer->last_batch_from = own_end->peer->owner;
}
