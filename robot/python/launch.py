"""What the C programs run for an algorithm in Python.

launch.py robot FILE ADDRESS ipv4|ipv6 PATIENCE quiet|loud    keys come in DISPERSE_INVITE
launch.py worker FILE DESCRIPTOR
"""

import signal
import sys

EXIT_BAD_INPUT = 2


def run(role: str, arguments: list[str]) -> int:
    # Imported here, as a worker needs no ZeroMQ.
    if role == "worker":
        from disperse import worker

        return worker.main(*arguments)
    from disperse import runtime

    return runtime.main(*arguments)


def main() -> int:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout = sys.stderr  # An algorithm's print() shows at once, and spoils no result.
    try:
        return run(sys.argv[1], sys.argv[2:])
    except ModuleNotFoundError as missing:
        remedy = "install python3-protobuf and python3-zmq, or name a Python in DISPERSE_PYTHON"
        if missing.name == "disperse.wire_pb2":
            remedy = "install protobuf-compiler, and build Disperse again"
        print(f"disperse: {sys.executable} has no module {missing.name}; {remedy}")
        return EXIT_BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())
