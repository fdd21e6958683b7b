"""Render passes, framebuffers, and the render pass instance that a command buffer is in."""

from __future__ import annotations

from collections.abc import Iterator

from ..api.containers import List
from ..api.records import U32, Row, Signed
from .objects import Object

# How subpasses use an attachment.
AS_COLOR, AS_RESOLVE, AS_INPUT, AS_DEPTH_STENCIL = 1, 2, 4, 8
AS_DEPTH_STENCIL_RESOLVE, AS_SHADING_RATE, AS_DENSITY_MAP, AS_PRESERVED = 16, 32, 64, 128
AS_OUTPUT = AS_COLOR | AS_RESOLVE | AS_DEPTH_STENCIL | AS_DEPTH_STENCIL_RESOLVE


class Description(Row):
    """An attachment of a render pass object, and what its subpasses do with it."""

    flags: int
    format: int
    external_format: int
    samples: int
    load_op: int
    store_op: int
    stencil_load_op: int
    stencil_store_op: int
    initial_layout: int
    final_layout: int
    stencil_initial_layout: int  # the same as `initial_layout`, unless it has its own
    stencil_final_layout: int
    roles: int  # `AS_COLOR` and its kin
    first_subpass: int  # VK_SUBPASS_EXTERNAL if none uses it; preserving is no use
    last_subpass: int
    view_mask: int  # of all the subpasses that use it
    texel_width: int  # the largest with which it gives shading rates
    texel_height: int
    rasterization_samples: int  # a mask of those with which it is rendered to although it has one sample
    layout_needs: int  # see rules.render_passes.attachment_usage


class Attachment(Row):
    """One slot of a subpass, or of dynamic rendering. The other fields are zero unless it is `used`."""

    used: bool
    allows_feedback: bool  # by VkRenderingAttachmentFlagsInfoKHR
    format: U32
    samples: U32
    layout: U32  # undefined where it is inherited by dynamic rendering; in a stencil slot, that of the stencil aspect
    stencil_layout: U32  # the same as `layout`, unless the reference has its own
    aspects: U32  # those that an input reads, the one of a depth or stencil slot if the format has it, or all
    load_op: U32  # VK_ATTACHMENT_LOAD_OP_NONE if an earlier subpass has used the attachment
    store_op: U32  # VK_ATTACHMENT_STORE_OP_NONE if a later one will
    resolve_mode: U32  # of a resolve slot; none for the colours of a render pass object
    index: U32  # into the framebuffer
    view: Object | None  # known only inside an instance, and not always in an inherited one


class Dependency(Row):
    source: int  # a subpass, or VK_SUBPASS_EXTERNAL
    destination: int
    flags: int
    view_offset: Signed
    source_stages: int  # from VkMemoryBarrier2, where one is chained
    destination_stages: int
    source_accesses: int
    destination_accesses: int


class Subpass(Row):
    """Dynamic rendering is described as one, with no inputs or dependencies."""

    colors: List[Attachment]
    resolves: List[Attachment]  # one for each colour attachment, or none
    inputs: List[Attachment]
    self_dependencies: List[Dependency]
    flags: int
    bind_point: int
    digest: int  # of what draws ask of it and of its render pass object, or 0: see rules.draws.situations
    view_mask: int
    rasterization_samples: int  # 0 unless it renders multisampled to single-sampled
    depth: Attachment  # in a render pass object both are its depth/stencil attachment, whatever the format
    stencil: Attachment
    depth_resolve: Attachment  # in a render pass object both are used if either is, though one's mode may be none
    stencil_resolve: Attachment
    shading_rate: Attachment
    density_map: Attachment

    def slots(self) -> Iterator[Attachment]:
        """All of them, used or not."""
        yield from self.colors
        yield from self.resolves
        yield from self.inputs
        yield self.depth
        yield self.stencil
        yield self.depth_resolve
        yield self.stencil_resolve
        yield self.shading_rate
        yield self.density_map


class TileShading(Row):
    flags: int  # VkTileShadingRenderPassFlagsQCOM
    apron_width: int
    apron_height: int


class Signature(Row):
    """Digests of what compatible render passes have in common. It outlives the render pass."""

    subpass_count: int
    attachments: int
    view_masks: int
    dependencies: int
    options: int

    def matches(self, other: Signature) -> bool:
        return (
            self.subpass_count == other.subpass_count
            and self.attachments == other.attachments
            and self.view_masks == other.view_masks
            and self.dependencies == other.dependencies
            and self.options == other.options
        )

    def difference(self, other: Signature) -> str:
        if self.subpass_count != other.subpass_count:
            return f"one has {self.subpass_count} subpasses and the other {other.subpass_count}"
        if self.attachments != other.attachments:
            return "their attachments differ in number, format or sample count"
        if self.view_masks != other.view_masks:
            return "their view masks differ"
        if self.dependencies != other.dependencies:
            return "their dependencies differ"
        return "their flags, or those of a subpass, differ"


class RenderPass(Object, handle="VkRenderPass"):
    """It may be destroyed before what was made from it, so copy a `Subpass` or the `Signature` to keep it."""

    flags: int
    second_form: bool  # it was created by vkCreateRenderPass2
    attachments: List[Description]
    subpasses: List[Subpass]
    dependencies: List[Dependency]  # those that were given, without the implicit external ones
    signature: Signature
    view_mask: int  # of all subpasses
    source_stages: int  # of all dependencies
    destination_stages: int
    clear_values: int  # how many a beginning must give
    tile_shading: TileShading


class Placeholder(Row):
    """What an imageless framebuffer expects of one view."""

    flags: int
    usage: int
    width: int
    height: int
    layers: int
    formats: List[int]


class Framebuffer(Object, handle="VkFramebuffer"):
    signature: Signature
    width: int
    height: int
    layers: int
    imageless: bool
    views: List[Object | None]  # empty if it is imageless
    placeholders: List[Placeholder]
    knew_views: bool  # each was found at creation, so one that is None has been destroyed since
    aliased: bool  # two of its views share memory
    suits: RenderPass | None  # the last one whose layouts its images were found to allow


class Remapping(Row):
    """How dynamic rendering maps attachments to shader locations and input indices. An empty list is the identity."""

    locations: List[int]
    input_indices: List[int]
    depth_input: int  # the index plus one, or 0 for none
    stencil_input: int


class Rendering(Row):
    """A render pass instance. It means something only while `Recording.in_render_pass`."""

    views: List[Object | None]  # the framebuffer's, where they are known
    subpass: Subpass
    dynamic: bool
    inherited: bool  # by a secondary command buffer, which does not learn the render area
    render_pass: RenderPass | None
    framebuffer: Framebuffer | None
    signature: Signature
    subpass_index: int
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
    tile_shading: TileShading
    transform: int  # 0 unless VK_QCOM_render_pass_transform gives one
    stripes: int
    external_format: int  # that which dynamic rendering resolves to
    inherited_samples: int  # VkCommandBufferInheritanceRenderingInfo::rasterizationSamples
    inherits_custom_resolve: bool  # the resolve slots then have the formats that it was begun with


class Instances(Row):
    """What a recording keeps of its render pass instances once they have ended."""

    stripes: int  # of all that were not resumed, in secondaries too
    density_offsets: int  # a digest of those with which the last one was suspended, or 0
