"""A temporary folder that is removed even if a signal ends Python."""

from __future__ import annotations

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def scratch_folder() -> Iterator[str]:
    """A signal that would end Python at once unwinds the block first, and is then raised again."""
    caught: list[int] = []
    home, owner, may_unwind = "", os.getpid(), False

    def note(number: int, frame: object) -> None:
        caught.append(number)
        if os.getpid() != owner:
            # Another thread has forked, and its child must leave our files alone.
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        elif may_unwind and len(caught) == 1:
            raise SystemExit(128 + number)

    # Python lets no other thread set a handler, and a user's own must stay.
    is_main = threading.current_thread() is threading.main_thread()
    taken = [one for one in _ENDINGS if is_main and signal.getsignal(one) is signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, note)
        home = tempfile.mkdtemp(prefix="bandit-tournament-")
        may_unwind = True
        if caught:
            raise SystemExit(128 + caught[0])
        yield home
    finally:
        may_unwind = False
        if home:
            shutil.rmtree(home, ignore_errors=True)
        for number in taken:
            if signal.getsignal(number) is note:
                signal.signal(number, signal.SIG_DFL)
        if caught:
            signal.raise_signal(caught[0])
