"""Values that may be given only with a feature."""

from typing import NamedTuple

from .. import Findings, extensions, features, named


class Gate(NamedTuple):
    """Any of the bits needs the feature, or any of the values; with neither, all but zero does."""

    identifier: str
    feature: str
    bits: int = 0
    values: tuple[int, ...] = ()
    or_feature: str = ""
    or_extension: str = ""


def need_feature(gate: Gate, value: int, shown: object, kind: str = "") -> Findings:
    """`shown` is the member that holds the value, and `kind` the type by which its bits are named."""
    used = value & gate.bits != 0 if gate.bits else value in gate.values if gate.values else value != 0
    if not used or getattr(features, gate.feature):
        return
    if gate.or_feature and getattr(features, gate.or_feature):
        return
    if gate.or_extension and getattr(extensions, gate.or_extension):
        return
    if gate.bits:
        yield gate.identifier, f"{shown} has {named(kind, value & gate.bits)}, which needs the {gate.feature} feature"
    else:
        yield gate.identifier, f"{shown} needs the {gate.feature} feature, which is not enabled"


def need_features(gates: tuple[Gate, ...], value: int, kind: str, shown: object) -> Findings:
    for gate in gates:
        yield from need_feature(gate, value, shown, kind)
