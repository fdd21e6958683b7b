"""Digests, by which state is compared after the objects that it came from are gone."""

MODULUS = 2**61 - 1  # a prime
SEED = 0x243F6A8885A308D3

_FACTOR = 0x1E3779B97F4A7C15
_WORD = 2**64 - 1


def digest(*values: int) -> int:
    """Order matters. Digests may be added up where it must not, and digested again."""
    result = 0
    for value in values:
        product = (result + value % MODULUS + 1) * _FACTOR % MODULUS
        result = product * product % MODULUS
    return result


def mixed(key: int, value: int) -> int:
    """One step of a cheaper digest, without divisions, that starts at SEED."""
    product = ((key ^ value) & _WORD) * _FACTOR & _WORD
    return product ^ product >> 32


def mixed_with(key: int, *values: int) -> int:
    for value in values:
        key = mixed(key, value)
    return key
