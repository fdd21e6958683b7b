"""The breaches that are warnings, by the last part of the identifier."""

from .... import warning

_INDEXING = "Compilers do not ask for this, and devices that support the feature index so whether it is enabled or not."
_REASONS = {
    "07107": "Compilers read an output back to change a part of it, and drivers cope.",
    "07754": "Signed and unsigned integers of one width pass between stages bit for bit.",
    "08743": "An input that is never read needs no value.",
    **dict.fromkeys(("10127", "10128", "10129", "10130", "10131", "10132", "10133"), _INDEXING),
}


def tolerated(identifier: str, message: str, harmless: bool = True) -> str:
    return warning(f"{message}. {_REASONS[identifier[-5:]]}") if harmless else message
