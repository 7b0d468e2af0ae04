#include "tools/lab/shell.h"

#include "common/text.h"

static bool is_plain(const char *word) {
    static const char harmless[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:/@%";
    return *word && !word[strspn(word, harmless)];
}

static bool is_printable(const char *word) {
    char *inert = text_inert(word);
    bool unchanged = strcmp(inert, word) == 0;
    free(inert);
    return unchanged;
}

static void write_quoted(FILE *out, const char *word) {
    fputc('\'', out);
    for (; *word; word++) *word == '\'' ? fputs("'\\''", out) : fputc(*word, out);
    fputc('\'', out);
}

static void write_escaped(FILE *out, const char *word) {
    fputs("$'", out);
    for (const unsigned char *at = (const unsigned char *)word; *at; at++) {
        bool literal = *at >= ' ' && *at <= '~' && *at != '\'' && *at != '\\';
        fprintf(out, literal ? "%c" : "\\%03o", *at);
    }
    fputc('\'', out);
}

void shell_write_word(FILE *out, const char *word) {
    if (is_plain(word)) {
        fputs(word, out);
    } else {
        (is_printable(word) ? write_quoted : write_escaped)(out, word);
    }
}

void shell_write_option(FILE *out, const char *name, const char *value) {
    fprintf(out, " --%s%c", name, text_after(value, "--") ? '=' : ' ');
    shell_write_word(out, value);
}

void shell_pass_on(FILE *out, const cli_args *args, const cli_option *option) {
    if (!cli_has(args, option->name)) return;
    if (option->value) {
        shell_write_option(out, option->name, cli_text(args, option->name, ""));
    } else {
        fprintf(out, " --%s", option->name);
    }
}

void shell_write_adversary(FILE *out, const adversary_spec *adversary) {
    uint32_t kinds = adversary_kinds(adversary);
    if (kinds & DISPERSE_LOSSES && adversary->lose)
        shell_write_option(out, "lose", adversary->lose);
    if (kinds & DISPERSE_SCHEDULER) shell_write_option(out, "scheduler", adversary->scheduler);
    if (kinds & DISPERSE_CHANGES) shell_write_option(out, "changes", adversary->changes);
}
