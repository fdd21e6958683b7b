"""The hand-written pieces that the generated implicit rules are made of."""

from __future__ import annotations

from typing import Any

from .. import vk
from ..api.bounds import MAX_CHAIN_LENGTH
from ..api.context import current, entry, thread
from ..api.facts import fact
from ..api.inspection import OUTPUT, inspect_link, readable, writable
from ..api.lifetime import DEAD, FOREIGN, IN_USE, contention, create, own_domain
from ..api.records import Tracked
from ..api.registration import Findings
from ..api.views import View, array_at, raw_value, read
from ..api.wording import named, show, warning
from ..generated import capabilities
from ..generated.chains import EXTENSIONS_OF, HEADS, REPEATABLE, SIZES, STRICT, UNIQUE
from ..generated.commands import PHYSICAL_DEVICE_QUERIES
from ..state import Object, PipelineCache
from ..state.command_buffers import RECORDING, STATE_NAMES
from .tolerance import tolerated
from .validity import about_state, has_become_invalid

READ_CONFLICT = "UNASSIGNED-Threading-MultipleThreads-Read"
WRITE_CONFLICT = "UNASSIGNED-Threading-MultipleThreads-Write"

ANYWHERE, INSIDE, OUTSIDE = range(3)

# Extension n numbers its structure types from 1,000,000,000 + 1,000 (n - 1).
FUTURE_STRUCTURE_TYPES = range(1_000_000_000, 1_003_000_000)
LINK_SIZE = 16
FORGOTTEN = 0  # the sType of a zeroed structure, and of VkApplicationInfo, which is never chained
DEBUG_ANNOTATIONS = (
    vk.VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
    vk.VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
)
RENDERING_INFO_SIZE = SIZES[vk.VK_STRUCTURE_TYPE_RENDERING_INFO]
GENERATED_INFO_SIZE = SIZES[vk.VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV]


# Values


def _anything_goes() -> bool:
    return current.command in PHYSICAL_DEVICE_QUERIES and current.physical_device.accepts_any_value


def unavailable(condition: int) -> bool:
    return not fact(condition) and not _anything_goes()


def stray_bits(value: int, mask_slot: int) -> bool:
    return value & ~fact(mask_slot) != 0 and not _anything_goes()


def made_from(value: int, everything: int, unnamed: int) -> bool:
    """Whether flags are a value such as VK_SHADER_STAGE_ALL, less any named bits."""
    return value & unnamed == unnamed and value & ~everything == 0


def reserved_bits(value: int) -> bool:
    """Slot 0 holds whether something newer than the registry is enabled, which may define them."""
    return value != 0 and unavailable(0)


def _value_of(shown: Any) -> int:
    return raw_value(shown._form, read(shown._address, 8 if shown._form[1] == "Q" else 4), 0)  # type: ignore[no-any-return]


def _needs(providers: tuple[str, ...]) -> str:
    return f"needs {' or '.join(providers)}, which is not enabled"


def about_enumerant(shown: Any, condition: int) -> str:
    if condition:
        return f"{shown} {_needs(capabilities.CONDITIONS[condition])}"
    return f"{shown} is not a {shown._form[-1]} value"


def about_bits(shown: Any, bits_type: str) -> str:
    slot, conditions = capabilities.MASKS[bits_type]
    stray = _value_of(shown) & ~fact(slot)
    if undefined := stray & ~sum(bit for bit, _ in conditions):
        return f"{shown} has bits ({undefined:#x}) that {bits_type} does not define"
    bit, condition = next((bit, condition) for bit, condition in conditions if bit & stray)
    return f"{shown} has {named(bits_type, bit)}, and that {_needs(capabilities.CONDITIONS[condition])}"


# Memory


def about_memory(shown: Any, address: int, size: int, access: str) -> str:
    if not address:
        return f"{shown!s} is NULL"
    if (writable if access == "writable" else readable)(address, 1):
        return f"{shown} must point to {size} {access} bytes, but the {access} memory there ends sooner"
    return f"{shown} does not point to {access} memory"


def about_text(shown: Any, address: int) -> str:
    if not readable(address, 1):
        return about_memory(shown, address, 1, "readable")
    return f"{shown} is not UTF-8, or has no terminating null"


# Handles


def about_handle(shown: Any, misuse: int) -> str:
    handle_type = shown._form[1]
    if misuse == DEAD and not _value_of_handle(shown):
        return f"{shown!s} is VK_NULL_HANDLE, but must be a {handle_type}"
    if misuse == DEAD:
        return f"{shown} is not a live {handle_type}: it has been destroyed, or was never created"
    if misuse == FOREIGN:
        return f"{shown} belongs to another device or instance than {current.subject}"
    if misuse == IN_USE:
        return f"{shown} is read while another thread is in a call that needs it for itself"
    return f"{shown} must be used by one thread at a time, but another is in a call on it"


def _value_of_handle(shown: Any) -> int:
    return int.from_bytes(read(shown._address, 8), "little")


def is_exclusive(subject: Object | None) -> bool:
    """For objects whose creation decides whether the application must synchronize them."""
    return subject is not None and subject.externally_synchronized


def contested(subject: Object | None) -> bool:
    return subject is not None and subject.externally_synchronized and contention(subject, True) != 0


def is_exclusive_in_merge(subject: Object | None) -> bool:
    cache = subject.to(PipelineCache) if subject else None
    return cache is not None and not cache.merges_safely


def is_stranger(child: Object | None, parent: Object) -> bool:
    """Whether an object descends neither directly nor through one other from its supposed parent."""
    above = child.parent if child else None
    return above is not None and above is not parent and above.parent is not parent


def adopt(handle_type: str, handle: int, parent: Tracked | None, allocator: int) -> None:
    if created := create(handle_type, handle, parent, False):
        created.custom_allocator = allocator != 0
        if handle_type in ("VkInstance", "VkDevice"):
            own_domain(created)


def disturb(doomed: Object | None) -> None:
    if doomed:
        doomed.disturb()


# Commands


def _about_missing(providers: tuple[str, ...]) -> str:
    """Some loaders hand out the debugging commands regardless, and programs take that to mean that they are enabled."""
    message = f"this command {_needs(providers)}"
    return warning(message) if providers == ("VK_EXT_debug_utils",) else message


def provided() -> Findings:
    if not fact(capabilities.FIRST_ENTRY_SLOT + entry()):
        yield "PY-missing-extension", _about_missing(capabilities.ENTRY_PROVIDERS[entry()])


def pool_is_free() -> Findings:
    pool = current.command_buffer.pool
    if contention(pool, True):
        yield WRITE_CONFLICT, f"another thread is in a call on {pool} or one of its command buffers"


def resumes(address: int) -> bool:
    """An unreadable VkRenderingInfo has a finding of its own."""
    if not readable(address, RENDERING_INFO_SIZE):
        return True
    return array_at(vk.VkRenderingInfo, address, 1, "")[0].raw.flags & vk.VK_RENDERING_RESUMING_BIT != 0


def scope_of_generated(address: int) -> int:
    """The registry's "inside" is older than the dispatch token, which belongs outside a render pass instance."""
    if not readable(address, GENERATED_INFO_SIZE):
        return ANYWHERE
    point = array_at(vk.VkGeneratedCommandsInfoNV, address, 1, "")[0].raw.pipelineBindPoint
    return ANYWHERE if point == vk.VK_PIPELINE_BIND_POINT_COMPUTE else INSIDE


def may_record(
    queues: int, primary: bool, secondary: bool, render_pass: int, video: int, suspendable: bool
) -> Findings:
    commands = current.command_buffer
    if not commands.pool.capabilities & queues:
        needed = named("VkQueueFlags", queues)
        yield "commandBuffer-cmdpool", f"{commands.pool} is for queue family {commands.pool.family}, without {needed}"
    if not (primary if commands.primary else secondary):
        yield "bufferlevel", f"{commands} must be a {'primary' if primary else 'secondary'} command buffer"
    if commands.state != RECORDING:
        yield "commandBuffer-recording", f"{commands} is not recording: its state is {STATE_NAMES[commands.state]}"
        return
    recording = commands.recording
    if recording.is_suspect and has_become_invalid(commands):
        yield "commandBuffer-recording", f"{commands} {about_state(commands)}"
    if render_pass == INSIDE and not recording.in_render_pass:
        yield "renderpass", f"{commands} is not inside a render pass instance"
    if render_pass == OUTSIDE and recording.in_render_pass:
        yield "renderpass", f"{commands} is inside a render pass instance"
    if video == INSIDE and not recording.in_video_coding:
        yield "videocoding", f"{commands} is not inside a video coding scope"
    if video == OUTSIDE and recording.in_video_coding:
        yield "videocoding", f"{commands} is inside a video coding scope"
    if not suspendable and recording.suspended:
        yield "suspended", f"{commands} has a suspended render pass instance, which must be resumed first"


# Structure types and pNext chains


def header(head: vk.VkBaseInStructure, stype: int, role: int) -> Findings:
    """Check the sType of a structure that is not itself chained, and every structure in its chain."""
    if head.sType != stype:
        yield "sType-sType", f"{show(head).sType} must be {named('VkStructureType', stype)}"
    address = head.raw.pNext
    if address:
        yield from links(head, address, stype, role)


def links(head: vk.VkBaseInStructure, address: int, stype: int, role: int) -> Findings:
    guarantees = HEADS.get(stype, 0)
    broken = "pNext-pNext" if guarantees & STRICT else "PY-pNext-chain"
    addresses: set[int] = set()
    types: set[int] = set()
    for position in range(MAX_CHAIN_LENGTH):
        if address in addresses:
            yield broken, f"{_link(head, position, address)} leads back into the chain, which never ends"
            return
        if not readable(address, LINK_SIZE):
            yield broken, f"{_link(head, position, address)} does not point to readable memory. Is it uninitialised?"
            return
        link = array_at(vk.VkBaseInStructure, address, 1, "")[0]
        kind, size = link.sType, SIZES.get(link.sType, 0)
        if not size and kind not in FUTURE_STRUCTURE_TYPES:
            yield (
                broken,
                f"{_stray(head, position, address, kind)} has sType {kind}, which is undefined",
            )
            return
        if stype << 32 | kind in EXTENSIONS_OF:
            if not (writable(address, size) if role & OUTPUT else readable(address, size)):
                access = "writable" if role & OUTPUT else "readable"
                yield (
                    broken,
                    f"{_link(head, position, address)} points to {_kind(kind)} that is not all in {access} memory",
                )
                return
            if kind in types and kind not in REPEATABLE and guarantees & UNIQUE:
                yield "sType-unique", f"the chain of {show(head).pNext!s} has {_kind(kind)} more than once"
            yield from inspect_link(head, address, kind, role)
        elif size and (guarantees & STRICT or kind == FORGOTTEN):
            yield (
                broken,
                _about_stranger(_stray(head, position, address, kind), stype, kind),
            )
        addresses.add(address)
        types.add(kind & 0xFFFFFFFF)
        address = link.raw.pNext
        if not address:
            return
    yield (
        "PY-limit",
        f"the chain of {show(head).pNext!s} has more than {MAX_CHAIN_LENGTH} structures; the rest is unchecked",
    )


def _link(head: View, position: int, address: int) -> str:
    steps = "->pNext" * position if position < 4 else f"->...({position} links)"
    path = head._path_of("pNext") + steps
    thread.call.shown = path, 0
    return f"{path} ({address:#x})"


def _stray(head: View, position: int, address: int, kind: int) -> str:
    """As `_link`, for one that may be another structure than its sType says. The layer then looks into that."""
    description = _link(head, position, address)
    thread.call.strays.append((description.rpartition(" (")[0], address, kind))
    return description


def _about_stranger(link: str, head_type: int, kind: int) -> str:
    creates = any(word in named("VkStructureType", head_type) for word in ("_CREATE_INFO", "_ALLOCATE_INFO"))
    message = f"{link} points to {_kind(kind)}, which is not allowed in this chain"
    return tolerated("pNext", message, harmless=creates and kind in DEBUG_ANNOTATIONS)


def _kind(stype: int) -> str:
    return f"a {named('VkStructureType', stype)}"
