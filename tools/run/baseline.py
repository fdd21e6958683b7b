"""The findings that a code base has accepted for now, so that only new ones fail."""

from __future__ import annotations

import itertools
import json
import json.decoder
import json.scanner
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...layer.text import suggestion
from . import files
from .errors import Refusal
from .findings import Finding, Frame, bare_name
from .text import encodable, relative

SCHEMA = 1
_FORMER_BINDINGS = re.compile(r"(^|/)vulkan(_\w+)?\.(hpp|cppm)$|/ash-[\d.]+/src/")


class Entry(NamedTuple):
    """One mistake in one function. It holds no line, address or value, as those change while the mistake stays."""

    file: str  # the source file; without debug information, the name of the executable or library
    function: str
    vuid: str
    command: str
    path: str
    sites: int = 1

    @property
    def mistake(self) -> tuple[str, ...]:
        from ...vuids.knowledge.identifiers import spellings  # slow to import, and a clean run does without

        return spellings(self.vuid)[0], self.command.lower(), self.path.lower(), self.function.lower()

    def __str__(self) -> str:
        place = " in ".join(filter(None, [self.file, self.function]))
        return f"{self.vuid} in {self.command}" + (f" at {place}" if place else "")


class Comparison(NamedTuple):
    findings: list[Finding]  # all of them, the accepted ones marked
    stale: list[Entry]  # `sites` is the number that were not seen
    exceeded: list[Entry]
    broad: list[Entry]  # they name a wrapper, and so accept all its callers


def entry_for(finding: Finding, root: Path) -> Entry:
    return _entry_at(Frame(finding.source, finding.address), finding, root)


def _entry_at(frame: Frame, finding: Finding, root: Path) -> Entry:
    file = relative(_file(frame), root)
    # Outside the checkout, and among build products, only the name is the same on every machine.
    if not frame.source or file.startswith(("/", "../")):
        file = Path(file).name
    function = bare_name(frame.source.function) if frame.source else ""
    return Entry(encodable(file), function, finding.vuid, finding.command, finding.member)


def _file(frame: Frame) -> str:
    return frame.source.file if frame.source else frame.address.module if frame.address else ""


def _former_sites(finding: Finding) -> Iterator[Frame]:
    """What an entry may name that was written before a wrapper was passed over, or by version 0.1."""
    yield from itertools.takewhile(lambda frame: frame.skipped and frame.site != finding.site, finding.stack)
    inlined = (frame for frame in finding.stack if frame.address and frame.address == finding.stack[0].address)
    yield from itertools.islice((frame for frame in inlined if not _FORMER_BINDINGS.search(_file(frame))), 1)


def compare(entries: Sequence[Entry], findings: Iterable[Finding]) -> Comparison:
    """Accept each entry's findings, unless they come from more call sites than it allows: any could be the new one."""
    by_mistake = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: -len(entry.file)):
        by_mistake[entry.mistake].append(entry)
    sites: dict[Entry, set[object]] = defaultdict(set)
    broad = set()

    def covering(finding: Finding) -> Entry | None:
        for frame in (Frame(finding.source, finding.address), *_former_sites(finding)):
            # Comparing the ends of paths makes the baseline hold in every checkout, wherever it is.
            path = f"/{encodable(_file(frame)).lower()}"
            for entry in by_mistake[_entry_at(frame, finding, Path("/")).mistake]:
                if path.endswith(f"/{entry.file.lower()}"):
                    sites[entry].add(frame.site)
                    broad.update([entry] if frame.skipped else [])
                    return entry
        return None

    covered = [(finding, covering(finding) if entries and not finding.suppressed else None) for finding in findings]
    return Comparison(
        findings=[
            finding._replace(suppressed="baseline") if match and len(sites[match]) <= match.sites else finding
            for finding, match in covered
        ],
        stale=[each._replace(sites=each.sites - len(sites[each])) for each in entries if len(sites[each]) < each.sites],
        exceeded=[each for each in entries if len(sites[each]) > each.sites],
        broad=sorted(broad),
    )


def entries_for(findings: Iterable[Finding], path: Path) -> list[Entry]:
    """The baseline, to be kept at `path`, that accepts exactly these findings."""
    folder = path.resolve().parent
    root = files.repository(folder) or folder
    sites = defaultdict(set)
    for finding in findings:
        sites[entry_for(finding, root)].add(finding.site)
    return _combined(entry._replace(sites=len(places)) for entry, places in sites.items())


def _combined(entries: Iterable[Entry]) -> list[Entry]:
    """Make one entry of those that would match the same findings."""
    combined: dict[object, Entry] = {}
    for entry in sorted(entries):
        key = entry.mistake, entry.file.lower()
        combined[key] = entry._replace(sites=entry.sites + combined[key].sites) if key in combined else entry
    return list(combined.values())


def render(entries: Sequence[Entry]) -> str:
    """One entry a line, so that changes review and merge well."""
    lines = ",".join(f"\n    {json.dumps(entry._asdict(), ensure_ascii=False)}" for entry in entries)
    return f'{{\n  "schema": {SCHEMA},\n  "entries": [{lines}\n  ]\n}}\n'


def read(path: Path) -> list[Entry]:
    if not path.exists():
        raise Refusal(f"there is no baseline {path}; create it with --update-baseline")
    text = files.read_text(path)
    if not text.strip():
        return []
    try:
        document = _Decoder().decode(text)
    except json.JSONDecodeError as error:
        merging = text[error.pos :].startswith("<<<<<<<")
        cause = "a merge conflict is unresolved" if merging else f"not valid JSON: {error.msg}"
        raise Refusal(f"{path}:{error.lineno}: {cause}") from None
    except RecursionError:
        document = None
    if not isinstance(document, _Table) or "findings" in document:
        raise Refusal(f"{path}:1: this is not a baseline; --update-baseline writes one")
    if document.get("schema", SCHEMA) != SCHEMA:
        raise document.refusal(path, f"this version reads schema {SCHEMA}, not {document['schema']!r}")
    document.check_keys(path, required=("schema", "entries"))
    tables = document["entries"]
    if not isinstance(tables, list) or not all(isinstance(table, _Table) for table in tables):
        raise document.refusal(path, "'entries' must be a list of objects")
    # A merge can leave a line twice, which must not accept twice the sites.
    return _combined({_entry(table, path) for table in tables})


def _entry(table: _Table, path: Path) -> Entry:
    names = [name for name in Entry._fields if name != "sites"]
    table.check_keys(path, required=names, optional=("sites",))
    for name in names:
        if not isinstance(table[name], str):
            raise table.refusal(path, f"'{name}' must be a string, not {json.dumps(table[name])}")
    sites = table.get("sites", 1)
    if type(sites) is not int or sites < 1:
        raise table.refusal(path, f"'sites' must be a whole number above 0, not {json.dumps(sites)}")
    return Entry(**{name: encodable(table[name].strip()) for name in names}, sites=sites)


class _Table(dict[str, Any]):
    """A JSON object that knows its line."""

    line = 1

    def refusal(self, path: Path, cause: str) -> Refusal:
        return Refusal(f"{path}:{self.line}: {cause}")

    def check_keys(self, path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> None:
        for key in self:
            if key not in (*required, *optional):
                raise self.refusal(path, f"unknown key '{key}'{suggestion(key, (*required, *optional))}")
        for key in required:
            if key not in self:
                raise self.refusal(path, f"'{key}' is missing")


class _Decoder(json.JSONDecoder):
    """Reads objects as tables with tidy keys. Only the scanner written in Python tells where an object starts."""

    def __init__(self) -> None:
        super().__init__()
        self._line, self._counted_to = 1, 0
        self.parse_object = self._parse_table
        self.scan_once = json.scanner.py_make_scanner(self)  # type: ignore[attr-defined]

    def _parse_table(self, text_and_start: tuple[str, int], *rest: Any) -> tuple[_Table, int]:
        text, start = text_and_start
        line = self._line = self._line + text.count("\n", self._counted_to, start)
        self._counted_to = start
        members, end = json.decoder.JSONObject(text_and_start, *rest)  # type: ignore[attr-defined]
        table = _Table({key.strip().lower(): value for key, value in members.items()})
        table.line = line
        return table, end
