"""Runs one robot's program."""

import os
import signal
import sys

from . import clocks, division, files, imports, randomness, source
from .link import FROM_HOST, TO_HOST, Link
from .robot import SimulatorRobot, TestbedRobot

MYPY = False
if MYPY:
    from typing import Any, List  # noqa: F401


def main(arguments):
    # type: (List[str]) -> None
    (path,) = arguments
    if sys.version_info[0] >= 3:
        os.set_inheritable(FROM_HOST, False)
        os.set_inheritable(TO_HOST, False)
    # One buffer keeps the two streams in the order that they were written.
    sys.stderr = sys.stdout
    link = Link()
    robot = TestbedRobot(link) if link.settings["profile"] == "testbed" else SimulatorRobot(link)

    def fail(error):
        # type: (str) -> None
        sys.stdout.write(error)
        link.finish(error)

    def on_stall(_, frame):
        # type: (int, Any) -> None
        import traceback

        link.stop_clock()
        frames = ["Traceback (most recent call last):\n"] + traceback.format_stack(frame)
        fail(source.describe_error(frames))

    signal.signal(signal.SIGUSR1, on_stall)
    randomness.seed_all(int(link.settings["seed"]))
    imports.report_loading(link.report_loading, os.path.dirname(path))
    if source.names_numpy(path):
        _import_numpy()
    clocks.use_robot_clock(link, robot._sleep)
    names = {"open": files.open_for(os.path.dirname(path), link.warn)}
    if not source.IS_PYTHON_3:
        # It has no hook that could give a name to the program's own modules alone.
        vars(sys.modules["__builtin__"]).update(names)
    python3_division = division.Python3Division(link.warn)
    divide = python3_division if isinstance(robot, TestbedRobot) else None  # type: Any
    if link.settings["python2_division"] == "true":
        divide = division.Python2Division()
    link.start()
    try:
        try:
            source.load(path, source.parse(path), divide, names).usr(robot)
        finally:
            link.catch_up()
    except BaseException as error:
        link.stop_clock()
        # Even an exact quotient is a float here, which cannot be an index.
        if isinstance(error, (TypeError, IndexError)):
            python3_division.warn_of_last()
        if isinstance(error, TypeError) and "bool" in str(error) and robot._lacked_pose:
            link.warn(
                "get_pose had no new pose, and so gave False; for a program that expects a pose "
                "every time, use --set pose.always_ready=true"
            )
        if not (isinstance(error, SystemExit) and not error.code):
            fail(source.describe_error())
    link.finish()


def _import_numpy():
    # type: () -> None
    """This is slow, and on the wall clock it must not make the robot's first call late."""
    try:
        __import__("numpy")
    except ImportError:
        pass  # If the program needs it, its own import says so.
