"""disperse-slurm-swarm and disperse-slurm-sweep, on a real cluster of three nodes."""

import csv
import json
import re
import shutil
import stat

import pytest
from slurm import NODES, Job
from workbench import ROTOR_PY

SCENARIO = ["--graph", "grid:5x4", "--place", "clusters:3"]
# Seeds 1 to 4 of two families, under two algorithms.
SWEEP = ["--graph", "tree:N", "--graph", "gnm:N,2N", "--sizes", "8,12", "--seeds", 4]
SWEEP += ["--algorithm", "dfs", "--algorithm", "bfs"]


def submit_swarm(cluster, folder, *options, sbatch=("--nodes=3",), **variables):
    command = ["sbatch", "--parsable", *sbatch, "disperse-slurm-swarm", "--json", *options]
    return Job(cluster, folder, cluster.run(folder, *command, **variables))


@pytest.fixture
def swarm(cluster, tmp_path):
    return lambda *options, **settings: submit_swarm(cluster, tmp_path, *options, **settings)


@pytest.fixture
def sweep(cluster, run, tmp_path):
    """sweep(...) submits three tasks for rows.csv, and returns their job's number and the merge."""

    def submit(*words, csv="rows.csv"):
        done = run("disperse-slurm-sweep", 3, csv, *words)
        return re.search(r"tasks are job (\d+)", done.stderr)[1], Job(cluster, tmp_path, done)

    return submit


@pytest.fixture
def digest(run):
    def in_process(*options):
        done = run("disperse", "run", "--engine", "inproc", "--json", *options)
        return json.loads(done.stdout)["digest"]

    return in_process


@pytest.fixture(scope="module", autouse=True)
def overdue(cluster, tmp_path_factory):
    """A job past its time limit. Slurm looks every 30 s, so the other tests run meanwhile."""
    folder = tmp_path_factory.mktemp("overdue")
    job = submit_swarm(cluster, folder, *SCENARIO, "--paused", sbatch=["--nodes=2", "--time=9"])
    job.log.wait_for("paused;")
    cluster.run(folder, "scontrol", "update", f"JobId={job.number}", "EndTime=now")
    return job


def result_of(job):
    return json.loads(job.log.wait_for(r"^\{.*")[0])


def steer(run, job, action):
    run("disperse", "steer", action, "--invite", f"disperse-{job.number}/operator")


def hosts_of(run, job):
    done = run("disperse", "hosts", "--json", "--invite", f"disperse-{job.number}/observer")
    return {host["name"]: len(host["robots"]) for host in json.loads(done.stdout)["hosts"]}


def untimed(text):
    header, *rows = csv.reader(text.splitlines())
    at = header.index("run_seconds")
    return [header, *(row[:at] + row[at + 1 :] for row in rows)]


def test_two_swarms_share_the_nodes_and_keep_each_other_out(swarm, run, digest, tmp_path):
    jobs = [swarm(*SCENARIO, "--seed", seed, "--paused") for seed in (1, 2)]
    addresses = [job.log.wait_for(r"join (tcp://lab1-eth:\d+)")[1] for job in jobs]
    for job in jobs:
        job.log.wait_for("paused;")
        assert hosts_of(run, job) == dict(zip(NODES, [7, 7, 6], strict=True))
    folder = tmp_path / f"disperse-{jobs[0].number}"
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    run("disperse-robot", "--connect", addresses[1], "--keys", folder / "keys", status=2)
    assert (folder / "operator").read_text().strip() not in jobs[0].text()

    for job in jobs:
        steer(run, job, "resume")
    for seed, job in enumerate(jobs, 1):
        job.finish()
        assert result_of(job)["digest"] == digest(*SCENARIO, "--seed", seed)


def test_a_swarm_takes_the_coordinators_options(swarm, digest, tmp_path):
    shutil.copy(ROTOR_PY, tmp_path / "my rotor.py")
    own = ["--graph", "ring:4", "--robots=2", "--algorithm", "my rotor.py"]
    planned = [*SCENARIO, "--robots", 6, "--intervene", "inject:3@2"]
    jobs = [
        (swarm(*own, "--record", "mine.rec"), own),  # One node has no robot.
        (swarm(*planned, sbatch=["--nodes=2", "--ntasks=4", "--cpus-per-task=2"]), planned),
        (
            swarm(*SCENARIO, "--robots", "joined", "--gather", 2, DISPERSE_ROBOTS_PER_NODE="4"),
            [*SCENARIO, "--robots"],
        ),
    ]
    for job, options in jobs:
        job.finish()
        result = result_of(job)
        joined = [result["robots"]] if options[-1] == "--robots" else []
        assert result["digest"] == digest(*options, *joined)
    assert (tmp_path / "mine.rec").stat().st_size


def test_a_job_fails_as_its_run_does(swarm):
    jobs = [
        (swarm(*SCENARIO, "--max-rounds", 2), 1, '"dispersed":false'),
        (swarm("--graph", "missing.csv"), 2, "missing.csv"),
        (swarm(*SCENARIO, "--robots", "joined"), 2, "needs DISPERSE_ROBOTS_PER_NODE"),
        (swarm(*SCENARIO, DISPERSE_ROBOTS_PER_NODE="2"), 2, "20 robots, and DISPERSE_ROBOTS"),
    ]
    for job, status, message in jobs:
        assert message in job.finish("FAILED", status)


def test_a_swarm_whose_robots_are_gone_ends(swarm, run):
    job = swarm(*SCENARIO, "--paused")
    job.log.wait_for("paused;")
    run("scancel", "--signal=KILL", f"{job.number}.0")
    assert "the robots have ended" in job.finish("FAILED", 1)


def test_a_run_carries_on_after_a_requeue_and_after_scancel(swarm, run, digest):
    job = swarm(*SCENARIO, "--paused")
    job.log.wait_for("paused;")
    steer(run, job, "step:5")
    run("scontrol", "requeue", job.number)
    assert result_of(job)["rounds"] == 5
    job.finish("PENDING", None)

    job.log.wait_for("paused;")
    steer(run, job, "step:2")
    run("scancel", job.number)
    assert result_of(job)["rounds"] == 7
    job.finish("CANCELLED", None)

    last = swarm(*SCENARIO, "--records", f"disperse-{job.number}", sbatch=["--nodes=2"])
    assert "after round 7" in last.finish()
    assert result_of(last)["digest"] == digest(*SCENARIO)


def test_an_array_gives_the_rows_and_the_plot_of_one_sweep(sweep, run, tmp_path):
    _, merge = sweep("--cpus-per-task=2", "--", *SWEEP, "--plot", "array.svg", csv="100% a.csv")
    _, failing = sweep("--", *SWEEP, "--max-rounds", 40, csv="failing.csv")
    whole = run("disperse", "sweep", *SWEEP, "--plot", "whole.svg").stdout
    merge.finish()
    assert untimed((tmp_path / "100% a.csv").read_text()) == untimed(whole)
    assert (tmp_path / "array.svg").read_text() == (tmp_path / "whole.svg").read_text()
    assert len(list((tmp_path / "100% a.csv.parts").glob("?-of-3.log"))) == 3

    whole = run("disperse", "sweep", *SWEEP, "--max-rounds", 40, status=1).stdout
    assert "runs did not disperse" in failing.finish("FAILED", 1)
    assert untimed((tmp_path / "failing.csv").read_text()) == untimed(whole)


def test_a_lost_task_fails_the_merge_until_the_command_is_repeated(sweep, run, tmp_path):
    options = ["--", *SWEEP, "--plot=rows.svg"]
    array, merge = sweep("--hold", *options)
    run("scancel", f"{array}_2")
    run("scontrol", "release", f"{array}_1,{array}_3,{merge.number}")
    log = merge.finish("FAILED", 1)
    assert re.findall(r"task (\d) was stopped", log) == ["2"] and "none for run 2" in log
    assert not list(tmp_path.glob("rows.???"))

    kept = (tmp_path / "rows.csv.parts/1-of-3.csv").read_text().splitlines()
    run("disperse-slurm-sweep", "3%2", "rows.csv", "--wait", *options)
    rows = (tmp_path / "rows.csv").read_text()
    assert untimed(rows) == untimed(run("disperse", "sweep", *SWEEP).stdout)
    assert set(kept) < set(rows.splitlines()) and (tmp_path / "rows.svg").exists()

    def refusal(*words):
        return run("disperse-slurm-sweep", 3, "rows.csv", *words, status=2).stderr

    assert "there already" not in refusal("--partition=none", *options)
    assert "rows.csv is there already" in refusal(*options, "--ports=random")
    (tmp_path / "rows.csv").write_text(rows + "my notes\n")
    assert "rows.csv is there already" in refusal(*options)


def test_a_bad_sweep_is_refused_before_it_queues(run, tmp_path):
    (tmp_path / "roads.csv").write_text("0,1\n")
    for words, message in [
        ([3, "r.csv", "--", *SWEEP, "--algorithm", "dsf"], "did you mean dfs?"),
        ([3, "r.csv", "--", *SWEEP, "--shard=1/2"], "gives --shard itself"),
        ([3, "r.csv", *SWEEP], "come after --"),
        ([3, "r.csv", "--array=1-2", "--", *SWEEP], "TASKS sets the array"),
        ([0, "r.csv", "--", *SWEEP], "the number of tasks comes first"),
        ([3, "roads.csv", "--", *SWEEP], "roads.csv is there already"),
    ]:
        assert message in run("disperse-slurm-sweep", *words, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["roads.csv"]
    assert "give this script to sbatch" in run("disperse-slurm-swarm", *SCENARIO, status=2).stderr


def test_a_run_ends_in_good_order_at_the_time_limit(overdue):
    assert result_of(overdue)["reason"] == "interrupted"
    assert "DUE TO TIME LIMIT" in overdue.finish("TIMEOUT", None)
