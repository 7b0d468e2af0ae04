#include "coordinator/graph/read/formats.h"

#include "common/text.h"
#include "coordinator/graph/text/path.h"

#include <pthread.h>
#include <regex.h>

#define GAP "[[:space:]]*"
#define BLANKS "[ \t]+"
#define LINE_END "[ \t]*(\n|$)"
#define ELEMENT(names) "<([a-z]+:)?(" names ")[[:space:]/>]"
#define DOT_NAME "(\"[^\"]*\"|[^[:space:]{\",;]*)"
#define LITERAL "(-?[0-9.]+|'[^']*'|\"[^\"]*\")"
#define PAIR "\\(" LITERAL ", *" LITERAL "\\)"
#define PAIRS "(" PAIR ", *){2,}" PAIR LINE_END
#define NESTED_LIST "[[{]" GAP "[[(]" GAP "[[(]?" LITERAL "[, ]"
#define DICTIONARY "\\{" GAP LITERAL GAP ": *[[{(]"
#define LIST_A_LINE "\\[" LITERAL "(, *" LITERAL ")+\\],?" LINE_END

#define OF_LISTS "delimiter header comments"
#define AS_GRAPHML "export the graph as GraphML, GML or a list of edges"
#define AS_LINES "write one edge on each line, with no brackets"

/* In the order in which they are tried. */
static const read_format formats[] = {
    {"gexf", "gexf", read_gexf, ELEMENT("gexf"), "<"},
    {"XGMML", "xgmml", NULL, ELEMENT("graph"), "<", .advice = AS_GRAPHML},
    {"GXL", "gxl", NULL, ELEMENT("gxl"), "<", .advice = AS_GRAPHML},
    {"OpenStreetMap XML", "osm", NULL, ELEMENT("osm"), "<", .advice = "OSMnx saves it as GraphML"},
    {"a web page", NULL, NULL, ELEMENT("html"), "<", .advice = "download the raw file"},
    {"graphml", "graphml xml graphmlz", read_graphml,
     "<(\\?xml |!--|!DOCTYPE )|" ELEMENT("graphml")},
    {"json", "json", read_node_link,
     "\\{" GAP "\"[^\"]*\"" GAP ":|\\[" GAP "(\\{" GAP "\"|\\[" GAP LITERAL GAP ",)"},
    {"dot", "dot gv", read_dot, "(strict" GAP ")?(di)?graph" GAP DOT_NAME GAP "\\{([^}']|$)", "#/"},
    {"gml", "gml", read_gml,
     "((Creator|Version) [^\n]*)?graph" GAP "\\[" GAP "([]#]|[a-z_][a-z_0-9]*[[:space:][\"])", "#",
     true},
    {"mtx", "mtx mm", read_matrix_market, "%+ *MatrixMarket", "%#", true},
    {"pajek", "net paj pajek", read_pajek,
     "\\* *(vertices" BLANKS "[0-9]|(network|partition|vector|permutation|cluster|hierarchy)"
     "([ \t][^\n]*)?\n[^*]*\\*)",
     "%#/", true},
    {"dimacs", "col clq gr dimacs", read_dimacs,
     "p" BLANKS "(edges?|col|clq|sp|max|min|asn|tw|td|ds)" BLANKS "[0-9]+" BLANKS "[0-9]", "cC#%",
     true},
    {"movingai", "map", read_movingai, "(height|width)" BLANKS "[0-9]+" GAP "map" LINE_END, "#",
     true},
    {"graph6", "g6 s6 d6 graph6 sparse6", read_graph6, ">>(graph|sparse|digraph)6<<", "#",
     .test = looks_like_graph6},
    {"adjlist", "adjlist", read_adjacency_list, "#[^\n]*\n# GMT ", .test = looks_like_multiline,
     .options = OF_LISTS},
    {"ports", "ports", read_ports, .test = looks_like_ports},
    {"csv", "csv", read_edge_list, .options = OF_LISTS " columns"},
    {"edgelist", "edgelist edges el tsv ncol", read_edge_list, "% (a?sym|bip) ",
     .options = OF_LISTS " columns"},
    {"matrix", NULL, read_matrix_table, .options = OF_LISTS},
    {"metis", "graph metis", read_metis, .test = looks_like_metis},

    {"TGF", "tgf", .test = looks_like_tgf, .advice = AS_GRAPHML},
    {"LGL", "lgl", .test = looks_like_lgl, .advice = AS_GRAPHML},
    {"GDF", "gdf", NULL, "(node|edge)def>", "#", .advice = AS_GRAPHML},
    {"TSPLIB", "tsp atsp hcp vrp", NULL, "(dimension|edge_weight_type) *:.*_section", "#", true,
     .advice = "export the edges that you mean as a list of edges"},
    {"UCINET's DL", "dl", NULL, "dl[[:space:],]+(n|nr|nc|nm)[ \t]*=", .advice = AS_GRAPHML},
    {"Netdraw's VNA", "vna", NULL, "\\*(node|tie) (data|properties)", .advice = AS_GRAPHML},
    {"LEDA", "gw lgr leda", NULL, "LEDA\\.GRAPH" LINE_END, "#", .advice = AS_GRAPHML},
    {"Tulip's TLP", "tlp", NULL, "\\(tlp ", ";", .advice = AS_GRAPHML},
    {"SteinLib's STP", "stp", NULL, "33D32945 ", .advice = AS_GRAPHML},
    {"Harwell-Boeing", "rb rsa rua psa", NULL, "[rcpi][suhzr][ae]( +[0-9]+){3,4} *\n *\\([0-9]+I",
     "", true, .advice = "use the matrix's Matrix Market file"},
    {"Mermaid", "mmd", NULL, "(graph|flowchart) (TD|TB|BT|LR|RL)[;[:space:]].*[][(){}|&;]", "%",
     .advice = AS_GRAPHML},
    {"gSpan's format", "lg", NULL, "(t [^\n]*\n)?v [0-9]+ [^\n]*\nv [0-9].*\ne [0-9]+ [0-9]", "#",
     .advice = AS_GRAPHML},
    {"RDF Turtle", "ttl", NULL, "@(prefix|base) ", "#", .advice = AS_GRAPHML},
    {"a list or dictionary as Python prints it", NULL, NULL,
     "([a-z_]+ *= *|[a-z]*(view|array)\\()?(" NESTED_LIST "|" DICTIONARY "|" LIST_A_LINE "|" PAIRS
     ")",
     "#", .advice = AS_LINES},
    {"a Git LFS pointer", NULL, NULL, "version https://git-lfs",
     .advice = "`git lfs pull` fetches the file itself"},
};

static const read_format *const formats_end = formats + COUNT_OF(formats);

static const read_format *format_named(const char *name) {
    for (const read_format *format = formats; format < formats_end; format++)
        if (format->read && strcmp(format->name, name) == 0) return format;
    return NULL;
}

static const read_format *format_by_extension(const char *path) {
    word_t extension = path_extensions(path).format;
    for (const read_format *format = formats; format < formats_end; format++)
        if (format->extensions && word_in(extension.text, format->extensions)) return format;
    return NULL;
}

const char *format_of_path(const char *path) {
    const read_format *format = format_by_extension(path);
    return format ? format->name : NULL;
}

static regex_t signatures[COUNT_OF(formats)];
static bool compiled[COUNT_OF(formats)];

static void compile_signatures(void) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!formats[i].signature) continue;
        char *pattern = alloc_printf("^(%s)", formats[i].signature);
        compiled[i] = regcomp(&signatures[i], pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB) == 0;
        free(pattern);
    }
}

static bool signs_here(const read_format *format, const char *at) {
    char head[1024] = "";
    memcpy(head, at, strnlen(at, sizeof head - 1));
    return regexec(&signatures[format - formats], head, 0, NULL, 0) == 0;
}

/* What follows the comment at `at`, or NULL if there is none. */
static const char *past_comment(const char *at, const char *starts) {
    static const char *const blocks[][2] = {
        {"/*", "*/"}, {"<!--", "-->"}, {"<?", "?>"}, {"<!", ">"}};
    if (!starts || !strchr(starts, *at)) return NULL;
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        if (!text_after(at, blocks[i][0])) continue;
        const char *end = strstr(at + 2, blocks[i][1]);
        return end ? end + strlen(blocks[i][1]) : NULL;
    }
    return *at == '<' ? NULL : strchrnul(at, '\n');
}

/* A signature counts only where its format puts it, since a row of a table may look like one. */
static bool is_signed(const read_format *format, const char *text, bool allows_titles) {
    enum { MOST_TITLES = 8, MOST_COMMENTS = 2000 };
    size_t titles = allows_titles && format->titled ? MOST_TITLES : 0;
    for (size_t passed = 0; passed < MOST_COMMENTS && *(text += strspn(text, " \t\n")); passed++) {
        if (signs_here(format, text)) return true;
        const char *rest = past_comment(text, format->comments);
        if (!rest && titles-- == 0) break;
        text = rest ? rest : strchrnul(text, '\n');
    }
    return false;
}

static const read_format *format_by_signature(const char *text, bool allows_titles) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile_signatures);
    for (const read_format *format = formats; format < formats_end; format++)
        if (compiled[format - formats] && is_signed(format, text, allows_titles)) return format;
    return NULL;
}

/* A signature counts for more than the name, and the name for more than the look of the text. */
static const read_format *guess_format(const graph_request *request, const char *path,
                                       const char *text) {
    const read_format *format = format_by_signature(text, false),
                      *named = format_by_extension(path);
    if (format) return format;
    if (named && named->read == read_edge_list) return named;
    if ((format = format_by_signature(text, true))) return format;
    /* An extension that means a format we refuse may have been chosen by chance. */
    bool told_of_table = request->columns || request->header || request->delimiter;
    if (named && (named->read || !told_of_table)) return named;
    for (const read_format *tried = formats; tried < formats_end; tried++)
        if (tried->test && !told_of_table && tried->test(request, text)) return tried;
    return format_named("edgelist");
}

const read_format *format_choose(const graph_request *request, const char *path, const char *text,
                                 err_t *err) {
    const read_format *format =
        request->format ? format_named(request->format) : guess_format(request, path, text);
    if (!text[strspn(text, " \t\n")])
        err_set(err, "the file is empty");
    else if (!format)
        err_set(err, "unknown format \"%s\"", request->format);
    else if (!format->read)
        err_set(err, "this is %s, which is not read; %s (if it is not, --format names another)",
                format->name, format->advice);
    else
        return format;
    return NULL;
}
