#include "tests/simulation/swarm/referee.h"

#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"
#include "tests/simulation/swarm/hosts.h"
#include "tests/simulation/swarm/observers.h"

enum { MOST_SEATS = 64 };
#define TIME_TO_BRING_PROCESSES (20 * SECOND)

typedef struct {
    const lab_robot *holder;   /* the last that was welcomed, unless it was told otherwise since */
    const process_t *injector; /* it is kept for the processes of this command... */
    micros_t kept_until;       /* ...until it is first taken, or this time */
} known_seat;

static lab_t *lab;
static known_seat seats[MOST_SEATS];
static const process_t *latest_sender; /* of all that the coordinator has read from robots */
static uint64_t round_in_play;
static struct {
    uint32_t count; /* 0 unless the latest request is an injection that brings its processes */
    micros_t at;
} injection;

void referee_begin(lab_t *watched) {
    lab = watched;
    memset(seats, 0, sizeof seats);
    round_in_play = 0;
}

static void unseat(const lab_robot *robot) {
    for (size_t id = 0; id < MOST_SEATS; id++)
        if (seats[id].holder == robot) seats[id].holder = NULL;
}

static void check_holder(disperse_id id, const process_t *process, const char *deed) {
    const process_t *holder = seats[id].holder ? seats[id].holder->process : NULL;
    REQUIRE(holder == process, "%s %s for robot %u, which %s runs", process->name, deed, id,
            holder ? holder->name : "nobody");
}

/* A process that has lost its seat may still answer. What matters is whose answer counts. */
WRAP(barrier_answer);
bool __wrap_barrier_answer(barrier_t *barrier, disperse_id robot, const turn_t *turn, err_t *err) {
    if (running == lab->coordinator) check_holder(robot, latest_sender, "acts");
    return __real_barrier_answer(barrier, robot, turn, err);
}

/* A Welcome to a process that has just gone is never sent, so the referee does not see it. */
static bool came_and_went(const process_t *injector) {
    FOR_EACH (robot, &lab->robots)
        if ((*robot)->host->process == injector && (*robot)->first_heard_on &&
            (*robot)->first_heard_on->closed)
            return true;
    return false;
}

static void on_welcome(const lab_robot *robot, disperse_id id) {
    known_seat *seat = &seats[id];
    REQUIRE(timeline_now() >= seat->kept_until || robot->host->process == seat->injector ||
                came_and_went(seat->injector),
            "%s takes robot %u, which %s has injected", robot->process->name, id,
            seat->injector->name);
    unseat(robot);
    *seat = (known_seat){robot};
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
        const lab_robot *holder = seats[id].holder;
        count += holder && holder->host->invitation == invitation && is_enrolled(holder);
    }
    return count;
}

static void on_step(const lab_robot *robot, const Wire__Step *step) {
    const lab_invitation *invitation = robot->host->invitation;
    check_holder(step->robot, robot->process, "is asked");
    REQUIRE(!invitation->revoked, "%s is asked to act, though its invitation is revoked",
            robot->process->name);
    REQUIRE(!invitation->limit || count_robots_of(invitation) <= invitation->limit,
            "%s runs a robot beyond its invitation's limit", robot->process->name);
    if (step->round > round_in_play) lab->last_whole_round = round_in_play;
    round_in_play = step->round;
}

static void on_bye(const lab_robot *robot, const Wire__Bye *bye) {
    const lab_host *host = robot->host;
    unseat(robot);
    if (bye->exit_status != EXIT_BAD_INPUT || bye->version) return;
    REQUIRE(host->release > NO_HOSTS || host->invitation->may_be_over ||
                strcmp(bye->reason, "the run could not start") == 0,
            "%s is refused: %s", robot->process->name, bye->reason);
}

void referee_coordinator_tells(const stream_t *line, const Wire__ToRobot *message) {
    lab_robot *robot = hosts_find_robot(lab, line->peer->owner);
    switch (message->body_case) {
    case WIRE__TO_ROBOT__BODY_WELCOME:
        robot->greeted_on = line;
        on_welcome(robot, message->welcome->robot);
        break;
    case WIRE__TO_ROBOT__BODY_WAIT:
        robot->greeted_on = line;
        unseat(robot);
        break;
    case WIRE__TO_ROBOT__BODY_STEP:
        on_step(robot, message->step);
        break;
    case WIRE__TO_ROBOT__BODY_BYE:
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

static void on_drain(const stream_t *line, const char *name) {
    FOR_EACH (robot, &lab->robots) {
        const lab_host *host = (*robot)->host;
        if (host->release == THIS_RELEASE && strcmp(host->name, name) == 0 && is_enrolled(*robot))
            (*robot)->drained_by = line;
    }
}

void referee_coordinator_is_asked(const stream_t *line, const Record__Request *request) {
    lab_observer *observer = observer_find(lab, line->peer->owner);
    bool injects = request->body_case == RECORD__REQUEST__BODY_INJECT && request->inject->hello;
    injection.count = injects ? request->inject->count : 0;
    injection.at = timeline_now();
    if (observer && request->body_case == RECORD__REQUEST__BODY_FETCH) observer->fetched_on = line;
    if (request->body_case == RECORD__REQUEST__BODY_STEER &&
        request->steer->action_case == RECORD__STEER__ACTION_DRAIN)
        on_drain(line, request->steer->drain);
}

static void keep_seats(const process_t *injector, disperse_id first) {
    for (known_seat *seat = &seats[first]; seat < &seats[first + injection.count]; seat++) {
        REQUIRE(!seat->holder, "a spare takes a robot that %s has injected", injector->name);
        *seat = (known_seat){NULL, injector, injection.at + TIME_TO_BRING_PROCESSES};
    }
}

void referee_coordinator_replies(const stream_t *line, const Record__Reply *reply) {
    if (reply->body_case == RECORD__REPLY__BODY_FIRST_ROBOT)
        keep_seats(line->peer->owner, reply->first_robot);
    if (reply->body_case != RECORD__REPLY__BODY_STATUS) return;
    FOR_EACH (robot, &lab->robots)
        REQUIRE((*robot)->drained_by != line || !is_enrolled(*robot),
                "a drain is confirmed, and %s is still there", (*robot)->process->name);
}

void referee_robot_reads(lab_robot *robot, const stream_t *own_end, const Wire__ToRobot *message) {
    if (message->body_case != WIRE__TO_ROBOT__BODY_BYE || message->bye->version) return;
    lab_host *host = robot->host;
    robot->bye_on = own_end->peer;
    host->dismissed |= !host->stays || message->bye->for_good;
    host->refused |= message->bye->exit_status == EXIT_BAD_INPUT;
}
