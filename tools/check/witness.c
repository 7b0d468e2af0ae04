#include "tools/check/witness.h"

#include "common/random.h"
#include "robot/loader.h"
#include "tools/check/deed.h"
#include "tools/engine/child.h"

/* How many steps of a case are kept: the first half, and an even draw from all the others. */
enum { SAMPLE_FOR_C = 128, SAMPLE_FOR_PYTHON = 96, SECONDS_TO_LOAD = 120 };
/* A fork costs more than ten small cases, so only the first cases get one each. */
enum { FIRST_CASES = 32, CASES_FOR_A_FORK = 13 };

typedef struct {
    uint64_t number; /* in the order of the run */
    uint64_t round;
    disperse_id robot;
    bytes_t step, action;
} sample_t;

struct witness {
    engine_t engine; /* first, so that the engine is the witness */
    program_t *program;
    witness_options options;
    shape_t shape;
    child_t process;
    bool thorough;

    uint64_t confirmed; /* cases in a row */
    uint64_t steps;     /* of this case */
    size_t sample_size;
    VEC(sample_t) samples;
    random_t random;
    arena_t kept, scratch;
};

/* NULL if this step is not to be kept. */
static sample_t *draw_place(witness_t *witness) {
    if (witness->kept.total > MAX_MESSAGE_BYTES / 4) return NULL; /* All must fit in a frame. */
    size_t fixed = witness->sample_size / 2;
    uint64_t place = witness->steps++;
    if (place < witness->sample_size) {
        VEC_PUSH(&witness->samples, (sample_t){0});
    } else {
        place = fixed + random_below(&witness->random, witness->steps - fixed);
    }
    return place < witness->sample_size ? &witness->samples.items[place] : NULL;
}

static bool ask(engine_t *engine, barrier_t *barrier, err_t *err) {
    witness_t *witness = (witness_t *)engine;
    engine_t *inner = program_engine(witness->program);
    bool answered = inner->ask(inner, barrier, err);

    const round_t *round = barrier_round(barrier);
    arena_t *scratch = &witness->scratch;
    for (size_t i = round->turns.count - barrier_wave(barrier)->count; i < round->turns.count;
         i++) {
        const turn_t *turn = &round->turns.items[i];
        sample_t *sample = turn->robot ? draw_place(witness) : NULL;
        if (!sample) continue;
        request_t request = *barrier_request(barrier, turn->robot);
        const Wire__Step *step = encode_step(scratch, &request, &witness->shape, true);
        *sample = (sample_t){
            witness->steps, round->number, turn->robot, codec_pack(&witness->kept, &step->base),
            codec_pack(&witness->kept, &encode_action(scratch, turn, 0, true)->base)};
        arena_reset(scratch);
    }
    return answered;
}

/* Gets a fork that has run no step. */
static bool renew(witness_t *witness, err_t *err) {
    child_t *process = &witness->process;
    if (child_is_running(process)) {
        frame_send(process->socket, FRAME_RENEW, NULL, 0);
    } else if (!child_start(process, witness_process_exec, &witness->options, err)) {
        return false;
    }
    frame_t frame;
    bool came =
        frame_receive(process->socket, SECONDS_TO_LOAD, &witness->scratch, &frame) == FRAME_CAME;
    if (came && frame.kind == FRAME_READY) return true;
    child_autopsy(process, err);
    if (came) err_set(err, "%s", (const char *)frame.body.data);
    return FAIL_IN(err, "cannot load the algorithm in a second process");
}

witness_t *witness_open(program_t *program, const witness_options *options, err_t *err) {
    witness_t *witness = NEW(witness_t);
    *witness = (witness_t){{ask},
                           program,
                           *options,
                           decode_shape(program_algorithm(program)),
                           .sample_size = algorithm_is_python(options->source) ? SAMPLE_FOR_PYTHON
                                                                               : SAMPLE_FOR_C};
    if (!renew(witness, err)) witness_destroy(&witness);
    return witness;
}

void witness_destroy(witness_t **witness) {
    if (!*witness) return;
    child_stop(&(*witness)->process);
    VEC_FREE(&(*witness)->samples);
    arena_clear(&(*witness)->kept);
    arena_clear(&(*witness)->scratch);
    free(*witness);
    *witness = NULL;
}

engine_t *witness_engine(witness_t *witness) {
    return &witness->engine;
}

static bool read_deed(witness_t *witness, const sample_t *sample, bytes_t bytes, deed_t *deed,
                      err_t *err) {
    arena_t *scratch = &witness->scratch;
    const Wire__Step *step = codec_unpack(scratch, &wire__step__descriptor, sample->step);
    const Wire__Action *action = codec_unpack(scratch, &wire__action__descriptor, bytes);
    request_t request;
    turn_t turn;
    if (!step || !action || action->n_said != action->spoke)
        return FAIL(err, "its answer is malformed");
    if (!decode_step(scratch, step, &witness->shape, &request, err) ||
        !decode_action(scratch, action, &turn, err))
        return false;
    if (!turn.memory) {
        turn.memory = request.view.memory;
        turn.word_count = (uint32_t)shape_words(&witness->shape, request.view.port_rows);
    }
    *deed = (deed_t){
        turn.port,  turn.status, turn.word_count,    turn.memory, {turn.said, turn.said_count},
        turn.order, turn.wake,   turn.unless_spared, turn.spares, turn.heeds};
    return shape_fits(&witness->shape, turn.word_count) || FAIL(err, "its memory does not fit");
}

static bool fail_as_impure(const char *here, const char *there, err_t *err) {
    return FAIL(err, "it %s, but in another process, with the same view, it %s; " WITNESS_DIAGNOSIS,
                here, there);
}

/* After a failure, more answers may or may not come. */
static bool give_up(witness_t *witness, const char *there, err_t *err) {
    child_stop(&witness->process);
    return fail_as_impure("takes its step", there, err);
}

static bool confirm_action(witness_t *witness, const sample_t *sample, bytes_t again, err_t *err) {
    bytes_t first = sample->action;
    if (again.size == first.size && memcmp(again.data, first.data, first.size) == 0) return true;
    deed_t deeds[2];
    if (!read_deed(witness, sample, again, &deeds[1], err)) {
        err_set(err, "fails (%s)", err->text);
        return give_up(witness, err->text, err);
    }
    contrast_t contrast;
    /* An action that cannot be read has failed the run already. */
    return !read_deed(witness, sample, first, &deeds[0], err) ||
           !deeds_differ(program_algorithm(witness->program), deeds, &contrast) ||
           fail_as_impure(contrast.phrase[0].text, contrast.phrase[1].text, err);
}

/* `answers` is what is left of the latest frame. */
static bool confirm_step(witness_t *witness, const sample_t *sample, bytes_t *answers, err_t *err) {
    const witness_options *options = &witness->options;
    double patience =
        algorithm_is_python(options->source) ? options->timeout : 0; /* C has a guard. */
    bytes_t action;
    while (!batch_take(answers, &action)) {
        arena_reset(&witness->scratch);
        frame_t frame;
        frame_status status =
            frame_receive(witness->process.socket, patience, &witness->scratch, &frame);
        if (status != FRAME_CAME || frame.kind == FRAME_READY) /* A fork that exits is replaced. */
            return give_up(witness, status == FRAME_LATE ? "hangs" : "crashes", err);
        if (frame.kind == FRAME_FAILURE) return FAIL(err, "%s", (const char *)frame.body.data);
        *answers = frame.body;
    }
    return confirm_action(witness, sample, action, err);
}

static int latest_first(const void *a, const void *b) {
    return COMPARE(((const sample_t *)b)->number, ((const sample_t *)a)->number);
}

/* A later step may happen to leave behind what an earlier one would have. So one step, drawn anew
 * for each case, goes before them all. */
static void order_samples(witness_t *witness) {
    VEC_SORT(&witness->samples, latest_first);
    sample_t *samples = witness->samples.items;
    size_t drawn = (size_t)random_below(&witness->random, witness->samples.count);
    sample_t opener = samples[drawn];
    memmove(samples + 1, samples, drawn * sizeof *samples);
    samples[0] = opener;
}

static bool confirm_batch(witness_t *witness, const sample_t *samples, size_t count, err_t *err) {
    batch_t steps = {0};
    for (size_t i = 0; i < count; i++) batch_add(&steps, samples[i].step);
    frame_send(witness->process.socket, FRAME_STEPS, steps.items, steps.count);
    VEC_FREE(&steps);

    const sample_t *earliest = NULL;
    bytes_t answers = {0};
    for (const sample_t *sample = samples; sample != samples + count && witness->process.pid;
         sample++) {
        err_t fault;
        if (confirm_step(witness, sample, &answers, &fault) ||
            (earliest && earliest->number < sample->number))
            continue;
        earliest = sample;
        *err = fault;
    }
    return !earliest || blame(err, earliest->round, earliest->robot);
}

static bool confirm_singly(witness_t *witness, err_t *err) {
    VEC_SORT(&witness->samples, latest_first);
    for (size_t i = witness->samples.count; i-- > 0;)
        if (!renew(witness, err) || !confirm_batch(witness, &witness->samples.items[i], 1, err))
            return false;
    return true;
}

static bool confirm_together(witness_t *witness, err_t *err) {
    bool is_due = witness->confirmed < FIRST_CASES || witness->confirmed % CASES_FOR_A_FORK == 0;
    if ((is_due || !witness->process.pid) && !renew(witness, err)) return false;
    order_samples(witness);
    if (confirm_batch(witness, witness->samples.items, witness->samples.count, err)) return true;
    /* A fork that died may have taken answers with it, and so hidden which step it died in. */
    if (!witness->process.pid) confirm_singly(witness, err);
    return false;
}

void witness_set_thorough(witness_t *witness, bool thorough) {
    witness->thorough = thorough;
}

bool witness_confirm(witness_t *witness, err_t *err) {
    bool confirmed = !witness->samples.count ||
                     (witness->thorough ? confirm_singly : confirm_together)(witness, err);
    witness->confirmed = confirmed ? witness->confirmed + 1 : 0;
    witness->steps = witness->samples.count = 0;
    arena_reset(&witness->kept);
    return confirmed;
}
