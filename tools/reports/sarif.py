"""SARIF 2.1.0, with what GitHub code scanning adds to it: help for each rule, and a file for each result."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from pathlib import Path
from urllib.parse import quote

from ...layer import VERSION
from ...vuids.knowledge.identifiers import OWN
from ..run import baseline, text
from ..run.findings import Address, Finding, Frame, Related
from ..run.outcome import Outcome

_DESCRIPTION_LIMIT = 1024  # GitHub's


def render(outcome: Outcome) -> str:
    # Suppressed findings are left out, as GitHub would show them as open alerts.
    rules = {finding.vuid: _rule(finding) for finding in outcome.findings}
    indices = {vuid: index for index, vuid in enumerate(rules)}
    occurrences: Counter[str] = Counter()
    results = []
    for finding in outcome.findings:
        identity = hashlib.sha256(repr(baseline.entry_for(finding, outcome.root)).encode()).hexdigest()[:32]
        occurrences[identity] += 1
        results.append(_result(finding, indices[finding.vuid], f"{identity}:{occurrences[identity]}", outcome))

    notifications = [("error", each) for each in outcome.failures] + [("note", each) for each in outcome.remarks]
    invocation = {
        "executionSuccessful": not outcome.failures,
        "exitCode": outcome.status,
        "toolExecutionNotifications": [
            {"level": level, "message": _message(text.printable(line))} for level, line in notifications
        ],
    }
    run = {
        "tool": {"driver": {"name": "pyvalidation", "version": VERSION, "rules": list(rules.values())}},
        "originalUriBaseIds": {"SRCROOT": {"uri": outcome.root.absolute().as_uri().rstrip("/") + "/"}},
        "invocations": [invocation],
        "results": results,
    }
    document = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _rule(finding: Finding) -> dict[str, object]:
    description = finding.statement or OWN.get(finding.vuid) or f"A Vulkan call breaks {finding.vuid}."
    return {
        "id": finding.vuid,
        "shortDescription": {"text": finding.vuid},
        "fullDescription": {"text": description[:_DESCRIPTION_LIMIT]},
        "help": {"text": "\n".join(filter(None, [description, finding.link]))},
        "defaultConfiguration": {"level": finding.severity},
        **({"helpUri": finding.link} if finding.link else {}),
    }


def _result(finding: Finding, rule: int, fingerprint: str, outcome: Outcome) -> dict[str, object]:
    details = (detail for detail in text.details(finding, outcome.root) if detail[0] not in ("spec:", "see"))
    site = Frame(finding.source, finding.address or Address(finding.programs[0], 0))
    return {
        "ruleId": finding.vuid,
        "ruleIndex": rule,
        "level": finding.severity,
        "message": _message("\n".join([text.headline(finding), *map(" ".join, details)])),
        "locations": [_location(site, outcome.root)],
        "relatedLocations": [
            {"id": number, **_location(each.frame, outcome.root), "message": _message(_caption(each))}
            for number, each in enumerate(finding.related)
            if each.frame
        ],
        "stacks": [{"frames": [_frame(frame, outcome.root) for frame in finding.stack]}] if finding.stack else [],
        "occurrenceCount": finding.count,
        "partialFingerprints": {"pyvalidation/v1": fingerprint},
    }


def _caption(related: Related) -> str:
    return text.printable(f"{related.label}: {related.command}")


def _frame(frame: Frame, root: Path) -> dict[str, object]:
    module = {"module": text.encodable(text.relative(frame.address.module, root))} if frame.address else {}
    return {"location": _location(frame, root), **module}


def _location(frame: Frame, root: Path) -> dict[str, object]:
    source, address = frame.source, frame.address
    file = text.relative(source.file if source else address.module if address else "", root)
    path = quote(file, errors="surrogateescape")
    physical = {
        "artifactLocation": {"uri": f"file://{path}"}
        if file.startswith("/")
        else {"uri": path, "uriBaseId": "SRCROOT"},
        "region": {"startLine": max(source.line, 1) if source else 1},
    }
    if source and source.function:
        return {"physicalLocation": physical, "logicalLocations": [{"name": source.function, "kind": "function"}]}
    return {"physicalLocation": physical}


def _message(plain: str) -> dict[str, str]:
    """Even in a plain SARIF message, `{0}` is a placeholder and `[text](target)` a link."""
    without_links = re.sub(r"\[([^\]]*)\](?=\()", r"\\[\1\\]", plain)
    return {"text": without_links.replace("{", "{{").replace("}", "}}")}
