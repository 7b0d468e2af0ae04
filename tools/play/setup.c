#include "tools/play/setup.h"

#include "common/text.h"
#include "coordinator/graph/generate.h"
#include "coordinator/server/session.h"
#include "tools/commands/commands.h"
#include "tools/lab/shell.h"
#include "tools/play/limits.h"
#include "tools/report.h"
#include "tools/view/header.h"

enum { LONGEST_DELAY = LONGEST_DELAY_SECONDS * 1000 };

/* Takes over the value, which is NULL for a flag. */
static void give(setup_t *setup, const char *name, char *value) {
    const cli_option *option;
    for (size_t i = 0; strcmp((option = cli_option_at(&run_command, i))->name, name) != 0;) i++;
    VEC_PUSH(
        &setup->args.given,
        (cli_given){option, value ? arena_copy(&setup->texts, value, strlen(value) + 1, 1) : ""});
    free(value);
}

static const char *text_of(const json_t *choices, const char *key) {
    const char *text = json_string_value(json_object_get(choices, key));
    return text ? text : "";
}

/* A choice with the name of its option, unless it is missing or the same as `usual`. */
static bool pass_on(setup_t *setup, const json_t *choices, const char *key, const char *usual,
                    err_t *err) {
    const json_t *choice = json_object_get(choices, key);
    setup->field = key;
    if (!choice || json_is_null(choice)) return true;
    if (!json_is_string(choice) && !json_is_integer(choice))
        return FAIL(err, "'%s' takes a text or a whole number", key);
    char *value = json_is_string(choice) ? alloc_string(json_string_value(choice))
                                         : json_dumps(choice, JSON_ENCODE_ANY);
    if (*value && strcmp(value, usual) != 0) {
        give(setup, key, value);
    } else {
        free(value);
    }
    run_options_clear(&setup->options);
    return run_options_from_args(&setup->options, &setup->args, err);
}

/* A file's name could be taken for a generator or for standard input. */
static bool name_graph(setup_t *setup, const json_t *choices, const catalogue_t *catalogue,
                       err_t *err) {
    const char *file = text_of(choices, "upload"), *generator = text_of(choices, "graph");
    setup->field = "graph";
    if (*file && !(setup->upload = catalogue_upload(catalogue, file)))
        return FAIL(err, "the server does not have %.80s; choose the file again", file);
    if (!*file && !generator_exists(generator))
        return FAIL(err, "'%.80s' is no generator, such as grid:8x8; a file must be uploaded",
                    generator);
    give(setup, "graph",
         alloc_printf("%s%s", *file == '-' || generator_exists(file) ? "./" : "",
                      *file ? file : generator));
    if (json_is_true(json_object_get(choices, "largestComponent")))
        give(setup, "largest-component", NULL);
    if (strcmp(text_of(choices, "ports"), "random") == 0)
        give(setup, "ports", alloc_string("random"));
    return true;
}

static bool load_graph(setup_t *setup, err_t *err) {
    graph_request request = {.seed = setup->options.graph.seed,
                             .source = cli_text(&setup->args, "graph", ""),
                             .byte_limit = PLAY_UNPACKED_BYTES};
    const upload_t *upload = setup->upload;
    setup->field = "graph";
    if (!graph_request_from_args(&request, &setup->args, err)) return false;
    graph_limit_size(PLAY_NODES, PLAY_EDGES);
    setup->graph = upload ? graph_load_bytes(&request, upload->bytes, upload->size, err)
                          : graph_load(&request, err);
    if (setup->graph && !graph_check_size(setup->graph->node_count, setup->graph->edge_count, err))
        graph_destroy(&setup->graph);
    graph_limit_size(GRAPH_MAX_NODES, GRAPH_MAX_EDGES);
    return setup->graph != NULL;
}

/* As a field of a table. */
static void write_name(FILE *out, const char *name) {
    bool plain = *name && !strpbrk(name, ",\"' \t\r\n\\");
    if (!plain) fputc('"', out);
    for (; *name; name++) *name == '"' ? fputs("\"\"", out) : fputc(*name, out);
    if (!plain) fputc('"', out);
}

static bool list_clicks(setup_t *setup, const json_t *starts, err_t *err) {
    char *list;
    size_t size, i;
    const json_t *start;
    bool sound = true;
    FILE *out = alloc_stream(&list, &size);
    json_array_foreach(starts, i, start) {
        json_int_t node = json_is_integer(start) ? json_integer_value(start) : -1;
        if (!(sound = node >= 0 && node < setup->graph->node_count)) break;
        name_buffer_t name;
        fputs(i ? "," : "list:", out);
        write_name(out, graph_node_name(setup->graph, (node_t)node, &name));
    }
    fclose(out);
    give(setup, "place", list);
    if (!sound) return FAIL(err, "robot %zu starts on a node that is not there", i + 1);
    return size <= PLAY_SETUP_BYTES || FAIL(err, "the names of these nodes are too long");
}

static bool place_robots(setup_t *setup, const json_t *choices, err_t *err) {
    const json_t *starts = json_object_get(choices, "starts");
    setup->field = "place";
    if (json_array_size(starts) ? !list_clicks(setup, starts, err)
                                : !pass_on(setup, choices, "robots", "", err) ||
                                      !pass_on(setup, choices, "place", "root", err))
        return false;
    const char *place = cli_text(&setup->args, "place", "root");
    setup->field = "place";
    if (text_after(place, "file:")) return FAIL(err, "the page cannot name a file of starts");
    if (!placement_make(&setup->placement, setup->graph, place, setup->options.robots,
                        setup->options.graph.seed, err))
        return false;
    uint32_t robots = setup->placement.robot_count;
    if (robots <= PLAY_ROBOTS) return true;
    placement_clear(&setup->placement);
    setup->field = "robots";
    return FAIL(err, "%u robots are too many: the limit is %d, as each is a process", robots,
                PLAY_ROBOTS);
}

/* Each part is tried as it is added, to know which is at fault. */
static bool choose_adversary(setup_t *setup, const json_t *choices, err_t *err) {
    static const char *const parts[][2] = {
        {"lose", "none"}, {"scheduler", "all"}, {"changes", "none"}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!pass_on(setup, choices, parts[i][0], parts[i][1], err)) return false;
        adversary_t *adversary =
            adversary_new(&setup->options.adversary, setup->graph, setup->placement.robot_count,
                          false, setup->options.graph.seed, err);
        if (!adversary) return false;
        adversary_destroy(&adversary);
    }
    return true;
}

static scenario_t scenario_of(const setup_t *setup) {
    return (scenario_t){.graph = setup->graph,
                        .placement = setup->placement,
                        .graph_source = cli_text(&setup->args, "graph", ""),
                        .placement_source = cli_text(&setup->args, "place", "root"),
                        .seed = setup->options.graph.seed,
                        .adversary = setup->options.adversary};
}

static bool try_entrant(const setup_t *setup, entrant_t *entrant) {
    scenario_t scenario = scenario_of(setup);
    if (!program_prepare(entrant->algorithm->program, &scenario, &entrant->refusal)) return false;
    session_note_hazards(scenario.algorithm, adversary_kinds(&scenario.adversary));
    entrant->refusal = (err_t){""};
    if (scenario_hazards(&scenario)) return true;
    entrant->round_bound = scenario.round_bound;
    entrant->memory_bound = scenario.memory_bound;
    return true;
}

static bool enter_algorithms(setup_t *setup, const json_t *names, const catalogue_t *catalogue,
                             err_t *err) {
    size_t count = json_array_size(names);
    setup->field = "algorithms";
    if (!count || count > MOST_LANES) return FAIL(err, "choose one algorithm, or two");
    for (size_t i = 0; i < count; i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (!name || !(setup->entrants[i].algorithm = catalogue_algorithm(catalogue, name)))
            return FAIL(err, "there is no such algorithm; `disperse play --algorithm FILE` offers "
                             "your own");
    }
    setup->entrant_count = count;
    bool sound = true;
    for (size_t i = 0; i < count; i++)
        if (!try_entrant(setup, &setup->entrants[i]) && sound)
            sound = FAIL(err, "%s", setup->entrants[i].refusal.text);
    return sound;
}

static bool choose_pace(setup_t *setup, const json_t *choices, err_t *err) {
    setup->field = "delay";
    setup->paused = json_is_true(json_object_get(choices, "paused"));
    setup->delay = json_number_value(json_object_get(choices, "delay"));
    return (setup->delay >= 0 && setup->delay <= LONGEST_DELAY) ||
           FAIL(err, "the delay is 0 to %d ms", LONGEST_DELAY);
}

bool setup_read(setup_t *setup, const json_t *choices, const catalogue_t *catalogue) {
    *setup = (setup_t){.options = run_options_default()};
    err_t *err = &setup->refusal;
    if (!name_graph(setup, choices, catalogue, err) || !pass_on(setup, choices, "seed", "", err) ||
        !load_graph(setup, err) || !place_robots(setup, choices, err) ||
        !choose_adversary(setup, choices, err) ||
        !enter_algorithms(setup, json_object_get(choices, "algorithms"), catalogue, err) ||
        !choose_pace(setup, choices, err))
        return false;
    setup->field = NULL;
    return true;
}

void setup_clear(setup_t *setup) {
    VEC_FREE(&setup->args.given);
    graph_destroy(&setup->graph);
    placement_clear(&setup->placement);
    run_options_clear(&setup->options);
    arena_clear(&setup->texts);
}

char *setup_command(const setup_t *setup, const entrant_t *entrant) {
    char *command;
    size_t size;
    FILE *out = alloc_stream(&command, &size);
    fputs(run_command.name, out);
    shell_write_option(out, "algorithm", entrant->algorithm->source);
    FOR_EACH (given, &setup->args.given) shell_pass_on(out, &setup->args, given->option);
    fclose(out);
    return command;
}

static json_t *entrant_json(const setup_t *setup, const entrant_t *entrant) {
    char *command = setup_command(setup, entrant);
    json_t *json = json_pack("{so so sI sI}", "command", json_of_text(command), "error",
                             json_of_text(entrant->refusal.text), "roundBound",
                             (json_int_t)MIN(entrant->round_bound, INT64_MAX), "memoryBound",
                             (json_int_t)MIN(entrant->memory_bound, INT64_MAX));
    free(command);
    return json;
}

json_t *setup_preview(const setup_t *setup) {
    json_t *starts = json_array(), *runs = json_array();
    for (uint32_t i = 0; i < setup->placement.robot_count; i++)
        json_array_append_new(starts, json_integer(setup->placement.start[i]));
    for (size_t i = 0; i < setup->entrant_count; i++)
        json_array_append_new(runs, entrant_json(setup, &setup->entrants[i]));
    scenario_t scenario = scenario_of(setup);
    Wire__Algorithm none = WIRE__ALGORITHM__INIT;
    scenario.algorithm =
        setup->entrant_count ? program_algorithm(setup->entrants[0].algorithm->program) : &none;
    scenario.round_bound = setup->entrants[0].round_bound;
    return json_pack("{so so so so ss}", "header",
                     setup->graph ? header_json(&scenario, false) : json_null(), "starts", starts,
                     "runs", runs, "error", json_of_text(setup->field ? setup->refusal.text : ""),
                     "field", setup->field ? setup->field : "");
}
