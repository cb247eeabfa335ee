"""Files as Coachbot programs use them."""

import gc
import io
import os
import sys

from . import IS_PYTHON_3

MYPY = False
if MYPY:
    from typing import Any, Callable, List  # noqa: F401

# The host gives this date to its copies of the program's files.
COPY_DATE = 10**9


class TakesText(object):
    """Python 2's files take text in any mode. The testbed's guide writes text to a "wb" file."""

    def write(self, data):
        # type: (Any) -> int
        base = super(TakesText, self)  # type: Any
        return base.write(data.encode() if isinstance(data, str) else data)


class RawFile(TakesText, io.FileIO):
    pass


class BinaryWriter(TakesText, io.BufferedWriter):
    pass


class BinaryFile(TakesText, io.BufferedRandom):
    pass


def open_for(program_folder, warn):
    # type: (str, Callable[[str], None]) -> Callable[..., Any]
    """The `open` of a program's own modules, which also takes what Python 2's does."""
    real_open = open  # type: Any

    def open_file(file, mode="r", buffering=-1, *arguments, **keywords):
        # type: (Any, str, int, *Any, **Any) -> Any
        if isinstance(file, str) and mode in ("r", "rb", "rt", "rU") and not os.path.exists(file):
            file = _beside_program(file, program_folder, warn)
        if isinstance(file, str) and mode.startswith("a") and _is_untouched_copy(file):
            os.remove(file)  # It is the log of some earlier run.
        if IS_PYTHON_3:
            mode = mode.replace("U", "") or "r"
            if "b" in mode and "r" not in mode and not keywords:
                if buffering == 0:
                    return RawFile(file, mode.replace("b", ""))
                return (BinaryFile if "+" in mode else BinaryWriter)(real_open(file, mode, 0))
            # Text cannot go unbuffered, but it can go a line at a time.
            buffering = 1 if buffering == 0 and "b" not in mode else buffering
        return real_open(file, mode, buffering, *arguments, **keywords)

    return open_file


def _is_untouched_copy(name):
    # type: (str) -> bool
    return os.path.isfile(name) and os.path.getmtime(name) == COPY_DATE and not os.path.isabs(name)


def _beside_program(name, folder, warn):
    # type: (str, str, Callable[[str], None]) -> str
    """The files that the program names are in its working folder already. This finds any other."""
    path = os.path.join(folder, name)
    if not os.path.exists(path):
        return name
    if not name.startswith("..") and not name.endswith(".py"):
        warn(
            "it read the original of %s, which is too large to copy or is not named in its source; "
            "to have it kept with runs and sweeps, put its name in quotes, even in a comment" % name
        )
    return path


def flush_all():
    # type: () -> None
    """The process ends without Python's own tidying, which a program could catch or delay."""
    kinds = {io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom, BinaryWriter, BinaryFile}
    found = [each for each in gc.get_objects() if type(each) in kinds]
    for each in found + _python_2_files() + [sys.stdout, sys.stderr]:
        try:
            each.flush()
        except Exception:
            pass  # It is closed already, or only for reading.


def _python_2_files():
    # type: () -> List[Any]
    """The garbage collector does not list these, nor a container that holds nothing else."""
    found = []  # type: List[Any]
    holders = [] if IS_PYTHON_3 else gc.get_objects()
    while holders:
        held = gc.get_referents(*holders)
        found += [each for each in held if type(each) is type(sys.__stdout__)]
        holders = [each for each in held if type(each) in (dict, tuple) and not gc.is_tracked(each)]
    return found
