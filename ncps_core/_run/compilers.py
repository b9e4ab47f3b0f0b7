"""Child processes that compile pieces into the disk cache. numba compiles one at a time in each.

They only save time: whatever they fail to leave in the cache, `load` compiles in this process,
where an error can be seen. They are not multiprocessing's, which would run the user's script again.
"""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Container, Sequence
from pathlib import Path

from .._folders import PACKAGE
from .._kernels.runtime import disk_cache
from .._stepping.compiled import Piece, is_ready, load

# It reads a piece's name, and answers with a line. Its input ends with its parent, and so does it.
_PROGRAM = """
import os, pkgutil, queue, sys, threading
names = queue.SimpleQueue()
def listen():
    for line in sys.stdin:
        names.put(line.strip())
    os._exit(0)
threading.Thread(target=listen, daemon=True).start()
answers, sys.stdout, sys.path[:] = sys.stdout, sys.stderr, sys.argv[1:]
try:
    from ncps_core._stepping.compiled import load
    while True:
        load(pkgutil.resolve_name(names.get()))
        print(file=answers, flush=True)
finally:
    os._exit(1)
"""
_TRUST_SECONDS = 60  # for which a forked process counts on its parent's children


def _start_child() -> subprocess.Popen[bytes] | None:
    # In a frozen or an embedding program, `sys.executable` is that program.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if not is_python or getattr(sys, "frozen", False) or not disk_cache.is_writable():
        return None
    cache = str(disk_cache.KERNEL_FOLDER.parent.parent)
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path), str(PACKAGE.parent)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "NCPS_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"},
        )
    except OSError:
        return None


def _ask(child: subprocess.Popen[bytes], piece: Piece) -> None:
    """Returns once it has compiled the piece, or has ended."""
    if child.stdin and child.stdout:
        with contextlib.suppress(OSError):
            child.stdin.write(f"{piece.__module__}:{piece.__name__}\n".encode())
            while child.stdout.readline().strip():  # past whatever Python's start printed
                pass


def _give_way(child: subprocess.Popen[bytes]) -> None:
    """To live runs, and to the children of a server's other processes, which somebody waits for."""
    with contextlib.suppress(AttributeError, OSError):  # Windows has no such call
        os.setpriority(os.PRIO_PROCESS, child.pid, 5)  # any lower, and a busy server starves it


class Compilers:
    """A queue of pieces. Each child has a thread here that hands it the next one."""

    def __init__(self) -> None:
        self._failed: set[Piece] = set()  # no child could leave these in the cache
        self._children: set[subprocess.Popen[bytes]] = set()
        self._forget()
        if hasattr(os, "register_at_fork"):  # a fork in the middle of `Popen` would block that
            os.register_at_fork(
                before=lambda: self._lock.acquire(),
                after_in_parent=lambda: self._lock.release(),
                after_in_child=self._forget,
            )

    def _forget(self) -> None:
        """After a fork, the queue and the children are still the parent's."""
        urgent = {*self._waiting, *self._taken} - self._unhurried if self._children else set()
        self._left_to_parent: set[Piece] = urgent
        self._forked_at = time.monotonic()
        for child in self._children:
            if child.stdin:
                child.stdin.close()
        self._waiting: list[Piece] = []
        self._taken: set[Piece] = set()
        self._unhurried: set[Piece] = set()
        self._here: dict[Piece, threading.Thread] = {}
        self._children, self._threads, self._lock = set(), 0, threading.RLock()

    def put_last(self, pieces: Sequence[Piece], children: int) -> None:
        """Have these compiled too, but with what the processor has to spare."""
        with self._lock:
            self.put_first([*self._waiting, *pieces], children)
            self._unhurried = set(pieces)

    def put_first(self, pieces: Sequence[Piece], children: int) -> None:
        """Have up to this many children at work, on these before any others."""
        with self._lock:
            if time.monotonic() > self._forked_at + _TRUST_SECONDS:
                self._left_to_parent.clear()
            skipped = self._taken | self._failed | self._left_to_parent
            new = [piece for piece in pieces if piece not in skipped]
            self._waiting = list(dict.fromkeys([*new, *self._waiting]))
            while self._threads < min(children, len(self._waiting) + len(self._taken)):
                threading.Thread(target=self._serve, daemon=True).start()
                self._threads += 1

    def share(self, pieces: Sequence[Piece], children: int) -> None:
        """Load these, compiling some on this thread while children compile the others."""
        try:
            with self._lock:
                self.put_first(pieces, min(children, len(pieces) - 1))
                piece = self._next(pieces)
            while piece:
                load(piece)
                piece = self._next(pieces)
        finally:
            with self._lock:
                self._waiting = [piece for piece in self._waiting if piece not in pieces]
        for piece in pieces:
            load(piece)

    def compile_here(self, pieces: Sequence[Piece]) -> bool:
        """Compile on threads those that the children could not. False if that failed too."""
        with self._lock:
            failed = self._failed.intersection(pieces)
            for piece in failed - self._here.keys():
                self._here[piece] = threading.Thread(target=load, args=(piece,), daemon=True)
                self._here[piece].start()
            return all(self._here[piece].is_alive() or is_ready(piece) for piece in failed)

    def _next(self, among: Container[Piece] | None = None) -> Piece | None:
        """Drops those that another process has compiled, or is compiling."""
        with self._lock:
            for piece in [each for each in self._waiting if among is None or each in among]:
                self._waiting.remove(piece)
                if not (is_ready(piece) or disk_cache.is_being_compiled(piece)):
                    return piece
        return None

    def _serve(self) -> None:
        child = None
        while True:
            with self._lock:
                if not (piece := self._next()):
                    self._threads -= 1
                    break
                self._taken.add(piece)
                if child := child or _start_child():
                    self._children.add(child)
            if child:
                if piece in self._unhurried:
                    _give_way(child)
                _ask(child, piece)
            with self._lock:
                self._taken.remove(piece)
                if not is_ready(piece):
                    self._failed.add(piece)
        if child:
            with child:  # closes its input, and waits
                pass
            self._children.discard(child)


COMPILERS = Compilers()
