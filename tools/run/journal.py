"""Reads the journal: for each process that loaded the layer, a file of events and a file of live counters."""

import itertools
import json
from array import array
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .files import on_disk
from .findings import Address, Finding, Frame, Object, Related, Source
from .text import encodable

VERSION = 1
_HEADER_WORDS = 8
_SLOT_HEADER_WORDS = 2
_FULL_DISK = "is the folder for temporary files (TMPDIR) full?"


class Launch(NamedTuple):
    """How a process was started. See layer/launch.py."""

    arguments: Sequence[str] = ()
    ctest_arguments: Sequence[str] = ()
    ctest_folders: Sequence[str] = ()  # the test's, then CTest's own


class Recording:
    """What one process has recorded so far."""

    def __init__(self, pid: int = 0, program: str = "a process", faults: Sequence[str] = ()) -> None:
        self.pid = pid
        self.program = program
        self.faults = list(faults)
        self.launch = Launch()
        self.findings: dict[int, Finding] = {}  # by counter
        self.calls: Counter[str] = Counter()
        self.skipped: Counter[str] = Counter()  # checks, as their state was not known
        self.in_progress: list[str] = []
        self.unwritten = 0  # findings that have a counter and no line; a live process may be about to write them

    @property
    def lost(self) -> list[str]:
        """What a process that has ended should have recorded and did not."""
        if self.unwritten and not self.in_progress:
            return [f"the layer could not record {self.unwritten} of the findings of {self.program}: {_FULL_DISK}"]
        return []


class _Counters(NamedTuple):
    counts: Sequence[int]
    faults: int
    calls: Counter[int]
    in_progress: list[int]
    skipped: Counter[int]


def files(folder: Path, *, nested: bool = False) -> list[Path]:
    """The event file of each process, whether or not the process managed to create it."""
    found = folder.rglob("*") if nested else folder.glob("*")
    return sorted({path.with_suffix(".jsonl") for path in found if path.suffix in (".jsonl", ".counts")})


def read(path: Path) -> Recording:
    """Read one process's pair of files. Damage is a fault of the recording, and what can be read is kept."""
    # Counters first: an event that is written meanwhile then cannot look lost.
    counters = _read_counters(path.with_suffix(".counts"))
    events, damaged = _read_events(path)
    start = next((event for event in events if event["event"] == "start"), None)
    if start is None:
        return Recording(faults=[f"the layer could not start its journal: {_FULL_DISK}"])
    recording = Recording(start["pid"], Path(_text(start["program"])).name)
    if start["version"] != VERSION:
        recording.faults.append(f"{recording.program} loaded another version of the layer than this command's")
        return recording

    for event in events:
        if event["event"] == "fault":
            recording.faults.append(_text(event["message"]))
        elif event["event"] == "launch":
            ctest = event.get("ctest", {})
            recording.launch = Launch(event.get("arguments", ()), ctest.get("arguments", ()), ctest.get("folders", ()))
        elif event["event"] == "finding":
            counter = event["counter"]
            count = counters.counts[counter] if counters and counter < len(counters.counts) else 0
            recording.findings[counter] = _finding(event, max(count, 1), recording.program)

    if counters:
        recording.calls = Counter({start["commands"][entry]: count for entry, count in counters.calls.items()})
        recording.skipped = Counter({start["commands"][entry]: count for entry, count in counters.skipped.items()})
        recording.in_progress = [start["commands"][entry] for entry in counters.in_progress]
        recording.unwritten = max(len(counters.counts) - len(recording.findings), 0)
    if not counters or damaged or (counters.faults and not recording.faults):
        recording.faults.append(f"the layer could not record everything in {recording.program}: {_FULL_DISK}")
    return recording


def excuse(path: Path, counts: Counter[int]) -> None:
    """Note beside a recording how often each finding was expected, for a run that encloses this one."""
    path.with_suffix(".expected").write_text(json.dumps(list(counts.items())), encoding="ascii")


def excused(path: Path) -> Counter[int]:
    try:
        return Counter(dict(json.loads(path.with_suffix(".expected").read_bytes())))
    except (OSError, ValueError):
        return Counter()


def _read_events(path: Path) -> tuple[list[dict[str, Any]], bool]:
    """The events, and whether a line was damaged. An unfinished last line is left to the counters to notice."""
    try:
        lines = path.read_bytes().split(b"\n")[:-1]
    except OSError:
        return [], True
    events = []
    for line in lines:
        try:
            events.append(json.loads(line.decode("utf-8", "surrogateescape")))
        except ValueError:
            continue
    return events, len(events) < len(lines)


def _read_counters(path: Path) -> _Counters | None:
    """Reads only the parts in use: most of the file is counters and thread slots that nobody has taken."""
    try:
        with path.open("rb") as file:

            def words(start: int, length: int) -> Sequence[int]:
                file.seek(start * 8)
                values = array("Q")
                values.fromfile(file, length)
                return values

            entries, threads, capacity, handed_out, faults, stride, *_ = words(0, _HEADER_WORDS)
            first_slot = _HEADER_WORDS + capacity
            if not entries or path.stat().st_size < (first_slot + threads * stride) * 8:
                return None
            counters = _Counters(words(_HEADER_WORDS, min(handed_out, capacity)), faults, Counter(), [], Counter())
            unused = array("Q", bytes(stride * 8))
            for thread in range(threads):
                slot = words(first_slot + thread * stride, stride)
                if slot == unused:  # they are taken in order
                    break
                if 0 < slot[1] <= entries:
                    counters.in_progress.append(slot[1] - 1)
                calls = slot[_SLOT_HEADER_WORDS : _SLOT_HEADER_WORDS + entries]
                counters.calls.update(dict(itertools.compress(enumerate(calls), calls)))
            skips = words(first_slot + threads * stride, entries)
            counters.skipped.update(dict(itertools.compress(enumerate(skips), skips)))
            return counters
    except (OSError, EOFError, ValueError):
        return None


def _finding(event: dict[str, Any], count: int, program: str) -> Finding:
    stack = tuple(filter(None, map(_frame, [event["site"], *event.get("callers", ())])))
    return Finding(
        vuid=_text(event["vuid"]),
        severity=event["severity"],
        layer=event["layer"],
        command=event["command"] or "",
        path=_text(event["path"]),
        message=_text(event["message"]),
        objects=tuple(Object(each["type"], each["handle"], _text(each["name"]) or None) for each in event["objects"]),
        labels=tuple(map(_text, event["labels"])),
        source=stack[0].source if stack else None,
        address=stack[0].address if stack else None,
        count=count,
        programs=(program,),
        stack=stack,
        related=tuple(
            Related(_text(each["label"]), each["command"], _frame(each["frame"])) for each in event.get("related", ())
        ),
        found_in=event.get("found_in", ""),
        recorded=_frame(event.get("recorded")),
    )


def _frame(place: dict[str, Any] | None) -> Frame | None:
    if not place:
        return None
    if "module" in place:
        return Frame(None, Address(on_disk(place["module"]), place["offset"]))
    function = _text(place["function"])
    return Frame(Source(_text(place["file"]), place["line"] or 0, function), None, function)


def _text(value: str | None) -> str:
    return encodable(value or "")
