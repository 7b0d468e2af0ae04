"""What ties the code to the paper: its line numbers, and the defect in its pick-up rule."""

import json
import re
from collections import defaultdict

import pytest
from support import BUILD, ROOT
from workbench import shell

AS_PRINTED = BUILD / "examples" / "dfs_as_printed.so"
STRANDING = {
    "edges:0-6,1-6,2-4,2-8,3-4,3-8,4-5,4-6,6-7": "list:7,4,5,8,5,7,0,6,0",
    "edges:0-2,1-4,1-7,2-3,2-7,2-8,3-6,4-6,5-7": "list:7,3,0,3,3,4,0,5,5",
}
LINES = r"\d+(?:-\d+)?(?:, \d+(?:-\d+)?)*"
LAST_LINE = {1: 56, 2: 35, 3: 3}


def lines_of(algorithm, ranges):
    ends = [part.split("-") for part in ranges.split(", ")]
    return {(int(algorithm), n) for end in ends for n in range(int(end[0]), int(end[-1]) + 1)}


def cited_by_the_page():
    cited = defaultdict(set)
    page = (ROOT / "docs" / "pseudocode.md").read_text().replace("\N{EN DASH}", "-")
    for section in page.split("\n## Algorithm ")[1:]:
        for ranges, function, file in re.findall(
            rf"^\| ({LINES}) \|.*\| `(\w+)` \| `(.*)` \|$", section, re.MULTILINE
        ):
            cited[file, function] |= lines_of(section[0], ranges)
    return cited


def cited_by_the_code():
    cited = defaultdict(set)
    for source in (ROOT / "robot" / "algorithms").rglob("*.[ch]"):
        text = source.read_text().replace("\n * ", " ")
        for comment, function in re.findall(r"^/\* (.*) \*/\n[\w *]*?(\w+)\(", text, re.MULTILINE):
            for algorithm, ranges in re.findall(rf"Algorithm (\d), lines? ({LINES})", comment):
                cited[source.name, function] |= lines_of(algorithm, ranges)
    return cited


def test_each_line_of_the_pseudocode_leads_to_a_function_that_leads_back():
    page = cited_by_the_page()
    assert page == cited_by_the_code()
    every_line = set().union(*(lines_of(number, f"1-{last}") for number, last in LAST_LINE.items()))
    assert set().union(*page.values()) == every_line


@pytest.mark.parametrize(("graph", "place"), STRANDING.items())
def test_the_printed_rule_fails_where_the_repaired_one_disperses(result, graph, place):
    case = ("--engine", "inproc", "--graph", graph, "--place", place)
    assert not result(*case, "--algorithm", AS_PRINTED, status=1)["dispersed"]
    assert result(*case, "--algorithm", "dfs")["dispersed"]


def test_robot_7_wins_with_its_old_cid_in_round_11_and_never_moves_again(disperse):
    graph, place = next(iter(STRANDING.items()))
    case = ("--engine", "inproc", "--graph", graph, "--place", place, "--record", "run.rec")
    disperse("run", *case, "--algorithm", AS_PRINTED, "--max-rounds", 100, status=1)
    said = disperse("watch", "run.rec", "--kind", "Subsume", status=None).stdout.splitlines()
    assert re.fullmatch(r" *11 +7 > all .* Subsume\(1, 3\)", said[-1])
    lines = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    moved_in = [
        line["round"] for line in lines if line["type"] == "round" and 7 in dict(line["moves"])
    ]
    assert moved_in[-2:] == [9, 10]


def test_check_finds_a_stranded_robot_under_the_printed_rule(disperse, tmp_path):
    found = disperse("check", "--algorithm", AS_PRINTED, status=1).stdout
    assert re.search(r"fault +\d+ robots? (has|have) not settled", found)
    command = found.splitlines()[-1]
    shell(command, tmp_path, status=1)
    shell(re.sub(r"--algorithm \S+", "--algorithm dfs", command), tmp_path)
