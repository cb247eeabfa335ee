"""Forks every robot's interpreter from this one, so that libraries are loaded only once.

All are forked at the start and in order, so a robot's memory is laid out alike in every run. The
host's side is `forked.rs`.
"""

import gc
import os
import sys

from .link import FROM_HOST, TO_HOST

MYPY = False
if MYPY:
    from socket import socket as Socket  # noqa: F401
    from typing import NoReturn, Set, Tuple  # noqa: F401

STDOUT, STDERR = 1, 2


def serve(job, path, robots):
    # type: (str, str, int) -> str
    """Returns only in a fork, once a host has claimed it, and gives the file that it must run."""
    modules = set(sys.modules)
    import socket

    from . import preload

    is_safe = (
        preload.import_ahead(path, job)
        and not preload.hides_own_module(path, set(sys.modules) - modules)
        # A fork has only one thread, and shares its place in each open file with all the others.
        and len(os.listdir("/proc/self/task")) == 1
        and not _has_opened_a_file()
    )
    sys.stdout.flush()
    if not is_safe:
        os._exit(0)
    if hasattr(gc, "freeze"):
        gc.freeze()  # A collection would write to every shared page, and so copy it.
    for robot in range(robots):
        listener = socket.socket(socket.AF_UNIX)
        listener.bind("%d.socket" % robot)
        listener.listen(1)
        if os.fork() == 0:
            return _await_host(listener)
        listener.close()
    os.write(TO_HOST, b"ready\n")
    _record_exits(robots)


def _has_opened_a_file():
    # type: () -> bool
    """One that sculpt itself was started with is shared by fresh interpreters too."""
    own, parents = _open_files(os.getpid()), _open_files(os.getppid())
    # Python 2 keeps the source of randomness open, but that has no place to share.
    return any(int(number) > TO_HOST and name != "/dev/urandom" for number, name in own - parents)


def _open_files(pid):
    # type: (int) -> Set[Tuple[str, str]]
    folder, files = "/proc/%d/fd/" % pid, set()
    for number in os.listdir(folder):
        try:
            files.add((number, os.readlink(folder + number)))
        except OSError:
            pass  # It has closed, as the listing's own has.
    return files


def _record_exits(robots):
    # type: (int) -> NoReturn
    """Only a parent learns how a process ended. A link appears whole, where a file would not."""
    for _ in range(robots):
        pid, status = os.wait()
        os.symlink(str(status), "%d.status" % pid)
    os._exit(0)


def _await_host(listener):
    # type: (Socket) -> str
    """Takes on the pipes, the group and the folder that a fresh interpreter would have."""
    host, _ = listener.accept()
    listener.close()
    for number in (FROM_HOST, TO_HOST, STDOUT):
        pipe = _receive_descriptor(host)
        os.dup2(pipe, number)
        os.close(pipe)
    os.dup2(STDOUT, STDERR)
    request = b"".join(iter(lambda: host.recv(4096), b""))
    group, folder, path = getattr(os, "fsdecode", str)(request).split("\0")
    os.setpgid(0, int(group))
    os.chdir(folder)
    os.environ["PWD"] = os.getcwd()
    host.sendall(b"%d" % os.getpid())
    host.close()
    return path


def _receive_descriptor(host):
    # type: (Socket) -> int
    if sys.version_info[0] >= 3:
        _, ((_, _, number),), _, _ = host.recvmsg(1, 64)
        return int.from_bytes(number, sys.byteorder)
    else:
        return __import__("_multiprocessing").recvfd(host.fileno())
