"""Render passes, framebuffers, and the render pass instance that a command buffer is in."""

from __future__ import annotations

from ..api.containers import List
from ..api.records import Row, Signed
from .objects import Object


class Attachment(Row):
    """One slot of a subpass, or of dynamic rendering."""

    used: bool
    format: int
    samples: int
    layout: int  # undefined where it is inherited by dynamic rendering
    index: int  # into the framebuffer
    view: Object | None  # known only inside an instance, and not always in an inherited one


class Dependency(Row):
    flags: int
    source_stages: int
    destination_stages: int
    source_accesses: int
    destination_accesses: int


class Subpass(Row):
    """Dynamic rendering is described as one, with no inputs, resolves or dependencies."""

    view_mask: int
    colors: List[Attachment]
    resolves: List[Attachment]  # one for each colour attachment, or none
    inputs: List[Attachment]
    depth: Attachment  # in a render pass object both are its depth/stencil attachment, whatever the format
    stencil: Attachment
    self_dependencies: List[Dependency]


class Signature(Row):
    """Digests of what compatible render passes have in common. It outlives the render pass."""

    subpass_count: int
    attachments: int
    view_masks: int
    dependencies: int

    def matches(self, other: Signature) -> bool:
        return (
            self.subpass_count == other.subpass_count
            and self.attachments == other.attachments
            and self.view_masks == other.view_masks
            and self.dependencies == other.dependencies
        )

    def difference(self, other: Signature) -> str:
        if self.subpass_count != other.subpass_count:
            return f"one has {self.subpass_count} subpasses and the other {other.subpass_count}"
        if self.attachments != other.attachments:
            return "their attachments differ in number, format or sample count"
        return "their view masks differ" if self.view_masks != other.view_masks else "their dependencies differ"


class RenderPass(Object, handle="VkRenderPass"):
    subpasses: List[Subpass]
    signature: Signature


class Framebuffer(Object, handle="VkFramebuffer"):
    signature: Signature
    layers: int
    views: List[Object | None]  # empty if it is imageless


class Remapping(Row):
    """How dynamic rendering maps attachments to shader locations and input indices. An empty list is the identity."""

    locations: List[int]
    input_indices: List[int]
    depth_input: int  # the index plus one, or 0 for none
    stencil_input: int


class Rendering(Row):
    """A render pass instance. It means something only while `Recording.in_render_pass`."""

    dynamic: bool
    inherited: bool  # by a secondary command buffer, which does not learn the render area
    render_pass: RenderPass | None
    framebuffer: Framebuffer | None
    signature: Signature
    views: List[Object | None]  # the framebuffer's, where they are known
    subpass_index: int
    subpass: Subpass
    contents: int  # VkSubpassContents of the current subpass
    flags: int  # VkRenderingFlags
    has_area: bool  # false if it is inherited, or given for each device of a group
    x: Signed
    y: Signed
    width: int
    height: int
    layers: int  # 0 if unknown; multiview ignores it
    device_mask: int
    remapping: Remapping
    custom_resolve_begun: bool
    external_resolve: bool  # dynamic rendering resolves to an external format
    multisampled_to_single: bool  # it rasterizes with more samples than its attachments have
