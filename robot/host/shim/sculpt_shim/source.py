"""Loads a user's file as a module. On Python 3 that includes most files written for Python 2."""

import ast
import io
import os
import sys
import types

from . import IS_PYTHON_3, division, hashes

MYPY = False
if MYPY:
    from typing import Any, Dict, List, Optional  # noqa: F401

PYTHON_2_NAMES = {"xrange": range, "long": int, "unicode": str, "basestring": str}


def read(path):
    # type: (str) -> bytes
    with io.open(path, "rb") as file:
        return file.read().replace(b"\r\n", b"\n")


def names_numpy(path):
    # type: (str) -> bool
    return b"numpy" in read(path)


def parse(path):
    # type: (str) -> ast.Module
    source = read(path)
    try:
        tree = ast.parse(source, path)
        if not IS_PYTHON_3 or not any(_means_python_2(node) for node in ast.walk(tree)):
            return tree
        first_error = None
    except SyntaxError as error:
        if not IS_PYTHON_3:
            raise
        first_error = error
    from . import python2

    try:
        tree = ast.parse(python2.translated(source), path)
    except SyntaxError as error:
        if first_error is None:
            return tree
        # If the translation got further, the first error was only Python 2's syntax.
        raise error if (error.lineno or 0) > (first_error.lineno or 0) else first_error
    setattr(tree, "is_translated", True)
    return tree


def is_translated(tree):
    # type: (ast.Module) -> bool
    return hasattr(tree, "is_translated")


def _means_python_2(node):
    # type: (Any) -> bool
    """Whether Python 3 would read this, but as something that cannot work."""
    if isinstance(node, ast.ExceptHandler) and isinstance(node.type, ast.Tuple):
        # From 3.14, `except A, e` catches two classes.
        names = [getattr(each, "id", "") for each in node.type.elts]
        has_brackets = node.type.col_offset < node.type.elts[0].col_offset if names else True
        return sys.version_info >= (3, 14) and not has_brackets and names[-1].islower()
    # As in `print >>log, text` and `print ("robot %d") % id`.
    operand = node.left if isinstance(node, ast.BinOp) else None
    operand = node.value if isinstance(node, (ast.Attribute, ast.Subscript)) else operand
    if isinstance(node, ast.Attribute) and not isinstance(operand, ast.Call):
        return False
    return getattr(getattr(operand, "func", operand), "id", None) == "print"


def load(path, tree, divide, names):
    # type: (str, ast.Module, Optional[division.Python2Division], Dict[str, Any]) -> types.ModuleType
    """Runs the file's top level, with its neighbours importable.

    On Python 3, it and they are given `names`, and `divide` divides its whole numbers unless its
    syntax shows it to be Python 2.
    """
    folder, name = os.path.split(os.path.splitext(path)[0])
    module = types.ModuleType(name)
    module.__file__ = path
    sys.argv = [path]
    root = make_importable(folder)
    sys.modules.setdefault(name, module)
    if IS_PYTHON_3:
        divide = division.Python2Division() if is_translated(tree) else divide
        for_neighbours = None if isinstance(divide, division.Python3Division) else divide
        _load_neighbours_alike(root, for_neighbours, names)
    _execute(module, path, tree, divide, names)
    return module


def make_importable(folder):
    # type: (str) -> str
    """Returns the folder that holds all of the program's own modules."""
    sys.path[0] = folder
    # The Coachbot simulator imports programs from a package of this name.
    if os.path.basename(folder) == "user":
        folder = os.path.dirname(folder)
        sys.path.append(folder)
    return folder


def is_own(path, root):
    # type: (str, str) -> bool
    """The folder may hold an interpreter too."""
    is_library = "-packages" in path or path.startswith(os.path.dirname(os.__file__))
    return path.startswith(os.path.join(root, "")) and path.endswith(".py") and not is_library


def _execute(module, path, tree, divide, names):
    # type: (Any, str, ast.Module, Optional[division.Python2Division], Dict[str, Any]) -> None
    if IS_PYTHON_3:
        vars(module).update(PYTHON_2_NAMES, **names)
        if is_translated(tree):
            from . import python2

            vars(module)[python2.PRINT] = python2.print_statement
            divide = division.Python2Division()
        if divide and not imports_from_future(tree, "division"):
            tree = division.rewrite(tree, vars(module), divide)
    hashes.rewrite(tree, vars(module))
    exec(compile(tree, path, "exec", 0, True), vars(module))


def _load_neighbours_alike(root, divide, names):
    # type: (str, Optional[division.Python2Division], Dict[str, Any]) -> None
    from importlib.machinery import PathFinder, SourceFileLoader

    class Loader(SourceFileLoader):
        def exec_module(self, module):
            # type: (Any) -> None
            _execute(module, self.path, parse(self.path), divide, names)

    class Finder(object):
        def find_spec(self, name, path=None, target=None):
            # type: (str, Any, Any) -> Any
            spec = PathFinder.find_spec(name, path, target)
            if spec and spec.origin and is_own(spec.origin, root):
                spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(sys.meta_path.index(PathFinder), Finder())


def imports_from_future(tree, feature):
    # type: (ast.Module, str) -> bool
    imports = (node for node in tree.body if isinstance(node, ast.ImportFrom))
    names = (alias.name for node in imports if node.module == "__future__" for alias in node.names)
    return feature in names


def describe_error(frames=None):
    # type: (Optional[List[str]]) -> str
    """The traceback of the exception being handled, or else `frames`, without the shim's own."""
    import traceback

    parts = traceback.format_exception(*sys.exc_info()) if frames is None else frames
    shim = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    own = [os.path.join(shim, name) for name in ("sculpt_shim", "sculpt.py", "main.py")]
    prefixes = tuple('  File "' + path for path in own + ["<frozen importlib"])
    return "".join(part for part in parts if not part.startswith(prefixes))
