"""Digests, by which state is compared after the objects that it came from are gone."""

MODULUS = 2**61 - 1  # a prime
_FACTOR = 0x1E3779B97F4A7C15


def digest(*values: int) -> int:
    """Order matters. Digests may be added up where it must not, and digested again."""
    result = 0
    for value in values:
        mixed = (result + value % MODULUS + 1) * _FACTOR % MODULUS
        result = mixed * mixed % MODULUS
    return result
