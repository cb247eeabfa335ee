"""Notices when a program imports a library."""

import os
import sys

if sys.version_info[0] >= 3:
    import builtins
else:
    import __builtin__ as builtins

MYPY = False
if MYPY:
    from typing import Any, Callable, Dict, List  # noqa: F401

_adapters = {}  # type: Dict[str, Callable[[Any], None]]
_deferred = {}  # type: Dict[str, Callable[[], None]]
# Each is taken out while it runs, so that only the outermost import counts.
_listeners = []  # type: List[Any]
_real_import = builtins.__import__  # type: Any


def when_imported(name, attribute, adapt):
    # type: (str, str, Callable[[Any], None]) -> None
    """Calls `adapt` on a module once it has `attribute`. Importing it now would be slow."""

    def adapt_if_complete(module):
        # type: (Any) -> None
        if attribute in vars(module):
            del _adapters[name]
            adapt(module)

    _adapters[name] = adapt_if_complete
    setattr(builtins, "__import__", _import)
    _adapt_those_loaded()


def when_first_named(name, act):
    # type: (str, Callable[[], None]) -> None
    """Calls `act` before the first import of a module, or of a part of it, that is loaded already."""
    _deferred[name] = act
    setattr(builtins, "__import__", _import)


def report_loading(report, own_folder):
    # type: (Callable[[bool], None], str) -> None
    """Calls `report(True)` before a library is loaded, and `report(False)` after."""
    _listeners.append((report, own_folder))
    setattr(builtins, "__import__", _import)


def _import(name, globals=None, locals=None, fromlist=(), *level, **keywords):
    # type: (str, Any, Any, Any, *Any, **Any) -> Any
    for named in [each for each in _deferred if (name + ".").startswith(each + ".")]:
        _deferred.pop(named)()
    listener = _listeners and _loads_library(name, fromlist, _listeners[0][1]) and _listeners.pop()
    try:
        if listener:
            listener[0](True)
        imported = _real_import(name, globals, locals, fromlist, *level, **keywords)
    finally:
        if listener:
            listener[0](False)
            _listeners.append(listener)
    _adapt_those_loaded()
    return imported


def _adapt_those_loaded():
    # type: () -> None
    for awaited, adapt in list(_adapters.items()):
        if sys.modules.get(awaited) is not None:
            adapt(sys.modules[awaited])


def _loads_library(name, fromlist, own_folder):
    # type: (str, Any, str) -> bool
    """The program's own modules are no libraries: one could be stuck in a loop."""
    known = getattr(sys.modules.get(name), "__dict__", None)
    if known is not None and all(each in known or each == "*" for each in fromlist or ()):
        return False
    own = os.path.join(own_folder, name.partition(".")[0])
    return not os.path.exists(own) and not os.path.exists(own + ".py")
