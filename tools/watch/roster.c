#include "tools/watch/roster.h"

#include "common/text.h"
#include "coordinator/core/robots.h"
#include "tools/report.h"

#include <inttypes.h>
#include <math.h>

static json_t *json_of_seconds(double seconds) {
    return json_real(isfinite(seconds) ? seconds : 0);
}

static json_t *json_of_host(const Record__Host *host) {
    json_t *robots = json_array();
    for (size_t i = 0; i < host->n_robots; i++)
        json_array_append_new(robots, json_integer(host->robots[i]));
    return json_pack("{so so so sI sI sI so so so sb sb}", "name", json_of_text(host->name),
                     "invitation", *host->invitation ? json_of_text(host->invitation) : json_null(),
                     "robots", robots, "spares", (json_int_t)host->spares, "messages",
                     (json_int_t)host->messages, "bytes", (json_int_t)host->bytes, "answer_seconds",
                     host->answers ? json_of_seconds(host->answer_seconds) : json_null(),
                     "slowest_answer_seconds",
                     host->answers ? json_of_seconds(host->slowest_answer_seconds) : json_null(),
                     "waited_seconds", json_of_seconds(host->waited_seconds), "present",
                     host->present, "leaving", host->leaving);
}

json_t *roster_json(const Record__Roster *roster) {
    json_t *hosts = json_array();
    for (size_t i = 0; i < roster->n_hosts; i++)
        json_array_append_new(hosts, json_of_host(roster->hosts[i]));
    return hosts;
}

/* Its name, and its invitation's if that is another. To free. */
static char *label_of(const Record__Host *host) {
    bool differs = *host->invitation && strcmp(host->invitation, host->name) != 0;
    char *label =
        differs ? alloc_printf("%s (%s)", host->name, host->invitation) : alloc_string(host->name);
    char *inert = text_inert(label);
    free(label);
    return inert;
}

static int width_of(const char *text) {
    int characters = 0;
    for (; *text; text += text_character_length(text)) characters++;
    return characters;
}

static void print_host(FILE *out, const Record__Host *host, int width) {
    char *label = label_of(host);
    fprintf(out, "%s%*s %6zu %6u %10" PRIu64 " %12" PRIu64, label, width - width_of(label), "",
            host->n_robots, host->spares, host->messages, host->bytes);
    free(label);
    if (host->answers) {
        fprintf(out, " %9.2f %10.2f", host->answer_seconds * 1e3,
                host->slowest_answer_seconds * 1e3);
    } else {
        fprintf(out, " %9s %10s", "-", "-");
    }
    fprintf(out, " %9.3f  %s%s\n", host->waited_seconds,
            host->present ? robots_phrase(host->robots, host->n_robots).text : "(gone)",
            host->leaving ? " (leaving)" : "");
}

void roster_print(FILE *out, const Record__Roster *roster) {
    int width = width_of("host");
    for (size_t i = 0; i < roster->n_hosts; i++) {
        char *label = label_of(roster->hosts[i]);
        width = MAX(width, width_of(label));
        free(label);
    }
    fprintf(out, "%-*s %6s %6s %10s %12s %9s %10s %9s  %s\n", width, "host", "robots", "spares",
            "messages", "bytes", "answer ms", "slowest ms", "waited s", "IDs");
    for (size_t i = 0; i < roster->n_hosts; i++) print_host(out, roster->hosts[i], width);
}
