"""Vertex bindings and attributes, as a pipeline or vkCmdSetVertexInputEXT describes them."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, limits, show, vk
from ...generated.formats import FORMATS
from ...knowledge.bound import bit
from ...knowledge.comparisons import at_most, below, needs
from ...knowledge.formats import support

Input = vk.VkPipelineVertexInputStateCreateInfo | vk.vkCmdSetVertexInputEXT
Binding = vk.VkVertexInputBindingDescription | vk.VkVertexInputBindingDescription2EXT
Attribute = vk.VkVertexInputAttributeDescription | vk.VkVertexInputAttributeDescription2EXT
Divisor = vk.VkVertexInputBindingDivisorDescription | vk.VkVertexInputBindingDescription2EXT


class Counts(NamedTuple):
    bindings: str
    attributes: str


COUNTS = {
    vk.VkPipelineVertexInputStateCreateInfo: Counts(
        bindings="vertexBindingDescriptionCount-00613", attributes="vertexAttributeDescriptionCount-00614"
    ),
    vk.vkCmdSetVertexInputEXT: Counts(
        bindings="vertexBindingDescriptionCount-04791", attributes="vertexAttributeDescriptionCount-04792"
    ),
}


class Numbering(NamedTuple):
    undescribed: str
    repeated_binding: str
    repeated_location: str


NUMBERING = {
    vk.VkPipelineVertexInputStateCreateInfo: Numbering(
        undescribed="binding-00615",
        repeated_binding="pVertexBindingDescriptions-00616",
        repeated_location="pVertexAttributeDescriptions-00617",
    ),
    vk.vkCmdSetVertexInputEXT: Numbering(
        undescribed="binding-04793",
        repeated_binding="pVertexBindingDescriptions-04794",
        repeated_location="pVertexAttributeDescriptions-04795",
    ),
}
BEYOND_STRIDE = {
    vk.VkPipelineVertexInputStateCreateInfo: (
        "VUID-VkVertexInputAttributeDescription-vertexAttributeAccessBeyondStride-04457"
    ),
    vk.vkCmdSetVertexInputEXT: ("VUID-VkVertexInputAttributeDescription2EXT-vertexAttributeAccessBeyondStride-04806"),
}


class BindingLimits(NamedTuple):
    number: str
    stride: str


BINDINGS = {
    vk.VkVertexInputBindingDescription: BindingLimits(number="binding-00618", stride="stride-00619"),
    vk.VkVertexInputBindingDescription2EXT: BindingLimits(number="binding-04796", stride="stride-04797"),
}


class AttributeLimits(NamedTuple):
    location: str
    binding: str
    offset: str
    unsupported: str


ATTRIBUTES = {
    vk.VkVertexInputAttributeDescription: AttributeLimits(
        location="location-00620", binding="binding-00621", offset="offset-00622", unsupported="format-00623"
    ),
    vk.VkVertexInputAttributeDescription2EXT: AttributeLimits(
        location="location-06228", binding="binding-06229", offset="offset-06230", unsupported="format-04805"
    ),
}


class Divisors(NamedTuple):
    zero: str
    other: str
    too_large: str


DIVISORS = {
    vk.VkVertexInputBindingDivisorDescription: Divisors(
        zero="vertexAttributeInstanceRateZeroDivisor-02228",
        other="vertexAttributeInstanceRateDivisor-02229",
        too_large="divisor-01870",
    ),
    vk.VkVertexInputBindingDescription2EXT: Divisors(
        zero="divisor-04798", other="divisor-04799", too_large="divisor-06226"
    ),
}


@checks
def counts(state: Input) -> Findings:
    bindings, attributes = COUNTS[type(state)]
    shown = show(state)
    yield from at_most(
        bindings, state.vertexBindingDescriptionCount, "maxVertexInputBindings", shown.vertexBindingDescriptionCount
    )
    yield from at_most(
        attributes,
        state.vertexAttributeDescriptionCount,
        "maxVertexInputAttributes",
        shown.vertexAttributeDescriptionCount,
    )


def _is_plainly_numbered(state: Input) -> bool:
    """Masks settle the usual case. A number that they have no room for is left to the sets."""
    bindings = locations = 0
    for binding in state.pVertexBindingDescriptions:
        if not bit(binding.binding) & ~bindings:
            return False
        bindings |= bit(binding.binding)
    for attribute in state.pVertexAttributeDescriptions:
        if not bit(attribute.binding) & bindings or not bit(attribute.location) & ~locations:
            return False
        locations |= bit(attribute.location)
    return True


@checks
def numbering(state: Input) -> Findings:
    if _is_plainly_numbered(state):
        return
    undescribed, repeated_binding, repeated_location = NUMBERING[type(state)]
    bindings: set[int] = set()
    locations: set[int] = set()
    for binding in state.pVertexBindingDescriptions:
        if binding.binding in bindings:
            yield repeated_binding, f"{show(binding).binding} is also that of an earlier element"
        bindings.add(binding.binding)
    for attribute in state.pVertexAttributeDescriptions:
        if attribute.binding not in bindings:
            yield undescribed, f"{show(attribute).binding} is not in pVertexBindingDescriptions"
        if attribute.location in locations:
            yield repeated_location, f"{show(attribute).location} is also that of an earlier element"
        locations.add(attribute.location)


@checks
def binding_limits(binding: Binding) -> Findings:
    number, stride = BINDINGS[type(binding)]
    yield from below(number, binding.binding, "maxVertexInputBindings", show(binding).binding)
    yield from at_most(stride, binding.stride, "maxVertexInputBindingStride", show(binding).stride)


@checks
def attribute_limits(attribute: Attribute) -> Findings:
    location, binding, offset, unsupported = ATTRIBUTES[type(attribute)]
    yield from below(location, attribute.location, "maxVertexInputAttributes", show(attribute).location)
    yield from below(binding, attribute.binding, "maxVertexInputBindings", show(attribute).binding)
    yield from at_most(offset, attribute.offset, "maxVertexInputAttributeOffset", show(attribute).offset)
    if not support(attribute.format).buffer & vk.VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT:
        yield unsupported, f"{show(attribute).format} lacks VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT on this device"


# Divisors


@checks
def divisor_is_supported(described: Divisor) -> Findings:
    if described.divisor != 1:
        zero, other, too_large = DIVISORS[type(described)]
        shown = show(described).divisor
        yield from needs(zero, described.divisor == 0, "vertexAttributeInstanceRateZeroDivisor", shown)
        yield from needs(other, True, "vertexAttributeInstanceRateDivisor", shown)
        yield from at_most(too_large, described.divisor, "maxVertexAttribDivisor", shown)


@checks
def divided_binding(described: vk.VkVertexInputBindingDivisorDescription) -> Findings:
    yield from below("binding-01869", described.binding, "maxVertexInputBindings", show(described).binding)


@checks
def divided_bindings_are_instanced(state: vk.VkPipelineVertexInputStateCreateInfo) -> Findings:
    if divisors := state.find(vk.VkPipelineVertexInputDivisorStateCreateInfo):
        for divided in divisors.pVertexBindingDivisors:
            for binding in state.pVertexBindingDescriptions:
                if binding.binding == divided.binding and binding.inputRate != vk.VK_VERTEX_INPUT_RATE_INSTANCE:
                    yield (
                        "VUID-VkVertexInputBindingDivisorDescription-inputRate-01871",
                        f"{show(divided).binding} has a divisor, so {show(binding).inputRate} must be per instance",
                    )


@checks
def dynamic_divisor_is_instanced(binding: vk.VkVertexInputBindingDescription2EXT) -> Findings:
    if binding.divisor != 1 and binding.inputRate != vk.VK_VERTEX_INPUT_RATE_INSTANCE:
        yield "divisor-06227", f"{show(binding).divisor} must be 1 with {show(binding).inputRate}"


# The portability subset


@checks
def stride_alignment(binding: vk.VkVertexInputBindingDescription) -> Findings:
    if extensions.VK_KHR_portability_subset:
        alignment = limits.minVertexInputBindingStrideAlignment
        if binding.stride < alignment or binding.stride % max(alignment, 1):
            yield (
                "stride-04456",
                f"{show(binding).stride} is not a positive multiple of minVertexInputBindingStrideAlignment "
                f"({alignment})",
            )


@checks
def attributes_end_within_stride(state: Input) -> Findings:
    if not extensions.VK_KHR_portability_subset or features.vertexAttributeAccessBeyondStride:
        return
    for attribute in state.pVertexAttributeDescriptions:
        end = attribute.offset + FORMATS[attribute.format].block_size
        for binding in state.pVertexBindingDescriptions:
            if binding.binding == attribute.binding and end > binding.stride:
                yield (
                    BEYOND_STRIDE[type(state)],
                    f"{show(binding).stride} is less than the end of {show(attribute)} ({end}), which needs the "
                    "vertexAttributeAccessBeyondStride feature",
                )
