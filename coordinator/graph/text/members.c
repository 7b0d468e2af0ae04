#include "coordinator/graph/text/members.h"

#include "common/text.h"
#include "coordinator/graph/read/formats.h"
#include "coordinator/graph/text/path.h"

#include <strings.h>

enum { NO_GRAPH, ANY_FILE, MAYBE_GRAPH, GRAPH, MAIN_GRAPH };
enum { MOST_LISTED = 8 };

/* macOS and others leave hidden files in archives. */
static bool is_litter(const char *path) {
    return *path_base(path) == '.' || strstr(path, "__MACOSX/");
}

static bool is_documentation(const char *base, const char *extension) {
    static const char *const starts[] = {"readme",  "licence.",  "license.", "copying",
                                         "citing.", "citation.", "meta.",    "ent."};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (strncasecmp(base, starts[i], strlen(starts[i])) == 0) return true;
    return word_in(extension, "md html htm pdf bib png jpg svg");
}

/* SuiteSparse ships NAME/NAME.mtx, with the likes of NAME/NAME_coord.mtx beside it. */
static bool is_named_after_folder(const char *path) {
    const char *base = path_base(path);
    size_t stem = strlen(base) - strlen(".mtx");
    return (size_t)(base - path) > stem && strncmp(base - 1 - stem, base, stem) == 0;
}

static int rank_of(const char *path) {
    const char *base = path_base(path);
    word_t extension = path_extensions(path).format;
    if (text_after(base, "out.")) return GRAPH; /* KONECT */
    if (is_documentation(base, extension.text)) return NO_GRAPH;
    if (text_ends_with(base, ".mtx") && is_named_after_folder(path)) return MAIN_GRAPH;
    /* These extensions are those of tables of nodes too. */
    if (word_in(extension.text, "csv tsv txt json xml"))
        return strcasestr(base, "edge") || strcasestr(base, "links") ? GRAPH : MAYBE_GRAPH;
    return format_of_path(path) ? GRAPH : ANY_FILE;
}

static int rank_by_name(const char *path, const char *wanted) {
    if (strcmp(path, wanted) == 0) return MAIN_GRAPH;
    bool ends_so = text_ends_with(path, wanted) && path[strlen(path) - strlen(wanted) - 1] == '/';
    return ends_so ? GRAPH : NO_GRAPH;
}

bool members_offer(members_t *members, const char *path) {
    if (is_litter(path)) return false;
    members->is_workbook |= word_in(path, "[Content_Types].xml mimetype");
    err_t *listing = &members->listing;
    if (++members->count <= MOST_LISTED)
        err_set(listing, "%s%s%.80s", listing->text, members->count > 1 ? ", " : "", path);
    if (members->count == MOST_LISTED + 1) err_set(listing, "%s and more", listing->text);

    const char *wanted = members->input->member;
    int rank = wanted ? rank_by_name(path, wanted) : rank_of(path);
    members->equals += rank != NO_GRAPH && rank == members->best_rank;
    if (rank <= members->best_rank) return false;
    free(members->best);
    members->best = alloc_string(path);
    members->best_rank = rank;
    members->equals = 1;
    return true;
}

bool members_settle(const members_t *members, err_t *err) {
    const input_t *input = members->input;
    if (members->is_workbook)
        return FAIL(err, "this is a workbook or an office document; save the sheet as CSV");
    if (members->count == 0) return FAIL(err, "the archive holds no file");
    if (input->member && members->equals != 1)
        return FAIL(err, "--member: the archive has %s \"%.100s\"; it holds %s",
                    members->equals ? "more than one" : "no", input->member, members->listing.text);
    if (members->equals != 1)
        return FAIL(err, "cannot tell which file of the archive to read; --member names one of %s",
                    members->listing.text);
    if (members->count > 1 && !input->member)
        input_note(input, "read %.200s; --member names another of %s", members->best,
                   members->listing.text);
    return true;
}
