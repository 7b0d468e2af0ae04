#include "tools/manual/manual.h"

#include "common/text.h"
#include "robot/algorithms/builtin.h"

/* What may follow an option. */
typedef struct {
    char words[512]; /* with spaces between */
    bool files;
} offer_t;

static offer_t offer_for(const cli_option *option) {
    static const char *const paths[] = {"FILE", "DIR", "SOURCE", "RECORD"};
    offer_t offer = {.files = strcmp(option->name, "algorithm") == 0};
    FILE *words = fmemopen(offer.words, sizeof offer.words - 1, "w");
    if (!words) abort();
    if (option->choices) fputs(option->choices, words);
    if (strcmp(option->name, "place") == 0) fputs("root random", words);
    if (offer.files && strcmp(option->value, "FILE") != 0)
        for (const algorithm_t *const *known = builtin_algorithms; *known; known++)
            fprintf(words, "%s%s", known == builtin_algorithms ? "" : " ", (*known)->base->name);
    fclose(words);
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        offer.files |= strcmp(option->value, paths[i]) == 0;
    return offer;
}

/* The first sentence, for the inside of single quotes, less the marks that a shell would mind. */
static void write_gist(FILE *out, const char *help) {
    for (const char *at = help; *at && !(*at == '.' && (at[1] == ' ' || !at[1])); at++) {
        if (*at == '\'') {
            fputs("'\\''", out);
        } else if (!strchr("[]`\\$\"", *at)) {
            fputc(*at, out);
        }
    }
}

/* ---- bash ---------------------------------------------------------------------------------- */

static void write_bash_case(FILE *out, const cli_command *command) {
    fprintf(out, "    '%s')\n        case $previous in\n", command->name);
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        if (!option->value) continue;
        offer_t offer = offer_for(option);
        fprintf(out, "        --%s) words='%s' files=%s ;;\n", option->name, offer.words,
                offer.files ? "yes" : "no");
    }
    fprintf(out, "        *) files=%s words='--help", command->operand ? "yes" : "no");
    for (size_t i = 0; (option = cli_option_at(command, i)); i++)
        fprintf(out, " --%s", option->name);
    fputs("' ;;\n        esac ;;\n", out);
}

void write_bash_completion(FILE *out, const cli_command *const *all) {
    fputs("# shellcheck shell=bash\n"
          "_disperse() {\n"
          "    local command=${1##*/} current=$2 previous=$3 words='' files=no\n"
          "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    [[ $command == disperse ]] && ((COMP_CWORD > 1)) && command+=\" ${COMP_WORDS[1]}\"\n"
          "    case $command in\n"
          "    disperse | 'disperse help') words='",
          out);
    for (const cli_command *const *command = all; *command; command++)
        if (subcommand_of(*command)) fprintf(out, "%s ", subcommand_of(*command));
    fputs("help' ;;\n", out);
    for (; *all; all++) write_bash_case(out, *all);
    fputs("    esac\n"
          "    mapfile -t COMPREPLY < <(\n"
          "        compgen -W \"$words\" -- \"$current\"\n"
          "        [[ $files == yes ]] && compgen -f -- \"$current\"\n"
          "    )\n"
          "    [[ $files == no ]] || compopt -o filenames 2>/dev/null\n"
          "    return 0\n"
          "}\n"
          "complete -F _disperse disperse disperse-coordinator disperse-robot\n",
          out);
}

/* ---- zsh ----------------------------------------------------------------------------------- */

static void write_zsh_option(FILE *out, const cli_option *option) {
    fprintf(out, " \\\n    '%s--%s%s[", option->repeats ? "*" : "", option->name,
            option->value ? "=" : "");
    write_gist(out, option->help);
    fputc(']', out);
    if (option->value) {
        offer_t offer = offer_for(option);
        fprintf(out, ":%s:{compadd -- %s%s}", option->name, offer.words,
                offer.files ? "; _files" : "");
    }
    fputc('\'', out);
}

void write_zsh_completion(FILE *out, const cli_command *const *all) {
    fputs("#compdef disperse disperse-coordinator disperse-robot\n"
          "local command=$service\n"
          "local -a subcommands=(\n",
          out);
    for (const cli_command *const *command = all; *command; command++) {
        if (!subcommand_of(*command)) continue;
        fprintf(out, "    '%s:", subcommand_of(*command));
        write_gist(out, (*command)->summary);
        fputs("'\n", out);
    }
    fputs(")\n"
          "if [[ $command == disperse ]] && ((CURRENT > 2)); then\n"
          "    command+=\" $words[2]\"\n"
          "    shift words\n"
          "    ((CURRENT--))\n"
          "fi\n"
          "case $command in\n"
          "disperse | 'disperse help') _describe command subcommands ;;\n",
          out);
    for (; *all; all++) {
        fprintf(out, "'%s') _arguments '--help[show the options]'", (*all)->name);
        const cli_option *option;
        for (size_t i = 0; (option = cli_option_at(*all, i)); i++) write_zsh_option(out, option);
        fputs((*all)->operand ? " '1:file:_files' ;;\n" : " ;;\n", out);
    }
    fputs("esac\n", out);
}

/* ---- fish ---------------------------------------------------------------------------------- */

static void begin_fish_line(FILE *out, const cli_command *command) {
    const char *word = subcommand_of(command);
    fprintf(out, "complete -c %s", word ? "disperse" : command->name);
    if (word) fprintf(out, " -n '__fish_seen_subcommand_from %s'", word);
}

static void end_fish_line(FILE *out, const char *help) {
    fputs(" -d '", out);
    write_gist(out, help);
    fputs("'\n", out);
}

static void write_fish_command(FILE *out, const cli_command *command) {
    if (subcommand_of(command)) {
        fprintf(out, "complete -c disperse -n __fish_use_subcommand -f -a %s",
                subcommand_of(command));
        end_fish_line(out, command->summary);
    }
    begin_fish_line(out, command);
    fputs(command->operand ? " -F\n" : " -f\n", out);
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        begin_fish_line(out, command);
        fprintf(out, " -l %s", option->name);
        if (option->value) {
            offer_t offer = offer_for(option);
            fprintf(out, " %s -a '%s'", offer.files ? "-r -F" : "-x", offer.words);
        }
        end_fish_line(out, option->help);
    }
}

void write_fish_completion(FILE *out, const cli_command *const *all) {
    for (; *all; all++) write_fish_command(out, *all);
}
