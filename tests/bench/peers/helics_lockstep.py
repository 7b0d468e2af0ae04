"""A HELICS federation stepping in lock-step, with a process for each federate, over ZeroMQ on
loopback. In each step a federate publishes 64 bytes to the next and reads the one before: in HELICS
only such dependencies keep federates in step.

    helics_lockstep.py FEDERATES ROUNDS      prints rounds a second
"""

import multiprocessing
import socket
import sys
import time

import helics


def federate(number: int, count: int, rounds: int, port: int) -> float:
    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoSetCoreTypeFromString(info, "zmq_ss")
    helics.helicsFederateInfoSetCoreInitString(
        info, f"--federates=1 --broker_address=tcp://127.0.0.1 --brokerport={port} --timeout=120s"
    )
    helics.helicsFederateInfoSetTimeProperty(info, helics.HELICS_PROPERTY_TIME_PERIOD, 1)
    own = helics.helicsCreateValueFederate(f"robot{number}", info)
    output = own.register_global_publication(f"state{number}", "string")
    neighbour = own.register_subscription(f"state{(number - 1) % count}")
    own.enter_executing_mode()

    start = time.monotonic()
    for step in range(1, rounds + 1):
        output.publish(f"{step:064}")
        if own.request_time(step) != step or int(neighbour.string) != step:
            raise RuntimeError(f"federate {number} is out of step")
    seconds = time.monotonic() - start
    own.disconnect()
    return seconds


def main() -> None:
    count, rounds = map(int, sys.argv[1:])
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # The pool forks before the broker starts its threads.
    with multiprocessing.get_context("fork").Pool(count) as pool:
        options = f"--federates={count} --local_interface=tcp://127.0.0.1 --port={port}"
        broker = helics.helicsCreateBroker("zmq_ss", "", options)
        jobs = [(number, count, rounds, port) for number in range(count)]
        seconds = pool.starmap(federate, jobs, chunksize=1)
        broker.disconnect()
    print(rounds / max(seconds))


if __name__ == "__main__":
    main()
