#include "tools/manual/manual.h"

#include "common/text.h"

const char *subcommand_of(const cli_command *command) {
    return text_after(command->name, "disperse ");
}

char *page_name(const cli_command *command) {
    const char *word = subcommand_of(command);
    return word ? alloc_printf("disperse-%s", word) : alloc_string(command->name);
}

/* As an escape, since troff takes its input for Latin-1. */
static size_t write_wide_character(FILE *out, const char *text) {
    size_t length = MAX(text_character_length(text), 1);
    unsigned point = (unsigned char)text[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) point = point << 6 | ((unsigned char)text[i] & 0x3fU);
    fprintf(out, "\\[u%04X]", point);
    return length;
}

/* Writes text between two pieces of markup. What stands in `backticks` is bold. */
static void write_roff(FILE *out, const char *before, const char *text, const char *after) {
    fprintf(out, "%s\\&", before);
    for (bool bold = false; *text; text++) {
        if (*text == '`') {
            fputs((bold = !bold) ? "\\fB" : "\\fR", out);
        } else if (*text == '\n') {
            fputs("\n.PP\n\\&", out);
        } else if (strchr("-\\'", *text)) {
            fputs(*text == '-' ? "\\-" : *text == '\'' ? "\\(aq" : "\\e", out);
        } else if (*text & 0x80) {
            text += write_wide_character(out, text) - 1;
        } else {
            fputc(*text, out);
        }
    }
    fputs(after, out);
}

static void write_head(FILE *out, const char *name, const char *summary) {
    fprintf(out, ".TH %s 1 \"\" \"Disperse " DISPERSE_VERSION "\" \"Disperse Manual\"\n", name);
    fprintf(out, ".nh\n.ad l\n.SH NAME\n%s", name);
    write_roff(out, " \\- ", summary, "\n.SH SYNOPSIS\n");
}

static void write_option(FILE *out, const cli_option *option) {
    write_roff(out, ".TP\n\\fB\\-\\-", option->name, "\\fR");
    if (option->value) write_roff(out, " \\fI", option->value, "\\fR");
    write_roff(out, "\n", option->help, "\n");
    if (option->choices) write_roff(out, ".br\nOne of: ", option->choices, "\n");
}

void write_man_page(FILE *out, const cli_command *command) {
    char *name = page_name(command);
    write_head(out, name, command->summary);
    free(name);
    write_roff(out, "\\fB", command->name, "\\fR [OPTIONS]");
    if (command->operand) write_roff(out, " \\fI", command->operand, "\\fR");
    write_roff(out, "\n.SH DESCRIPTION\n", command->description, "\n");

    fputs(".SH OPTIONS\n", out);
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) write_option(out, option);

    fputs(".SH EXAMPLES\n", out);
    for (size_t i = 0; i < CLI_MAX_EXAMPLES && command->examples[i].command; i++) {
        write_roff(out, ".TP\n", command->examples[i].what, "\n");
        write_roff(out, "\\fB", command->examples[i].command, "\\fR\n");
    }
    fputs(".SH SEE ALSO\n.BR disperse (1)\n", out);
}

void write_man_overview(FILE *out, const cli_command *const *all) {
    write_head(out, "disperse", "emulate the dispersion of mobile robots on anonymous graphs");
    fputs("\\fBdisperse\\fR \\fICOMMAND\\fR [OPTIONS]\n"
          ".SH DESCRIPTION\n"
          "Robots on a graph whose nodes have no names must spread out until no two share a node.\n"
          "Disperse runs each robot as a process, or all of them in one, and measures the rounds\n"
          "and the memory that an algorithm takes.\n"
          ".SH COMMANDS\n",
          out);
    for (; *all; all++) {
        char *name = page_name(*all);
        write_roff(out, ".TP\n\\fB", name, "\\fR(1)\n");
        write_roff(out, "", (*all)->summary, "\n");
        free(name);
    }
    fputs(".SH ENVIRONMENT\n.TP\n.B DISPERSE_PYTHON\n"
          "The interpreter for algorithms in Python. The default is /usr/bin/python3.\n",
          out);
}
