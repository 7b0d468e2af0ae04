#include "coordinator/graph/read/pajek_label.h"

#include "common/text.h"

static bool ends_word(char c) {
    return !c || c == ' ' || c == '\t' || c == '\n';
}

/* Whether each quote in the rest of the line opens a word or closes what one opened. */
static bool quotes_pair_up(const char *at) {
    while (*(at += strcspn(at, "\"\n")) == '"') {
        if (!ends_word(at[-1])) return false;
        at += 1 + strcspn(at + 1, "\"\n");
        if (*at != '"' || !ends_word(*++at)) return false;
    }
    return true;
}

/* The first quote at the end of a word that leaves no stray one behind it; else the last tried. */
static const char *closing_quote(const char *open) {
    enum { MOST_TRIED = 64 };
    const char *close = NULL;
    size_t tried = 0;
    for (const char *at = open + 1; *(at += strcspn(at, "\"\n")) == '"'; at++) {
        if (!close || ends_word(at[1])) close = at;
        if (ends_word(at[1]) && (++tried == MOST_TRIED || quotes_pair_up(at + 1))) break;
    }
    return close;
}

static bool quotes_are_doubled(const char *at, const char *close) {
    for (; at < close; at++) {
        if (*at == '\\' && at[1] == '"') return false;
        if (*at == '"' && (++at == close || *at != '"')) return false;
    }
    return true;
}

const char *pajek_quoted_label(const char *open, bytes_t *label) {
    const char *close = closing_quote(open);
    if (!close) return NULL;
    bool doubled = quotes_are_doubled(open + 1, close);
    label->count = 0;
    for (const char *at = open + 1, *rest; at < close; at++) {
        if (*at == '&' && ((rest = text_after(at, "&#34;")) || (rest = text_after(at, "&quot;")))) {
            VEC_PUSH(label, '"');
            at = rest - 1;
            continue;
        }
        bool escapes = *at == '\\' && at + 1 < close && (at[1] == '"' || at[1] == '\\');
        at += escapes || (doubled && *at == '"');
        VEC_PUSH(label, *at);
    }
    VEC_PUSH(label, '\0');
    return close + 1;
}
