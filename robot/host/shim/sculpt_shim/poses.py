"""Runs a poses script, and writes its poses as rows of `id,x,y,theta`."""

import ast
import os
import sys

from . import division, files, randomness, source

MYPY = False
if MYPY:
    from typing import Any, List  # noqa: F401


def main(arguments):
    # type: (List[str]) -> None
    path, robots, seed, python2_division, out = arguments
    randomness.seed_all(int(seed))
    try:
        rows = _rows(path, int(robots), python2_division == "true")
    except Exception:
        raise SystemExit(source.describe_error())
    with open(out, "w") as table:
        table.writelines("%d,%r,%r,%r\n" % row for row in rows)


def _rows(path, robots, python2_division):
    # type: (str, int, bool) -> List[Any]
    tree = source.parse(path)
    # A script that returns nothing is from the old simulator, which ran on Python 2.
    returns = (node for node in ast.walk(tree) if isinstance(node, ast.Return))
    is_old = not any(node.value for node in returns)
    divide = division.Python2Division() if python2_division or is_old else None
    names = {"open": files.open_for(os.path.dirname(path), lambda _: None)}
    init = getattr(source.load(path, tree, divide, names), "init", None)
    if not callable(init):
        sys.exit("%s does not define init(swarmsize, x, y, theta, a_ids)" % os.path.basename(path))
    takes_ids = init.__code__.co_argcount != 4
    arrays = [_zeros(robots, float) for _ in range(3)] + [_zeros(robots, int)] * takes_ids
    returned = init(robots, *arrays)
    arrays = arrays if returned is None else list(returned)
    x, y, theta, ids = (arrays + [range(robots)])[:4]
    return [(ids[i], float(x[i]), float(y[i]), float(theta[i])) for i in range(robots)]


def _zeros(count, kind):
    # type: (int, type) -> Any
    """The simulator passes numpy arrays. Lists will do for most scripts."""
    try:
        return __import__("numpy").zeros(count, kind)
    except ImportError:
        return [kind()] * count
