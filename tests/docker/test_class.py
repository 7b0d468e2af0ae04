"""A class: Compose on one host, and guests on three others, with invitations of their own."""

from project import BIN, digest_in_process, run

GRAPH = "grid:5x5"
ROUND_TRIP = 0.03


class Guest:
    def __init__(self, name, host, project, start):
        self.name, self.host, self._start = name, host, start
        self.commands = []
        self.invitation = project.invite("--name", name, "--role", "guest", "--limit", 3)

    def start(self, *command):
        self.commands.append(self._start(*command, on=self.host, env=self.invitation))

    def is_sent_away(self, status):
        for command in self.commands:
            command.finish(status)

    def refusal(self, program, *arguments):
        command = [*self.host.enter, BIN / program, *arguments]
        return run(*command, env=self.invitation, status=2).stderr


def test_a_class(network, home, home_project, start):
    project = home_project
    both_runs = {"publish": home.address, "graph": GRAPH, "delay": 0}
    # Every robot steps in every round, so that each round waits for every host.
    first_run = {"robots": 6, "open": "yes", "options": "--wake all", **both_runs}
    log = project.up_and_wait("--scale=robot=0", **first_run)
    hosts = network.add_host(), network.add_host(ROUND_TRIP), network.add_host()
    guests = [Guest(f"guest{number}", host, project, start) for number, host in enumerate(hosts, 1)]
    staying, slow, revoked = guests

    for guest in guests:
        guest.start("disperse-robot", "--count", 2, "--stay")
    log.wait_for("dispersed 6 robots")

    # Compose brings spares, which must not take the robots that guests inject.
    project.up("--scale=robot=1", **first_run)
    project.hosts(once=lambda roster: roster.get("robot-1", {}).get("spares") == 8)
    for robot, guest in enumerate(guests, 7):
        guest.start("disperse", "inject", "--at", 12, "--stay")
        log.wait_for(f"dispersed {robot} robots")
    roster = project.hosts()
    assert [roster[guest.name]["robots"][2:] for guest in guests] == [[7], [8], [9]]
    assert (roster["robot-1"]["robots"], roster["robot-1"]["spares"]) == ([], 8)

    assert roster[slow.name]["answer_seconds"] >= ROUND_TRIP
    assert max(roster, key=lambda name: roster[name]["waited_seconds"]) == slow.name

    assert "at most 3 robots" in staying.refusal("disperse", "inject", "--at", 0)
    assert "operator" in staying.refusal("disperse", "steer", "pause")

    # Two hosts go while two more robots are on their way.
    project.steer("pause")
    project.compose("run", "--rm", "-T", "inject", "--at", 12, "--count", 2)
    assert not project.steer("step")["settled"]
    project.steer(f"drain:{slow.name}")
    slow.is_sent_away(status=0)
    assert not project.steer("step")["settled"]
    project.steer(f"revoke:{revoked.name}")
    revoked.is_sent_away(status=2)
    interventions = project.steer("resume")["interventions"]
    log.wait_for("dispersed 11 robots")
    assert len(project.hosts()["robot-1"]["robots"]) == 8
    assert [each.split("@")[0] for each in interventions] == ["inject:12"] * 5
    digest = project.export("run-1.rec")[-1]["digest"]
    assert digest == digest_in_process(GRAPH, 6, interventions=interventions)

    # Only the guest who stayed has processes for the second run, and starts nothing for it.
    log = project.up("--scale=robot=0", robots=3, seed=2, options="--paused", **both_runs)
    for command in staying.commands:
        command.stderr.wait_for("next run")
    log.wait_for("all 3 robots are here")
    assert "revoked" in revoked.refusal("disperse-robot")
    assert {name: row["robots"] for name, row in project.hosts().items()} == {"guest1": [1, 2, 3]}
    project.steer("resume")
    assert log.digest() == digest_in_process(GRAPH, 3, seed=2)
