#include "tests/simulation/swarm/command.h"

#include "common/text.h"
#include "robot/command.h"
#include "tests/simulation/kernel/trace.h"
#include "tests/simulation/kernel/wrap.h"

#include <stdarg.h>
#include <unistd.h>

#define LONGEST_COMMAND (60 * SECOND)

typedef struct {
    const cli_command *command;
    words_t words;
} invocation_t;

__attribute__((format(printf, 2, 0))) static void add_list(words_t *words, const char *format,
                                                           va_list arguments) {
    size_t used = strlen(words->text);
    words->text[used++] = ' ';
    size_t room = sizeof words->text - used;
    REQUIRE((size_t)vsnprintf(words->text + used, room, format, arguments) + 1 < room,
            "a command line is too long");
}

void words_add(words_t *words, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_list(words, format, arguments);
    va_end(arguments);
}

static int invoke(void *context) {
    invocation_t *invocation = context;
    trace_note("$ %s%s", invocation->command->name, invocation->words.text);
    VEC(char *) argv = {0};
    VEC_PUSH(&argv, (char *)invocation->command->name);
    for (char *rest = invocation->words.text, *word; (word = strsep(&rest, " "));)
        if (*word) VEC_PUSH(&argv, word);
    VEC_PUSH(&argv, NULL);
    int exit_status = cli_main(invocation->command, (int)argv.count - 1, argv.items);
    VEC_FREE(&argv);
    return exit_status;
}

process_t *command_start(machine_t *machine, const cli_command *command, const char *format, ...) {
    invocation_t *invocation = NEW(invocation_t);
    invocation->command = command;
    va_list arguments;
    va_start(arguments, format);
    add_list(&invocation->words, format, arguments);
    va_end(arguments);
    return process_start(machine, command->name + strlen("disperse "), invoke, invocation);
}

/* This is how `disperse inject` becomes its robots. */
WRAP(execv);
int __wrap_execv(const char *path, char *const argv[]) {
    if (!running) return __real_execv(path, argv);
    REQUIRE(text_ends_with(path, "/disperse-robot"), "the program %s is not simulated", path);
    invocation_t invocation = {&robot_command};
    while (*++argv) words_add(&invocation.words, "%s", *argv);
    statics_restore(statics_new());
    memset(running->dispositions, 0, sizeof running->dispositions);
    _exit(invoke(&invocation));
}

process_t *command_await(process_t *process) {
    REQUIRE(process_join(process, timeline_now() + LONGEST_COMMAND), "%s hangs", process->name);
    return process;
}

process_t *command_succeed(process_t *process) {
    REQUIRE(command_await(process)->exit_status == EXIT_SUCCESS, "%s ends with %d: %s",
            process->name, process->exit_status, command_last_words(process));
    return process;
}

json_t *command_json(const process_t *process) {
    return json_loads(output_text(&process->output), 0, NULL);
}

bool command_logged(const process_t *process, const char *words) {
    return strstr(output_text(&process->log), words) != NULL;
}

const char *command_last_words(const process_t *process) {
    const char *log = output_text(&process->log);
    const char *before = process->log.count ? memrchr(log, '\n', process->log.count - 1) : NULL;
    return before ? before + 1 : log;
}
