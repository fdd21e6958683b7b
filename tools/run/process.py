"""Runs the command as if nothing stood between it and the caller: same terminal, descriptors and signals."""

import contextlib
import ctypes
import os
import signal
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

_FORWARDED = {signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2}
_AWAITED = {*_FORWARDED, signal.SIGCHLD}
_FROM_TERMINAL = 0x80  # SI_KERNEL
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
GRACE = 5.0  # seconds that processes get to end by themselves


class Ending(NamedTuple):
    status: int  # as a shell gives it
    killed_by: int | None = None
    timed_out: bool = False
    unstartable: str | None = None

    @property
    def failure(self) -> str | None:
        if self.killed_by:
            name = next((known.name for known in signal.Signals if known == self.killed_by), None)
            return f"the command was killed by {name or f'signal {self.killed_by}'}"
        return self.unstartable or (f"the command exited with status {self.status}" if self.status else None)


@contextlib.contextmanager
def supervising() -> Iterator["Supervisor"]:
    """Within this, signals are for the command, and cannot interrupt the writing of its reports."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, children's statuses would be discarded
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _AWAITED)
    try:
        yield Supervisor(mask)
    finally:
        while signal.sigtimedwait(_AWAITED, 0):
            pass
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Supervisor:
    def __init__(self, mask: set[int | signal.Signals]) -> None:
        self._mask = mask
        self._prctl = ctypes.CDLL(None).prctl
        self._child: subprocess.Popen[bytes] | None = None
        # Orphans become our children, so that a timeout finds them. A process group would do that too, but would
        # take the terminal from the command.
        self._prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))

    def run(self, command: Sequence[str], environment: Mapping[str, str], timeout: float | None) -> Ending:
        try:
            child = subprocess.Popen(command, env=environment, close_fds=False, preexec_fn=self._prepare_child)
        except FileNotFoundError:
            is_here = os.sep not in command[0] and os.path.isfile(command[0])
            hint = f" on PATH; did you mean './{command[0]}'?" if is_here else ""
            return Ending(127, unstartable=f"there is no program '{command[0]}'{hint}")
        except OSError as error:
            return Ending(126, unstartable=f"cannot run '{command[0]}': {error.strerror}")
        self._child = child
        in_time = self._wait(lambda: child.returncode is not None, timeout)
        if not in_time:
            self._stop_everything()
        status = child.wait()
        if status < 0:
            return Ending(128 - status, killed_by=-status, timed_out=not in_time)
        return Ending(status, timed_out=not in_time)

    def outwait(self, journal: Path) -> set[Path]:
        """Let what the command left running finish with the journal. Returns the files that are still in use."""
        self._wait(lambda: not _mapped(journal), GRACE, poll=0.1)
        return _mapped(journal)

    def _prepare_child(self) -> None:
        self._prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))  # the one signal that cannot be forwarded
        signal.pthread_sigmask(signal.SIG_SETMASK, self._mask)

    def _stop_everything(self) -> None:
        def all_gone_after(number: int) -> bool:
            left = _descendants()
            for pid in left:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.kill(pid, number)
            return not left

        all_gone_after(signal.SIGTERM)
        if not self._wait(lambda: not _descendants(), GRACE, poll=0.1):
            self._wait(lambda: all_gone_after(signal.SIGKILL), GRACE, poll=0.1)

    def _wait(self, done: Callable[[], bool], timeout: float | None, poll: float = 3600) -> bool:
        """Reap children and forward signals until `done`. False if the time ran out first."""
        deadline = time.monotonic() + (timeout or float("inf"))
        while True:
            self._reap()
            if done():
                return True
            if (left := deadline - time.monotonic()) <= 0:
                return False
            received = signal.sigtimedwait(_AWAITED, min(left, poll))
            if received and self._is_for_child(received) and self._child:
                self._child.send_signal(received.si_signo)

    @staticmethod
    def _is_for_child(received: signal.struct_siginfo) -> bool:
        # A terminal signals the whole foreground group, so the command has those already, except that a hangup
        # goes to the session's leader alone.
        lone_hangup = received.si_signo == signal.SIGHUP and os.getsid(0) == os.getpid()
        return received.si_signo in _FORWARDED and (received.si_code != _FROM_TERMINAL or lone_hangup)

    def _reap(self) -> None:
        with contextlib.suppress(ChildProcessError):
            while ended := os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                if self._child and self._child.returncode is None and ended.si_pid == self._child.pid:
                    self._child.wait()
                else:
                    os.waitpid(ended.si_pid, 0)


def exists(pid: int) -> bool:
    return os.path.exists(f"/proc/{pid}")


def _mapped(folder: Path) -> set[Path]:
    """The files below a folder that our descendants have mapped. Unlike a process id, that follows a fork."""
    mapped = set()
    for pid in _descendants():
        with contextlib.suppress(OSError):
            lines = os.fsdecode(Path(f"/proc/{pid}/maps").read_bytes()).split("\n")
            mapped |= {Path(line[start:]) for line in lines if (start := line.find(f"{folder}/")) >= 0}
    return mapped


def _descendants() -> set[int]:
    """The living processes below this one."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:  # the usual case, which needs no look at every process of the machine
        return set()
    children = defaultdict(list)
    for path in Path("/proc").iterdir():
        with contextlib.suppress(OSError, ValueError):
            pid = int(path.name)
            state, parent, *_ = (path / "stat").read_bytes().rpartition(b")")[2].split()
            # A process whose first thread has ended shows as a zombie while its other threads run.
            if state != b"Z" or len(os.listdir(path / "task")) > 1:
                children[int(parent)].append(pid)
    found = list(children[os.getpid()])
    for pid in found:
        found += children.pop(pid, [])
    return set(found)
