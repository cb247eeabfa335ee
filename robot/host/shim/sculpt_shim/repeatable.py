"""Gives a program the robot's clock and seeded randomness, so that its runs repeat."""

import os
import random
import sys
import time

if sys.version_info[0] >= 3:
    import builtins
else:
    import __builtin__ as builtins

MYPY = False
if MYPY:
    from typing import Any, Callable, Dict  # noqa: F401

    from .link import Link  # noqa: F401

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

_on_import = {}  # type: Dict[str, Callable[[Any], None]]
_real_import = builtins.__import__  # type: Any


def seed_randomness(seed):
    # type: (int) -> None
    entropy = random.Random(seed)
    real_seed = random.Random.seed  # type: Any

    def seed_or_draw(self, a=None, *arguments, **keywords):
        # type: (random.Random, Any, *Any, **Any) -> None
        real_seed(self, entropy.getrandbits(64) if a is None else a, *arguments, **keywords)

    def urandom(count):
        # type: (int) -> bytes
        return bytes(bytearray(entropy.getrandbits(8) for _ in range(count)))

    setattr(random.Random, "seed", seed_or_draw)
    setattr(random, "seed", getattr(random, "_inst").seed)
    # `SystemRandom`, `uuid` and numpy's unseeded generators draw on these.
    setattr(random, "_urandom", urandom)
    setattr(os, "urandom", urandom)
    random.seed()
    numpy_seed = entropy.getrandbits(32)
    _when_imported("numpy.random", "seed", lambda module: module.seed(numpy_seed))


def use_robot_clock(link, sleep):
    # type: (Link, Callable[[float], None]) -> None
    """`sleep` takes nanoseconds. Libraries' own threads go on sleeping by the host's clock."""

    def replace_clock(name, zero):
        # type: (str, int) -> None
        def nanoseconds():
            # type: () -> int
            return zero + (link.call() if link.is_on_own_thread() else link.now)

        if hasattr(time, name):
            setattr(time, name, lambda: nanoseconds() / 1e9)
        if hasattr(time, name + "_ns"):
            setattr(time, name + "_ns", nanoseconds)

    real_sleep = time.sleep

    def sleep_seconds(seconds):
        # type: (float) -> None
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if link.is_on_own_thread():
            sleep(seconds * 1e9)
        else:
            real_sleep(seconds)

    for name, zero in CLOCKS.items():
        replace_clock(name, zero)
    setattr(time, "sleep", sleep_seconds)
    for name in ("gmtime", "localtime", "ctime"):
        setattr(time, name, _defaulting_to_now(getattr(time, name)))
    real_strftime = time.strftime
    setattr(time, "strftime", lambda form, at=None: real_strftime(form, at or time.localtime()))
    _replace_now(__import__("datetime"))


def _defaulting_to_now(convert):
    # type: (Callable[[float], Any]) -> Callable[..., Any]
    return lambda seconds=None: convert(time.time() if seconds is None else seconds)


def _replace_now(module):
    # type: (Any) -> None
    real = module.datetime

    def now(cls, tz=None):
        # type: (Any, Any) -> Any
        return real.fromtimestamp(time.time(), tz)

    # Every real datetime must still pass for one of these.
    meta = type("Meta", (type,), {"__instancecheck__": lambda _, value: isinstance(value, real)})
    methods = {
        "now": classmethod(now),
        "utcnow": classmethod(lambda cls: real.utcfromtimestamp(time.time())),
        "__module__": "datetime",
        "__slots__": (),
    }
    module.datetime = meta("datetime", (real,), methods)


def _when_imported(name, attribute, adapt):
    # type: (str, str, Callable[[Any], None]) -> None
    """Calls `adapt` on a module once it has `attribute`. Importing it now would be slow."""

    def adapt_if_complete(module):
        # type: (Any) -> None
        if attribute in vars(module):
            del _on_import[name]
            adapt(module)

    _on_import[name] = adapt_if_complete
    setattr(builtins, "__import__", _import)


def _import(*arguments, **keywords):
    # type: (*Any, **Any) -> Any
    imported = _real_import(*arguments, **keywords)
    for name, adapt in list(_on_import.items()):
        if sys.modules.get(name) is not None:
            adapt(sys.modules[name])
    return imported
