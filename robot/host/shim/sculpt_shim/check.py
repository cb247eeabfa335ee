"""Reads a program without running it, and prints what sculpt needs to know, a line for each fact."""

import ast
import compileall
import os
import re
import sys
import traceback

from . import source
from .robot import SIMULATOR_ONLY

MYPY = False
if MYPY:
    from typing import Any, Iterator, List, Optional, Set  # noqa: F401

PYTHON_3_SYNTAX = {
    "AnnAssign": "an annotation",
    "AsyncFunctionDef": "`async`",
    "JoinedStr": "an f-string",
    "Match": "`match`",
    "NamedExpr": "`:=`",
    "Nonlocal": "`nonlocal`",
    "YieldFrom": "`yield from`",
}
PYTHON_3_LIBRARY = set(
    """asyncio builtins concurrent configparser dataclasses enum functools.lru_cache int.from_bytes
    itertools.accumulate itertools.zip_longest list.clear list.copy math.dist math.gcd math.inf
    math.isclose math.isfinite math.log2 math.nan math.prod math.tau pathlib queue random.choices
    secrets statistics time.monotonic time.perf_counter time.time_ns typing""".split()
)


def main(arguments):
    # type: (List[str]) -> None
    print("executable " + (sys.executable or ""))
    print("version %d.%d.%d" % sys.version_info[:3])
    # Every robot would otherwise compile the shim for itself.
    shim = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    only_for_python_3 = None if source.IS_PYTHON_3 else re.compile(r"(sculpt|method)\.py$")
    compileall.compile_dir(shim, rx=only_for_python_3, quiet=2)
    for path in arguments:
        try:
            tree = source.parse(path)
        except (SyntaxError, ValueError, TypeError):
            sys.exit("".join(traceback.format_exception_only(*sys.exc_info()[:2])).rstrip())
        if not _binds_usr(tree):
            sys.exit("%s does not define usr(robot)" % os.path.basename(path))
        for problem in _testbed_problems(tree, source.read(path)):
            print("testbed " + problem)
        source.make_importable(os.path.dirname(path))
        for fact in sorted(set(_needs(path, set()))):
            print(fact)


def _needs(path, seen):
    # type: (str, Set[str]) -> Iterator[str]
    """Whether this Python must translate the file or its neighbours, and what it lacks for them."""
    try:
        tree = source.parse(path)
    except (SyntaxError, ValueError, TypeError):
        yield "lacks " + os.path.basename(path)
        return
    if source.is_translated(tree):
        yield "translates " + os.path.basename(path)
    for node in ast.walk(tree):
        for name in _imported_names(node):
            if name not in seen:
                seen.add(name)
                stem = os.path.join(sys.path[0], *name.split("."))
                own = [it for it in (stem + ".py", stem + "/__init__.py") if os.path.isfile(it)]
                for fact in _needs(own[0], seen) if own else []:
                    yield fact
                if not _can_import(name.partition(".")[0]):
                    yield "lacks " + name.partition(".")[0]


def _can_import(name):
    # type: (str) -> bool
    if source.IS_PYTHON_3:
        find = __import__("importlib.util").util.find_spec
    else:
        find = __import__("pkgutil").find_loader
    return name in sys.modules or find(name) is not None


def _imported_names(node):
    # type: (ast.AST) -> List[str]
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and node.module and not node.level:
        return [node.module] + [node.module + "." + alias.name for alias in node.names]
    return []


def _binds_usr(node):
    # type: (ast.AST) -> bool
    if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
        return node.name == "usr"
    if isinstance(node, ast.alias):
        return (node.asname or node.name) in ("usr", "*")
    if isinstance(node, ast.Name):
        return node.id == "usr" and isinstance(node.ctx, ast.Store)
    return any(_binds_usr(child) for child in ast.iter_child_nodes(node))


def _testbed_problems(tree, text):
    # type: (ast.Module, bytes) -> Iterator[str]
    """Each kind of problem once, at its first line."""
    # What is only for a type checker never runs.
    tree.body = [node for node in tree.body if not _is_for_type_checker(node)]
    nodes = [node for node in ast.walk(tree) if hasattr(node, "lineno")]  # type: List[Any]
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    robot_names = _robot_names(tree)
    has_print_function = source.imports_from_future(tree, "print_function")
    lines = text.split(b"\n")
    # A program may keep settings of its own under that name.
    sets_params = any(_is_params(node) and isinstance(node.ctx, ast.Store) for node in nodes)
    seen = {None}  # type: Set[Optional[str]]
    for node in sorted(nodes, key=lambda node: node.lineno):
        novelty = _python_3_syntax(node, has_print_function) or _python_3_library(node)
        if type(node).__name__ in ("Constant", "Num") and _has_underscore(node, lines):
            novelty = "`_` in a number"
        problem = novelty and "uses %s, which needs Python 3" % novelty
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in robot_names:
            problem = _api_problem(node.attr, node in called)
            if _is_params(node) and not sets_params:
                problem = "uses `robot.params`, which only sculpt has"
        if problem not in seen:
            seen.add(problem)
            yield "line %d %s" % (node.lineno, problem)
    beyond_ascii = re.search(b"[\x80-\xff]", text)
    if beyond_ascii and not re.match(b"\xef\xbb\xbf|(.*\n)?[ \t]*#.*coding[:=]", text):
        line = text.count(b"\n", 0, beyond_ascii.start()) + 1
        yield "line %d is not ASCII, for which Python 2 needs a `# coding: utf-8` line" % line


def _is_params(node):
    # type: (ast.AST) -> bool
    return isinstance(node, ast.Attribute) and node.attr == "params"


def _has_underscore(literal, lines):
    # type: (Any, List[bytes]) -> bool
    rest = b"".join(lines[literal.lineno - 1 : literal.lineno])[literal.col_offset :]
    return bool(re.match(b"[0-9][0-9a-fA-FxXoO.]*_", rest))


def _is_for_type_checker(node):
    # type: (ast.stmt) -> bool
    return isinstance(node, ast.If) and getattr(node.test, "id", "") in ("MYPY", "TYPE_CHECKING")


def _robot_names(tree):
    # type: (ast.Module) -> Set[str]
    names = {"robot"}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and node.name == "usr":
            names.update(getattr(it, "arg", getattr(it, "id", "")) for it in node.args.args[:1])
    return names


def _api_problem(name, is_called):
    # type: (str, bool) -> Optional[str]
    if name in SIMULATOR_ONLY:
        return "uses `robot.%s`, which only the simulator has" % name
    if name == "virtual_id" and not is_called:
        return "uses `robot.virtual_id` as a number, but it is a method there"
    return None


def _python_3_syntax(node, has_print_function):
    # type: (Any, bool) -> Optional[str]
    kind = type(node).__name__
    if getattr(node, "annotation", None) or getattr(node, "returns", None):
        return "an annotation"
    if type(getattr(node, "op", None)).__name__ == "MatMult":
        return "`@`"
    if kind in ("FunctionDef", "Lambda") and getattr(node.args, "kwonlyargs", None):
        return "a keyword-only argument"
    if kind == "Raise" and getattr(node, "cause", None):
        return "`raise ... from`"
    items = [type(item).__name__ for item in getattr(node, "elts", [])]
    if "Starred" in items or (kind == "Dict" and None in node.keys):
        return "unpacking with `*`"
    if kind == "Call" and getattr(node.func, "id", None) == "print" and not has_print_function:
        return "`print` with keywords" if node.keywords else None
    return _python_3_call(node) if kind == "Call" else PYTHON_3_SYNTAX.get(kind)


def _python_3_call(node):
    # type: (Any) -> Optional[str]
    name = getattr(node.func, "id", None)
    keywords = [keyword.arg for keyword in node.keywords]
    if name == "super" and not node.args:
        return "`super()` with no arguments"
    if name in ("min", "max") and "default" in keywords:
        return "`%s` with a default" % name
    if name == "open" and ("encoding" in keywords or "newline" in keywords):
        return "`open` with an encoding or a newline"
    if "Starred" in [type(each).__name__ for each in node.args[:-1]] or keywords.count(None) > 1:
        return "unpacking with `*`"
    return None


def _python_3_library(node):
    # type: (Any) -> Optional[str]
    names = _imported_names(node)
    if isinstance(node, ast.Attribute):
        owner = getattr(node.value, "id", None) or type(node.value).__name__.lower()
        names = [owner + "." + node.attr]
    return next(("`%s`" % name for name in names if name in PYTHON_3_LIBRARY), None)
