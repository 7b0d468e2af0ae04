#include "tests/unit/graph/graph_text.h"

#define PATH_123 "1:2 2:1,3 3:2"
#define PATH_ABC "a:b b:a,c c:b"
#define TOWNS "New York:Oslo Oslo:New York,San José San José:Oslo"

static void orders_nodes_by_number_or_by_first_appearance(void **state) {
    (void)state;
    CHECK_READINGS({"10 9\n10 -1\n10 100\n", "-1:10 9:10 10:-1,9,100 100:10"},
                   {"99999999999999999999 5\n5 99999999999999999998\n",
                    "5:99999999999999999998,99999999999999999999 99999999999999999998:5 "
                    "99999999999999999999:5"},
                   {"z 2\nz 1\n", "z:2,1 2:z 1:z"},
                   {"5 4\n4 3\n3 2\n2 1\n1 0\n", "0:1 1:0,2 2:1,3 3:2,4 4:3,5 5:4"},
                   {"01 1\n1 001\n", "001:1 01:1 1:001,01"},
                   {"1 2\n2 1\n1 2\n3 3\n", "1:2 2:1 3:"}, );
}

static void finds_the_delimiter(void **state) {
    (void)state;
    CHECK_READINGS(
        {"1,2\n2,3", PATH_123}, {"1, 2\n2, 3\n", PATH_123}, {"1;2;0,5\n2;3;1,5\n", PATH_123},
        {"1 2 0,5\n2 3 1,5\n", PATH_123}, {"1\t2\n  2   3\n", PATH_123}, {"1|2\n2|3\n", PATH_123},
        {"1,2,x;y\n2,3,z;w\n", PATH_123}, {"a;b;0,5\nb;c;1,5\n", PATH_ABC},
        {"sep=;\na;b\nb;c\n", PATH_ABC}, {"a -> b\nb -> c\n", PATH_ABC},
        {"a:b\nb:c\n", PATH_ABC, {.delimiter = ":"}},
        {"| from | to |\n|---|---|\n| a | b |\n| b | c |\n", PATH_ABC},
        {"New York,Oslo\nOslo,San José\n", TOWNS}, {"New York\tOslo\nOslo\tSan José\n", TOWNS},
        {"\"New York\" Oslo\nOslo 'San José'\n", TOWNS},
        {"\"New York \",Oslo\n Oslo ,San José,,\n,,,\n", TOWNS},
        {"New\xc2\xa0York,Oslo\nOslo,San Jos\xe9\nNew York,Oslo\n", TOWNS},
        {"a b {'w': 1, 'x': 2}\nb c {'w': 1, 'x': 2}\n", PATH_ABC},
        {"graph theory {}\n", "graph:theory theory:graph"},
        {"New York,Oslo\nOslo,San Jose\u0301\nSan José,Oslo\n", TOWNS},
        {"(0, 0) (0, 1) {}\n", "(0, 0):(0, 1) (0, 1):(0, 0)"},
        {"'s-Hertogenbosch,O'Hare\n", "'s-Hertogenbosch:O'Hare O'Hare:'s-Hertogenbosch"},
        {"\"a \"\"1\"\"\",\"b\nc\"\n", "a \"1\":b\nc b\nc:a \"1\""}, );
}

static void tells_titles_and_headers_from_edges(void **state) {
    (void)state;
    CHECK_READINGS(
        {"Source,Target\na,b\nb,c\n", PATH_ABC}, {"u v\n1 2\n2 3\n", PATH_123},
        {"Stadt,Nachbar\n1,2\n2,3\n", PATH_123}, {"Stadt,Nachbar,km\na,b,4\nb,c,5\n", PATH_ABC},
        {"Town,Neighbour\na,b\nb,c\n", PATH_ABC}, {"person1,person2\na,b\nb,c\n", PATH_ABC},
        {"Stadt,Nachbar\na,b\nb,c\n", PATH_ABC, {.header = "yes"}},
        {"Roads from 1 to 3\n\n1 2\n2 3\n", PATH_123}, {"My small network\na b\nb c\n", PATH_ABC},
        {"My network\n1 2\n2 3\n", PATH_123}, {"My roads\n\na,b\nb,c\n", PATH_ABC},
        {"Roads, 2024\nRows:,2\n\nfrom;to\na;b\nb;c\n", PATH_ABC},
        {"Roads,,\n,,\nfrom,to,length\n,,km\na,b,1\nb,c,2\nTotal,,3\n", PATH_ABC},
        {"from,to\na,b\nfrom,to\nb,c\n", PATH_ABC}, {"3\n1 2\n2 3\n", PATH_123},
        {"x y\na b\nb c\n", PATH_ABC, {.skip_lines = 1}},
        {"From Node To Node Weight\n1 2 7\n2 3 8\n", PATH_123},
        {"node1,node2\nnode2,node3\n", "node1:node2 node2:node1,node3 node3:node2"},
        {"node1,node2\nnode3,node4\n", "node1:node2 node2:node1 node3:node4 node4:node3"},
        {"a b\nc d\n", "a:b b:a c:d d:c"}, {"u v\nv w\n", "u:v v:u,w w:v"},
        {"hub 1\n1 2\n2 3\n", "hub:1 1:hub,2 2:1,3 3:2"},
        {"s t\n1 2\n2 s\n", "s:t,2 t:s 1:2 2:s,1"},
        {"source a\nsource target\na target\n", "source:a,target a:source,target target:source,a"},
        {"from,to\nto,x\n", "from:to to:from,x x:to", {.header = "no"}},
        {"4 3\n1 2\n2 3\n1 4\n", "!--header yes"},
        {"4 3\n1 2\n2 3\n1 4\n", "1:2,4 2:1,3 3:2 4:1", {.header = "yes"}}, );
}

static void finds_the_columns(void **state) {
    (void)state;
    CHECK_READINGS({"id,target,weight,source\n7,2,9,1\n8,3,9,2\n", PATH_123},
                   {"line,station1,station2\n9,1,2\n9,2,3\n", PATH_123},
                   {"source_x,target_x,source_id,target_id\n7,8,1,2\n8,9,2,3\n", PATH_123},
                   {"# weight,source,target\n9,1,2\n9,2,3\n", PATH_123},
                   {"weight,left,right\n9,1,2\n9,2,3\n", PATH_123},
                   {",0,1\n0,1,2\n1,2,3\n", PATH_123},
                   {"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", PATH_ABC},
                   {"0.5,1,2\n1.5,2,3\n", PATH_123}, {"7,a,b\n8,b,c\n", PATH_ABC},
                   {"a knows b\nb likes c\n", PATH_ABC}, {"1 2 9\n2 3 9\n", PATH_123},
                   {"1 2\n2 3 0.5 x\n", PATH_123}, {"a,b\nb,c,4\n", PATH_ABC},
                   {"p,q,r\n1,2,3\n2,3,1\n", "!--columns"},
                   {"p,q,r\n9,1,2\n9,2,3\n", PATH_123, {.columns = "Q,r"}},
                   {"9,1,2\n9,2,3\n", PATH_123, {.columns = "2,3"}},
                   {"p,q\n1,2\n", "!no column is called \"z\"", {.columns = "z,q"}},
                   {"% bip unweighted\n1 1\n2 1\n", "L1:R1 R1:L1,L2 L2:R1"}, );
}

static void reads_numbers_as_tools_save_them(void **state) {
    (void)state;
    CHECK_READINGS({"1.0,2\n2.0,3.0\n", PATH_123},
                   {"1.000000e+00 2.000000e+00\n2.000000e+00 3.000000e+00\n", PATH_123},
                   {"1e+05,1\n1,100000\n", "1:100000 100000:1"},
                   {"1.0 1.1\n1.1 1.2\n", "1.0:1.1 1.1:1.0,1.2 1.2:1.1"},
                   {"1,2\n2,NaN\n3,4\n", "!line 2: \"NaN\" stands among numbers"},
                   {"1,2\n2,1.23457E+11\n3,4\n", "!rounded by a spreadsheet"}, );
}

static void refuses_what_it_might_misread(void **state) {
    (void)state;
    CHECK_READINGS(
        {"1 2\n3\n4 5\n", "!line 2: expected two nodes"},
        {"a,b\n,c\nb,c\n", "!line 2: column 1 is empty"},
        {"from,to\na,b\n\"b,c\nc,d\n", "!line 3: a quote is not closed"},
        {"a b\nNew York b\nb c\nc d\n", "!line 2: this line has 3 fields"},
        {"Ann Lee Bob Ray\nBob Ray Cy Poe\n", "!--columns"},
        {"from,to\na,b\nb,Washington, D.C.\nb,c\n", "!line 3: this line has 3 fields"},
        {"1 2 3\n2 3\n3 4\n4\n", "!--format adjlist"}, {"a,#b\n#b,c\n", "!--comments none"},
        {"a,#b\n#b,c\n", "a:#b #b:a,c c:#b", {.comments = "none"}},
        {"# top\n1 2 # first\n#9 9\n// more\n2 3\n", PATH_123},
        {"weight,source,target\n#DIV/0!,1,2\n5,2,3\n", PATH_123},
        {"a,b\n#N/A,b\n", "!line 2: #N/A"}, {"target,weight\n1,2\n2,3\n", "!seems to hold weights"},
        {"", "!empty"}, {"# nothing\n", "!no edges"}, {"source,target\n", "!no edges"},
        {"PK\x03\x04", "!zip archive"}, {"\x1f\x8b\x08", "!gzip data is damaged"}, );
}

static void check_long_list(const char *top, const char *body, const char *bottom,
                            const char *expected) {
    enum { LINES = 1000 };
    VEC(char) text = {0};
    VEC_APPEND(&text, top, strlen(top));
    for (int i = 0; i < LINES; i++) VEC_APPEND(&text, body, strlen(body));
    VEC_APPEND(&text, bottom, strlen(bottom) + 1);
    check_readings(&(reading_t){text.items, expected}, 1);
    VEC_FREE(&text);
}

static void minds_what_comes_far_down_a_list(void **state) {
    (void)state;
    check_long_list("", "1\t2\n", "2 3\n", PATH_123);
    check_long_list("BRCA1 BRCA2\n", "a b\n", "b BRCA2\n", "!--header no");
    check_long_list("", "1,2\n", "2\n", "!line 1001");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orders_nodes_by_number_or_by_first_appearance),
        cmocka_unit_test(finds_the_delimiter),
        cmocka_unit_test(tells_titles_and_headers_from_edges),
        cmocka_unit_test(finds_the_columns),
        cmocka_unit_test(reads_numbers_as_tools_save_them),
        cmocka_unit_test(refuses_what_it_might_misread),
        cmocka_unit_test(minds_what_comes_far_down_a_list),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
