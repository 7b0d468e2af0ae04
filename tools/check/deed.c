#include "tools/check/deed.h"

#include "coordinator/core/crowd.h"
#include "tools/watch/event.h"

#include <inttypes.h>

static bool broadcasts_equal(const disperse_broadcast *a, const disperse_broadcast *b) {
    return a->to == b->to && a->kind == b->kind &&
           memcmp(a->topics, b->topics, sizeof a->topics) == 0 &&
           memcmp(a->arguments, b->arguments, sizeof a->arguments) == 0;
}

static void tell_broadcast(const Wire__Algorithm *algorithm, broadcasts_t said, size_t index,
                           err_t *phrase) {
    if (index >= said.count) {
        err_set(phrase, index ? "says no more" : "says nothing");
        return;
    }
    const disperse_broadcast *broadcast = &said.items[index];
    if (broadcast->kind >= algorithm->n_messages) {
        err_set(phrase, "says a message of no declared kind");
        return;
    }
    err_set(phrase, "says %s(", algorithm->messages[broadcast->kind]->name);
    for (size_t i = 0; i < broadcast_argument_count(algorithm, broadcast); i++)
        err_set(phrase, "%s%s%" PRIu64, phrase->text, i ? ", " : "", broadcast->arguments[i]);
    err_set(phrase, "%s)", phrase->text);
    if (broadcast->to) err_set(phrase, "%s to robot %u", phrase->text, broadcast->to);
    if (broadcast->topics[0] || broadcast->topics[1])
        err_set(phrase, "%s on topics %" PRIu64 " and %" PRIu64, phrase->text, broadcast->topics[0],
                broadcast->topics[1]);
}

static bool speech_differs(const Wire__Algorithm *algorithm, const deed_t deeds[2],
                           contrast_t *contrast) {
    broadcasts_t a = deeds[0].said, b = deeds[1].said;
    size_t same = 0;
    while (same < MIN(a.count, b.count) && broadcasts_equal(&a.items[same], &b.items[same])) same++;
    if (same == MAX(a.count, b.count)) return false;
    for (int i = 0; i < 2; i++)
        tell_broadcast(algorithm, deeds[i].said, same, &contrast->phrase[i]);
    return true;
}

static void tell_word(const Wire__Algorithm *algorithm, const deed_t *deed, size_t word,
                      err_t *phrase) {
    size_t row;
    const char *name = field_of_word(algorithm, word, &row)->name;
    if (word >= deed->word_count) {
        err_set(phrase, "keeps no row %zu", row);
    } else if (row) {
        err_set(phrase, "has %s = %" PRIu64 " in row %zu", name, deed->memory[word], row);
    } else {
        err_set(phrase, "has %s = %" PRIu64, name, deed->memory[word]);
    }
}

static bool memory_differs(const Wire__Algorithm *algorithm, const deed_t deeds[2],
                           contrast_t *contrast) {
    size_t same = 0, shorter = MIN(deeds[0].word_count, deeds[1].word_count);
    while (same < shorter && deeds[0].memory[same] == deeds[1].memory[same]) same++;
    if (same == MAX(deeds[0].word_count, deeds[1].word_count)) return false;
    for (int i = 0; i < 2; i++) tell_word(algorithm, &deeds[i], same, &contrast->phrase[i]);
    return true;
}

static bool action_differs(const deed_t deeds[2], contrast_t *contrast) {
    static const char *const statuses[] = {"roaming", "placed", "settled", "of no known status"};
    bool port = deeds[0].port != deeds[1].port, status = deeds[0].status != deeds[1].status;
    bool wake = memcmp(&deeds[0].wake, &deeds[1].wake, sizeof deeds->wake) != 0;
    bool spares = deeds[0].spares != deeds[1].spares;
    bool order = !orders_equal(&deeds[0].order, &deeds[1].order) ||
                 deeds[0].unless_spared != deeds[1].unless_spared ||
                 deeds[0].heeds != deeds[1].heeds;
    if (!port && !status && !wake && !spares && !order) return false;
    for (int i = 0; i < 2; i++) {
        const deed_t *deed = &deeds[i];
        err_t *phrase = &contrast->phrase[i];
        if (port && deed->port) {
            err_set(phrase, "takes port %u", deed->port);
        } else if (port) {
            err_set(phrase, "stays");
        } else if (status) {
            err_set(phrase, "is %s", statuses[MIN((size_t)deed->status, COUNT_OF(statuses) - 1)]);
        } else if (wake) {
            err_set(phrase, "wakes the IDs %u to %u", deed->wake.first, deed->wake.last);
        } else if (spares) {
            err_set(phrase, "spares topic %" PRIu64, deed->spares);
        } else {
            err_set(phrase, "leaves %s standing order", i ? "another" : "one");
        }
    }
    return true;
}

bool deeds_differ(const Wire__Algorithm *algorithm, const deed_t deeds[2], contrast_t *contrast) {
    return speech_differs(algorithm, deeds, contrast) ||
           memory_differs(algorithm, deeds, contrast) || action_differs(deeds, contrast);
}
