"""The program's end of the line protocol, which docs/line-protocol.md describes.

A swarm has a process for each robot, so every wake finds the caches cold. The code for a wake
therefore works on whole blocks of lines, in as few steps as it can.
"""

import os
import sys
from os import read, write

from . import files

if sys.version_info[0] >= 3:
    from _thread import get_ident
else:
    from thread import get_ident

MYPY = False
if MYPY:
    from typing import Any, Dict, NoReturn, Optional  # noqa: F401

FROM_HOST, TO_HOST = 3, 4
VERSION = "sculpt 1"
CHUNK_BYTES = 65536
NEVER = 2**63
PARAM = "params."


class Link(object):
    """Keeps the robot's clock, and answers calls alone until that reaches the horizon."""

    def __init__(self):
        # type: () -> None
        self.now = 0
        self.horizon = 0
        # Lines for the host.
        self.commands = bytearray()
        # Lines from the host, which are parsed only if the program asks for them.
        self.heard = bytearray()
        self.pose = b""
        self._later = b""
        # A call at or after this time must first `catch_up`.
        self.valid_until = 0
        self._has_had_turn = False
        self._thread = get_ident()
        # A child that the program forks has another.
        self.pid = os.getpid()

        greeting = b""
        while not greeting.endswith(b"\nstart\n"):
            greeting += read(FROM_HOST, CHUNK_BYTES) or _exit_quietly()
        lines = str(greeting.decode()).splitlines()
        if lines[0] != VERSION:
            raise SystemExit("sculpt's Python shim cannot speak " + lines[0])
        pairs = (line.split(" ", 2) for line in lines if line.startswith("set "))
        self.settings = {key: value for _, key, value in pairs}  # type: Dict[str, str]
        self.call_time = int(self.settings["call_ns"])
        self.buffer_messages = int(self.settings["buffer_messages"])
        self.has_rssi = self.settings["has_rssi"] == "true"
        longest_line = 2 * int(self.settings["message_bytes"]) + 45
        self._most_heard_bytes = 2 * self.buffer_messages * longest_line

    def start(self):
        # type: () -> None
        self._exchange(b"rssi\nready ahead\n")
        self._has_had_turn = True

    def call(self):
        # type: () -> int
        """Takes the time of one call, and returns when the call happened."""
        if self.now >= self.valid_until:
            self.catch_up()
        now = self.now
        self.now = now + self.call_time
        return now

    def catch_up(self):
        # type: () -> None
        """Takes in all that has arrived by now, which past the horizon means asking the host."""
        while self._later and self.valid_until <= self.now:
            line, _, later = self._later.partition(b"later ")
            if line.startswith(b"heard"):
                self.heard += line
            else:
                self.pose = line
            self._expect(later)
        if self.now >= self.horizon:
            self._exchange(b"sleep %d\n" % self.now)

    def warn(self, text):
        # type: (str) -> None
        self.commands += _line("warn " + text)

    def report_loading(self, has_begun):
        # type: (bool) -> None
        """This goes at once, ahead of any commands, since the host is counting the time."""
        if self.is_on_own_thread() and os.getpid() == self.pid:
            try:
                write(TO_HOST, b"loading\n" if has_begun else b"loaded\n")
            except OSError:
                _exit_quietly()

    def stop_clock(self):
        # type: () -> None
        """From now on no call takes time, so the shim's own work cannot put the robot to sleep."""
        self.now = min(self.now, self.horizon - 1)
        self.call_time, self.valid_until = 0, NEVER

    def finish(self, error=None):
        # type: (Optional[str]) -> NoReturn
        """Tells the host that the program has returned or, with `error`, that it has failed."""
        self.stop_clock()
        files.flush_all()
        if os.getpid() != self.pid:
            os._exit(int(error is not None))
        for line in (error or "").splitlines():
            self.commands += _line("error " + line)
        # Before its first turn the program has no time.
        if self._has_had_turn:
            self.commands += b"at %d\n" % self.now
        self._send(b"done\n" if error is None else b"fail\n")
        os._exit(0)

    def is_on_own_thread(self):
        # type: () -> bool
        return get_ident() == self._thread

    def _exchange(self, last_line):
        # type: (bytes) -> None
        if get_ident() != self._thread:
            self.finish("only the thread that runs usr may call the robot")
        self._send(last_line)
        wake = inputs = b""
        while wake[-1:] != b"\n":
            inputs += read(FROM_HOST, CHUNK_BYTES) or _exit_quietly()
            start = inputs.rfind(b"wake ")
            wake = inputs[start:] if start >= 0 else b""
        _, now, horizon = wake.split()
        self.now, self.horizon = int(now), int(horizon)
        arrived, _, later = inputs[:start].partition(b"later ")
        heard, _, pose = arrived.partition(b"pose")
        self.pose = pose or self.pose
        self.heard += heard
        if len(self.heard) > self._most_heard_bytes:
            oldest = self.heard.rsplit(b"\n", self.buffer_messages + 1)[0]
            del self.heard[: len(oldest) + 1]
        self._expect(later)

    def _expect(self, later):
        # type: (bytes) -> None
        self._later = later
        self.valid_until = int(later.split(None, 2)[1]) if later else self.horizon

    def _send(self, last_line):
        # type: (bytes) -> None
        commands = self.commands
        commands += last_line
        try:
            while commands:
                del commands[: write(TO_HOST, commands)]
        except OSError:
            _exit_quietly()


def read_params(settings):
    # type: (Dict[str, str]) -> Dict[str, Any]
    """The scenario's `[params]`. A swarm that has none is spared the import of `json`."""
    return {
        key[len(PARAM) :]: _native(__import__("json").loads(text))
        for key, text in settings.items()
        if key.startswith(PARAM)
    }


def _native(value):
    # type: (Any) -> Any
    """Python 2's `json` gives `unicode`, where a program expects `str`."""
    if isinstance(value, list):
        return [_native(item) for item in value]
    if isinstance(value, dict):
        return {_native(key): _native(item) for key, item in value.items()}
    return value.encode("utf-8") if type(value).__name__ == "unicode" else value


def _line(text):
    # type: (str) -> bytes
    return (text if isinstance(text, bytes) else text.encode("utf-8", "replace")) + b"\n"


def _exit_quietly():
    # type: () -> NoReturn
    """The run is over. No exception is raised, because many programs catch every one."""
    files.flush_all()
    os._exit(0)
