/* disperse-manual SHARE: writes the man pages and completions into the folders below SHARE. */
#include "common/log.h"
#include "robot/command.h"
#include "tools/commands/commands.h"
#include "tools/manual/manual.h"

#include <errno.h>
#include <unistd.h>

static const struct {
    const char *path;
    void (*write)(FILE *out, const cli_command *const *all);
} files_about_all[] = {
    {"man/man1/disperse.1", write_man_overview},
    {"bash-completion/completions/disperse", write_bash_completion},
    {"zsh/site-functions/_disperse", write_zsh_completion},
    {"fish/vendor_completions.d/disperse.fish", write_fish_completion},
};

static _Noreturn void give_up(const char *path) {
    log_note("cannot write %s: %s", path, strerror(errno));
    exit(EXIT_FAILURE);
}

static FILE *create(const char *path) {
    FILE *out = fopen(path, "we");
    if (!out) give_up(path);
    return out;
}

static void finish(FILE *out, const char *path) {
    if (fclose(out) != 0) give_up(path);
}

static void make_page(const cli_command *command) {
    char *name = page_name(command), *path = alloc_printf("man/man1/%s.1", name);
    FILE *out = create(path);
    write_man_page(out, command);
    finish(out, path);
    free(path);
    free(name);
}

int main(int argc, char **argv) {
    if (argc != 2) return log_failure(&(err_t){"give the folder to write in"}, EXIT_BAD_INPUT);
    if (chdir(argv[1]) != 0) give_up(argv[1]);
    VEC(const cli_command *) all = {0};
    for (const cli_command *const *command = commands; *command; command++)
        VEC_PUSH(&all, *command);
    VEC_PUSH(&all, &coordinator_command);
    VEC_PUSH(&all, &robot_command);
    FOR_EACH (command, &all) make_page(*command);

    VEC_PUSH(&all, NULL);
    for (size_t i = 0; i < COUNT_OF(files_about_all); i++) {
        FILE *out = create(files_about_all[i].path);
        files_about_all[i].write(out, all.items);
        finish(out, files_about_all[i].path);
    }
    VEC_FREE(&all);
    return EXIT_SUCCESS;
}
