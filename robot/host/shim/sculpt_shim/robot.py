"""The `robot` that is passed to `usr`, in each profile."""

import os
import random
import sys
from binascii import hexlify, unhexlify

from . import IS_PYTHON_3
from .link import read_params

MYPY = False
if MYPY:
    import logging  # noqa: F401
    from typing import Any, List, Optional, Tuple, Union  # noqa: F401

    from .link import Link  # noqa: F401

SIMULATOR_ONLY = ("assigned_id", "log", "random", "start_new_loop", "stop_sim")
# Hardware numbers start above every virtual id that the testbed allows, so the two never agree.
FIRST_HARDWARE_ID = 50
LONGEST_DELAY_NS = 10**18
UNICODE = type(b"".decode())
JSON_MARK = "\0json "


class Robot(object):
    """What the two profiles have in common."""

    def __init__(self, link):
        # type: (Link) -> None
        self.params = read_params(link.settings)
        self._link = link
        self._bare_delay = int(link.settings["delay_ns"])
        self._message_bytes = int(link.settings["message_bytes"])
        self._repeats_poses = link.settings["pose_always_ready"] == "true"
        self._lacked_pose = False
        # A line has a message's kind and digits at its end, and any strength before them.
        self._words_per_line = 5 if link.has_rssi else 4
        self._last_words = []  # type: List[bytes]
        self._logger = None  # type: Optional[logging.Logger]

    def set_vel(self, left, right):
        # type: (float, float) -> None
        left, right = _number(left), _number(right)
        self._link.commands += b"at %d\nwheels %r %r\n" % (self._link.call(), left, right)

    def set_led(self, r, g, b):
        # type: (float, float, float) -> None
        r, g, b = _number(r), _number(g), _number(b)
        self._link.commands += b"at %d\nled %r %r %r\n" % (self._link.call(), r, g, b)

    def get_clock(self):
        # type: () -> float
        return self._link.call() / 1e9

    def recv_msg(self, clear=True):
        # type: (bool) -> List[Any]
        """Like the Coachbot simulator, this empties the buffer whatever `clear` is."""
        link = self._link
        link.call()
        if not link.heard:
            self._last_words = []
            return []
        step = self._words_per_line
        words = bytes(link.heard).replace(b"\n", b" ").split(b" ")
        self._last_words = words = words[-step * link.buffer_messages - 1 :]
        del link.heard[:]
        messages = map(unhexlify, words[step - 1 :: step])
        if not IS_PYTHON_3 or b"text" not in words:
            return list(messages)
        pairs = zip(words[step - 2 :: step], messages)
        return [it.decode("utf-8", "replace") if kind == b"text" else it for kind, it in pairs]

    def get_rssi(self):
        # type: () -> List[Optional[int]]
        """The strength, in dBm, of each message that the last `recv_msg` returned."""
        words = self._last_words[2 :: self._words_per_line]
        return [int(word) if self._link.has_rssi else None for word in words]

    def delay(self, delay_time=None, millis=None):
        # type: (Optional[float], Optional[float]) -> None
        """The simulator and the robots give the argument different names."""
        given = millis if delay_time is None else delay_time
        self._sleep(self._bare_delay if given is None else _number(given) * 1e6)

    @property
    def logger(self):
        # type: () -> logging.Logger
        if self._logger is None:
            self._logger = _new_logger()
        return self._logger

    def _sleep(self, nanoseconds):
        # type: (float) -> None
        link = self._link
        nanoseconds = nanoseconds if nanoseconds < LONGEST_DELAY_NS else LONGEST_DELAY_NS
        link.now += int(nanoseconds + 0.5) if nanoseconds > link.call_time else link.call_time
        # What the program does next must not happen after the end of the run.
        if link.now >= link.valid_until:
            link.catch_up()

    def _send(self, message):
        # type: (Any) -> None
        if isinstance(message, UNICODE):
            kind, data = b"text", message.encode("utf-8")
        elif isinstance(message, (bytes, bytearray)):
            kind, data = b"bytes", bytes(message)
        else:
            raise TypeError("send_msg takes str or bytes, not " + type(message).__name__)
        digits = hexlify(data[: self._message_bytes])
        self._link.commands += b"at %d\nsend %s %s\n" % (self._link.call(), kind, digits)

    def _new_pose(self):
        # type: () -> Optional[Tuple[float, float, float]]
        link = self._link
        link.call()
        if not link.pose:
            self._lacked_pose = True
            return None
        x, y, theta = link.pose.split()[-3:]
        link.pose = link.pose if self._repeats_poses else b""
        return float(x), float(y), float(theta)


class TestbedRobot(Robot):
    def __init__(self, link):
        # type: (Link) -> None
        Robot.__init__(self, link)
        self.id = FIRST_HARDWARE_ID + int(link.settings["robot"])
        self._virtual_id = int(link.settings["id"])

    def virtual_id(self):
        # type: () -> int
        self._link.call()
        return self._virtual_id

    def get_pose(self):
        # type: () -> Optional[Tuple[float, float, float]]
        return self._new_pose()

    def send_msg(self, msg):
        # type: (Any) -> bool
        self._send(msg)
        return True

    def __getattr__(self, name):
        # type: (str) -> Any
        message = "the testbed's robots have no `%s`" % name
        if name in SIMULATOR_ONLY:
            message += "; only the simulator's do, so try --set program.profile=simulator"
        raise AttributeError(message)


class CallableId(int):
    """The simulator's `virtual_id` is a number, and the testbed's is a method. This is both."""

    def __call__(self):
        # type: () -> int
        return int(self)


class SimulatorRobot(Robot):
    def __init__(self, link):
        # type: (Link) -> None
        Robot.__init__(self, link)
        self.id = int(link.settings["robot"])
        self.assigned_id = int(link.settings["id"])
        self.virtual_id = CallableId(self.assigned_id)
        self.random = random

    def get_pose(self):
        # type: () -> Union[List[float], bool]
        pose = self._new_pose()
        return False if pose is None else list(pose)

    def send_msg(self, msg):
        # type: (Any) -> None
        """The simulator's messages travel as JSON, so it takes a list or a dict as well."""
        if not isinstance(msg, (UNICODE, bytes, bytearray)):
            msg = JSON_MARK + __import__("json").dumps(msg)
            if len(msg) > self._message_bytes:
                raise ValueError("as JSON, the message is longer than program.message_bytes")
        self._send(msg)

    def recv_msg(self, clear=True):
        # type: (bool) -> List[Any]
        return [
            _from_json(it) if isinstance(it, str) and it.startswith(JSON_MARK) else it
            for it in Robot.recv_msg(self)
        ]

    def start_new_loop(self, delay_time=20):
        # type: (float) -> None
        self.delay(delay_time)

    def stop_sim(self):
        # type: () -> None
        self._link.commands += b"at %d\nstop\n" % self._link.call()

    def log(self, message, log_file=None):
        # type: (Any, Optional[str]) -> None
        """Appends a row to a CSV file, where the simulator would put it."""
        import csv

        if not os.path.isdir("coachbot_logs"):
            os.mkdir("coachbot_logs")
        name = log_file or "%d_%d_log.csv" % (self.assigned_id, self.id)
        with open(os.path.join("coachbot_logs", name), "a") as table:
            csv.writer(table).writerow([message] if isinstance(message, str) else message)
        self._link.call()


def _from_json(message):
    # type: (str) -> Any
    return __import__("json").loads(message[len(JSON_MARK) :].rstrip("\0"))


def _number(value):
    # type: (Any) -> float
    # Multiplying first refuses text, which `float` alone would accept.
    number = float(value * 1.0)
    if number != number:
        raise ValueError("the robot needs a number, not NaN")
    return number


def _new_logger():
    # type: () -> logging.Logger
    import logging

    handler = logging.StreamHandler(sys.stdout)
    handler.setFormatter(logging.Formatter("%(levelname)s %(message)s"))
    logger = logging.getLogger("robot")
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    logger.propagate = False
    return logger
