"""Hashes the objects of a program's own classes by the seed, so that their sets have one order.

Python hashes them by address. Even where addresses are not random, a longer path can move them.
"""

import ast
import random
import weakref

MYPY = False
if MYPY:
    from typing import Any, Dict, Tuple  # noqa: F401

NAME = "_sculpt_hashed"
BY_ADDRESS = vars(object)["__hash__"]

_draws = random.Random(0)
# By address, since an attribute would show in what a program pickles and sends.
_drawn = {}  # type: Dict[int, Tuple[int, Any]]


def seed(number):
    # type: (int) -> None
    _draws.seed(number)


def rewrite(tree, names):
    # type: (ast.Module, Dict[str, Any]) -> None
    """Decorates each class. `names` are those of the module that the tree will be run in."""
    names[NAME] = _hashed_by_seed
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef):
            place = node.decorator_list[0] if node.decorator_list else node  # type: ast.AST
            node.decorator_list.insert(0, ast.copy_location(ast.Name(NAME, ast.Load()), place))


def _hashed_by_seed(cls):
    # type: (Any) -> Any
    if isinstance(cls, type):
        hashes = [vars(base)["__hash__"] for base in cls.__mro__ if "__hash__" in vars(base)]
        usual = next(each for each in hashes if each is not _hash)
        # A protocol would gain a member, and a class of bare fields may yet become a dataclass.
        has_fields = bool(getattr(cls, "__annotations__", None))
        is_bare = has_fields and getattr(cls, "__init__") is object.__init__
        is_unfinished = vars(cls).get("_is_protocol") or is_bare
        wanted = _hash if usual is BY_ADDRESS and not is_unfinished else usual
        if hashes[0] is not wanted:
            setattr(cls, "__hash__", wanted)
    elif type(cls).__name__ == "classobj":  # An old-style class of Python 2.
        if not any(hasattr(cls, name) for name in ("__hash__", "__eq__", "__cmp__")):
            cls.__hash__ = _hash
        elif getattr(getattr(cls, "__hash__", None), "__func__", None) is _hash:
            compares = hasattr(cls, "__eq__") or hasattr(cls, "__cmp__")
            cls.__hash__ = None if compares else _hash
    return cls


def _hash(instance):
    # type: (Any) -> int
    address, drawn = id(instance), _drawn
    if address not in drawn:
        try:
            reference = weakref.ref(instance, lambda _: drawn.pop(address))
        except TypeError:
            return BY_ADDRESS(instance)  # It has `__slots__`, so its end cannot be noticed.
        drawn[address] = (_draws.getrandbits(60), reference)
    return drawn[address][0]
