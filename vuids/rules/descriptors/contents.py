"""The descriptors that work uses: written, alive, in their layout, and fit for the shader.

Whether a set fits some shaders depends on nothing that a recording changes, so the set keeps that verdict. It is one
word, which threads may overwrite for each other without harm.
"""

from ... import Findings, checks, current, features, named, vk
from ...api.caching import may_use_cache, note
from ...api.containers import List
from ...knowledge.bound import bit, is_certain
from ...knowledge.descriptor_kinds import MUTABLE, SAMPLER, SAMPLERS, TYPES, serves_as
from ...knowledge.digests import mixed
from ...knowledge.work import Dispatch, GraphDispatch
from ...models.bound_sets import contents_of
from ...models.descriptor_keys import Keys, keys_of, needs_judging
from ...models.image_layouts import is_in
from ...models.spirv.wording import in_shader
from ...models.used_descriptors import (
    Rays,
    Used,
    binding_of,
    count_of,
    is_usable,
    layout_use,
    point_of,
    program_at,
    sampler_in,
    shaders_with_layouts,
    slots_at,
    used_at,
    used_descriptors,
    view_in,
    where,
)
from ...state import Buffer, BufferView, Image, ImageView, Object, Shader
from ...state.bound import Program
from ...state.bound_sets import PUSHED, BoundSet
from ...state.descriptors import NULL, UNWRITTEN, WRITTEN
from ...state.shaders import ACCESSED, AS_MATRIX, UNKNOWN, ShaderDescriptor
from .accesses import is_in_bound_tiles, suits_access
from .sampling import samplings

INVALID = "None-08114"


def _is_written(used: Used) -> Findings:
    descriptor, wanted = used.descriptor, used.variable.type
    if descriptor.state == UNWRITTEN and used.slot.state == PUSHED:
        if is_certain(current.command_buffer.recording.bound):
            yield INVALID, f"{where(used)} has not been pushed since its set was last disturbed or begun"
    elif descriptor.state == UNWRITTEN and not (used.binding.immutable and wanted == SAMPLER):
        yield INVALID, f"{where(used)} has never been written by vkUpdateDescriptorSets"
    elif descriptor.state in (WRITTEN, NULL) and used.binding.type == MUTABLE and wanted != UNKNOWN:
        active = TYPES[descriptor.type_number]
        if not serves_as(active, wanted) and not used.variable.is_aliased:
            yield (
                INVALID,
                f"{where(used)} holds a {named('VkDescriptorType', active)}, "
                f"but is used as a {named('VkDescriptorType', wanted)}",
            )


def _has_lost_memory(held: Object) -> bool:
    under = held.basis if held.to(ImageView) or held.to(BufferView) else held
    if under and (buffer := under.to(Buffer)):
        return buffer.was_bound and not buffer.is_backed
    image = under.to(Image) if under else None
    return image is not None and image.was_bound and not image.disjoint and not image.is_backed


def _is_alive(used: Used) -> Findings:
    resource = used.descriptor.resource
    if used.variable.type in SAMPLERS and used.descriptor.detail and not sampler_in(used):
        yield INVALID, f"{where(used)} holds a sampler that has been destroyed"
    if used.variable.type == SAMPLER:
        return
    if not resource:
        yield INVALID, f"{where(used)} holds a resource or view that has been destroyed"
    elif not resource.basis and (resource.to(ImageView) or resource.to(BufferView)):
        yield INVALID, f"{where(used)} holds {resource}, whose resource has been destroyed"
    elif _has_lost_memory(resource):
        yield INVALID, f"{where(used)} holds {resource}, whose memory has been freed"


def _is_filled(shader: Shader, variable: ShaderDescriptor, slots: List[BoundSet]) -> Findings:
    """A computed index uses all of an array. Its last element stands for the others, so its length costs nothing."""
    if UNKNOWN not in variable.elements or variable.count in (0, UNKNOWN) or variable.count - 1 in variable.elements:
        return
    for used in used_at(shader, variable, variable.count - 1, slots):
        if used.descriptor.state == UNWRITTEN:
            yield from _is_written(used)


def _indices_fit(program: Program, slots: List[BoundSet], numbers: int) -> Findings:
    for shader, _ in shaders_with_layouts(program):
        for variable in shader.descriptors.values():
            if not variable.is_array or not numbers & bit(variable.set) or not (binding := binding_of(slots, variable)):
                continue
            yield from _is_filled(shader, variable, slots)
            count = count_of(slots[variable.set], binding)
            for element in variable.elements:
                if element != UNKNOWN and element >= count:
                    yield (
                        "None-10068",
                        f"{in_shader(shader, variable.variable)} is indexed with {element}, but binding "
                        f"{variable.binding} of set {variable.set} has {count} descriptors",
                    )


def _verdict(shaders: int, slot: BoundSet, number: int) -> int:
    contents = contents_of(slot)
    version = contents.version if contents else 0
    return mixed(mixed(shaders, version), number << 1 | current.command_buffer.protected) | 1


def without_verdict(keys: Keys, slots: List[BoundSet]) -> int:
    """Those of the fresh sets that are not known to fit these shaders."""
    numbers = keys.fresh
    for number in range(numbers.bit_length() if may_use_cache() else 0):
        contents = contents_of(slots[number])
        if contents and contents.verdict == _verdict(keys.shaders, slots[number], number):
            numbers &= ~bit(number)
    return numbers


def _keep_verdicts(shaders: int, slots: List[BoundSet], numbers: int) -> None:
    for number in range(numbers.bit_length() if may_use_cache() else 0):
        if numbers & bit(number) and (contents := contents_of(slots[number])):
            contents.verdict = _verdict(shaders, slots[number], number)


def is_fit(program: Program, used: Used, unproven: int) -> Findings:
    yield from _is_written(used)
    if used.uses & AS_MATRIX and used.descriptor.state == NULL:
        yield (
            "VUID-RuntimeSpirv-OpCooperativeMatrix-12379",
            f"{where(used)} is null, but a cooperative matrix is loaded from it or stored to it",
        )
    if not is_usable(used):
        return
    yield from _is_alive(used)
    if not used.uses & ACCESSED or used.variable.is_aliased:
        return
    if unproven & bit(used.variable.set):
        yield from suits_access(program, used)
    if features.tileMemoryHeap:
        yield from is_in_bound_tiles(used)
    if view := view_in(used):
        yield from is_in(layout_use(used, view))


def fit_together(program: Program, slots: List[BoundSet], keys: Keys, unproven: int) -> Findings:
    """What is left once `is_fit` has seen each descriptor of the fresh sets."""
    if unproven:
        yield from _indices_fit(program, slots, unproven)
        yield from samplings(program, slots, unproven, False)
        _keep_verdicts(keys.shaders, slots, unproven)
    if keys.numbers & (keys.numbers - 1):
        yield from samplings(program, slots, keys.numbers, True)


def _judge(program: Program, slots: List[BoundSet], keys: Keys) -> Findings:
    unproven = without_verdict(keys, slots)
    for used in used_descriptors(program, slots, keys.fresh):
        yield from is_fit(program, used, unproven)
    yield from fit_together(program, slots, keys, unproven)


@checks
def descriptors(call: Dispatch | GraphDispatch | Rays | vk.vkCmdSubpassShadingHUAWEI) -> Findings:
    """For work that may draw, attachments.py does the same and more."""
    if program := program_at(point_of(call)):
        slots = slots_at(point_of(call))
        keys = keys_of(program, slots)
        note(call, 1)
        if needs_judging(keys):
            yield from _judge(program, slots, keys)
