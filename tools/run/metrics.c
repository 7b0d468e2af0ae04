#include "tools/run/metrics.h"

#include "common/log.h"
#include "common/text.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <netdb.h>

enum { MOST_CONNECTIONS = 256, IDLE_SECONDS = 5, MOST_PASSES = 8 };

struct metrics {
    steering_t *steering;
    struct MHD_Daemon *daemon;
};

static void write_heading(FILE *out, const char *name, const char *help) {
    fprintf(out, "# HELP disperse_%s %s\n# TYPE disperse_%s %s\n", name, help, name,
            text_ends_with(name, "_total") ? "counter" : "gauge");
}

static void write_run(FILE *out, const steering_t *steering) {
    const world_t *world = steering->entrance.world;
    totals_t totals = world ? world->totals : (totals_t){0};
    const struct {
        const char *name, *help;
        uint64_t value;
    } figures[] = {
        {"rounds_total", "Rounds played.", totals.rounds},
        {"steps_total", "Steps that robots took.", totals.steps},
        {"moves_total", "Moves of robots over edges.", totals.moves},
        {"broadcasts_total", "Broadcasts that robots made.", totals.broadcasts},
        {"bus_replays_total", "Broadcasts sent again because the bus was late.",
         swarm_bus_replays(steering->entrance.swarm)},
        {"robots", "Living robots.", world ? world->robot_count - world->lost_count : 0},
        {"robots_unsettled", "Robots that have more to do.", world ? world_unsettled(world) : 0},
        {"robots_lost_total", "Robots that were lost for good.", world ? world->lost_count : 0},
    };
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        write_heading(out, figures[i].name, figures[i].help);
        fprintf(out, "disperse_%s %" PRIu64 "\n", figures[i].name, figures[i].value);
    }
    write_heading(out, "state", "1 for what the run is doing.");
    for (unsigned state = 0; state < STEERING_STATES; state++)
        fprintf(out, "disperse_state{state=\"%s\"} %d\n", steering_state_names[state],
                state == steering->state);
}

/* Names have no control characters, so two escapes are enough. */
static void write_label(FILE *out, const char *name) {
    fputs("{host=\"", out);
    for (; *name; name++) fprintf(out, strchr("\"\\", *name) ? "\\%c" : "%c", *name);
    fputs("\"}", out);
}

static const struct {
    const char *name, *help;
} host_figures[] = {
    {"host_robots", "Robots that the host runs."},
    {"host_spares", "Its processes that run no robot."},
    {"host_messages_total", "Messages to it and from it."},
    {"host_bytes_total", "The size of those messages."},
    {"host_answers_total", "Steps that it answered."},
    {"host_answer_seconds_total", "The time that those answers took."},
    {"host_waited_seconds_total", "For how long rounds waited for it alone."},
};

static double host_figure(const Record__Host *host, size_t index) {
    const double values[COUNT_OF(host_figures)] = {
        (double)host->n_robots, host->spares,          (double)host->messages,
        (double)host->bytes,    (double)host->answers, host->answer_seconds * (double)host->answers,
        host->waited_seconds};
    return values[index];
}

static void write_hosts(FILE *out, const Record__Roster *roster) {
    for (size_t figure = 0; figure < COUNT_OF(host_figures); figure++) {
        write_heading(out, host_figures[figure].name, host_figures[figure].help);
        for (size_t i = 0; i < roster->n_hosts; i++) {
            fprintf(out, "disperse_%s", host_figures[figure].name);
            write_label(out, roster->hosts[i]->name);
            fprintf(out, " %.15g\n", host_figure(roster->hosts[i], figure));
        }
    }
}

/* Returns the HTTP status. */
static unsigned write_page(FILE *out, steering_t *steering, const char *path) {
    if (strcmp(path, "/healthz") == 0) {
        steering_look(steering);
        fprintf(out, "ok: %s\n", steering_state_names[steering->state]);
    } else if (strcmp(path, "/metrics") == 0) {
        arena_t arena = {0};
        const Record__Roster *roster = steering_roster(steering, &arena);
        write_run(out, steering);
        write_hosts(out, roster);
        arena_clear(&arena);
    } else {
        fputs("there are /metrics and /healthz\n", out);
        return MHD_HTTP_NOT_FOUND;
    }
    return MHD_HTTP_OK;
}

static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **state) {
    (void)version, (void)upload, (void)upload_size, (void)state;
    const metrics_t *metrics = context;
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    bool reads = !strcmp(method, MHD_HTTP_METHOD_GET) || !strcmp(method, MHD_HTTP_METHOD_HEAD);
    unsigned status =
        reads ? write_page(out, metrics->steering, path) : MHD_HTTP_METHOD_NOT_ALLOWED;
    fclose(out);
    struct MHD_Response *response =
        alloc_checked(MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_FREE));
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE,
                            "text/plain; version=0.0.4; charset=utf-8");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    enum MHD_Result queued = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return queued;
}

/* One pass may leave work for which no new event would come. */
static bool serve(void *context, err_t *err) {
    (void)err;
    const metrics_t *metrics = context;
    MHD_UNSIGNED_LONG_LONG wait = 0;
    for (int pass = 0; pass < MOST_PASSES && !wait; pass++)
        if (!MHD_run(metrics->daemon) || !MHD_get_timeout(metrics->daemon, &wait)) break;
    return true;
}

static bool listen_at(metrics_t *metrics, const endpoint_t *endpoint, err_t *err) {
    const char *host = endpoint->place + endpoint->ipv6;
    char *name = alloc_printf("%.*s", (int)strcspn(host, "]"), *host == '*' ? "0" : host), port[16];
    snprintf(port, sizeof port, "%u", endpoint->port);
    struct addrinfo *found;
    int failure = getaddrinfo(name, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    free(name);
    if (failure) return FAIL(err, "%s", gai_strerror(failure));
    unsigned flags = MHD_USE_EPOLL | (found->ai_family == AF_INET6 ? MHD_USE_DUAL_STACK : 0);
    metrics->daemon = MHD_start_daemon(
        flags, (uint16_t)endpoint->port, NULL, NULL, answer, metrics, MHD_OPTION_SOCK_ADDR,
        found->ai_addr, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    if (!metrics->daemon) err_set(err, "cannot listen: %s", strerror(errno));
    freeaddrinfo(found);
    return metrics->daemon != NULL;
}

metrics_t *metrics_new(loop_t *loop, const char *address, steering_t *steering, err_t *err) {
    metrics_t *metrics = NEW(metrics_t);
    metrics->steering = steering;
    endpoint_t endpoint;
    bool parsed = (!strstr(address, "://") && endpoint_parse(&endpoint, address, true, err)) ||
                  FAIL(err, "give HOST:PORT with a port up to 65532, such as 127.0.0.1:9400");
    if (!parsed || !listen_at(metrics, &endpoint, err)) {
        err_wrap(err, "--metrics %s", address);
        metrics_destroy(&metrics);
        return NULL;
    }
    loop_watch_file(loop, MHD_get_daemon_info(metrics->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
                    serve, metrics);
    loop_watch_time(loop, serve, metrics);
    log_note("metrics on http://%s:%u/metrics", *endpoint.place == '*' ? "0.0.0.0" : endpoint.place,
             MHD_get_daemon_info(metrics->daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
    return metrics;
}

void metrics_destroy(metrics_t **handle) {
    metrics_t *metrics = *handle;
    if (!metrics) return;
    if (metrics->daemon) MHD_stop_daemon(metrics->daemon);
    free(metrics);
    *handle = NULL;
}
