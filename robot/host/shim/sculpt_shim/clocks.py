"""Gives a program the robot's clock wherever it would read the host's."""

import datetime
import gc
import os
import sys
import time

MYPY = False
if MYPY:
    from typing import Any, Callable, Protocol  # noqa: F401

    class Clock(Protocol):
        now = 0  # type: int
        pid = 0  # type: int

        def call(self):
            # type: () -> int
            pass

        def is_on_own_thread(self):
            # type: () -> bool
            pass


# What `time.time()` reads when the robot's clock reads zero: the start of 2024.
EPOCH_NS = 1704067200 * 10**9
CLOCKS = {
    "time": EPOCH_NS,
    "clock": 0,
    "monotonic": 0,
    "perf_counter": 0,
    "process_time": 0,
    "thread_time": 0,
}
# These wait for other processes or threads, which run in the host's time.
PROCESS_LIBRARIES = ("concurrent", "multiprocessing", "subprocess")
THREAD_LIBRARIES = ("Queue", "asyncio", "queue", "selectors", "threading")


class Current(object):
    """Libraries keep the functions that they import, so a fork changes only what those read."""

    clock = None  # type: Any
    sleep = None  # type: Any


current = Current()


class TimeFunction(object):
    """Replaces a function of `time`. Like it, this does not become a method if a class holds it."""

    __module__ = "time"

    def __init__(self, name, by_robot):
        # type: (str, Callable[..., Any]) -> None
        self.__name__ = self.__qualname__ = name
        self._by_robot, self._by_host = by_robot, getattr(time, name)

    def __call__(self, *arguments):
        # type: (*Any) -> Any
        caller = str(sys._getframe(1).f_globals.get("__name__")).partition(".")[0]
        is_for_host = (
            caller in PROCESS_LIBRARIES
            or os.getpid() != current.clock.pid
            or (caller in THREAD_LIBRARIES and not current.clock.is_on_own_thread())
        )
        return (self._by_host if is_for_host else self._by_robot)(*arguments)

    def __reduce__(self):
        # type: () -> str
        return self.__name__


def use_robot_clock(clock, sleep):
    # type: (Clock, Callable[[float], None]) -> None
    """`sleep` takes nanoseconds. Other threads can read the clock, but sleep by the host's."""
    is_first = current.clock is None
    current.clock, current.sleep = clock, sleep
    if is_first:
        _replace_functions()


def _replace_functions():
    # type: () -> None
    def replace(name, by_robot):
        # type: (str, Callable[..., Any]) -> None
        if hasattr(time, name):
            setattr(time, name, TimeFunction(name, by_robot))

    def now():
        # type: () -> int
        clock = current.clock  # type: Clock
        return clock.call() if clock.is_on_own_thread() else clock.now

    def replace_clock(name, zero):
        # type: (str, Callable[..., int]) -> None
        replace(name, lambda *which: (zero(*which) + now()) / 1e9)
        replace(name + "_ns", lambda *which: zero(*which) + now())

    def replace_conversion(name, default):
        # type: (str, Callable[[], Any]) -> None
        convert = getattr(time, name)
        replace(name, lambda at=None: convert(default() if at is None else at))

    real_sleep, real_strftime = time.sleep, time.strftime

    def sleep_seconds(seconds):
        # type: (float) -> None
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if current.clock.is_on_own_thread():
            current.sleep(seconds * 1e9)
        else:
            real_sleep(seconds)

    for name, zero in CLOCKS.items():
        replace_clock(name, zero.__int__)
    replace_clock("clock_gettime", lambda which: EPOCH_NS * (which == time.CLOCK_REALTIME))
    replace("sleep", sleep_seconds)
    for name in ("gmtime", "localtime", "ctime"):
        replace_conversion(name, time.time)
    replace_conversion("asctime", time.localtime)
    replace("strftime", lambda form, at=None: real_strftime(form, at or time.localtime()))

    _set_method(datetime.date, "today", lambda cls: cls.fromtimestamp(time.time()))
    _set_method(datetime.datetime, "now", lambda cls, tz=None: cls.fromtimestamp(time.time(), tz))
    _set_method(datetime.datetime, "utcnow", lambda cls: cls.utcfromtimestamp(time.time()))


def _set_method(real_class, name, function):
    # type: (type, str, Callable[..., Any]) -> None
    """Alters the class itself. A subclass in its place would crash extensions, and break pickle."""
    function.__name__ = name
    try:
        setattr(real_class, name, classmethod(function))
    except TypeError:
        # CPython guards its own classes, but the read-only view refers to the real dictionary.
        (attributes,) = gc.get_referents(real_class.__dict__)
        attributes[name] = classmethod(function)
        (getattr(sys, "_clear_internal_caches", None) or getattr(sys, "_clear_type_cache"))()
