"""What is known of shader code. vuids/models/spirv/ fills it in, and docs/shaders.md shows how to ask.

A `Spirv` and its `Shader`s are the layer's own objects. They are found by content, so that equal code is read once,
and they live as long as any module, pipeline or shader object that was made from them.

A *place* is the position of an instruction's first word. 0 is no place, and no id.
"""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import U8, U32, Row
from ..api.shader_code import Counter
from .objects import Object

UNKNOWN = 2**64 - 1  # a number that is only known on the device, or not at all

# What SPIRV-Tools has said. NEWER: it objects, but the module declares something that it does not know.
UNASKED, VALID, INVALID, NO_VALIDATOR, NEWER = range(5)

# What a shader does with a variable, as bits. Every mention is USED; an atomic is also READ, WRITTEN or both.
USED, READ, WRITTEN, ATOMIC, QUERIED, FETCHED, SAMPLED, GATHERED = (1 << bit for bit in range(8))
DREF, IMPLICIT_LOD, PROJECTED, BIASED, OFFSET, SPARSE, EXTENDED = (1 << bit for bit in range(8, 15))
# The operations of VK_QCOM_image_processing, which are READ too. MATCHED_AREA: in a window or a gather.
WEIGHTED, AS_WEIGHTS, BOX_FILTERED, MATCHED_SSD, MATCHED_SAD, MATCHED_AREA = (1 << bit for bit in range(15, 21))
PROCESSED = WEIGHTED | AS_WEIGHTS | BOX_FILTERED | MATCHED_SSD | MATCHED_SAD | MATCHED_AREA
AS_MATRIX = 1 << 21  # by a cooperative matrix instruction, before any branch or call
ACCESSED = READ | WRITTEN  # fetching, sampling and gathering are READ too. EXTENDED: with SignExtend or ZeroExtend

# The numeric types of scalars. 0 is none of them.
FLOAT, SINT, UINT = 1, 2, 3


class Words(Row):
    """32-bit words, laid out as in the application's memory."""

    pairs: List[int]
    count: int

    def at(self, position: int) -> int:
        """0 past the end, so that no garbage can end a rule."""
        if position >= self.count:
            return 0
        pair = self.pairs[position >> 1]
        return pair >> 32 if position & 1 else pair & 0xFFFFFFFF

    def append(self, word: int) -> None:
        if self.count & 1:
            self.pairs[self.count >> 1] |= (word & 0xFFFFFFFF) << 32
        else:
            self.pairs.append(word & 0xFFFFFFFF)
        self.count += 1


class ShaderDescriptor(Row):
    """A variable that needs a descriptor. Several may share a binding."""

    variable: int
    set: int
    binding: int
    type: int  # VkDescriptorType, UNKNOWN if none fits. Never a dynamic buffer, an inline block or a mutable one
    is_array: bool
    count: int  # 1 if it is no array, 0 if its length is left open, or UNKNOWN
    element_type: int  # the id of the block, image, sampler or the like
    place: int  # of the first use
    uses: int  # of all elements together
    elements: Map[int, int]  # the uses of each constant index, 0 if it is no array; UNKNOWN stands for all others
    is_aliased: bool  # the entry point uses another variable of its set and binding
    reach: int  # of a buffer: past the first byte of the last member that is accessed before any branch or call
    # Of an image or texel buffer:
    dim: int  # Dim
    multisampled: bool
    format: int  # the VkFormat that it is declared with, or VK_FORMAT_UNDEFINED
    numeric_type: int
    width: int  # of the sampled type, in bits
    written_components: int  # the fewest that an OpImageWrite gives, or 0
    input_attachment: int  # InputAttachmentIndex, or UNKNOWN


class Sampling(Row):
    """An image that is used with a sampler. Both are one variable for a combined image sampler."""

    image: int
    image_index: int  # 0 if it is no array, UNKNOWN if it is not constant
    sampler: int
    sampler_index: int
    uses: int
    place: int


class Matching(Row):
    """The samplers of the two images whose blocks an instruction matches. Indices are as in `Sampling`."""

    target: int
    target_index: int
    reference: int
    reference_index: int
    place: int


class PushedMember(Row):
    """A member of the push constant block."""

    offset: int
    size: int  # 0 if it cannot be told
    used: bool


class Varying(Row):
    """What one input or output takes of one location. Arrays, matrices, blocks and wide vectors give several."""

    variable: U32
    location: U32
    index: U32  # the Index decoration of a fragment output
    uses: U32  # of the whole variable; 0 if it is only declared
    component: U8
    components: U8  # how many from there on, of 32 bits each
    numeric_type: U8
    width: U8  # of a scalar, in bits
    vector_size: U8  # of the scalar or vector that it is, or is a part of
    patch: bool
    per_primitive: bool


class BuiltInVariable(Row):
    """A variable, or a member of a block."""

    variable: int
    type: int  # without the array that holds one for each vertex or primitive
    length: int  # if that is an array; else 0
    uses: int  # 0 if it is only declared
    place: int  # of the first use


class Usage(Row):
    uses: int
    place: int


class Spirv(Object, handle="Spirv"):
    """The code of a module, and an index of it."""

    words: Words
    readers: Counter  # the first indexes it
    indexed: bool
    malformed_at: int  # the place of an instruction of no length, or that runs past the end. The index stops there
    verdict: int
    capabilities: Set[int]  # those that are implied too
    places: Map[int, List[int]]  # of all instructions, by opcode
    definitions: Map[int, int]  # the place of each id
    decorations: Map[int, int]  # see `decoration`
    variables: Map[int, int]  # the storage class of each that is outside functions
    workgroup_size: int  # the id of the constant that is the built-in WorkgroupSize
    last_members: Map[int, int]  # of each structure with a layout, by offset

    def word(self, position: int) -> int:
        return self.words.at(position)

    def opcode(self, place: int) -> int:
        return self.words.at(place) & 0xFFFF if place else 0

    def length(self, place: int) -> int:
        """In words, with the first."""
        return self.words.at(place) >> 16 if place else 0

    def operand(self, place: int, number: int) -> int:
        """The word `number` of an instruction, whose opcode is word 0. It is 0 if there is none."""
        return self.words.at(place + number) if number < self.length(place) else 0

    def definition(self, identifier: int) -> int:
        return self.definitions.get(identifier, 0)


class Shader(Object, handle="Shader"):
    """An entry point after specialization, with what it statically uses. Branches that constants rule out are left."""

    spirv: Spirv
    readers: Counter  # the first to count itself reads it
    ready: bool
    suits_device: bool  # no rule about the device alone has objected, so those need not run again
    fed_by: int  # the handle of the last shader whose outputs were found to match its inputs
    suits_layout: Object | None  # the last pipeline layout that was found to provide all that it uses
    is_ordinary: bool  # a vertex or fragment shader whose capabilities and modes ask nothing of its pipeline
    stage: int  # VkShaderStageFlagBits
    model: int  # ExecutionModel
    entry_point: int  # the place of its OpEntryPoint
    verdict: int  # on the code as it is specialized
    constants: Map[int, int]  # the bits of each scalar specialization constant, by id; missing if unknown
    misfits: Map[int, int]  # map entries whose size or offset is wrong, by position, each with its constant's place
    modes: Map[int, int]  # the place of each execution mode; of the last, where one is given for several widths
    size_x: int  # of a workgroup; 0 if the stage has none, or UNKNOWN
    size_y: int
    size_z: int
    blocks: Set[int]  # the places of the labels that it reaches
    variables: Map[int, Usage]  # those outside functions that it uses, by id
    members: Map[int, Usage]  # of inputs, outputs and push constants: see `member_key`
    descriptors: Map[int, ShaderDescriptor]  # by variable
    bindings: Map[int, int]  # the first of those variables, by set and binding side by side
    used_sets: int  # a bit for each set number below 64
    samplings: Map[int, Sampling]  # the keys mean nothing
    matchings: List[Matching]
    push_variable: int  # 0 if it uses no push constants
    pushed: List[PushedMember]
    inputs: List[Varying]
    outputs: List[Varying]
    interface_is_partial: bool  # some inputs or outputs could not be laid out, so the absence of one proves nothing
    built_in_inputs: Map[int, BuiltInVariable]  # by BuiltIn
    built_in_outputs: Map[int, BuiltInVariable]


class ShaderModule(Object, handle="VkShaderModule"):
    spirv: Spirv | None  # None for GLSL
