"""Runs one robot's custom method, by the protocol in docs/method-protocol.md. It needs Python 3."""

from __future__ import annotations

import os
import signal
import sys
from _thread import get_ident
from types import FrameType
from typing import Any, NoReturn

from sculpt import Box, Change, Heading, Memory, Method, Node, Position, Radio, Robot, Shape

from . import clocks, imports, randomness, source
from .link import FROM_HOST, TO_HOST, read_params

VERSION = "sculpt method 1"
HEADINGS = {Heading.ALONG: "along", Heading.ACROSS: "across"}
LONGEST_TIMER_S = 1e9


def main(arguments: list[str]) -> None:
    (path,) = arguments
    os.set_inheritable(FROM_HOST, False)
    os.set_inheritable(TO_HOST, False)
    # One buffer keeps the two streams in the order that they were written.
    sys.stderr = sys.stdout
    signal.signal(signal.SIGUSR1, _report_stall)
    lines = open(FROM_HOST, encoding="ascii")
    if lines.readline().strip() != VERSION:
        sys.exit("sculpt's Python shim cannot speak this version")
    settings = dict(line[:-1].split(" ", 2)[1:] for line in iter(lines.readline, "start\n"))
    robot = HostedRobot(settings)
    randomness.seed_all(int(settings["seed"]))
    imports.report_loading(_report_loading, os.path.dirname(path))
    clocks.use_robot_clock(robot.clock, _refuse_sleep)
    try:
        robot.kind = _load(path)
        _send("ready holds\n" if robot.kind.holds else "ready\n")
        for line in lines:
            robot.handle(*line[:-1].split(" "))
    except BaseException:
        _fail(source.describe_error())
    os._exit(0)


def _load(path: str) -> type[Method]:
    try:
        tree = source.parse(path)
    except (SyntaxError, ValueError) as error:
        import traceback

        _fail("".join(traceback.format_exception_only(type(error), error)))
    module = source.load(path, tree, None, {})
    kinds = {it for it in vars(module).values() if isinstance(it, type) and issubclass(it, Method)}
    # Any others are there to be built on.
    own = [it for it in kinds - {Method} if not kinds.intersection(it.__subclasses__())]
    if len(own) != 1:
        name = os.path.basename(path)
        _fail(f"{name} must have one subclass of sculpt.Method, and has {len(own)}")
    return own[0]


class Clock:
    """What the `time` module reads. It stands still during a call."""

    def __init__(self) -> None:
        self.now, self.pid, self._thread = 0, os.getpid(), get_ident()

    def call(self) -> int:
        return self.now

    def is_on_own_thread(self) -> bool:
        return get_ident() == self._thread


class HostedRobot(Robot):
    kind: type[Method]
    _method: Method

    def __init__(self, settings: dict[str, str]) -> None:
        self.id = int(settings["robot"])
        self.params = read_params(settings)
        self.radio = Radio(
            range_m=float(settings["range_m"]),
            latency_s=int(settings["latency_ns"]) / 1e9,
            jitter_s=int(settings["jitter_ns"]) / 1e9,
            loss=float(settings["loss"]),
            bit_rate=int(settings["bit_rate"]) or None,
            max_frame_bytes=int(settings["max_frame_bytes"]),
        )
        self.edge_m, self.step_s = float(settings["edge_m"]), int(settings["step_ns"]) / 1e9
        self.clock = Clock()
        self._gate = [Node(*map(int, settings[key].split())) for key in ("entry", "exit")]
        self._message_bytes = int(settings["message_bytes"])
        self._commands = ""

    def broadcast(self, message: bytes) -> None:
        self._commands += f"broadcast {self._digits(message)}\n"

    def send(self, node: Node, message: bytes, *, acknowledged: bool = False) -> None:
        x, y = node
        word = "send_acknowledged" if acknowledged else "send"
        self._commands += f"{word} {x:d} {y:d} {self._digits(message)}\n"

    def set_timer(self, seconds: float) -> None:
        if not 0 <= seconds <= LONGEST_TIMER_S:
            raise ValueError(f"a timer cannot be set for {seconds} s")
        self._commands += f"timer {round(seconds * 1e9)}\n"

    def hand_back(self) -> None:
        self._commands += "hand_back\n"

    def resume(self) -> None:
        self._commands += "resume\n"

    def handle(self, word: str, *rest: str) -> None:
        if word in ("decide", "heard", "begin", "timer"):
            self._answer(word, *rest)
        elif word == "shape":
            numbers = map(int, rest)
            self.shape = Shape(frozenset(map(Box, numbers, numbers)), *self._gate)
        elif word == "change":
            self.change = Change(rest[0] == "add", Box(int(rest[1]), int(rest[2])))
        elif word == "memory":
            headings = (Heading.ACROSS if digit == "1" else Heading.ALONG for digit in rest[0])
            self.memory = Memory(self.shape, headings)

    def _answer(self, word: str, now: str, step: str, x: str, y: str, *rest: str) -> None:
        self.clock.now, self.step, self.node = int(now), int(step), Node(int(x), int(y))
        self.now_s = self.clock.now / 1e9
        memory, heading = self.memory, None
        if word == "decide":
            heading = self._method.decide(self)
        elif word == "heard":
            self._method.hear(self, bytes.fromhex(rest[0]))
        elif word == "timer":
            self._method.timer(self)
        else:
            self.position, self.interim_heading = Position(rest[0]), Heading[rest[1].upper()]
            self._method = self.kind()
            self._method.start(self)
        if self.memory is not memory:
            self._replace_memory()
        if heading is not None:
            self._choose(heading)
        commands, self._commands = self._commands, ""
        _send(commands + "end\n")

    def _replace_memory(self) -> None:
        if not isinstance(self.memory, Memory):
            _fail(f"robot.memory must be a Memory, and was set to {self.memory!r}")
        digits = "".join("01"[heading.value] for heading in self.memory.headings)
        self._commands = f"memory {digits}\n" + self._commands

    def _choose(self, heading: Any) -> None:
        if not isinstance(heading, Heading):
            _fail(
                f"decide returned {heading!r}, which is not Heading.ALONG, Heading.ACROSS or None"
            )
        self._commands += f"heading {HEADINGS[heading]}\n"
        self.memory = self.memory.after(heading)

    def _digits(self, message: bytes) -> str:
        if not isinstance(message, (bytes, bytearray)):
            raise TypeError(f"a message must be bytes, not {type(message).__name__}")
        if len(message) > self._message_bytes:
            raise ValueError(f"a message may have {self._message_bytes} bytes, not {len(message)}")
        return message.hex()


def _send(text: str) -> None:
    """What was printed goes first, so that it belongs to this call."""
    sys.stdout.flush()
    data = text.encode("utf-8", "replace")
    while data:
        data = data[os.write(TO_HOST, data) :]


def _fail(error: str) -> NoReturn:
    _send("".join(f"error {line}\n" for line in error.splitlines()) + "fail\n")
    os._exit(0)


def _report_loading(has_begun: bool) -> None:
    os.write(TO_HOST, b"loading\n" if has_begun else b"loaded\n")


def _report_stall(_: int, frame: FrameType | None) -> None:
    import traceback

    stack = traceback.format_stack(frame)
    _fail(source.describe_error(["Traceback (most recent call last):\n"] + stack))


def _refuse_sleep(_: float) -> None:
    raise RuntimeError("a method cannot sleep, since its calls take no time: use robot.set_timer")
