"""Lost robots, schedulers and changing graphs, on both engines and through crashes."""

import json
import signal

import pytest
from support import BUILD, ROOT, wait_for_round

GRID = ["--graph", "grid:4x4", "--place", "clusters:2", "--robots", 12]
SOLO = [*GRID, "--algorithm", "dfs-solo"]
ROTOR = [*GRID, "--place", "root", "--algorithm", BUILD / "examples/rotor.so"]
QUICK = ["--engine", "inproc"]
RUNS = {
    "losses": [*SOLO, "--lose", "nasty:4"],
    "scheduler": [*SOLO, "--scheduler", "coin"],
    "changes": [*ROTOR, "--changes", "cut"],
    "all": [*ROTOR, "--lose", "random:3", "--scheduler", "starve", "--changes", "rewire"],
}


@pytest.fixture
def export(disperse, result):
    def lines(*arguments, **options):
        result(*arguments, *QUICK, "--record", "export.rec", **options)
        return list(map(json.loads, disperse("export", "export.rec").stdout.splitlines()))

    return lines


def of_type(lines, kind):
    return [line for line in lines if line["type"] == kind]


def joining(run):
    return ["--algorithm", run[run.index("--algorithm") + 1]]


@pytest.mark.parametrize(
    ("name", "digest_"),
    [
        ("losses", "22a6eb579b4fda00"),
        ("scheduler", "65c9d6359414cf52"),
        ("changes", "28ef51d4fddc6539"),
        ("all", "1cc513d1c3dee1c8"),
    ],
)
def test_a_seed_gives_one_run_for_good(result, digest, check_run, name, digest_):
    assert result(*RUNS[name], "--record", "run.rec")["digest"] == digest_
    assert digest(*RUNS[name]) == digest(*RUNS[name], "--wake", "all") == digest_
    assert digest(*RUNS[name], "--seed", 2) != digest_
    check_run("run.rec")


@pytest.mark.parametrize("name", RUNS)
def test_a_run_keeps_its_digest_when_the_coordinator_is_killed(start, coordinator, digest, name):
    run = RUNS[name]
    hub, address = coordinator(*run, "--record", "run.rec", "--round-delay", 60_000)
    for count in 5, 7:
        start("disperse-robot", "--connect", address, "--count", count, *joining(run))
    start("disperse", "watch", "--connect", address, "--kind", "all").stdout.wait_for(r"\d")
    hub.stop()
    hub, _ = coordinator("--resume", "run.rec", *joining(run), listen=address)
    assert hub.result()["digest"] == digest(*run)


def test_a_record_resumes_wherever_it_was_cut(result, tmp_path):
    run = [*RUNS["all"], "--graph", "ring:6", "--robots", 5, "--lose", "random:2"]
    whole = result(*run, *QUICK, "--record", "run.rec")
    assert whole["lost"] == 2
    record, ends = (tmp_path / "run.rec").read_bytes(), [12]
    while ends[-1] < len(record):
        ends.append(ends[-1] + 12 + int.from_bytes(record[ends[-1] :][:4], "little"))
    for end in ends[1:40]:
        (tmp_path / "cut.rec").write_bytes(record[:end])
        resumed = result("--resume", "cut.rec", *joining(run))
        assert [resumed[key] for key in ("digest", "lost", "epochs")] == [
            whole[key] for key in ("digest", "lost", "epochs")
        ]


def test_a_late_observer_gets_the_adversarys_state(start, coordinator, result):
    run = [*SOLO, "--lose", "2@2", "--scheduler", "one", "--changes", "cut:0-1@3-9999"]
    hub, address = coordinator(*run, "--backlog", 0, "--await-observer")
    start("disperse-robot", "--connect", address, "--count", 12)
    watcher = start("disperse", "watch", "--connect", address)
    rounds = hub.result()["rounds"]
    watcher.finish()
    assert "missed" in watcher.stderr.text
    assert f"dispersed 11 robots in {rounds} rounds, with 1 more lost" in watcher.stderr.text


def test_given_losses_happen_when_they_are_due_and_not_after_the_end(export):
    lines = export(
        "--graph", "path:5", "--place", "root:1", "--algorithm", "dfs-solo", "--lose", "5@4,1@99"
    )
    assert of_type(lines, "lose") == [{"type": "lose", "robot": 5, "round": 4}]
    assert [lines[-1][key] for key in ("rounds", "moves", "robots", "lost")] == [9, 10, 5, 1]


def test_losing_everyone_is_a_success(result):
    outcome = result("--graph", "path:2", "--algorithm", "dfs-solo", "--lose", "1@1,2@1")
    assert (outcome["dispersed"], outcome["rounds"], outcome["lost"]) == (True, 0, 2)


@pytest.mark.parametrize(
    ("scheduler", "longest_wait"), [("coin", 16), ("starve", 16), ("one", 48), ("nasty", 24)]
)
def test_every_scheduler_is_fair_and_leaves_someone_out(export, scheduler, longest_wait):
    rounds = of_type(export(*SOLO, "--scheduler", scheduler), "round")
    assert [line["round"] for line in rounds] == list(range(1, len(rounds) + 1))
    assert any(len(line["active"]) < 12 for line in rounds)
    for first in range(max(1, len(rounds) - longest_wait)):
        window = rounds[first : first + longest_wait]
        assert {robot for line in window for robot in line["active"]} == set(range(1, 13))


def test_given_skips_and_cuts(export):
    run = ["--graph", "ring:4", "--algorithm", BUILD / "examples/rotor.so"]
    lines = export(*run, "--scheduler", "skip:3@1,2@1-2", "--changes", "cut:3-0@2-3")
    assert [line["active"] for line in of_type(lines, "round")[:3]] == [
        [1, 4],
        [1, 3, 4],
        [1, 2, 3, 4],
    ]
    assert [(line["round"], line["ports"]) for line in of_type(lines, "graph")] == [
        (2, [[1], [0, 2], [1, 3], [2]]),
        (4, lines[0]["ports"]),
    ]


def test_the_nasty_graph_has_one_edge_to_the_free_nodes(export):
    lines = export(*ROTOR, "--changes", "nasty", "--max-rounds", 30, status=1)
    at = dict(enumerate(lines[0]["start"], 1))
    assert len(of_type(lines, "graph")) >= 30
    for line in lines:
        if line["type"] == "graph":
            ports, taken = line["ports"], set(at.values())
            assert sum(far not in taken for node in taken for far in ports[node]) == 1
        if line["type"] == "round":
            at |= {robot: ports[at[robot]][port - 1] for robot, port in line["moves"]}


def test_sight_is_the_same_in_both_languages_and_engines(result, check_run):
    run = [*GRID, "--robots", 6, "--changes", "cut", "--lose", "random:1"]
    twins = BUILD / "tests/plugins/lookout.so", ROOT / "tests/plugins/lookout.py"
    outcomes = [
        result(*run, "--algorithm", twin, "--engine", engine, "--record", "run.rec")
        for twin in twins
        for engine in ("inproc", "processes")
    ]
    assert len({outcome["digest"] for outcome in outcomes}) == 1
    for outcome in outcomes:
        assert (outcome["sight"], outcome["survives"]) == (True, ["losses", "changes"])
        assert outcome["round_bound"] == 1_020_100
    check_run("run.rec")


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_an_algorithm_that_does_not_survive_fails_with_a_note_and_a_reason(disperse, engine):
    run = ["--graph", "path:2", "--algorithm", "bfs", "--scheduler", "skip:2@1"]
    done = disperse("run", *run, "--engine", engine, "--json", status=1)
    assert "bfs does not declare that it survives a scheduler" in done.stderr
    outcome = json.loads(done.stdout)
    assert (outcome["wake"], outcome["round_bound"]) == ("all", None)
    assert "have both settled on node 0" in outcome["reason"]


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--lose", "9@2", "there is no robot '9'"),
        ("--lose", "2@0", "a round from 1 up"),
        ("--lose", "2@1,2@3", "only once"),
        ("--lose", "2@1,", "has no @"),
        ("--lose", "random:x", "random:COUNT"),
        ("--scheduler", "fair", "all, coin, one"),
        ("--scheduler", "skip:1@5-2", "FIRST-LAST"),
        ("--scheduler", "skip:1@1-999999", "at most 100000 rounds"),
        ("--changes", "cut:0-2@1", "'0-2' is no edge"),
        ("--changes", "cut:0-1@1-4,2-3@4", "round 4 would disconnect"),
    ],
)
def test_a_bad_adversary_is_refused_with_the_cause(disperse, option, value, cause):
    errors = disperse("run", "--graph", "ring:5", option, value, status=2).stderr
    assert f"{option} {value}: " in errors
    assert cause in errors


def test_a_record_with_an_adversary_has_a_header_that_the_first_release_refuses(result, tmp_path):
    def first_key(*options):
        result(*GRID, *QUICK, *options, "--record", "run.rec")
        return (tmp_path / "run.rec").read_bytes()[24] >> 3

    assert first_key() == first_key("--scheduler", "all", "--changes", "none") == 1
    assert first_key("--lose", "1@9999") > 5


def test_robots_whose_processes_stay_gone_are_lost(start, coordinator, disperse, digest, check_run):
    options = ["--lose-gone", "--timeout", 2, "--record", "run.rec", "--await-observer"]
    hub, address = coordinator(*SOLO, *options)
    doomed = start("disperse-robot", "--connect", address, "--count", 3)
    hub.stderr.wait_for("have 3 of 12")
    survivors = start("disperse-robot", "--connect", address, "--count", 9)
    hub.stderr.wait_for("waiting for an observer")
    doomed.signal(signal.SIGTERM)
    doomed.finish(status=1)
    wait_for_round(start, address)
    outcome = hub.result()
    survivors.finish()
    assert outcome["lost"] == 3
    check_run("run.rec")

    lines = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    losses = ",".join(f"{line['robot']}@{line['round']}" for line in of_type(lines, "lose"))
    assert losses == "1@1,2@1,3@1"
    assert outcome["digest"] == digest(*SOLO, "--lose", losses)


def test_a_silent_host_is_lost_too_and_a_resumed_run_goes_on_without_it(start, coordinator):
    options = ["--lose-gone", "--timeout", 3, "--record", "run.rec", "--round-delay", 60_000]
    hub, address = coordinator(*SOLO, *options, "--wake", "all")
    silent, vanishing = (start("disperse-robot", "--connect", address) for _ in range(2))
    hub.stderr.wait_for("have 2 of 12")
    silent.signal(signal.SIGSTOP)
    start("disperse-robot", "--connect", address, "--count", 10)
    hub.stderr.wait_for("is lost before round 1")
    wait_for_round(start, address)
    hub.stop()
    vanishing.stop()
    hub, _ = coordinator("--resume", "run.rec", "--timeout", 3, listen=address)
    assert hub.result()["lost"] == 2
    assert "going on with 10 of 11 robots" in hub.stderr.text


def test_a_swarm_whose_processes_are_all_gone_has_not_dispersed(start, coordinator):
    hub, address = coordinator(*SOLO, "--lose-gone", "--timeout", 1, "--await-observer")
    robots = start("disperse-robot", "--connect", address, "--count", 12)
    hub.stderr.wait_for("waiting for an observer")
    robots.signal(signal.SIGTERM)
    robots.finish(status=1)
    start("disperse", "watch", "--connect", address)
    assert hub.result(status=1)["lost"] == 0


def test_an_open_swarm_meets_the_same_adversary(start, coordinator, digest):
    run = [
        "--graph",
        "grid:10x10",
        "--robots",
        4,
        "--algorithm",
        "dfs-restart",
        "--lose",
        "random:2",
    ]
    hub, address = coordinator(*run, "--open")
    start("disperse-robot", "--connect", address, "--count", 4)
    hub.stderr.wait_for("more lost; open for")
    hub.signal(signal.SIGINT)
    assert hub.result()["digest"] == digest(*run)


def test_the_adversary_stops_at_the_limit_on_rounds(result):
    run = ["--graph", "ring:3", "--algorithm", "dfs-restart", "--lose", "1@3,2@3"]
    assert result(*run, *QUICK, "--max-rounds", 2, status=1)["lost"] == 0


def test_a_cut_of_oddly_named_nodes_resumes(result, tmp_path):
    (tmp_path / "odd.csv").write_text('source,target\n"x\ty","a,b"\n"a,b",c-d\nc-d,"x\ty"\n')
    cuts = "cut:x\ty-a,b@1-2,a,b-c-d@3"
    run = ["--graph", "odd.csv", "--algorithm", "slide", "--changes", cuts, *QUICK]
    result(*run, "--max-rounds", 1, "--record", "run.rec", status=1)
    assert result("--resume", "run.rec")["digest"] == result(*run)["digest"]
