#include "tools/lab/search.h"

/* Many climbers keep many processors busy, but each needs a thousand tries or more to get far. */
enum { FEWEST_CLIMBERS = 32, MOST_CLIMBERS = 256, TRIES_FOR_A_CLIMBER = 8192 };
/* A tenth of the tries are drawn from scratch, to find the climbers good places to start. */
enum { TRIES_FOR_A_DRAW = 10, MOST_DRAWS_FOR_A_CLIMBER = 200 };
static const double FIRST_TOLERANCE = 0.03, CHANCE_TO_DEFECT = 0.2;

typedef struct {
    candidate_t held, trying;
    double score; /* of the held case; negative while there is none */
} climber_t;

struct search {
    const space_t *space;
    random_t random;
    uint64_t tries, draws, told;
    uint32_t width;
    climber_t *climbers;
};

search_t *search_new(const space_t *space, uint64_t tries) {
    search_t *search = NEW(search_t);
    *search = (search_t){space, random_seeded(space->given.seed, RANDOM_CASES), tries};
    search->width = (uint32_t)MIN(MAX(tries / TRIES_FOR_A_CLIMBER, FEWEST_CLIMBERS), MOST_CLIMBERS);
    search->draws =
        MIN(tries / TRIES_FOR_A_DRAW, (uint64_t)search->width * MOST_DRAWS_FOR_A_CLIMBER);
    search->climbers = NEW_ARRAY(climber_t, search->width);
    for (uint32_t i = 0; i < search->width; i++) {
        search->climbers[i].score = -1;
        space_draw(space, &search->random, &search->climbers[i].trying);
    }
    return search;
}

void search_destroy(search_t **search) {
    if (!*search) return;
    for (uint32_t i = 0; i < (*search)->width; i++) {
        candidate_clear(&(*search)->climbers[i].held);
        candidate_clear(&(*search)->climbers[i].trying);
    }
    free((*search)->climbers);
    free(*search);
    *search = NULL;
}

uint32_t search_width(const search_t *search) {
    return search->width;
}

const candidate_t *search_case(const search_t *search, uint64_t try) {
    return &search->climbers[try % search->width].trying;
}

/* From 0 up to 1. */
static double draw_share(search_t *search) {
    return (double)(random_next(&search->random) >> 11) * 0x1p-53;
}

static void hold(climber_t *climber, const candidate_t *candidate, double score) {
    candidate_copy(&climber->held, candidate);
    climber->score = score;
}

void search_tell(search_t *search, double score) {
    climber_t *climber = &search->climbers[search->told++ % search->width];
    double progress = (double)search->told / (double)search->tries;
    double tolerance = FIRST_TOLERANCE * (1 - progress) * draw_share(search);
    if (score >= climber->score * (1 - tolerance)) hold(climber, &climber->trying, score);

    if (search->told + search->width <= search->draws) {
        space_draw(search->space, &search->random, &climber->trying);
        return;
    }
    const climber_t *rival = &search->climbers[random_below(&search->random, search->width)];
    if (rival->score > climber->score && draw_share(search) < CHANCE_TO_DEFECT)
        hold(climber, &rival->held, rival->score);
    candidate_copy(&climber->trying, &climber->held);
    space_step(search->space, &search->random, &climber->trying);
}
