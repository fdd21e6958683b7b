"""The images that work accesses in per-tile execution."""

from collections.abc import Iterator

from ... import Findings, checks, current, vk
from ...api.containers import List
from ...generated.spirv import StorageClass
from ...knowledge.attachments import surely_overlaps
from ...knowledge.bind_points import COMPUTE
from ...knowledge.formats import DEPTH, STENCIL
from ...knowledge.work import Dispatch, GraphDispatch, TileableDispatch
from ...models.used_descriptors import (
    Used,
    is_usable,
    point_of,
    program_at,
    sets_in_use,
    slots_at,
    used_descriptors,
    view_in,
    where,
)
from ...state import ImageView
from ...state.bound import Program
from ...state.bound_sets import BoundSet
from ...state.shaders import ACCESSED, WRITTEN


def accessed(program: Program, slots: List[BoundSet]) -> Iterator[Used]:
    _, numbers = sets_in_use(program, slots)
    for used in used_descriptors(program, slots, numbers):
        if used.uses & ACCESSED and is_usable(used) and not used.variable.is_aliased:
            yield used


def avoids_feedback_layout(program: Program, slots: List[BoundSet]) -> Findings:
    for used in accessed(program, slots):
        view = view_in(used)
        if view and used.descriptor.extent == vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT:
            yield (
                "None-10679",
                f"{where(used)} holds {view} in VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT, in which "
                "per-tile execution cannot access it",
            )


def _layouts(point: int) -> Findings:
    if current.command_buffer.recording.in_per_tile_execution and (program := program_at(point)):
        yield from avoids_feedback_layout(program, slots_at(point))


@checks
def layouts_in_tiles(call: Dispatch | GraphDispatch | vk.vkCmdSubpassShadingHUAWEI) -> Findings:
    """That of draws is a part of the rule in attachments.py."""
    yield from _layouts(point_of(call))


def is_tile_attachment(used: Used) -> bool:
    return used.shader.spirv.variables[used.variable.variable] == StorageClass.TileAttachmentQCOM


def _has_no_other_way(program: Program, tile: Used, attached: ImageView) -> Findings:
    for used in accessed(program, slots_at(COMPUTE)):
        view = view_in(used)
        if not view or is_tile_attachment(used) or not surely_overlaps(view, attached, attached.aspects):
            continue
        if used.uses & WRITTEN:
            yield "None-10675", f"{where(used)} lets the shader write to {view}, part of the tile attachment {attached}"
        elif tile.uses & WRITTEN:
            yield "None-10676", f"{where(used)} reads {view}, part of the tile attachment {attached} that is written"


@checks
def tile_attachments(call: TileableDispatch) -> Findings:
    if not call.commandBuffer.recording.in_per_tile_execution or not (program := program_at(COMPUTE)):
        return
    for tile in accessed(program, slots_at(COMPUTE)):
        attached = view_in(tile)
        if not attached or not is_tile_attachment(tile):
            continue
        if program.has_pipeline and tile.uses & WRITTEN and attached.aspects & (DEPTH | STENCIL):
            yield "aspectMask-10673", f"{where(tile)} lets the shader write to {attached}, a view of depth or stencil"
        yield from _has_no_other_way(program, tile, attached)
