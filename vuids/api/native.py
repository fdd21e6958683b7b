"""What the rule API needs from the layer's C runtime. The layer fills it in; addresses are plain integers."""

from __future__ import annotations

import _thread
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .context import Invocation


class Native:
    # The whole address space, indexed by address // 8. Only for the layer's own memory.
    words: memoryview[int]
    signed_words: memoryview[int]
    floats: memoryview[float]

    read: Callable[[int, int, int], bytes | None]  # call, address, size
    allocate: Callable[[int], tuple[Any, int]]  # size -> a zeroed writable buffer and its address
    call_driver: Callable[[int, int, list[int]], int]  # call, function, arguments

    # See layer/runtime/runtime.h and records.h.
    pv_probe: Callable[[int, int, int, bool], bool]
    pv_text_length: Callable[[int, int], int]
    pv_is_text: Callable[[int, int], bool]
    pv_is_mapped: Callable[[int, int, int], bool]
    os_file_identity: Callable[[int], int]
    pv_contention: Callable[[int, int, bool], int]
    pv_misuse: Callable[[int, int, int, bool], int]
    pv_lookup: Callable[[int, int, int], int]
    pv_create: Callable[[int, int, int, int, bool], int]
    pv_destroy: Callable[[int], None]
    pv_destroy_children: Callable[[int], None]
    pv_next_child: Callable[[int, int], int]
    pv_shape_named: Callable[[bytes], int]
    pv_reset: Callable[[int, int], None]
    pv_copy_row: Callable[[int, int, int], None]
    pv_copy: Callable[[int, int, int], None]
    pv_list_resize: Callable[[int, int, int], bool]
    pv_range_after: Callable[[int, int, int], int]
    pv_range_carve: Callable[[int, int, int, int], int]
    pv_range_merge: Callable[[int, int, int], None]
    pv_range_stretch: Callable[[int, int, int, int], bool]
    pv_range_erase: Callable[[int, int, int, int], bool]
    pv_process_row: Callable[[int], int]
    pv_tracked: Callable[[int, int, int], int]
    pv_doubted: Callable[[int, int, int, int], bool]
    pv_trust: Callable[[int, int], None]
    pv_distrust: Callable[[int, int], None]
    pv_begin_python_tracker: Callable[[int], None]
    pv_end_python_tracker: Callable[[int], bool]
    pv_scratch_take: Callable[[int, int], int]
    pv_list_add: Callable[[int, int], int]
    pv_list_remove: Callable[[int, int, int, int], None]
    pv_map_find: Callable[[int, int, int], int]
    pv_map_add: Callable[[int, int, int], int]
    pv_map_discard: Callable[[int, int, int], None]
    pv_map_has_lost: Callable[[int, int], bool]
    pv_set_text: Callable[[int, bytes, int], None]
    pv_digest_at: Callable[[int, int, int], int]
    pv_copy_memory: Callable[[int, int, int, int], bool]
    pv_lock_device: Callable[[int], None]
    pv_borrow: Callable[[int, int, int, int], int]
    pv_share: Callable[[int], None]
    pv_add_to: Callable[[int, int], int]
    pv_validate: Callable[[int, int, int, int, int, int], int]
    pv_keep_verdicts_on_disk: Callable[[bool], None]
    pv_next_function: Callable[[int, int], int]


class _Thread(_thread._local):
    call: Invocation


native, thread = Native(), _Thread()

WORD = 8
WORD_MASK = (1 << 64) - 1

# Words of a pv_domain.
DOMAIN_INSTANCE, DOMAIN_OWNER, DOMAIN_FACTS, DOMAIN_MODES = range(4)


class Skip(BaseException):  # control flow, which a rule's `except Exception` must not swallow
    """Ends the running rule in silence: it would have read something that cannot be known or trusted."""
