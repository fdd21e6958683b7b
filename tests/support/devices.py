"""Describes a device, and works out the version, extensions and features that make it valid."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from .structures import Struct, registry

_NEWEST = registry.version[:2]

# Off unless enabled by name, with what each displaces.
_SHADING_RATES = ("pipelineFragmentShadingRate", "primitiveFragmentShadingRate", "attachmentFragmentShadingRate")
_ON_REQUEST = {
    "VK_AMD_negative_viewport_height": ("VK_KHR_maintenance1",),
    "VK_AMD_shader_fragment_mask": ("descriptorBuffer",),
    "VK_EXT_buffer_device_address": ("VK_KHR_buffer_device_address",),
    "VK_KHR_portability_subset": (),
    "VK_LUNARG_direct_driver_loading": (),  # with it, a loader follows those structures before any layer sees them
    "fragmentDensityMap": _SHADING_RATES,
    "shadingRateImage": _SHADING_RATES,
}

# Feature -> what cannot be enabled without it
_NEEDED_BY = {
    "descriptorIndexing": ("VK_EXT_descriptor_indexing",),
    "drawIndirectCount": ("VK_KHR_draw_indirect_count",),
    "multiview": ("multiviewGeometryShader", "multiviewTessellationShader", "multiviewMeshShader"),
    "primitiveFragmentShadingRate": ("primitiveFragmentShadingRateMeshShader",),
    "pushDescriptor": ("VK_KHR_push_descriptor",),
    "rayTracingPipelineShaderGroupHandleCaptureReplay": ("rayTracingPipelineShaderGroupHandleCaptureReplayMixed",),
    "robustBufferAccess": ("robustBufferAccess2",),
    "samplerFilterMinmax": ("VK_EXT_sampler_filter_minmax",),
    "samplerMirrorClampToEdge": ("VK_KHR_sampler_mirror_clamp_to_edge",),
    "shaderDrawParameters": ("VK_KHR_shader_draw_parameters",),
    "shaderImageFloat32AtomicAdd": ("sparseImageFloat32AtomicAdd",),
    "shaderImageFloat32AtomicMinMax": ("sparseImageFloat32AtomicMinMax",),
    "shaderImageFloat32Atomics": ("sparseImageFloat32Atomics",),
    "shaderImageInt64Atomics": ("sparseImageInt64Atomics",),
    "shaderOutputLayer": ("VK_EXT_shader_viewport_index_layer",),
    "shaderOutputViewportIndex": ("VK_EXT_shader_viewport_index_layer",),
    "variablePointersStorageBuffer": ("variablePointers",),
}


def names(value):
    """One name, or several."""
    return (value,) if isinstance(value, str) else tuple(value)


@dataclass
class Device:
    """By default: the newest version, every extension and feature that go together, a queue of every family."""

    without: tuple = ()  # features, extensions (lowering the version where it includes one), "VK_VERSION_1_3"
    enable: tuple = ()  # those that are off by default
    api: tuple = _NEWEST
    bare: bool = False  # nothing but `enable`, and what that depends on
    group: bool = False  # both GPUs
    queues: bool = True
    limits: dict = field(default_factory=dict)  # properties to change; a feature set to 0 is not supported
    steer: Callable | None = None  # given the driver before the instance is made
    settings: dict = field(default_factory=dict)  # the layer's environment variables
    layer: bool = True


PORTABLE = Device(enable="VK_KHR_portability_subset")


@functools.cache
def _removal(vk_format, features):
    """Cached, as tests share a device only if its descriptions are equal."""
    return lambda driver: driver.set_format_features(vk_format, remove=features)


def format_lacking(vk_format, features=2**64 - 1, device=None):
    """A device on which a format has lost some features, or all."""
    return replace(device or Device(), steer=_removal(vk_format, features))


@functools.cache
def _feature_structs():
    """Structure -> its features, and the versions and extensions that bring it."""
    chained = registry.structs["VkPhysicalDeviceFeatures2"].extended_by
    return {
        name: ([m.name for m in registry.structs[name].members if m.type == "VkBool32"], registry.providers_of(name))
        for name in ("VkPhysicalDeviceFeatures", *chained)
    }


@functools.cache
def _all_features():
    return {feature for features, _ in _feature_structs().values() for feature in features}


def _version(name):
    return tuple(map(int, name.split("_")[-2:]))


@functools.cache
def _condition(depends):
    expression = re.sub(r"[\w:]+", lambda name: "True" if "::" in name[0] else f"({name[0]!r} in on)", depends)
    return eval("lambda on: " + (expression.replace("+", " and ").replace(",", " or ") or "True"))


def _spellings(extension):
    """An extension, what it was promoted to, and what was promoted to any of those."""
    family = {extension}
    while extension in registry.extensions and (extension := registry.extensions[extension].promoted_to):
        family.add(extension)
    return family | {name for name, e in registry.extensions.items() if e.promoted_to in family - {*registry.versions}}


class Selection:
    """What to enable for a `Device`. `known` says whether the layer under test can have an extension."""

    def __init__(self, device, known=lambda extension: True, newest=_NEWEST):
        enable = set(names(device.enable))
        off = set(names(device.without)) | {n for n, value in device.limits.items() if not value} & _all_features()
        if unknown := (enable | off) - _all_features() - {*registry.extensions, *registry.versions}:
            raise KeyError(f"no feature or extension is called {', '.join(unknown)}")
        off |= {rival for name in enable for rival in _ON_REQUEST.get(name, ())}
        off = {spelling for name in off for spelling in (_spellings(name) if name in registry.extensions else [name])}
        lowered = [(major, minor - 1) for major, minor in map(_version, off.intersection(registry.versions))]
        self.api = min(device.api, newest, *lowered)
        off |= set(_ON_REQUEST) - enable
        off |= {dependent for name in off for dependent in _NEEDED_BY.get(name, ())}

        self._on = {version for version in registry.versions if _version(version) <= self.api}
        if device.bare:
            for extension in ("VK_EXT_debug_utils", *sorted(enable.intersection(registry.extensions))):
                self._add_with_dependencies(extension)
        else:
            self._on |= {name for name in registry.extensions if name not in off and known(name)}
            while unmet := {name for name in self._on if name in registry.extensions and not self._met(name)}:
                self._on -= unmet
        self.features = (enable if device.bare else _all_features()) - off
        self.features &= {feature for name in self._structs() for feature in _feature_structs()[name][0]}
        if missing := enable - self.features - self._on:
            raise ValueError(f"cannot enable {', '.join(missing)}: it needs a version or extension that is off")

    def _met(self, extension):
        return _condition(registry.extensions[extension].depends)(self._on)

    def _add_with_dependencies(self, extension):
        self._on.add(extension)
        for name in re.findall(r"\w+", registry.extensions[extension].depends):
            if name in registry.extensions and not self._met(extension):
                self._add_with_dependencies(name)

    def extensions(self, *, instance):
        return [name for name, each in registry.extensions.items() if name in self._on and each.instance == instance]

    def _structs(self):
        """From 1.2 on, the structure of each version stands in for those that the version took in."""
        versions = self._on.intersection(registry.versions) if self.api >= (1, 2) else set()
        for name, (_, providers) in _feature_structs().items():
            summary = re.fullmatch(r"VkPhysicalDevice(Vulkan\d\d)?Features", name)
            if providers & self._on and (summary or not providers & versions):
                yield name

    def feature_structs(self):
        """VkPhysicalDeviceFeatures, then those for the pNext chain."""
        enabled = {name: self.features.intersection(_feature_structs()[name][0]) for name in self._structs()}
        core = Struct("VkPhysicalDeviceFeatures", dict.fromkeys(enabled.pop("VkPhysicalDeviceFeatures"), 1))
        return core, [Struct(name, dict.fromkeys(features, 1)) for name, features in enabled.items() if features]
