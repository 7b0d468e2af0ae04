#include "tools/lab/amounts.h"

#include "common/text.h"
#include "coordinator/graph/generate.h"

#include <ctype.h>
#include <inttypes.h>

enum { MOST_AMOUNTS = 100000 };

static bool take_mark(const char **text, const char *mark) {
    const char *rest = text_after(*text, mark);
    if (rest) *text = rest;
    return rest != NULL;
}

static bool take_count(const char **text, uint64_t *count) {
    for (*count = 0; isdigit((unsigned char)**text) && *count <= UINT32_MAX; ++*text)
        *count = *count * 10 + (uint64_t)(**text - '0');
    return *count && *count <= UINT32_MAX;
}

typedef struct {
    uint64_t first, last, step, factor;
    bool percent;
} range_t;

static bool take_range(const char **text, range_t *range) {
    *range = (range_t){100, 100, .step = 1, .factor = 1, .percent = take_mark(text, "all")};
    if (range->percent) return true;
    if (!take_count(text, &range->first)) return false;
    range->last = range->first;
    if (take_mark(text, "..")) {
        if (!take_count(text, &range->last) || range->last < range->first) return false;
        if (take_mark(text, "x")) {
            range->step = 0;
            if (!take_count(text, &range->factor) || range->factor == 1) return false;
        } else if (take_mark(text, "+") && !take_count(text, &range->step)) {
            return false;
        }
    }
    range->percent = take_mark(text, "%");
    return !range->percent || range->last <= 100;
}

bool amounts_parse(amounts_t *amounts, const char *list, bool allow_percent, err_t *err) {
    const char *text = list;
    do {
        range_t range;
        if (!take_range(&text, &range) || (range.percent && !allow_percent) ||
            (*text && *text != ','))
            return FAIL(err, "'%s' is not a list like 8,16,32 or 10..100+10 or 16..1024x2%s", list,
                        allow_percent ? " or 25%,all" : "");
        for (uint64_t at = range.first; at <= range.last; at = at * range.factor + range.step) {
            if (amounts->count == MOST_AMOUNTS)
                return FAIL(err, "'%s' makes more than %d values", list, MOST_AMOUNTS);
            VEC_PUSH(amounts, (amount_t){(uint32_t)at, range.percent});
        }
    } while (take_mark(&text, ","));
    return true;
}

uint32_t amount_of(amount_t amount, uint32_t whole) {
    return amount.percent ? (uint32_t)MAX((uint64_t)whole * amount.value / 100, 1) : amount.value;
}

char *source_with_size(const char *source, uint32_t size) {
    if (!generator_exists(source) || !strchr(source, 'N')) return NULL;
    char *sized;
    size_t length;
    FILE *out = alloc_stream(&sized, &length);
    while (*source) {
        const char *rest = source;
        uint64_t multiple;
        if (!take_count(&rest, &multiple) && rest == source) multiple = 1;
        if (*rest == 'N' && multiple <= UINT32_MAX) {
            fprintf(out, "%" PRIu64, multiple * size);
            source = rest + 1;
        } else {
            fputc(*source++, out);
        }
    }
    fclose(out);
    return sized;
}
