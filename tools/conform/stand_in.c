#include "tools/conform/stand_in.h"

#include "common/client.h"
#include "common/clock.h"
#include "common/file.h"
#include "common/invitation.h"
#include "common/process.h"
#include "common/signals.h"

#include <ftw.h>
#include <sys/wait.h>

enum { SIGNALLED = 128, SHELL_FAILED = 127 };
static const double SECONDS_BETWEEN_LOOKS = 0.01, SECONDS_TO_FREE_A_PORT = 10;

static arrival_t arrival_of(const Wire__FromRobot *message) {
    bool is_probe = message->body_case == WIRE__FROM_ROBOT__BODY_SPEECH && !message->speech->round;
    return is_probe ? CAME_PROBE : (arrival_t)message->body_case;
}

static bool check(const stand_in_t *stand_in, const Wire__FromRobot *message, channel_t channel,
                  err_t *err) {
    if (!message || !message->body_case)
        return FAIL(err, "a message that is not one frame with a FromRobot and its body");
    if (message->token.len != TOKEN_BYTES)
        return FAIL(err, "a token of %zu bytes, not %d", message->token.len, TOKEN_BYTES);
    if (stand_in->token && memcmp(message->token.data, stand_in->token, TOKEN_BYTES) != 0)
        return FAIL(err, "a second token; a process keeps its own, and one is tested at a time");
    bool is_speech = message->body_case == WIRE__FROM_ROBOT__BODY_SPEECH;
    return is_speech == (channel == CHANNEL_PUBLISH) ||
           FAIL(err, is_speech ? "a Speech on the control socket"
                               : "another message than Speech on the publish socket");
}

static bool receive(stand_in_t *stand_in, channel_t channel) {
    zframe_t *route = NULL, *frame = link_receive(gate_socket(stand_in->gate, channel),
                                                  channel == CHANNEL_CONTROL ? &route : NULL);
    if (!frame) return true;
    const Wire__FromRobot *message =
        codec_unpack(&stand_in->arena, &wire__from_robot__descriptor, frame_bytes(frame));
    zframe_destroy(&frame);
    if (route) {
        zframe_destroy(&stand_in->route);
        stand_in->route = route;
    }
    stand_in->heard = true;
    if (*stand_in->breach.text || !check(stand_in, message, channel, &stand_in->breach))
        return true;
    stand_in->token = message->token.data;
    stand_in->came[arrival_of(message)] = message;
    if (arrival_of(message) == CAME_PROBE && stand_in->echo_to)
        stand_in_publish(stand_in, stand_in->echo_to, 0, NULL, 0);
    return true;
}

static bool on_control(void *stand_in, err_t *err) {
    (void)err;
    return receive(stand_in, CHANNEL_CONTROL);
}

static bool on_publish(void *stand_in, err_t *err) {
    (void)err;
    return receive(stand_in, CHANNEL_PUBLISH);
}

static bool listen_at(stand_in_t *stand_in, const char *address, err_t *err) {
    gate_options gate = {address, stand_in->keys_folder};
    gate.opens[CHANNEL_CONTROL] = gate.opens[CHANNEL_PUBLISH] = gate.opens[CHANNEL_LISTEN] = true;
    loop_t *loop = &stand_in->loop;
    *loop = (loop_t){0};
    if (!(stand_in->gate = gate_new(loop, &gate, err))) return false;
    zsock_t *control = gate_socket(stand_in->gate, CHANNEL_CONTROL);
    loop_watch_socket(loop, control, on_control, stand_in);
    loop_watch_socket(loop, gate_socket(stand_in->gate, CHANNEL_PUBLISH), on_publish, stand_in);
    return true;
}

static bool make_keys(stand_in_t *stand_in, err_t *err) {
    const char *temporary = getenv("TMPDIR");
    char *folder = alloc_printf("%s/disperse-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    if (mkdtemp(folder)) return keys_make(stand_in->keys_folder = folder, err);
    err_set(err, "cannot make %s, for keys: %s", folder, strerror(errno));
    free(folder);
    return false;
}

/* The command inherits the address, and the invitation if there are keys. */
static bool invite(stand_in_t *stand_in, err_t *err) {
    client_t robot = {*gate_endpoint(stand_in->gate)};
    if (!keys_load(&robot.keys, stand_in->keys_folder, ROLE_ROBOT, err)) return false;
    client_hand_down(&robot);
    setenv("DISPERSE_CONNECT", stand_in->address.text, true);
    const char *file = stand_in->options.invitation_file;
    if (!file) return true;
    char *line = alloc_printf("%s\n", getenv(INVITATION_VARIABLE));
    bool saved = file_replace_text(file, S_IRUSR | S_IWUSR, line) ||
                 FAIL(err, "cannot write %s: %s", file, strerror(errno));
    free(line);
    return saved;
}

bool stand_in_open(stand_in_t *stand_in, const stand_in_options *options, err_t *err) {
    *stand_in = (stand_in_t){*options};
    endpoint_t endpoint;
    if (!endpoint_parse(&endpoint, options->listen, true, err)) return false;
    if (!endpoint_is_local(&endpoint))
        return FAIL(err, "%s is open to other machines; listen on 127.0.0.1", options->listen);
    if ((options->with_keys && !make_keys(stand_in, err)) ||
        !listen_at(stand_in, options->listen, err))
        return false;
    stand_in->address = gate_address(stand_in->gate);
    return invite(stand_in, err);
}

/* ZeroMQ closes sockets in the background, so the ports are not free at once. */
bool stand_in_restart(stand_in_t *stand_in, err_t *err) {
    gate_destroy(&stand_in->gate);
    zframe_destroy(&stand_in->route);
    double deadline = clock_seconds() + SECONDS_TO_FREE_A_PORT;
    err_t obstacle;
    do {
        zclock_sleep(clock_milliseconds_until(clock_seconds() + SECONDS_BETWEEN_LOOKS));
        if (listen_at(stand_in, stand_in->address.text, &obstacle)) return true;
    } while (clock_seconds() < deadline);
    return FAIL(err, "%s", obstacle.text);
}

void stand_in_signal(const stand_in_t *stand_in, int number) {
    if (stand_in->group) kill(-stand_in->group, number);
}

static void kill_command(stand_in_t *stand_in) {
    stand_in_signal(stand_in, SIGKILL);
    if (stand_in->group) waitpid(stand_in->group, NULL, 0);
    stand_in->group = 0;
}

/* With the trap, the shell outlives a SIGTERM to its group, and passes on the robot's status. */
static _Noreturn void become_command(const stand_in_t *stand_in) {
    setpgid(0, 0);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    execl("/bin/sh", "sh", "-c", "trap : TERM; eval \"$1\"", "sh", stand_in->options.command, NULL);
    _exit(SHELL_FAILED);
}

bool stand_in_launch(stand_in_t *stand_in, err_t *err) {
    bool had_one = stand_in->group;
    kill_command(stand_in);
    if (had_one && !stand_in_restart(stand_in, err)) return false; /* That drops its messages. */
    memset((void *)stand_in->came, 0, sizeof stand_in->came);
    stand_in->token = NULL;
    stand_in->heard = false;
    stand_in->breach = (err_t){0};
    pid_t child = process_fork_tied(SIGKILL);
    if (child == 0) become_command(stand_in);
    if (child < 0) return FAIL(err, "cannot start the robot: %s", strerror(errno));
    setpgid(child, child);
    stand_in->group = child;
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void stand_in_close(stand_in_t *stand_in) {
    kill_command(stand_in);
    gate_destroy(&stand_in->gate);
    if (stand_in->keys_folder) nftw(stand_in->keys_folder, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
    free(stand_in->keys_folder);
    zframe_destroy(&stand_in->route);
    arena_clear(&stand_in->arena);
}

static void note_end(stand_in_t *stand_in) {
    static const Wire__FromRobot nothing = WIRE__FROM_ROBOT__INIT;
    stand_in->came[CAME_END] = &nothing;
}

void stand_in_tell(stand_in_t *stand_in, const ProtobufCMessage *message) {
    if (!stand_in->route) return;
    zsock_t *control = gate_socket(stand_in->gate, CHANNEL_CONTROL);
    if (!link_send(control, frame_bytes(stand_in->route), message, &stand_in->arena) &&
        errno == EHOSTUNREACH && !stand_in->group)
        note_end(stand_in);
    loop_stir(&stand_in->loop, control);
}

void stand_in_publish(stand_in_t *stand_in, disperse_id topic, uint64_t round,
                      Wire__Broadcast **broadcasts, size_t count) {
    Wire__Bundle bundle = WIRE__BUNDLE__INIT;
    bundle.round = round;
    bundle.broadcasts = broadcasts;
    bundle.n_broadcasts = count;
    topic_t prefix = link_topic(topic);
    link_send(gate_socket(stand_in->gate, CHANNEL_LISTEN),
              (bytes_t){prefix.bytes, sizeof prefix.bytes}, &bundle.base, &stand_in->arena);
}

/* The shell is left unreaped, so that its number, which is its group's, goes to no other. */
static void look_for_end(stand_in_t *stand_in) {
    siginfo_t end = {0};
    if (!stand_in->group ||
        waitid(P_PID, (id_t)stand_in->group, &end, WEXITED | WNOHANG | WNOWAIT) != 0 || !end.si_pid)
        return;
    stand_in->exit_status = end.si_status + (end.si_code == CLD_EXITED ? 0 : SIGNALLED);
    note_end(stand_in);
}

bool stand_in_is_sound(const stand_in_t *stand_in) {
    return !*stand_in->breach.text && !stand_in->came[CAME_END] && !signals_caught();
}

bool stand_in_await(stand_in_t *stand_in, arrival_t arrival, double seconds) {
    err_t interruption;
    double deadline = clock_seconds() + seconds;
    while (!stand_in->came[arrival] && stand_in_is_sound(stand_in) && clock_seconds() < deadline) {
        loop_turn(&stand_in->loop, clock_seconds() + SECONDS_BETWEEN_LOOKS, &interruption);
        look_for_end(stand_in);
    }
    return stand_in->came[arrival] && !*stand_in->breach.text;
}
