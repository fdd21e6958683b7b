"""An instance and a device on the null driver, and the pool that shares them between tests."""

import contextlib
import functools

from pyvalidation.tools.null_driver.hardware import Family
from pyvalidation.tools.null_driver.steering import Steering

from . import interpreter, khronos, pages, twins
from .builders import Builders
from .client import Client
from .devices import Device, Selection, names
from .findings import listener
from .programs import LAYER, loader_variables
from .structures import changed, vk

_POOL_SIZE = 4
# Their effect is not undone by destroying what a test created.
_LASTING = ("ProfilingLock", "QueueBeginDebugUtils", "SetDebugUtilsObject", "DebugMarkerSetObject", "RegisterCustom",
            "InitializePerformanceApi", "CreateDisplayMode", "SetPrivateData")  # fmt: skip

driver = functools.cache(Steering)


@functools.cache
def _loader_extensions():
    """The loader withholds the surfaces of window systems that it was built without."""
    return {
        each.extensionName for each in Client(loader_variables(layer=False)).vkEnumerateInstanceExtensionProperties()
    }


class _Limits:
    """`limits.maxViewports`: any limit or property of the null driver, usable in a row."""

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return driver().limit(name)


limits = _Limits()


class Gpu(Client, Builders):
    """Has every command as a method, the builders, and `driver` to steer the null driver."""

    limits = limits

    def __init__(self, config, layer, guards, sibling=None):
        settings = {"VK_PY_VALIDATION_DUPLICATE_MESSAGE_LIMIT": "0", "VK_PY_VALIDATION_GUARDS": guards}
        self.layer = layer if config.layer else "none"
        settings |= khronos.SETTINGS if self.layer == "khronos" else {}
        super().__init__(loader_variables(layer=self.layer == "py") | settings | config.settings)
        self.config, self.guards, self.driver = config, guards, driver()
        self.selection = khronos.selection(config) if self.layer == "khronos" else Selection(config)
        self.api = self.selection.api
        self.reusable = True
        # The Khronos layer complains of every structure that is newer than it is.
        with listener.collecting(forward=True) if self.layer == "khronos" else contextlib.nullcontext():
            self.instance = sibling.instance if sibling else self.vkCreateInstance(self.instance_info())
            self.messenger = None if sibling else self.vkCreateDebugUtilsMessengerEXT(listener.messenger_info())
            self.physical_devices = self.vkEnumeratePhysicalDevices()
            self.physical_device = self.physical_devices[0]
            if self.layer == "khronos":  # it knows only the families that it has seen the application ask for
                self.vkGetPhysicalDeviceQueueFamilyProperties()
            self.device = self.vkCreateDevice(self.device_info())
        self._own, self.created = self.created, []
        self._others = []

    def instance_info(self, **changes):
        """What this instance was made with. Its chained messenger hears vkCreateInstance and vkDestroyInstance."""
        info = vk.InstanceCreateInfo(
            pNext=[listener.messenger_info()],
            pApplicationInfo={"apiVersion": self.api[0] << 22 | self.api[1] << 12},
            ppEnabledLayerNames={"py": [LAYER], "khronos": [khronos.LAYER], "none": []}[self.layer],
            ppEnabledExtensionNames=[n for n in self.selection.extensions(instance=True) if n in _loader_extensions()],
        )
        return changed(info, changes)

    def device_info(self, **changes):
        """What this device was made with: two universal queues, a protected one, and one of each other family."""
        core, chain = self.selection.feature_structs()
        if self.config.group:
            chain.append(vk.DeviceGroupDeviceCreateInfo(pPhysicalDevices=self.physical_devices))
        queues = [{"queueFamilyIndex": family, "pQueuePriorities": [1.0]} for family in Family]
        queues[Family.UNIVERSAL]["pQueuePriorities"] *= 2
        # The Khronos layer refuses vkGetDeviceQueue for a whole family once one of its queues is protected.
        if "protectedMemory" in self.selection.features and self.layer != "khronos":
            queues.append({"flags": vk.DEVICE_QUEUE_CREATE_PROTECTED_BIT, "pQueuePriorities": [1.0]})
        info = vk.DeviceCreateInfo(
            pNext=chain,
            pQueueCreateInfos=queues if self.config.queues else None,
            ppEnabledExtensionNames=self.selection.extensions(instance=False),
            pEnabledFeatures=core,
        )
        return changed(info, changes)

    def must_stay_native(self, command):
        return (
            self.layer == "py"
            and self.guards == "on"
            and self.config.settings.keys() <= {"VK_PY_VALIDATION_VALIDATE_SYNC"}
            and command != "vkCreateInstance"  # which reads the settings that every test gives
            and not twins.wanted
        )

    def queue(self, family=Family.UNIVERSAL, index=0, *, protected=False):
        if protected and self.layer == "khronos":
            raise khronos.Unavailable("a protected queue beside the ordinary ones")
        if protected:
            return self.vkGetDeviceQueue2(flags=vk.DEVICE_QUEUE_CREATE_PROTECTED_BIT, queueFamilyIndex=family)
        return self.vkGetDeviceQueue(family, index)

    def another(self, config=None, *, new_instance=False):
        """A second device, for objects of the wrong parent."""
        self._others.append(Gpu(config or self.config, self.layer, self.guards, None if new_instance else self))
        return self._others[-1]

    @contextlib.contextmanager
    def expect(self, *identifiers, forward=False):
        """The block gives exactly these identifiers, and goes on after them. Yields the list of findings."""
        self.reusable &= not forward
        with listener.collecting(forward=forward) as findings:
            yield findings
        assert {each.identifier for each in findings} == set(identifiers), "\n".join(map(str, findings)) or "silence"

    def _destroy_all(self, objects):
        for parent, handle in reversed(objects.copy()):
            self.destroy(handle, parent)

    def _may_have_numbed_khronos(self):
        """It asks nothing of a lost device, and puts off its checks behind a timeline wait that never ends."""
        timelines = any(handle.type == "VkSemaphore" and handle.info.get("pNext") for _, handle in self.created)
        return self.was_lost or (timelines and any(command.startswith("vkQueue") for command in self.called))

    def clean_up(self):
        """Destroy what a test left. Gives the findings, which are no fault of the test."""
        lasting = any(word in command for command in self.called for word in _LASTING)
        gone = any(handle in self.destroyed for _, handle in self._own)
        self._own = [entry for entry in self._own if self.destroyed.isdisjoint((*entry, self.instance))]
        self.reusable &= not (lasting or gone or self.driver.hardware_changed)
        self.reusable &= not (self.layer == "khronos" and self._may_have_numbed_khronos())
        self.driver.reset()
        for other in self._others:
            other.close()
        with listener.collecting(forward=True) as findings:
            if not gone and any(command.startswith("vkQueue") for command in self.called):
                self.driver.fail("vkDeviceWaitIdle", vk.SUCCESS)  # a test may leave a wait that nothing ends
                self.vkDeviceWaitIdle()
            self._destroy_all(self.created)
        self.reusable &= not findings
        self._others, self.called, self.created = [], set(), []
        self.destroyed.clear()
        self.arena.blocks.clear()
        return findings

    def close(self):
        self.clean_up()
        with listener.collecting(forward=True):
            self._destroy_all(self._own)


class Pool:
    """Making a device takes far longer than a test, so one that was left clean serves the next test too."""

    def __init__(self, layer, guards):
        self.layer, self.guards = layer, guards
        self._idle = []

    @contextlib.contextmanager
    def gpu(self, config=None):
        config = config or Device()
        _prepare_driver(config)
        gpu = next((each for each in self._idle if each.config == config), None)
        if gpu:
            self._idle.remove(gpu)
        else:
            try:
                gpu = Gpu(config, self.layer, self.guards)
            finally:
                listener.unclaimed.clear()  # it was raised here, and must not fail the next test too
            _prepare_driver(config)
        try:
            yield gpu
        except BaseException:
            gpu.reusable = False
            raise
        finally:
            unclaimed, listener.unclaimed = listener.unclaimed, []
            leftovers = gpu.clean_up()
            pages.release()
            self._put_back(gpu)
        if unclaimed:
            raise unclaimed[0]
        faults = [each for each in leftovers if each.identifier.startswith("PY-") and each.severity == "error"]
        own_faults = interpreter.take_faults()
        assert not own_faults, f"the layer failed: {own_faults[0]}"
        assert not faults, f"while destroying what the test left:\n{faults[0]}"

    def _put_back(self, gpu):
        if gpu.reusable:
            self._idle.append(gpu)
        else:
            gpu.close()
        if len(self._idle) > _POOL_SIZE:
            self._idle.pop(0).close()

    def close(self):
        while self._idle:
            self._idle.pop().close()


def _prepare_driver(config):
    driver().reset()
    _loader_extensions()  # before anything is hidden
    if "VK_KHR_portability_subset" in names(config.enable):
        driver().offer("VK_KHR_portability_subset")
    for name, value in config.limits.items():
        driver().set_limit(name, value)
    if config.steer:
        config.steer(driver())
    driver().hardware_changed = False  # all of that is part of the configuration
