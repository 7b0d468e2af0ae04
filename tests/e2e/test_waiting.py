"""A run that waits says so, and an operator's action neither hangs on it nor passes in silence."""

import json
import os
import signal

import pytest
from hosting import RUN
from support import children, let_a_second_pass

SURVIVOR = [*RUN, "--algorithm", "dfs-restart"]


def test_the_status_names_each_kind_of_wait(swarm, start, disperse):
    hub = swarm(*RUN, "--await-observer", "--open", "--round-delay", 3_600_000)

    def waiting_for(state):
        sentence = hub.status_once(state)["waiting_for"]
        assert disperse("steer", "status", *hub.access).stdout.startswith(state)
        return sentence

    assert waiting_for("waiting") == "waiting for robots: have 0 of 6, need 6 more"
    robots = hub.host("lab1", 6)
    hub.hub.stderr.wait_for("waiting for an observer")
    assert waiting_for("waiting") == "waiting for an observer"
    start("disperse", "watch", *hub.access).stdout.wait_for("settled")
    assert waiting_for("running") is None

    for process in children(robots.pid):
        os.kill(process, signal.SIGSTOP)
    hub.steer("pace:0")
    assert "round 2 has waited" in waiting_for("stalled")
    assert hub.steer("pause")["paused"]
    for process in children(robots.pid):
        os.kill(process, signal.SIGCONT)
    assert waiting_for("paused") is None
    hub.steer("resume")
    assert waiting_for("settled") is None
    disperse("inject", *hub.access, "--at", 0, "--reserve")
    assert "a process for robot 7" in waiting_for("waiting")


@pytest.mark.parametrize("harm", [signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM])
@pytest.mark.parametrize("adversary", [[], ["--scheduler", "coin", "--lose", "6@9"]])
def test_losing_the_robot_that_a_run_waits_for(swarm, start, result, harm, adversary):
    run = [*SURVIVOR, *adversary, "--wake", "all"]
    hub = swarm(*run, "--paused", "--record", "run.rec")
    doomed = start("disperse-robot", *hub.access)
    hub.hub.stderr.wait_for("have 1 of 6")
    hub.host("lab1", 5)
    hub.steer("step")
    doomed.signal(harm)
    if harm == signal.SIGTERM:
        doomed.finish(status=-harm)
    hub.steer("resume")
    hub.status_once("waiting" if harm == signal.SIGTERM else "stalled")
    hub.steer("pause")
    [loss] = hub.steer("lose:1")["interventions"]
    assert loss.endswith("+") == bool(adversary and harm != signal.SIGTERM)
    hub.steer("resume")

    played = hub.hub.result()
    again = result(*run, "--intervene", loss, "--engine", "inproc")
    for other in again, result("--resume", "run.rec"):
        for key in "digest", "rounds", "lost":
            assert other[key] == played[key]


def test_a_late_loss_comes_after_the_adversary_and_resumes(result):
    run = [*SURVIVOR, "--scheduler", "one", "--engine", "inproc"]
    plan = ["--intervene", "lose:6@2+", "--intervene", "lose:3@3", "--intervene", "lose:4@5+"]
    whole = result(*run, *plan)
    assert whole["lost"] == 3
    late, early = (result(*run, "--intervene", loss) for loss in ("lose:6@2+", "lose:6@2"))
    assert late["digest"] != early["digest"]
    for rounds in range(1, 9):
        result(*run, *plan, "--max-rounds", rounds, "--record", f"{rounds}.rec", status=1)
        assert result("--resume", f"{rounds}.rec")["digest"] == whole["digest"]


def test_a_loss_is_in_the_record_though_the_round_stalls_again(swarm):
    hub = swarm(*SURVIVOR, "--paused", "--record", "run.rec")
    robots = hub.host("lab1", 6)
    hub.steer("step")
    robots.stop()
    hub.until(lambda: not hub.processes("lab1"))
    hub.steer("resume")
    lost = hub.steer("lose:4")["interventions"]
    hub.hub.stop()
    assert swarm("--resume", "run.rec").steer("status")["interventions"] == lost == ["lose:4@2"]


def test_losing_a_robot_whose_process_never_came(swarm, digest):
    hub = swarm(*SURVIVOR, "--paused")
    hub.host("lab1", 5)
    assert hub.steer("lose:6")["interventions"] == ["lose:6@1"]
    hub.steer("resume")
    assert hub.hub.result()["digest"] == digest(*SURVIVOR, "--intervene", "lose:6@1")


def test_an_action_that_the_runs_end_overtakes_is_refused(swarm, start):
    hub = swarm(*RUN)
    step = start("disperse", "steer", "step", *hub.access)
    hub.hub.stderr.wait_for("paused by an operator")
    hub.hub.signal(signal.SIGINT)
    step.finish(status=2)
    assert "the run ended before it could play another round" in step.stderr.text


@pytest.mark.parametrize("backlog", [65536, 1])
def test_a_watcher_that_is_stalled_as_the_run_ends_gets_its_end(start, disperse, backlog):
    paced = ["--observe", "tcp://127.0.0.1:0", "--round-delay", 3_600_000, "--backlog", backlog]
    run = start("disperse", "run", "--graph", "grid:30x30", "--engine", "inproc", "--json", *paced)
    address = run.address()
    watcher = start("disperse", "watch", "--connect", address, "--json")
    watcher.stdout.wait_for("settled|missed")
    watcher.signal(signal.SIGSTOP)
    disperse("steer", "pace:0", "--connect", address)
    rounds = run.result()["rounds"]
    watcher.signal(signal.SIGCONT)
    last = json.loads(watcher.finish().splitlines()[-1])
    assert last["round" if backlog > 1 else "last"] == rounds
    assert f"dispersed 900 robots in {rounds} rounds" in watcher.stderr.text


def test_a_stalled_watcher_ends_though_the_last_batch_never_comes(swarm, start):
    hub = swarm(*RUN, "--paused")
    watcher = start("disperse", "watch", *hub.access)
    watcher.stderr.wait_for("paused")
    watcher.signal(signal.SIGSTOP)
    hub.hub.stop()
    let_a_second_pass(start)
    let_a_second_pass(start)
    watcher.signal(signal.SIGCONT)
    watcher.finish(status=1)
    assert "the coordinator went while this observer was stalled" in watcher.stderr.text
