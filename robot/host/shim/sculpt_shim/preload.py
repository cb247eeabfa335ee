"""Imports libraries ahead of a program, in such a way that no run turns out differently."""

import os
import re
import sys

from . import clocks, imports, randomness, source

MYPY = False
if MYPY:
    from typing import Any, Callable, Set  # noqa: F401

# None of these keeps anything that belongs to one robot. `logging` does: the time of its import.
SHAREABLE = """bisect cmath collections copy csv dataclasses decimal enum fractions functools heapq
    itertools json math numpy numpy.random operator pickle statistics string struct traceback
    typing""".split()
# Code that has one of these may change what an import finds or does, or may import unnoticed.
STEERS_IMPORTS = re.compile(r"\b(sys\.path|from sys|addsitedir|environ|putenv|importlib)\b")


class UnsetClock(object):
    """Stands in for the robots' clocks, and notices if a library reads one."""

    def __init__(self):
        # type: () -> None
        self.now, self.pid, self.was_read = 0, os.getpid(), False

    def call(self):
        # type: () -> int
        self.was_read = True
        return 0

    def is_on_own_thread(self):
        # type: () -> bool
        return True

    def sleep(self, _):
        # type: (float) -> None
        self.call()


def import_ahead(path, job):
    # type: (str, str) -> bool
    """Imports the libraries that the user's code names. False if that could alter a run."""
    text = _own_code(path)
    if STEERS_IMPORTS.search(text):
        return False
    randomness.replace_sources()
    effects, clock, words = {}, UnsetClock(), _words(text)
    # A program's own numpy comes before the clocks, as it does in `run`.
    if job == "run" and source.names_numpy(path):
        effects["numpy"] = _import("numpy")
    clocks.use_robot_clock(clock, clock.sleep)
    for name in SHAREABLE:
        if name not in sys.modules and words.issuperset(name.split(".")):
            effects.setdefault(name, _import(name))
    for name, effect in effects.items():
        imports.when_first_named(name, effect)
    return not clock.was_read


def hides_own_module(path, imported):
    # type: (str, Set[str]) -> bool
    """Whether the user has a module with the name of one that is now loaded."""
    own = {name.partition(".")[0] for name in os.listdir(os.path.dirname(path))}
    return not own.isdisjoint(imported)


def _import(name):
    # type: (str) -> Callable[[], None]
    """Returns what the import would have done to a robot, to be done when the robot asks for it."""
    before = randomness.entropy.words_drawn
    try:
        __import__(name)
    except ImportError:
        return lambda: None  # If the program needs it, its own import says so.
    words = randomness.entropy.words_drawn - before
    package, _, member = name.rpartition(".")
    # numpy imports a member that it lacks at its first use, which shows when that is.
    members = vars(sys.modules[package]) if package else {}  # type: Any
    withheld = {member: members.pop(member)} if member in members else {}

    def effect():
        # type: () -> None
        members.update(withheld)
        randomness.entropy.skip(words)

    return effect


def _own_code(path):
    # type: (str) -> str
    """With each module beside it that it names, and so on. One too many does no harm."""
    text, names, folders = "", {"__init__"}, {os.path.dirname(path)}
    unread, seen = {path}, set()  # type: Set[str], Set[str]
    while unread:
        seen |= unread
        for each in sorted(unread):
            if os.path.isdir(each):
                folders.add(each)
            elif each == path or each.endswith(".py"):
                text += str(source.read(each).decode("ascii", "ignore")) + "\n"
        names |= _words(text)
        entries = [(folder, entry) for folder in folders for entry in os.listdir(folder)]
        unread = {os.path.join(*it) for it in entries if it[1].partition(".")[0] in names} - seen
    return text


def _words(text):
    # type: (str) -> Set[str]
    return set(re.findall(r"\w+", text))
