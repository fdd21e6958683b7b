"""Shader code, wherever it is given: in a module, chained to a stage, or for a shader object."""

from ... import Findings, checks, extensions, features, limits, show, vk, warning
from ...api.inspection import separately
from ...api.views import number_at
from ...generated.layouts import STRUCTURE_OF_TYPE
from ...generated.spirv import (
    CAPABILITY_REQUIREMENTS,
    EXTENSION_REQUIREMENTS,
    KNOWN_EXTENSIONS,
    MAGIC,
    Capability,
    Op,
    Requirement,
)
from ...knowledge.chains import each_link
from ...knowledge.identifiers import VALIDATOR_SAYS
from ...models.spirv.index import HEADER_WORDS, instructions, key_of_name, key_of_text
from ...models.spirv.stages import spirv_at
from ...models.spirv.validity import complaint_about, novelty, verdict_on
from ...models.spirv.wording import name_in, text_at
from ...state.shaders import INVALID, NEWER, Spirv

Code = vk.VkShaderModuleCreateInfo | vk.VkShaderCreateInfoEXT

_MODULE_LINKS = (
    vk.VK_STRUCTURE_TYPE_SHADER_MODULE_VALIDATION_CACHE_CREATE_INFO_EXT,
    vk.VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
)
_EXTENSION_REQUIREMENTS = {key_of_name(name): ways for name, ways in EXTENSION_REQUIREMENTS.items()}
_FOREIGN_EXTENSIONS = frozenset(key_of_name(name) for name in KNOWN_EXTENSIONS if name not in EXTENSION_REQUIREMENTS)
# The registry lists the capability of this one, but not the extension that declares it.
_FOREIGN_EXTENSIONS -= {key_of_name("SPV_AMDX_shader_enqueue")}


@checks
def module_holds_spirv(info: vk.VkShaderModuleCreateInfo) -> Findings:
    if not info.codeSize:
        yield "codeSize-01085", f"{show(info).codeSize} must be greater than 0"
    elif info.codeSize >= 4 and number_at(info.raw.pCode, "I") == MAGIC:
        yield from _code(info)
    elif not extensions.VK_NV_glsl_shader:
        yield "pCode-07912", f"{show(info).pCode} {_about_start(info)}, and VK_NV_glsl_shader is not enabled"


@checks
def shader_object_holds_spirv(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if info.codeType != vk.VK_SHADER_CODE_TYPE_SPIRV_EXT or not info.codeSize:
        return
    if info.codeSize >= 4 and number_at(info.raw.pCode, "I") == MAGIC:
        yield from _code(info)
    else:
        yield "pCode-08736", f"{show(info).pCode} {_about_start(info)}"


@checks
def module_chain(call: vk.vkCreateShaderModule) -> Findings:
    """As a link of a stage's chain, the same structure may be followed by much else."""
    info = call.pCreateInfo
    for stype, _ in each_link(info):
        if stype not in _MODULE_LINKS and stype in STRUCTURE_OF_TYPE:
            yield (
                "pCreateInfo-06904",
                f"{show(info).pNext} holds a {STRUCTURE_OF_TYPE[stype]}, which a module does not take",
            )
            return


def _about_start(info: Code) -> str:
    start = f"starts with {number_at(info.raw.pCode, 'I'):#010x}" if info.codeSize >= 4 else "ends at once"
    return f"{start}, without SPIR-V's magic number {MAGIC:#010x}"


def _code(info: Code) -> Findings:
    if info.codeSize % 4:
        yield "codeSize-08735", f"{show(info).codeSize} is not a multiple of 4"
    elif not (module := spirv_at(info.raw.pCode, info.codeSize)):
        yield "pCode-08736", f"{show(info).codeSize} is less than the {4 * HEADER_WORDS} bytes of a SPIR-V header"
    elif place := module.malformed_at:
        yield (
            "pCode-08737",
            f"{show(info).pCode} has an instruction of {module.length(place)} words at word {place} of "
            f"{module.words.count}. Is {show(info).codeSize} the whole size, in bytes?",
        )
    else:
        yield from _declarations(info, module)


def _declarations(info: Code, module: Spirv) -> Findings:
    """The validator would object to what Vulkan does not support as well, in vaguer words."""
    is_supported = Capability.Shader in module.capabilities
    if not is_supported:
        yield "pCode-08738", f"{show(info).pCode} does not declare the capability Shader"
    # A newer extension may have given a capability's number another name, and other requirements.
    if not novelty(module):
        for place in instructions(module, Op.Capability):
            is_supported &= module.operand(place, 1) in CAPABILITY_REQUIREMENTS
            yield from separately(_capability(info, module.operand(place, 1)))
    for place in instructions(module, Op.Extension):
        is_supported &= key_of_text(module, place, 1) not in _FOREIGN_EXTENSIONS
        yield from _extension(info, module, place)
    if is_supported:
        yield from _validity(info, module)


def _capability(info: Code, capability: int) -> Findings:
    if capability not in CAPABILITY_REQUIREMENTS:
        yield (
            "pCode-08739",
            f"{show(info).pCode} declares the capability {name_in(Capability, capability)}, "
            "which Vulkan does not support",
        )
    elif not any(_is_met(way) for way in CAPABILITY_REQUIREMENTS[capability]):
        yield (
            "pCode-08740",
            f"{show(info).pCode} declares the capability {name_in(Capability, capability)}, "
            f"which needs {_either(CAPABILITY_REQUIREMENTS[capability])}",
        )


def _extension(info: Code, module: Spirv, place: int) -> Findings:
    key = key_of_text(module, place, 1)
    if key in _FOREIGN_EXTENSIONS:
        yield "pCode-08741", f"{show(info).pCode} declares {text_at(module, place, 1)}, which Vulkan does not support"
    elif key in _EXTENSION_REQUIREMENTS and not any(_is_met(way) for way in _EXTENSION_REQUIREMENTS[key]):
        yield (
            "pCode-08742",
            f"{show(info).pCode} declares {text_at(module, place, 1)}, "
            f"which needs {_either(_EXTENSION_REQUIREMENTS[key])}",
        )


def _is_met(way: Requirement) -> bool:
    if way.feature:
        return bool(getattr(features, way.feature))
    return getattr(extensions, way.extension) and (not way.limit or getattr(limits, way.limit) & way.bits != 0)


def _either(ways: tuple[Requirement, ...]) -> str:
    def worded(way: Requirement) -> str:
        if way.limit:
            return f"{way.bits_name} in {way.limit} with {way.extension}"
        return f"the {way.feature} feature" if way.feature else way.extension

    return " or ".join(map(worded, ways))


def _validity(info: Code, module: Spirv) -> Findings:
    if verdict_on(module) == INVALID:
        yield _objection(info, module)
    elif verdict_on(module) == NEWER:
        yield (
            "PY-shader-not-validated",
            warning(f"{show(info).pCode} was not validated: SPIRV-Tools does not know {_novelty(module)}"),
        )


def _objection(info: Code, module: Spirv) -> tuple[str, str]:
    """Yielding this leaves the call to Python. A guard would take any two objections at one site for a repeat."""
    return "pCode-08737", f"{show(info).pCode} is not valid for this device. {VALIDATOR_SAYS}{complaint_about(module)}"


def _novelty(module: Spirv) -> str:
    place = novelty(module)
    if place < HEADER_WORDS:
        return f"SPIR-V {module.word(1) >> 16}.{module.word(1) >> 8 & 0xFF}"
    return (
        text_at(module, place, 1)
        if module.opcode(place) == Op.Extension
        else f"the capability {module.operand(place, 1)}"
    )
