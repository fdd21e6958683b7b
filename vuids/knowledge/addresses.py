"""Finds the buffers at a device address.

Buffers overlap and come in all sizes, so each is filed in a grid whose cells are at least as large as it is. It then
touches at most two cells, and a look-up reads one cell of each grid that is in use.

Filing and withdrawing move other buffers' entries, so a look-up without the device's lock may miss one. Checks can
afford that, as Python confirms every finding under the lock. The trackers of recording commands must not look up.
"""

from collections.abc import Iterator

from .. import current
from ..state import Buffer

_SCALE_BITS = 4  # the cells of each grid are 16 times as large as those of the last
_SMALLEST_SCALE, _LARGEST_SCALE = 2, 15


def _scale(buffer: Buffer) -> int:
    return min(max((buffer.size.bit_length() + _SCALE_BITS - 1) // _SCALE_BITS, _SMALLEST_SCALE), _LARGEST_SCALE)


def _cell(address: int, scale: int) -> int:
    return address >> scale * _SCALE_BITS << _SCALE_BITS | scale


def _cells(buffer: Buffer) -> tuple[int, int]:
    return _cell(buffer.address, _scale(buffer)), _cell(buffer.address + max(buffer.size, 1) - 1, _scale(buffer))


def file(buffer: Buffer) -> None:
    resources = current.device.resources
    resources.address_scales |= 1 << _scale(buffer)
    for cell in _cells(buffer):
        resources.address_cells.add(cell).buffers.add(buffer)


def withdraw(buffer: Buffer) -> None:
    cells = current.device.resources.address_cells
    for cell in _cells(buffer):
        if cell in cells:
            cells[cell].buffers.discard(buffer)
            if not len(cells[cell].buffers):
                cells.discard(cell)


def buffers_at(address: int) -> Iterator[Buffer]:
    """Every buffer that holds the address. A use of it is valid if it is valid for any one of them."""
    resources = current.device.resources
    scales = resources.address_scales
    while scales:
        scale = scales.bit_length() - 1
        scales ^= 1 << scale
        if cell := resources.address_cells.get(_cell(address, scale)):
            for buffer in cell.buffers:
                if buffer.address <= address < buffer.address + buffer.size:
                    yield buffer


def buffer_at(address: int, size: int = 1, usage: int = 0) -> Buffer | None:
    """The buffer at an address that suits a use best: it has the usage, room for `size` bytes, and memory."""
    best: Buffer | None = None
    best_score = 0
    for buffer in buffers_at(address):
        fits = address + size <= buffer.address + buffer.size
        score = 1 + 4 * (buffer.usage & usage == usage) + 2 * fits + buffer.is_backed
        if score > best_score:
            best, best_score = buffer, score
    return best
