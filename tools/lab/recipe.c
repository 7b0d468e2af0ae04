#include "tools/lab/recipe.h"

#include "common/alloc.h"
#include "common/text.h"
#include "coordinator/graph/save.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Linux's MAX_ARG_STRLEN, less room for the rest of a command that is passed to `sh -c`. */
enum { LONGEST_RECIPE = 120000 };

static const char GRAPH_FILE[] = "graph.json", START_FILE[] = "start.csv";

static char *spell_ports(const graph_t *graph) {
    if (!graph->edge_count) return alloc_string("path:1");
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (node_t node = 0; node < graph->node_count; node++) {
        fputs(node ? "/" : "ports:", out);
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++)
            fprintf(out, port > 1 ? ",%u" : "%u", graph_neighbour(graph, node, port));
    }
    fclose(out);
    return text;
}

static void write_name(FILE *out, const char *name) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    bool quoted = name[strspn(name, plain)];
    if (quoted) fputc('"', out);
    for (; *name; name++) *name == '"' ? fputs("\"\"", out) : fputc(*name, out);
    if (quoted) fputc('"', out);
}

static char *spell_start(const graph_t *graph, const placement_t *placement) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (uint32_t i = 0; i < placement->robot_count; i++) {
        name_buffer_t buffer;
        fputs(i ? "," : "list:", out);
        write_name(out, graph_node_name(graph, placement->start[i], &buffer));
    }
    fclose(out);
    return text;
}

/* Reading it back is the one sure test that no name is taken for something else. */
static bool reads_back(const char *place, const graph_t *graph, const placement_t *placement) {
    placement_t read;
    err_t ignored;
    bool same = placement_make(&read, graph, place, placement->robot_count, 0, &ignored) &&
                memcmp(read.start, placement->start, read.robot_count * sizeof(node_t)) == 0;
    placement_clear(&read);
    return same;
}

recipe_t recipe_by_numbers(const graph_t *graph, const placement_t *placement) {
    return (recipe_t){spell_ports(graph), spell_start(&(graph_t){0}, placement)};
}

bool recipe_by_names(recipe_t *recipe, const char *source, const graph_t *graph,
                     const placement_t *placement) {
    *recipe = (recipe_t){alloc_string(source), spell_start(graph, placement)};
    if (reads_back(recipe->place, graph, placement)) return true;
    recipe_clear(recipe);
    *recipe = recipe_by_numbers(graph, placement);
    return false;
}

bool recipe_fits_command(const recipe_t *recipe) {
    return strlen(recipe->graph) + strlen(recipe->place) <= LONGEST_RECIPE;
}

static bool check_absent(const char *folder, const char *name, err_t *err) {
    char *path = alloc_printf("%s/%s", folder, name);
    bool absent = access(path, F_OK) != 0 || FAIL(err, "%s exists; choose another folder", path);
    free(path);
    return absent;
}

bool recipe_prepare_folder(const char *folder, err_t *err) {
    char *inside = alloc_printf("%s/.", folder);
    bool writable = (mkdir(folder, 0777) == 0 || errno == EEXIST) && access(inside, W_OK) == 0;
    if (!writable) err_set(err, "cannot write in %s: %s", folder, strerror(errno));
    free(inside);
    return writable && check_absent(folder, GRAPH_FILE, err) &&
           check_absent(folder, START_FILE, err);
}

static bool save_start(const char *place, const graph_t *graph, const placement_t *placement,
                       err_t *err) {
    const char *path = text_after(place, "file:");
    FILE *out = fopen(path, "wxe");
    if (!out) return FAIL(err, "cannot write %s: %s", path, strerror(errno));
    fputs("robot,node\n", out);
    for (uint32_t i = 0; i < placement->robot_count; i++) {
        name_buffer_t buffer;
        fprintf(out, "%u,", i + 1);
        write_name(out, graph_node_name(graph, placement->start[i], &buffer));
        fputc('\n', out);
    }
    if (fclose(out) != 0) return FAIL(err, "cannot write %s: %s", path, strerror(errno));
    return reads_back(place, graph, placement) ||
           FAIL(err, "%s cannot hold the names of these nodes", path);
}

bool recipe_save(recipe_t *recipe, const char *folder, const graph_t *graph,
                 const placement_t *placement, err_t *err) {
    recipe_t saved = {alloc_printf("%s/%s", folder, GRAPH_FILE),
                      alloc_printf("file:%s/%s", folder, START_FILE)};
    bool written = graph_save(graph, &(save_request){saved.graph, "json"}, err) &&
                   save_start(saved.place, graph, placement, err);
    recipe_clear(written ? recipe : &saved);
    if (written) *recipe = saved;
    return written;
}

void recipe_clear(recipe_t *recipe) {
    free(recipe->graph);
    free(recipe->place);
    *recipe = (recipe_t){0};
}
