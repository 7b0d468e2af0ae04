#include "robot/runtime.h"

#include "common/clock.h"
#include "common/poller.h"
#include "robot/bus.h"
#include "robot/leaving.h"
#include "robot/loader.h"
#include "robot/stepper.h"
#include "robot/supervisor.h"

enum { STILL_RUNNING = -1 };
enum { CONTROL, MONITOR, BUS, OUTLET, SOURCES };
static const double SHORTEST_PROBE_WAIT = 0.005, LONGEST_PROBE_WAIT = 0.5,
                    SECONDS_OF_A_BLOCKED_BUS = 4;

typedef struct {
    const robot_options *options;
    client_t client;
    bus_t bus;
    source_t sources[SOURCES];
    uint8_t token[TOKEN_BYTES];
    int exit_status;
    uint32_t version;                 /* of the protocol, as last offered */
    unsigned greeted_on;              /* the connection on which Hello was last said */
    bool enrolled;                    /* the coordinator on that connection may know this process */
    bool leaving;                     /* it has said so */
    double probing_since, next_probe; /* 0 unless the bus is being probed */

    stepper_t *stepper; /* NULL before Welcome */
    bool no_shortcuts;  /* the coordinator is of a release that cannot say so in a Step */
    zframe_t *step;     /* the latest, until it is answered */
    /* The latest answer, so that a slow algorithm is not run again for each retry. */
    uint64_t answered_round;
    turn_t turn;
    arena_t scratch;
} robot_t;

static void finish(robot_t *robot, int exit_status, const char *reason) {
    bool says = *reason && (!robot->options->quiet || exit_status == EXIT_BAD_INPUT);
    if (says && exit_status) error_once(reason);
    if (says && !exit_status) note_once("%s", reason);
    robot->exit_status = exit_status;
}

static void send_to(robot_t *robot, zsock_t *socket, Wire__FromRobot message) {
    message.token = (ProtobufCBinaryData){sizeof robot->token, robot->token};
    link_send(socket, NO_PREFIX, &message.base, &robot->scratch);
    robot->sources[CONTROL].stirred = true;
}

#define FROM_ROBOT(CASE, field, body)                                                              \
    ((Wire__FromRobot){PROTOBUF_C_MESSAGE_INIT(&wire__from_robot__descriptor),                     \
                       .body_case = WIRE__FROM_ROBOT__BODY_##CASE, .field = (body)})

Wire__Hello *robot_hello(const robot_options *options, arena_t *arena) {
    char machine[HOST_NAME_MAX + 1] = "";
    gethostname(machine, sizeof machine - 1);
    Wire__Hello *hello = codec_new(arena, &wire__hello__descriptor);
    hello->version = FIRST_PROTOCOL_VERSION;
    hello->edition = BUILTIN_EDITION;
    hello->host = arena_string(arena, machine);
    hello->pid = (uint32_t)getpid();
    hello->ticket = options->ticket;
    if (options->name) hello->name = (char *)options->name;
    if (!options->own.base) return hello;
    hello->description = encode_algorithm(arena, &options->own);
    hello->algorithm = hello->description->name;
    hello->hash = hello->description->hash = (char *)options->own_hash.text;
    return hello;
}

static void say_hello(robot_t *robot) {
    Wire__Hello *hello = robot_hello(robot->options, &robot->scratch);
    hello->version = robot->version;
    send_to(robot, robot->client.socket, FROM_ROBOT(HELLO, hello, hello));
    robot->greeted_on = robot->client.connections;
    robot->enrolled = true;
    robot->leaving = false;
}

/* With nobody to hand its robot to, it ends at once. */
static void leave(robot_t *robot) {
    if (!robot->client.connected || !robot->enrolled) {
        robot->exit_status = EXIT_NOT_DISPERSED;
    } else if (!robot->leaving) {
        Wire__Leave leave = WIRE__LEAVE__INIT;
        send_to(robot, robot->client.socket, FROM_ROBOT(LEAVE, leave, &leave));
        robot->leaving = true;
    }
}

static void stop_probing(robot_t *robot) {
    robot->probing_since = robot->next_probe = 0;
    robot->sources[OUTLET] = source_of_socket(NULL);
}

static void say_ready(robot_t *robot) {
    Wire__Ready ready = WIRE__READY__INIT;
    send_to(robot, robot->client.socket, FROM_ROBOT(READY, ready, &ready));
    stop_probing(robot);
}

static void publish(robot_t *robot, uint64_t round, const disperse_broadcast *said, size_t count) {
    Wire__Speech speech = WIRE__SPEECH__INIT;
    speech.round = round;
    speech.n_broadcasts = count;
    speech.broadcasts = encode_broadcasts(&robot->scratch, said, count);
    send_to(robot, robot->bus.publish, FROM_ROBOT(SPEECH, speech, &speech));
}

static void leave_seat(robot_t *robot) {
    bus_leave(&robot->bus);
    robot->sources[BUS] = source_of_socket(NULL);
    stepper_destroy(&robot->stepper);
    zframe_destroy(&robot->step);
    robot->answered_round = 0;
    stop_probing(robot);
}

static bool on_welcome(robot_t *robot, const Wire__Welcome *welcome, err_t *err) {
    leave_seat(robot);
    const algorithm_t *algorithm = &robot->options->own;
    if (!algorithm->base && !(algorithm = algorithm_builtin(welcome->algorithm, err))) return false;
    robot->stepper = stepper_new(algorithm);
    robot->no_shortcuts = !welcome->edition;
    if (!welcome->bus) {
        say_ready(robot);
        return true;
    }
    robot->probing_since = clock_seconds();
    robot->next_probe = robot->probing_since + LONGEST_PROBE_WAIT;
    if (!bus_join(&robot->bus, &robot->client, welcome->robot, err)) return false;
    robot->sources[BUS] = source_of_socket(robot->bus.listen);
    robot->sources[OUTLET] = source_of_socket(robot->bus.publish);
    return true;
}

/* It says Hello again on its next connection. A run that refuses it is waited out too. */
static bool await_next_run(robot_t *robot, const Wire__Bye *bye) {
    if (!robot->options->stay || bye->for_good) return false;
    leave_seat(robot);
    robot->version = FIRST_PROTOCOL_VERSION;
    robot->enrolled = false;
    if (!robot->options->quiet || bye->exit_status >= EXIT_BAD_INPUT)
        note_once("%s; staying for the next run", *bye->reason ? bye->reason : "the run has ended");
    return true;
}

static void on_bye(robot_t *robot, const Wire__Bye *bye) {
    if (bye->version && bye->version <= PROTOCOL_VERSION) {
        robot->version = bye->version;
        say_hello(robot);
    } else if (!await_next_run(robot, bye)) {
        finish(robot, (int)MIN(bye->exit_status, EXIT_BAD_INPUT), bye->reason);
    }
}

/* Returns the Step if it is one, and deals with all else. */
static const Wire__Step *open_message(robot_t *robot, zframe_t *frame) {
    const Wire__ToRobot *message =
        codec_unpack(&robot->scratch, &wire__to_robot__descriptor, frame_bytes(frame));
    err_t err;
    switch (message ? message->body_case : WIRE__TO_ROBOT__BODY__NOT_SET) {
    case WIRE__TO_ROBOT__BODY_STEP:
        return robot->stepper ? message->step : NULL;
    case WIRE__TO_ROBOT__BODY_WELCOME:
        if (!on_welcome(robot, message->welcome, &err)) finish(robot, EXIT_BAD_INPUT, err.text);
        break;
    case WIRE__TO_ROBOT__BODY_WAIT:
        leave_seat(robot);
        if (*message->wait->reason) note_once("%s", message->wait->reason);
        break;
    case WIRE__TO_ROBOT__BODY_REJOIN:
        if (robot->leaving) robot->enrolled = false;
        if (robot->enrolled) say_hello(robot);
        break;
    case WIRE__TO_ROBOT__BODY_BYE:
        on_bye(robot, message->bye);
        break;
    default:
        break;
    }
    return NULL;
}

/* False if the step must wait for the bus. */
static bool answer(robot_t *robot, const Wire__Step *step) {
    turn_t *turn = &robot->turn;
    bool repeated = robot->answered_round == step->round && turn->wave == step->wave && step->round;
    bool sound = true;
    err_t fault;
    if (!repeated) {
        request_t request;
        sound = decode_step(&robot->scratch, step, stepper_shape(robot->stepper), &request, &fault);
        if (sound) request.view.no_shortcuts |= robot->no_shortcuts;
        if (sound && !step->direct && !bus_hear(&robot->bus, step, &request.view, &robot->scratch))
            return false;
        sound = sound && stepper_run(robot->stepper, &request, turn, &fault);
        robot->answered_round = sound ? step->round : 0;
    }
    if (!sound) *turn = (turn_t){.robot = step->robot, .wave = step->wave};

    bool direct = step->direct || !robot->bus.publish;
    if (turn->said_count && !direct) publish(robot, step->round, turn->said, turn->said_count);
    Wire__Action *action = encode_action(&robot->scratch, turn, step->round, direct);
    if (!sound) action->fault = fault.text;
    send_to(robot, robot->client.socket, FROM_ROBOT(ACTION, action, action));
    return true;
}

/* Takes over the frame. */
static void on_message(robot_t *robot, zframe_t *frame) {
    const Wire__Step *step = open_message(robot, frame);
    if (step) zframe_destroy(&robot->step);
    if (step && !answer(robot, step)) {
        robot->step = frame;
    } else {
        zframe_destroy(&frame);
    }
}

static void on_bus(robot_t *robot) {
    bus_drain(&robot->bus);
    if (robot->probing_since > 0 && bus_is_live(&robot->bus)) say_ready(robot);
    zframe_t *waiting = robot->step;
    robot->step = NULL;
    if (waiting) on_message(robot, waiting);
}

static void probe(robot_t *robot, double now) {
    publish(robot, 0, NULL, 0);
    double so_far = now - robot->probing_since;
    robot->next_probe = now + MIN(MAX(so_far, SHORTEST_PROBE_WAIT), LONGEST_PROBE_WAIT);
    if (so_far > SECONDS_OF_A_BLOCKED_BUS && robot->client.connected && !robot->options->quiet)
        note_once("the bus does not answer; are %s and %s open?",
                  endpoint_address(&robot->client.endpoint, CHANNEL_PUBLISH).text,
                  endpoint_address(&robot->client.endpoint, CHANNEL_LISTEN).text);
}

/* A probe is lost until the coordinator has subscribed, so the first one waits for that. */
static void on_outlet(robot_t *robot) {
    robot->sources[OUTLET] = source_of_socket(NULL);
    probe(robot, clock_seconds());
}

static void mind_absence(robot_t *robot, double now) {
    client_t *client = &robot->client;
    double patience = robot->options->patience;
    if (patience > 0 && now >= client->alone_since + patience) {
        err_t reason;
        err_set(&reason, "no coordinator at %s for %g s; giving up (--patience)",
                endpoint_address(&client->endpoint, CHANNEL_CONTROL).text, patience);
        error_once(reason.text);
        robot->exit_status = EXIT_NOT_DISPERSED;
    } else if (!robot->options->quiet && client_inquire(client)) {
        note_once("%s", client->absence.text);
    }
}

static void on_connection_news(robot_t *robot) {
    err_t err;
    if (!client_update(&robot->client, &err)) {
        finish(robot, EXIT_BAD_INPUT, err.text);
    } else if (robot->client.connected && robot->greeted_on != robot->client.connections) {
        say_hello(robot);
    }
}

/* Returns how long to wait. A robot at work has no timer, and never looks at the clock. */
static int run_timers(robot_t *robot) {
    if (robot->client.connected && robot->next_probe == 0) return -1;
    double now = clock_seconds();
    if (!robot->client.connected) mind_absence(robot, now);
    if (robot->next_probe > 0 && now >= robot->next_probe) probe(robot, now);
    return clock_milliseconds_until(robot->next_probe > 0 ? robot->next_probe : now + 0.25);
}

static void run_once(robot_t *robot) {
    int wait = run_timers(robot);
    if (leaving_is_asked()) leave(robot);
    if (robot->exit_status != STILL_RUNNING) return;
    source_t *sources = robot->sources;
    poller_wait(sources, SOURCES, wait);
    if (sources[OUTLET].readable) on_outlet(robot);
    if (sources[BUS].readable) on_bus(robot);
    if (sources[MONITOR].readable) on_connection_news(robot);
    zframe_t *frame = sources[CONTROL].readable ? link_receive(robot->client.socket, NULL) : NULL;
    if (frame) on_message(robot, frame);
}

int robot_run(const robot_options *options) {
    robot_t robot = {options, options->client, .exit_status = STILL_RUNNING,
                     .version = FIRST_PROTOCOL_VERSION};
    secret_draw(robot.token, sizeof robot.token);
    err_t err;
    if (!client_open(&robot.client, CHANNEL_CONTROL, &err))
        finish(&robot, EXIT_BAD_INPUT, err.text);
    robot.sources[CONTROL] = source_of_socket(robot.client.socket);
    robot.sources[MONITOR] = source_of_socket(robot.client.monitor);
    robot.sources[BUS] = robot.sources[OUTLET] = source_of_socket(NULL);
    while (robot.exit_status == STILL_RUNNING) {
        run_once(&robot);
        arena_reset(&robot.scratch);
    }
    leave_seat(&robot);
    client_close(&robot.client);
    arena_clear(&robot.scratch);
    return robot.exit_status;
}
