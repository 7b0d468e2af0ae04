#include "tests/unit/graph/graph_text.h"

#include <math.h>

#define PATH_123 "1:2 2:1,3 3:2"
#define PATH_ABC "a:b b:a,c c:b"
#define GRAPHML(body) "<graphml><graph>" body "</graph></graphml>"
#define GEXF(body) "<gexf><graph>" body "</graph></gexf>"
#define PAJEK(label) "*Vertices 1\n1 " label "\n"
#define MATRIX "%%MatrixMarket matrix "
#define MAP "type octile\nheight 2\nwidth 2\nmap\n"

static void reads_graphml(void **state) {
    (void)state;
    CHECK_READINGS(
        {GRAPHML(
             "<node id='a&amp;&#233;'/><node id='&lt;'/><edge source='a&#38;é' target='&lt;'/>"),
         "a&é:< <:a&é"},
        {"<?xml version='1.0' encoding='KOI8-R'?>" GRAPHML("<node id='\xe1'/>"), "А:"},
        {"\n<?xml version='1.0' encoding='UTF-16'?>" GRAPHML("<node id='é'/>"), "é:"},
        {GRAPHML("<node id='a'><data key='k'><node id='x'/></data></node><!-- <node id='y'/> -->"),
         "a:"},
        {"<graphml><graph><node id='a'/></graph><graph><node id='b'/></graph></graphml>", "a:"},
        {GRAPHML("<node id='a'/>\n<edge source='a' target='b'/>"),
         "!line 2: an edge leads to node \"b\""},
        {GRAPHML("<node id='a'/>\n<node id='a'/>"), "!line 2: node \"a\" is declared twice"},
        {GRAPHML("<node id='a'/><hyperedge><endpoint node='a'/></hyperedge>"), "!hyperedge"},
        {"<?xml version='1.0'?>\n<graphml>\n<graph></node>", "!line 3"},
        {"<graphml><graph><node id='a'/>", "!cut short"},
        {"<?xml version='1.0'?><svg/>", "!not <svg>"},
        {"<!DOCTYPE graphml SYSTEM 'absent.dtd'>" GRAPHML("<node id='a'/>"), "a:"},
        {"<!DOCTYPE graphml SYSTEM 'absent.dtd'>" GRAPHML("<node id='a&e;'/>"), "!never loaded"},
        {"<!DOCTYPE graphml [<!ENTITY e 'x'>]>" GRAPHML("<node id='&e;'/>"), "!never loaded"}, );
}

static void reads_gexf(void **state) {
    (void)state;
    CHECK_READINGS(
        {"<?xml version='1.0'?><!-- <graphml> -->" GEXF(
             "<nodes><node id='a'><nodes><node id='b'/></nodes></node><node id='c'/></nodes>"
             "<edges count='2'><edge source='a' target='b'/><edge source='c' target='b'/></edges>"),
         PATH_ABC},
        {GEXF("<attributes class='edge'><attribute id='0' title='source_port'/></attributes>"
              "<nodes><node id='a'/><node id='b'/></nodes><edges><edge source='a' target='b'>"
              "<attvalues><attvalue for='0' value='7'/></attvalues></edge></edges>"),
         "!cannot have a port 7"},
        {GEXF("<node id='a'/>"), "!out of place"},
        {GEXF("<nodes><node id='a'/></nodes><edges><edge source='a' target='z'/></edges>"),
         "!\"z\", which is not declared"}, );
}

static void checks_the_counts_that_a_file_states(void **state) {
    (void)state;
    CHECK_READINGS(
        {GEXF("<nodes count='9'><node id='a'/></nodes>"), "!declares 9 nodes"},
        {"<graphml><graph parse.edges='9'><node id='a'/></graph></graphml>", "!declares 9 edges"},
        {"*Vertices 3\n*Edges 9\n1 2\n", "!declares 9 edges"},
        {"*Vertices 9\n1 a\n2 b\n", "!declares 9 vertices"},
        {MATRIX "coordinate integer general\n% 3 3 2\n3 2 1\n2 1 1\n", PATH_123},
        {MATRIX "coordinate pattern general\n% 3 3 2\n3 2\n2 1\n", PATH_123},
        {MATRIX "coordinate integer general\n4 3 1\n2 1 1\n3 2 1\n", "!missing?"},
        {"3 4\n2 3\n3 1\n1 2\n", "1:2,3 2:1,3 3:1,2,4 4:3"}, );
}

static void heeds_a_signature_only_in_its_place(void **state) {
    (void)state;
    CHECK_READINGS({"[[a]]\t[[b]]\n", "[[a]]:[[b]] [[b]]:[[a]]"},
                   {"a b\n<graphml> b\n", "a:b b:a,<graphml> <graphml>:b"},
                   {"a graph\ngraph {x}\n", "a:graph graph:a,{x} {x}:graph"},
                   {"a graph\ngraph [x]\n", "a:graph graph:a,[x] [x]:graph"},
                   {"/* a\nlong note */ graph { a -- b -- c }", PATH_ABC},
                   {"% sym unweighted\n1 2\n2 3\n", PATH_123, {.source = "out.map"}},
                   {"1 2\n2 3\n", PATH_123, {.source = "x.gml/edges"}}, );
}

static void refuses_other_formats_by_name(void **state) {
    (void)state;
    CHECK_READINGS(
        {"1 a\n2 b c\n#\n1 2 d\n", "!this is TGF"}, {"1 2\n#\n2 3\n", PATH_123},
        {"nodedef>name VARCHAR\na\n", "!this is GDF"},
        {"NAME : x\nDIMENSION : 2\nNODE_COORD_SECTION\n1 3 4\n", "!this is TSPLIB"},
        {"DL n=3\nformat=edgelist1\ndata:\n1 2\n", "!this is UCINET"},
        {"*Node data\nID\na\n", "!VNA"}, {"# a\nb\n# b\nc\n", "!this is LGL"},
        {"<?xml version='1.0'?>\n<graph label='x'/>", "!this is XGMML"},
        {"<!DOCTYPE html>\n<html>", "!a web page"}, {"graph TD\nA[x] --> B\n", "!this is Mermaid"},
        {"[('a', 'b'), ('b', 'c')]\n", "!as Python prints it"},
        {"{0: [1, 2], 1: [0]}\n", "!as Python prints it"},
        {"[0, 1]\n[1, 2]\n", "!as Python prints it"}, {"[[0 1]\n [1 2]]\n", "!as Python prints it"},
        {"(0, 1), (1, 2), (2, 0)\n", "!as Python prints it"},
        {"{\"nodes\":[],\"adjacency\":[]}", "!adjacency data"}, );
}

static void reads_gml(void **state) {
    (void)state;
    CHECK_READINGS(
        {"graph[node[id 7 label \"a\"]node[id 3 label \"&eacute;&#34;&\"]edge[source 7 target 03]]",
         "a:é\"& é\"&:a"},
        {"graph\n[\n# no\nnode [ id 2 label \"x\" ] node [ id 1 label \"x\" ] ]", "1: 2:"},
        {"graph [ node [ id 1 style [ id 2 ] ] ]", "1:"},
        {"graph [\nnode [ id 1 ]\n", "!opens on line 1 is not closed"},
        {"graph [ node [ id 1 ]\nedge [ source 1 ] ]", "!line 2: an edge has no target"}, );
}

static void reads_dot(void **state) {
    (void)state;
    CHECK_READINGS({"strict graph \"G 1\"\n{ a -- b:p -- c }", PATH_ABC},
                   {"graph{a--b;b--c} graph{x}", PATH_ABC},
                   {"graph {\na -- b\nb -> c }", "!syntax error in line 3"},
                   {"digraph { \"\" -> a }", ":a a:"},
                   {"graph {\n\u00a0a\u00a0-- b\nb -- c }", PATH_ABC},
                   {"graph { 1a -- b }", "!badly delimited"}, {"graph { a -- \"b", "!not closed"},
                   {"graph { a } /* b", "!not closed", {.format = "dot"}},
                   {"// after an error\ndigraph { b -> {a c} }", "b:a,c a:b c:b"}, );
}

static void reads_node_link_json(void **state) {
    (void)state;
    CHECK_READINGS(
        {"{\"nodes\":[{\"id\":[0,1]},{\"id\":\"NaN\",\"w\":NaN}],\"edges\":[{\"source\":[0,1],"
         "\"target\":\"NaN\"}]}",
         "[0,1]:NaN NaN:[0,1]"},
        {"{\"nodes\":[{\"id\":99999999999999999999},{\"id\":1.0}],\"links\":[]}",
         "1: 99999999999999999999:"},
        {"{\"nodes\":[{\"name\":\"a\"},{\"name\":\"b\"}],\"links\":[{\"source\":0,\"target\":1}]}",
         "0:1 1:0"},
        {"{\"nodes\":[{\"id\":\"a\"},{\"id\":\"b\"}],\"links\":[{\"source\":0,\"target\":1}]}",
         "a:b b:a"},
        {"{\"nodes\":[{\"id\":1}],\"links\":[{\"source\":1,\"target\":5}]}",
         "!edge 1: its target, \"5\""},
        {"{\"nodes\":[{\"id\":\"\\ud83d\\ude00\\ude00\\\\ud83d\"}],\"links\":[],\"edges\":[]}",
         "\U0001F600\ufffd\\ud83d:"},
        {"{\"nodes\":[1,2],\"links\":[],\"edges\":[[1,2]]}", "!differ"},
        {"{\"nodes\":[],\n\"links\":[,]}", "!line 2"}, {"[[1,2],[2,3]]", "!expected an object"}, );
}

static void reads_dimacs(void **state) {
    (void)state;
    CHECK_READINGS({"A title\np col 3 2\nn 1 5\ne 1 2\n\ne 2 3\n", PATH_123},
                   {"p tw 3 2\n1 2\n2 3\n", PATH_123}, {"p edge 3 4\ne 1 2\ne 2 3\n", PATH_123},
                   {"p edge 2 3\ne 1 2\ne 2 3\n", PATH_123}, {"p edge 3 1\ne 1 2\n", "1:2 2:1 3:"},
                   {"p edge 3 50\ne 1 2\n", "!cut short"},
                   {"p edge 3 1\ne 1 99\n", "!line 2: there is no node 99"},
                   {"p edge 3 1\ne 0 1\n", "!from 1"}, );
}

static void reads_matrix_market(void **state) {
    (void)state;
    CHECK_READINGS({MATRIX "coordinate complex hermitian\n3 3 3\n2 1 1 0\n3 2 0 1\n", PATH_123},
                   {MATRIX "array real general\n3 3\n0\n1\n0\n0\n0\n2.5\n0\n0\n0\n", PATH_123},
                   {MATRIX "array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", PATH_123},
                   {MATRIX "array real skew-symmetric\n3 3\n1\n0\n-1\n", PATH_123},
                   {MATRIX "coordinate pattern general\n1 2 2\n1 1\n1 2\n", "L1:R1,R2 R1:L1 R2:L1"},
                   {"3 3 2\n1 2\n2 3\n", PATH_123, {.source = "bare.MTX"}},
                   {MATRIX "array real general\n2 2\n0\n1\n1\n", "!expected 4 values"}, );
}

static void reads_pajek(void **state) {
    (void)state;
    CHECK_READINGS(
        {"*vertices 3\n*matrix\n0 1 0\n0 0 1\n0 0 0\n", PATH_123},
        {"*Vertices 3 1\n*Matrix\n1 1\n", "1:2,3 2:1 3:1"},
        {"*Vertices 3\n1 a\n2 \"b\"\n3 c\n*Arcs :1 \"likes\"\na b\n*Arcs\n2: 2 3 1\n", PATH_ABC},
        {"*Vertices 3\n*Edges\n1 2\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n", PATH_123},
        {"*Vector v\n*Vertices 3\n1\n2\n3\n*Network n\n*Note x\ny\n*Vertices 3\n# c\n/* d */\n"
         "*Cluster c\n*Vertices 1\n2\n*Edges\n1 2 1 l \"a \"b\"\"\n*Other\n1 3\n*Arcs\n2 3\n",
         PATH_123},
        {"*Vertices 3\n*Edges\n1 2\n2 3\n*Network b\n*Vertices 3\n*Edges\n1 3\n", PATH_123},
        {"*Partition p\n*Vertices 2\n1\n2\n", "!no network"},
        {"*Vertices 2\n*Kanten\n1 2\n", "!line 3 looks like an edge"},
        {"*Vertices 2\n*Edges\n1 x\n", "!line 3"}, );
}

static void reads_quotes_in_pajek_labels(void **state) {
    (void)state;
    CHECK_READINGS({PAJEK("\"a \\\"b\\\" c\" 0 0 ic \"Red\""), "a \"b\" c:"},
                   {PAJEK("\"a \"\"b\"\" c\""), "a \"b\" c:"},
                   {PAJEK("\"a \"b\" c\" 0.0 0.0 ellipse"), "a \"b\" c:"},
                   {PAJEK("\"a &#34;b&quot; c\""), "a \"b\" c:"},
                   {PAJEK("\"\"a\" b\""), "\"a\" b:"}, {PAJEK("\"12\" disk\""), "12\" disk:"},
                   {PAJEK("a\"b"), "a\"b:"}, {PAJEK("\"C:\\\" ic \"Red\""), "C:\\:"},
                   {PAJEK("\"a\\\\b\""), "a\\b:"},
                   {PAJEK("\"a"), "!line 2: a quote is not closed"}, );
}

static void reads_metis(void **state) {
    (void)state;
    CHECK_READINGS({"3 2\n2\n1 3\n2\n", PATH_123}, {"3 3\n2\n\n1 3\n\n2\n\n", PATH_123},
                   {"3 1\n3\n\n% between\n1\n", "1:3 2: 3:1"},
                   {"3 3\n2 3\n1 3\n1 2\n", "1:2,3 2:1,3 3:1,2"},
                   {"3 2 110 2\n9 5 5 2\n9 5 5 1 3\n9 5 5 2\n", PATH_123},
                   {"3 2\n2\n1 3\n1\n", "!do not list each other", {.format = "metis"}}, );
}

static void reads_graph6_and_maps(void **state) {
    (void)state;
    CHECK_READINGS(
        {"Bg\nBw\n", "0:1 1:0,2 2:1"}, {"Bg\nBw\n", "0:1,2 1:0,2 2:0,1", {.skip_lines = 1}},
        {">>sparse6<<:Bd\n", "0:1 1:0,2 2:1"}, {"&AO\n", "0:1 1:0"},
        {"Dx\n", "!take 2 characters", {.format = "graph6"}},
        {MAP ".@\n.G\n", "0_0:0_1 0_1:0_0,1_1 1_1:0_1"}, {MAP ".T\nW.\n", "0_0: 1_1:"},
        {MAP "..\n.\n", "!line 6: this row has 1 cells"}, {MAP "..\n.x\n", "!line 6: cell 2"}, );
}

static void keeps_exact_ports(void **state) {
    (void)state;
    CHECK_READINGS({"a: c b\nb: a\nc: a\n", "a:c,b b:a c:a"},
                   {"\"a b\": c, d\nd : \"a b\"\nc: \"a b\"\n", "a b:c,d d:a b c:a b"},
                   {"a: c b\nb: a\nc: a\n", "a:b,c b:a c:a", {.drop_ports = true}},
                   {"source,target,source_port,target_port\n1,2,1,2\n2,3,1,1\n", "1:2 2:3,1 3:2"},
                   {"source,target,source_port,target_port\n1,2,1,1\n2,3,1,1\n",
                    "!line 3: node 2 gives port 1 to two"},
                   {"source,target,source_port,target_port\n1,2,80,443\n", "!--drop-ports"},
                   {"a: b\nb:\n", "!none is given its port 1"},
                   {"a: b\n", "!no line of its own"}, );
}

static void refuses_sizes_past_the_limits(void **state) {
    (void)state;
    CHECK_READINGS(
        {"p edge 1099511627776 1\n", "!too many nodes"},
        {"p edge 2 99999999999999999999999\n", "!too many edges"},
        {MATRIX "coordinate real general\n1099511627776 1099511627776 1\n", "!too many nodes"},
        {"*Vertices 1099511627776\n", "!too many nodes"},
        {":~~~~~~~~\n", "!too many nodes", {.format = "graph6"}},
        {"1099511627776 1\n", "!too many nodes", {.format = "metis"}},
        {"type octile\nheight 1099511627776\nwidth 9\nmap\n", "!too many cells"}, );
}

static void refuses_deep_nesting(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"<graphml>", "<a>", "!nest too deeply"},
        {"graph [", "a [", "!nest too deeply"},
        {"graph {", "{", "!nest too deeply"},
        {"{\"nodes\":", "[", "!depth"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VEC(char) text = {0};
        VEC_APPEND(&text, cases[i][0], strlen(cases[i][0]));
        for (int depth = 0; depth < 100000; depth++)
            VEC_APPEND(&text, cases[i][1], strlen(cases[i][1]));
        VEC_PUSH(&text, '\0');
        check_readings(&(reading_t){text.items, cases[i][2]}, 1);
        VEC_FREE(&text);
    }
}

static void puts_north_at_the_top(void **state) {
    (void)state;
    static const struct {
        const char *text;
        point_t expected;
    } cases[] = {
        {"graph [ node [ id 1 Longitude 10 Latitude 60 ] ]", {5, -60}},
        {"graph [ node [ id 1 graphics [ x 10 y 60 ] ] ]", {10, 60}},
        {GEXF("<nodes><node id='a'><position x='10' y='600'/></node></nodes>"), {10, -600}},
        {"graph { a [pos=\"10,60!\"] }", {10, -60}},
        {"*Vertices 1\n1 \"a\" 0.25 0.5\n", {0.25, 0.5}},
        {"{\"nodes\":[{\"id\":1,\"pos\":[10,60.001]}],\"links\":[]}", {5, -60}},
        {GRAPHML("<node id='a'><data key='x'>10</data><data key='y'> 600 </data></node>"),
         {10, -600}},
        {GRAPHML("<node id='a'><data key='g'><Geometry x='1' y='2' width='4' "
                 "height='6'/></data></node>"),
         {3, 5}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        err_t err;
        graph_t *graph = graph_of_text(cases[i].text, (graph_request){0}, &err);
        assert_ok(graph, &err);
        point_t at = graph->positions[0], expected = cases[i].expected;
        if (!(hypot(at.x - expected.x, at.y - expected.y) < 0.01))
            fail_now("%s is at %g,%g", cases[i].text, at.x, at.y);
        graph_destroy(&graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_graphml),
        cmocka_unit_test(reads_gexf),
        cmocka_unit_test(checks_the_counts_that_a_file_states),
        cmocka_unit_test(heeds_a_signature_only_in_its_place),
        cmocka_unit_test(refuses_other_formats_by_name),
        cmocka_unit_test(reads_quotes_in_pajek_labels),
        cmocka_unit_test(reads_gml),
        cmocka_unit_test(reads_dot),
        cmocka_unit_test(reads_node_link_json),
        cmocka_unit_test(reads_dimacs),
        cmocka_unit_test(reads_matrix_market),
        cmocka_unit_test(reads_pajek),
        cmocka_unit_test(reads_metis),
        cmocka_unit_test(reads_graph6_and_maps),
        cmocka_unit_test(keeps_exact_ports),
        cmocka_unit_test(refuses_sizes_past_the_limits),
        cmocka_unit_test(refuses_deep_nesting),
        cmocka_unit_test(puts_north_at_the_top),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
