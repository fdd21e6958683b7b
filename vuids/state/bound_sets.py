"""The descriptor sets and push constants of a command buffer."""

from __future__ import annotations

from ..api.containers import List, Set
from ..api.records import U8, U32, Row
from .descriptors import Contents, DescriptorSet
from .objects import Object
from .pipelines import Pipeline
from .resources import ImageView

# What stands at a set number. ANYTHING was bound in a way that is not followed.
UNBOUND, BOUND, PUSHED, IN_BUFFER, DISTURBED, ANYTHING = range(6)


class UsedImage(Row):
    view: ImageView | None
    layout: U32


class BoundSet(Row):
    set: DescriptorSet | None  # if it is BOUND
    pushed: Contents  # if it is PUSHED
    offsets: List[int]  # the dynamic ones, in the order of `Definition.dynamic`
    compatibility: int  # of the layout that it was bound with; 0 if unknown
    site: int  # of the command that bound or disturbed it
    key: int  # for the work that is being recorded: see models/descriptor_keys.py
    proof: int  # the same without the moment
    noted: int  # the `key` under which work last used it
    proven: int  # the `proof` under which `images` were listed
    images: List[UsedImage]
    memories: int  # some bit for the memory of each buffer that was listed with them
    definition: U32  # the one that this layout has for it
    layout_flags: U32
    layout_stages: U32  # of all bindings of this layout
    state: U8


class PushedConstants(Row):
    """What was pushed for some stages with layouts of the same ranges."""

    ranges: int  # a key of those ranges
    words: int  # a bit for each 4 bytes that still have their value
    stages: U32
    layout_flags: U32


class LastKeys(Row):
    """What `keys_of` in models/descriptor_keys.py gave last."""

    pipeline: Pipeline | None  # for which `shaders` and `numbers` hold; None once a set is bound
    shaders: int
    numbers: int
    changed: int
    fresh: int


class Descriptors(Row):
    last: LastKeys
    graphics: List[BoundSet]
    compute: List[BoundSet]
    ray_tracing: List[BoundSet]
    subpass_shading: List[BoundSet]
    execution_graph: List[BoundSet]
    data_graph: List[BoundSet]
    noted: Set[int]  # the keys of the uses whose objects and layouts the recording has taken note of
    constants: List[PushedConstants]
    constants_unknown: bool
    data_words: int  # a bit for each 4 bytes that vkCmdPushDataEXT has set
    tile_memory: Object | None
    upheavals: int  # counts the changes of that, and of the indices of input attachments
