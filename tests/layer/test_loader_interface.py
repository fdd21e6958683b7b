"""The requirements on a layer in the loader's LoaderLayerInterface.md, asked of the library as a loader would."""

import ctypes

import pytest

from pyvalidation import layer
from tests.support import vk
from tests.support.programs import LAYER

ADDRESS, TEXT = ctypes.c_void_p, ctypes.c_char_p
GET_ADDRESS = ctypes.CFUNCTYPE(ADDRESS, ADDRESS, TEXT)


class Negotiation(ctypes.Structure):
    _fields_ = (
        ("sType", ctypes.c_int),
        ("pNext", ADDRESS),
        ("version", ctypes.c_uint32),
        ("get_instance_proc_addr", GET_ADDRESS),
        ("get_device_proc_addr", GET_ADDRESS),
        ("get_physical_device_proc_addr", GET_ADDRESS),
    )


def negotiate(version):
    library = ctypes.CDLL(str(layer.MANIFEST.with_name("libVkLayer_pyvalidation.so")))
    offer = Negotiation(sType=1, version=version)
    return library.vkNegotiateLoaderLayerInterfaceVersion(ctypes.byref(offer)), offer


@pytest.mark.parametrize(("offered", "result"), [(1, vk.ERROR_INITIALIZATION_FAILED), (2, 0), (9, 0)])
def test_llp_layer_5_negotiation(offered, result):
    answer, offer = negotiate(offered)
    assert (answer, offer.version) == (result, min(offered, 2))


@pytest.mark.parametrize(("name", "result", "count"), [(LAYER.encode(), 0, 3), (None, -6, 0), (b"VK_LAYER_x", -6, 0)])
def test_llp_layer_15_only_its_own_instance_extensions(name, result, count):
    address = negotiate(2)[1].get_instance_proc_addr(None, b"vkEnumerateInstanceExtensionProperties")
    found = ctypes.c_uint32()
    answer = ctypes.CFUNCTYPE(ctypes.c_int, TEXT, ADDRESS, ADDRESS)(address)(name, ctypes.byref(found), None)
    assert (answer, found.value) == (result, count)


def test_llp_layer_16_only_its_own_device_extensions(gpu):
    assert [each.extensionName for each in gpu.vkEnumerateDeviceExtensionProperties(LAYER)] == ["VK_EXT_tooling_info"]
    assert len(gpu.vkEnumerateDeviceExtensionProperties()) > 100


def test_llp_layer_18_no_address_for_what_is_not_there(gpu):
    offer = negotiate(2)[1]
    assert offer.get_instance_proc_addr(None, b"vkCmdDraw") is None
    assert offer.get_instance_proc_addr(gpu.instance, b"vkNoSuchCommand") is None
    assert offer.get_device_proc_addr(gpu.device, b"vkNoSuchCommand") is None
    assert offer.get_physical_device_proc_addr(gpu.instance, b"vkCmdDraw") is None
    assert offer.get_device_proc_addr(gpu.device, b"vkCmdDraw")


@pytest.mark.parametrize("variable", ["VK_LOADER_DRIVERS_SELECT=lvp*", "VK_LOADER_DRIVERS_DISABLE=*"])
def test_the_null_driver_overrides_the_loaders_filters(run, offender, variable):
    result = run("--", offender, env=dict([variable.split("=")]))
    assert (result.status, result.report["calls"]["vkCreateDevice"]) == (0, 1), result.err
