"""A second source: the vk.xml and validusage.json that the distribution's libvulkan-dev installs."""

from pathlib import Path

from lxml import etree

from pyvalidation.tools.run.specification import Statements
from pyvalidation.vuids.generated.claims import IMPLICIT_IDENTIFIERS
from tests.support import registry
from tests.support.specimens import member_of

FOLDER = Path("/usr/share/vulkan/registry")

# The specification has come to state these kinds since, for commands and members that were there before.
NEWER_KINDS = ("queuecount", "suspended")
NEWER_TYPES = ("VkDeviceAddress", "void")
# Vulkan 1.3.239 lacks these too. The list of today's identifiers has each.
ADDED = {
    "VUID-VkImageDrmFormatModifierExplicitCreateInfoEXT-drmFormatModifierPlaneCount-arraylength",
    "VUID-VkSubpassShadingPipelineCreateInfoHUAWEI-renderPass-parameter",
    "VUID-VkVideoEncodeRateControlLayerInfoKHR-sType-unique",
    "VUID-vkGetDescriptorSetHostMappingVALVE-descriptorSet-parent",
    "VUID-vkGetDisplayPlaneCapabilitiesKHR-mode-parent",
    "VUID-vkReleaseFullScreenExclusiveModeEXT-device-parameter",
    "VUID-vkReleaseFullScreenExclusiveModeEXT-swapchain-parameter",
    "VUID-vkReleaseFullScreenExclusiveModeEXT-swapchain-parent",
    "VUID-vkUpdateDescriptorSetWithTemplate-descriptorSet-parent",
}


def definitions():
    """By today's name: the name then, and the element."""
    root = etree.parse(str(FOLDER / "vk.xml"))
    elements = (*root.iterfind("types/type[@category='struct']"), *root.iterfind("commands/command"))
    named = ((each.get("name") or each.findtext("proto/name"), each) for each in elements if not each.get("alias"))
    return {registry.aliases.get(name, name): (name, element) for name, element in named}, root


def is_defined_alike(vuid, element, root, stated):
    _, owner, *name, kind = vuid.split("-")
    if kind == "unique":
        return bool(root.xpath("types/type[contains(concat(@structextends, ','), $n)]", n=element.get("name") + ","))
    member = member_of(owner, name[0]) if name else None
    if kind in NEWER_KINDS or not member:
        return kind not in NEWER_KINDS
    then = next((each for each in element if each.findtext("name") == member.name and each.tag != "proto"), None)
    if then is None or then.get("noautovalidity") or member.type in NEWER_TYPES:
        return False
    if kind == "parent":
        handle = root.xpath("types/type[@category='handle'][name=$n]", n=then.findtext("type"))
        return handle[0].get("parent") == registry.handles[member.type].parent
    return kind == "zerobitmask" or f"VUID-{element.get('name') or owner}-{member.name}-zerobitmask" not in stated


def test_no_identifier_is_invented():
    stated = set(Statements(FOLDER / "validusage.json").identifiers)
    documented = {vuid.split("-")[1] for vuid in stated}
    older, root = definitions()
    compared, unknown = 0, set()
    for vuid in IMPLICIT_IDENTIFIERS:
        _, owner, ending = vuid.split("-", 2)
        name, element = older.get(owner, ("", None))
        if name in documented and is_defined_alike(vuid, element, root, stated):
            compared += 1
            unknown |= {vuid} if f"VUID-{name}-{ending}" not in stated else set()
    assert compared > 4000
    assert sorted(unknown - ADDED) == []
