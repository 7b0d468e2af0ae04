/* Tables that are no plain lists of edges, and those that have a second reading. */
#include "tests/unit/graph/graph_text.h"

#define PATH_012 "0:1 1:0,2 2:1"
#define PATH_123 "1:2 2:1,3 3:2"
#define PATH_ABC "a:b b:a,c c:b"
#define NETWORKX "#write.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n"

static void reads_adjacency_matrices(void **state) {
    (void)state;
    CHECK_READINGS(
        {"0 1 0\n1 0 1\n0 1 0\n", PATH_012}, {"0,5,0\n5,0,2\n0,2,0\n", PATH_012},
        {"0,1,2\n1,0,3\n2,3,0\n", "0:1,2 1:0,2 2:0,1"},
        {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH_ABC},
        {";a;b;c\na;;0,5;\nb;;;2\nc;;;\n", PATH_ABC},
        {"id,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", PATH_ABC},
        {"a,b,c\nFALSE,TRUE,FALSE\nTRUE,FALSE,TRUE\nFALSE,TRUE,FALSE\n", PATH_ABC},
        {"a,0,1,0\nb,1,0,1\nc,0,1,0\n", PATH_ABC}, {"# a,b,c\n0,1,0\n1,0,1\n0,1,0\n", PATH_ABC},
        {"Roads\n\n  a b c\na 0 1 NA\nb 1 0 1\nc NA 1 0\n", PATH_ABC},
        {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n", PATH_123},
        {",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", PATH_012},
        {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", PATH_012}, {"0,1\n0,1\n1,0\n", "0:1 1:0"},
        {"Roads,,\n,a,b\na,0,1\nb,1,0\n", "a:b b:a"}, {",#a,b\n#a,0,1\nb,1,0\n", "#a:b b:#a"},
        {"0 1 0\n1 0 1\n0 1 0\n", "0:1 1:0", {.columns = "1,2"}},
        {"2 3 1\n3 1 2\n1 2 3\n", "1:2,3 2:1,3 3:1,2"},
        {",a,b,All\na,0,1,1\nb,1,0,1\nAll,1,1,2\n", "!seems to head sums"},
        {",a,All\na,0,2\nAll,2,0\n", "a:All All:a"},
        {"source,b,c,d\na,1,1,0\nb,0,1,0\nc,0,0,1\n", "!--format matrix"},
        {"0 1 5\n2 0 3\n1 2 0\n", "!--format matrix"},
        {"0 1 0\n2 0 3\n0 2 0\n", PATH_012, {.format = "matrix"}},
        {",a,b,c\na,0,1,0\nb,1,0,1\n", "!--format matrix"}, );
}

static void reads_two_mode_matrices_only_when_told(void **state) {
    (void)state;
    CHECK_READINGS({",E1,E2\na,2,0\nb,1,3\nc,0,4\n", "!--format matrix"},
                   {"who,E1,E2,E3\na,2,1,4\nb,1,3,1\n", "!--format matrix"},
                   {"who,E1,E2\na,1,0\nb,1,1\nc,0,1\nd,0,1\n", "!--format matrix"},
                   {"1 0 0\n0 0 2\n0 0 1\n3 3 0\n0 1 0\n", "!--format matrix"},
                   {",x,y\na,2,0\nb,1,3\n", "a:x b:x,y x:a,b y:b", {.format = "matrix"}},
                   {"1 0 0\n0 1 1\n", "L1:R1 L2:R2,R3 R1:L1 R2:L2 R3:L2", {.format = "matrix"}},
                   {",x,y\na,2,0\nb,1,z\n", "!line 3: expected a number", {.format = "matrix"}},
                   {"from,to,n\na,a,0\na,b,1\na,c,0\nb,a,1\nb,b,0\nb,c,1\nc,a,0\nc,b,1\nc,c,0\n",
                    "!every pair of nodes"}, );
}

static void never_takes_row_numbers_for_nodes(void **state) {
    (void)state;
    CHECK_READINGS(
        {"0,1,2\n1,1,3\n2,2,3\n", "!--columns 2,3"}, {"1 9 8\n2 9 7\n3 9 6\n", "!--columns 2,3"},
        {"20 1 2\n20 2 3\n40 3 1\n60 1 2\n", "!may hold times"},
        {"0 3 4\n0 4 3\n1 4 1\n2 3 4\n", "0:3,4 1:4 2:3 3:0,2 4:0,1"},
        {"10 1 1\n10 2 1\n50 2 2\n90 1 2\n", "1:10,90 2:10,50 10:1,2 50:2 90:1"},
        {"4,1,2\n9,2,3\n17,3,1\n", "!--columns 2,3"},
        {"n,p,q\n1,1,7\n2,2,8\n3,1,9\n", "!--columns"},
        {"0,1,2\n1,2,3\n", PATH_123, {.columns = "2,3"}}, {"from to\n1 a b\n2 b c\n", PATH_ABC},
        {"\"p\" \"q\"\n\"4\" 1 2\n\"9\" 2 3\n", PATH_123},
        {"from to\n1 1 2\n2 1 3\n3 2 3\n", "!--columns 2,3"},
        {"  from to\n0 1 2\n1 2 3\n", PATH_123}, {"1,a,b,2\n2,a,c,1\n", "!--columns"},
        {"0 1 7\n1 2 4\n2 3 9\n", "0:1 1:0,2 2:1,3 3:2"},
        {"1 0 5\n2 0 5\n3 1 8\n", "0:1,2 1:0,3 2:0 3:1"}, {",0\n0,5\n1,7\n", "!to list nodes"}, );
}

static void accounts_for_each_row(void **state) {
    (void)state;
    CHECK_READINGS(
        {"Id,Label,timeset\n0,a,\n1,b,\n", "!to list nodes"},
        {"source,target\nC:,a\nC:,b\n", "C::a,b a:C: b:C:"}, {"C:,a\na,b\n", "C::a a:C:,b b:a"},
        {"from,to\na,b\n\nid,label\na,A\n", "!line 4: another table"},
        {"Title,Roads\nRows,2\nfrom,to\n1,2\n2,3\n", PATH_123},
        {"1\n2\n3\n1 2\n2 3\n", "!listed above"}, {"id,x,y\n1,3,4\n2,4,5\n", "!to list nodes"},
        {"0.5 0.25\n0.1 0.7\n", "!points"}, {"My graph\n\na b\nb c\n", PATH_ABC},
        {"0,1\na,b\nb,c\n", PATH_ABC}, {"0,1,2\na,b,4\nb,c,5\n", PATH_ABC},
        {"0,1\n5,6\n6,7\n", "!number the columns"},
        {"0,1,2\n1,2,0.5\n1,3,1.5\n", "!number the columns"},
        {"a b\nc d\nfrom to\nto a\n", "a:b,to b:a c:d d:c from:to to:a,from"},
        {"source target\nsource a\na target\n", "!--header no"},
        {"New York b\nb c\nc d\nd e\n", "!\"b\" is a node too"},
        {"x y\na,b c\na,b d\n", "!--delimiter"}, {"from,to\na,b\n#c,b\n", "!--comments none"},
        {"from,to\na,b\n#a,c\nb,c\n", PATH_ABC}, {"Id,Label\n1,Hall\n2,Lab\n", "!to list nodes"},
        {"node,neighbours\na,\"b,c\"\n", "!several nodes"},
        {"\"from\",\"to\"\n\"a\",NA\n", "!missing value"}, {"from,to\nNA,ZA\n", "NA:ZA ZA:NA"}, );
}

static void reads_a_header_in_a_comment(void **state) {
    (void)state;
    CHECK_READINGS({"# weight u v\n9 1 2\n8 2 3\n", PATH_123},
                   {"# Columns: id, source, target\n#\n7 1 2\n8 2 3\n", PATH_123},
                   {"#weight,left,right\n9,1,2\n9,2,3\n", PATH_123},
                   {"# p q r\n9 1 2\n9 2 3\n", PATH_123, {.columns = "q,r"}},
                   {"# from here to there\n1 2 9 9\n2 3 9 9\n", PATH_123},
                   {"# source target\na,1 b,2\n", "a,1:b,2 b,2:a,1"}, );
}

static void splits_no_name_and_joins_none(void **state) {
    (void)state;
    CHECK_READINGS(
        {"from,to,km\n's,t',9\nt',u,1\n", "'s:t' t':'s,u u:t'"},
        {"(1, 2)\n(2, 3)\n", "!expected two nodes"}, {"{1, 2}\n{2, 3}\n", "!brackets"},
        {"a -- b;\nb -- c;\n", "!semicolon"}, {"((0, 1), 2) x {}\n", "((0, 1), 2):x x:((0, 1), 2)"},
        {"(a,b)\nb),c\n", "(a:b) b):(a,c c:b)"}, {"a,b c {}\na,b d {}\n", "a,b:c,d c:a,b d:a,b"},
        {"New York a {}\nNew York b {}\n", "!more than two words"},
        {"New York a\nNew York b\n", "!names may have spaces"},
        {"a b\nb Room 1\nb c\nc d\n", "!line 2: this line has 3 fields"},
        {"a\u00a0b,c\nc,e\u0301\n", "a\u00a0b:c c:a\u00a0b,e\u0301 e\u0301:c"},
        {"1\u00a02\n2 3\n", PATH_123}, );
}

static void reads_adjacency_lists(void **state) {
    (void)state;
    CHECK_READINGS(
        {"2,1,3\n", PATH_123, {.format = "adjlist", .delimiter = ","}},
        {"a;b\nb;c\nc\n", PATH_ABC, {.format = "adjlist"}},
        {"node,neighbours\nb,a,c,\n", "b:a,c a:b c:b", {.format = "adjlist"}},
        {"x y\n! z\n2 1 3\n", PATH_123, {.format = "adjlist", .header = "yes", .comments = "!"}},
        {"source a\n", "source:a a:source", {.format = "adjlist"}},
        {"2: 1, 3\n", PATH_123, {.format = "adjlist"}},
        {"1 2\n2 1,3\n3 2\n", "!no single name", {.format = "adjlist"}},
        {"a 1\nb {}\nb 1\nc {'w': 1, 'x': 2}\nc 0\n", PATH_ABC}, {"a 2\nb {}\n", "!cut short"},
        {NETWORKX "a #b\n#b C:\nC:\n", "a:#b #b:a,C: C::#b"},
        {NETWORKX "New York a\na\n", "!\"York\" has no line"}, );
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_adjacency_matrices),
        cmocka_unit_test(reads_two_mode_matrices_only_when_told),
        cmocka_unit_test(never_takes_row_numbers_for_nodes),
        cmocka_unit_test(accounts_for_each_row),
        cmocka_unit_test(reads_a_header_in_a_comment),
        cmocka_unit_test(splits_no_name_and_joins_none),
        cmocka_unit_test(reads_adjacency_lists),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
