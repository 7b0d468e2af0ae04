"""Operators pause, step and pace a run, and lose and inject robots; --intervene repeats that."""

import json
import os
import signal

import pytest
import zmq
from desk import Desk
from protocol import messages
from support import PATIENCE, children, let_a_second_pass
from viewer import serve
from watching import exported

GRID = ["--graph", "grid:5x4", "--robots", 12, "--place", "clusters:3"]
PAUSED = ["--observe", "tcp://127.0.0.1:0", "--paused", "--json"]


@pytest.fixture
def steered(start, disperse):
    """steered(...) starts a paused run, and returns it and a function that steers it."""

    def launch(*arguments):
        run = start("disperse", "run", *PAUSED, *arguments)
        address = run.address()

        def steer(action, *more, status=0):
            done = disperse("steer", action, "--connect", address, "--json", *more, status=status)
            return done.stderr if status else json.loads(done.stdout)

        steer.address = address
        return run, steer

    return launch


def as_options(interventions):
    return [word for each in interventions for word in ("--intervene", each)]


@pytest.mark.parametrize("engine", ["processes", "inproc"])
def test_steps_are_exact_and_change_nothing(steered, result, engine):
    # This algorithm has rounds in which nobody is due, which a free run skips.
    scenario = ["--graph", "path:5", "--algorithm", "bfs-rooted"]
    free = result(*scenario, "--engine", "inproc")
    run, steer = steered(*scenario, "--engine", engine, "--record", "run.rec")
    assert steer("status")["round"] == 0
    assert [steer("step")["round"] for _ in range(12)] == list(range(1, 13))
    assert steer("step:5")["round"] == 17
    assert steer("pace:1")["round_delay"] == 1
    assert not steer("resume")["paused"]
    for played in run.result(), result("--resume", "run.rec"):
        assert (played["digest"], played["rounds"]) == (free["digest"], free["rounds"])


def test_a_pause_outlasts_the_time_out_and_ends_with_ctrl_c(coordinator, start, disperse, result):
    hasty = ["--timeout", 0.1, "--lose-gone", "--record", "run.rec"]
    program, address = coordinator(*GRID, *hasty, "--paused")
    start("disperse-robot", "--connect", address, "--count", 12)
    program.stderr.wait_for("all 12 robots are here")
    start("disperse", "watch", "--connect", address).stderr.wait_for("the run is paused")
    let_a_second_pass(start)
    assert "paused after round 0," in disperse("steer", "status", "--connect", address).stdout
    program.signal(signal.SIGINT)
    stopped = program.result(status=1)
    assert (stopped["reason"], stopped["lost"]) == ("interrupted", 0)
    assert result("--resume", "run.rec")["dispersed"]


def test_a_pause_and_a_new_pace_cut_a_long_delay_short(steered):
    run, steer = steered(*GRID, "--engine", "inproc", "--round-delay", 3_600_000)
    steer("resume")
    assert steer("pause")["round"] == 1
    assert steer("step:2")["round"] == 3
    steer("resume")
    steer("pace:0")
    assert run.result()["dispersed"]


@pytest.mark.parametrize("adversary", [[], ["--lose", "random:2", "--scheduler", "coin"]])
def test_a_steered_run_is_recorded_and_repeated(steered, disperse, result, adversary):
    scenario = [*GRID, *adversary, "--max-rounds", 400]
    run, steer = steered(*scenario, "--open", "--record", "run.rec")
    steer("step:2")
    disperse("inject", "--connect", steer.address, "--at", 7, "--count", 2)
    steer("step")
    assert steer("lose:13")["interventions"] == ["inject:7@3", "inject:7@3", "lose:13@4"]
    assert "lost already" in steer("lose:13", status=2)
    assert "there is no robot 15" in steer("lose:15", status=2)
    interventions = steer("step:20")["interventions"]
    steer("pause")
    run.signal(signal.SIGINT)
    assert "does not declare that it survives losses" in run.stderr.wait_for_end()

    resumed = result("--resume", "run.rec", "--max-rounds", 400, status=None)
    assert resumed["round_bound"] is None
    assert {"type": "lose", "robot": 13, "round": 4} in exported(disperse)
    assert exported(disperse)[-1]["digest"] == resumed["digest"]
    for way in [], ["--engine", "inproc"], ["--engine", "inproc", "--wake", "all"]:
        again = result(*scenario, *as_options(interventions), *way, status=None)
        assert [again[key] for key in ("digest", "rounds", "robots", "lost")] == [
            resumed[key] for key in ("digest", "rounds", "robots", "lost")
        ]


def test_an_operators_loss_is_the_adversarys_for_every_algorithm(disperse, result):
    for algorithm in json.loads(disperse("algorithms", "--json").stdout):
        scenario = ["--graph", "tree:9", "--algorithm", algorithm["name"], "--engine", "inproc"]
        for loss in "9@2", "1@7":
            ours, theirs = (
                result(*scenario, "--max-rounds", 300, *way, status=None)
                for way in (["--intervene", f"lose:{loss}"], ["--lose", loss])
            )
            assert ours["digest"] == theirs["digest"], (algorithm["name"], loss)
            assert ours["dispersed"] or ours["reason"]


def test_a_plan_is_resumed_where_it_stopped(steered, result, digest):
    plan = [*GRID, *as_options(["inject:0@2", "inject:0@5", "inject:3@900"])]
    run, steer = steered(*plan, "--record", "run.rec")
    assert steer("step:3")["interventions"] == ["inject:0@2"]
    run.signal(signal.SIGINT)
    run.finish(1)
    resumed = result("--resume", "run.rec")
    assert (resumed["digest"], resumed["robots"]) == (digest(*plan), 15)


def test_a_planned_robot_keeps_its_room_and_enters_once(swarm, disperse, result):
    """It enters early, and ahead of an operator's room that has no process."""
    run = ["--graph", "path:6", "--robots", 3]
    hub = swarm(*run, "--open", "--paused", "--intervene", "inject:0@900", "--record", "run.rec")
    hub.host("lab1", 3)
    inject = ["inject", *hub.access, "--at", 0, "--reserve"]
    assert "room for 2 more robots, not 3" in disperse(*inject, "--count", 3, status=2).stderr
    disperse(*inject, "--count", 2)
    assert "for the robots of --intervene" in disperse(*inject, status=2).stderr
    hub.steer("resume")
    hub.hub.stderr.wait_for("robot 6 goes first")
    hub.host("lab2", 1)
    hub.hub.stderr.wait_for("dispersed 4 robots")
    hub.host("lab3", 2)
    hub.hub.stderr.wait_for("dispersed 6 robots")
    hub.hub.stop()
    resumed = result("--resume", "run.rec")
    assert (resumed["robots"], resumed["dispersed"]) == (6, True)


def test_a_late_observer_is_told_of_an_operators_loss(steered, start):
    run, steer = steered(*GRID, "--algorithm", "dfs-restart", "--backlog", 0)
    for action in "step:2", "lose:3", "step:2":
        steer(action)
    watcher = start("disperse", "watch", "--connect", steer.address)
    watcher.stderr.wait_for("missed rounds 1 to 4")
    steer("lose:4")
    steer("resume")
    assert run.result()["lost"] == 2
    watcher.finish()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--intervene", "lose:3"], "must end in @ROUND"),
        (["--intervene", "drop:3@1"], "lose:ROBOT@ROUND or inject:NODE@ROUND"),
        (["--intervene", "lose:13@1"], "the robots by then are 1 to 12"),
        (["--intervene", "inject:there@1"], "there"),
        (["--intervene", "inject:1@1", "--algorithm", "bfs"], "cannot take new robots"),
        (["--intervene", "inject:1@1", "--robots", 20], "the graph is full"),
        (as_options(["lose:1@5", "lose:2@4"]), "in the order of their rounds"),
        (["--paused"], "need --observe"),
    ],
)
def test_bad_input_names_its_cause(disperse, arguments, cause):
    assert cause in disperse("run", *GRID, *arguments, status=2).stderr


def test_steering_takes_the_operators_key(steered, disperse, start, tmp_path):
    disperse("keys", "keys")
    _, steer = steered(*GRID, "--keys", "keys")
    # An observer that passes its own key off as the operator's.
    disperse("keys", "posing")
    for ours, theirs in ("coordinator.key",) * 2, ("operator.key_secret", "observer.key_secret"):
        (tmp_path / "posing" / ours).write_bytes((tmp_path / "keys" / theirs).read_bytes())
    assert "it takes the operator's key" in steer("step", "--keys", "posing", status=2)
    assert steer("status", "--keys", "keys")["round"] == 0

    invitation = disperse("invite", "--connect", steer.address, "--keys", "keys", "--role=observer")
    (tmp_path / "invitation").write_text(invitation.stdout)
    watching = Desk(serve(start, "--invite", "invitation"))
    assert watching.token is None
    watching.runs_once(lambda run: run["phase"] == "paused")
    assert "operator's key" in watching.call("/state")["whyNot"]
    watching.steer("step", status=403)


def test_a_coordinator_of_an_earlier_release_is_named(start):
    with zmq.Context() as context, context.socket(zmq.ROUTER) as old:
        old.rcvtimeo = PATIENCE * 1000
        port = old.bind_to_random_port("tcp://127.0.0.1")
        steer = start("disperse", "steer", "pause", "--connect", f"tcp://127.0.0.1:{port - 3}")
        route, request = old.recv_multipart()
        serial = messages().Request.FromString(request).serial
        reply = messages().Reply(serial=serial, refusal="the request is malformed")
        old.send_multipart([route, reply.SerializeToString()])
        steer.finish(2)
    assert "of an earlier release" in steer.stderr.text


def test_a_page_injects_spares_into_a_swarm_that_lingers(coordinator, start, digest):
    joined = ["--graph", "path:6", "--robots", "joined"]
    program, address = coordinator(*joined, "--spares", 1, "--linger", 3, "--paused")
    start("disperse-robot", "--connect", address, "--count", 4)
    desk = Desk(serve(start, "--connect", address))
    desk.runs_once(lambda run: run["phase"] == "paused")
    desk.steer("step", rounds=9)
    desk.runs_once(lambda run: run["phase"] == "dispersed")
    desk.steer("inject", node=1)
    assert "too few spare processes" in desk.steer("inject", node=1, status=400)["error"]
    desk.steer("resume")
    repeated = digest("--graph", "path:6", "--robots", 3, "--intervene", "inject:1@9")
    assert program.result()["digest"] == repeated
    [run] = desk.runs_once(lambda run: run["phase"] == "ended")
    assert "DISPERSE_OPEN=yes" in run["whyNoInject"]


def test_a_run_ends_though_its_robots_supervisor_is_stopped(steered):
    run, steer = steered("--graph", "path:3")
    steer("step")
    [supervisor] = children(run.process.pid)
    os.kill(supervisor, signal.SIGSTOP)
    steer("resume")
    assert run.result()["dispersed"]
