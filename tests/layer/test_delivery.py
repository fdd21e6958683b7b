"""How findings reach the application, and what becomes of the call."""

import ctypes

import pytest

from tests.support import Device, interpreter, vk
from tests.support.command_line import NAMED, WRONG_TYPE
from tests.support.programs import LAYER

WORD, TEXT = ctypes.c_uint64, ctypes.c_char_p
REPORT = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_uint32, ctypes.c_int, WORD, WORD, ctypes.c_int, TEXT, TEXT, WORD)
MESSENGER = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_uint32, ctypes.c_uint32, WORD, WORD)
ERRORS = vk.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
VALIDATION = vk.DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT


def address(callback):
    return ctypes.cast(callback, ctypes.c_void_p).value


def misuse(gpu):
    return gpu.vkCreateBuffer(sType=vk.STRUCTURE_TYPE_IMAGE_CREATE_INFO, size=64, usage=1)


@pytest.mark.parametrize(("forward", "result"), [(True, vk.SUCCESS), (False, vk.ERROR_VALIDATION_FAILED_EXT)])
def test_the_callback_decides_whether_the_driver_gets_the_call(gpu, forward, result):
    before = gpu.driver.calls("vkCreateBuffer")
    with gpu.expect(WRONG_TYPE, forward=forward):
        misuse(gpu)
    assert (gpu.result, gpu.driver.calls("vkCreateBuffer") - before) == (result, forward)


def test_a_callback_runs_before_the_driver_and_may_call_vulkan(gpu):
    heard, before = [], gpu.driver.calls("vkCreateBuffer")

    @MESSENGER
    def callback(severity, types, data, user_data):
        heard.append((severity, types, user_data, gpu.driver.calls("vkCreateBuffer") - before))
        return gpu.function("vkDeviceWaitIdle")(gpu.device)

    info = {"messageSeverity": ERRORS, "messageType": VALIDATION, "pfnUserCallback": address(callback), "pUserData": 7}
    messenger = gpu.vkCreateDebugUtilsMessengerEXT(info)
    with gpu.expect(WRONG_TYPE, forward=True):
        misuse(gpu)
        gpu.destroy(messenger)
        misuse(gpu)
    assert heard == [(ERRORS, VALIDATION, 7, 0)]


def test_a_messenger_hears_only_what_it_asked_for(gpu):
    heard = []
    callback = MESSENGER(lambda *arguments: heard.append(arguments) or 0)
    for severity, types in ((ERRORS >> 4, VALIDATION), (ERRORS, VALIDATION << 1)):
        gpu.vkCreateDebugUtilsMessengerEXT(
            messageSeverity=severity, messageType=types, pfnUserCallback=address(callback)
        )
    with gpu.expect(WRONG_TYPE):
        misuse(gpu)
    gpu.clean_up()
    assert heard == []


def test_debug_report(gpu):
    heard = []
    callback = REPORT(lambda *arguments: heard.append(arguments) or 1)
    report = gpu.vkCreateDebugReportCallbackEXT(flags=vk.DEBUG_REPORT_ERROR_BIT_EXT, pfnCallback=address(callback))
    with gpu.expect(WRONG_TYPE, forward=True):
        misuse(gpu)
    assert gpu.result == vk.ERROR_VALIDATION_FAILED_EXT
    gpu.destroy(report)
    ((flags, kind, handle, _, _, prefix, message, _),) = heard
    assert (flags, kind, handle) == (vk.DEBUG_REPORT_ERROR_BIT_EXT, vk.DEBUG_REPORT_OBJECT_TYPE_DEVICE_EXT, gpu.device)
    assert prefix.decode() == LAYER and message.decode().startswith(f"[{WRONG_TYPE}] vkCreateBuffer(): pCreateInfo")


def test_a_chained_messenger_hears_the_instance_being_destroyed(gpu):
    instance = gpu.vkCreateInstance(gpu.instance_info())
    gpu.vkCreateHeadlessSurfaceEXT(instance=instance)
    with gpu.expect("VUID-vkDestroyInstance-instance-00629", forward=True):
        gpu.destroy(instance)


def test_objects_come_with_their_names(gpu):
    commands = gpu.recording()
    gpu.vkSetDebugUtilsObjectNameEXT(
        objectType=vk.OBJECT_TYPE_COMMAND_BUFFER, objectHandle=commands, pObjectName="gräs"
    )
    with gpu.expect(NAMED) as findings:
        gpu.vkCmdSetStencilReference(commands, 0x40, 1)
    assert [(each.objectHandle, each.pObjectName) for each in findings[0].objects] == [(commands, "gräs")]


@pytest.mark.parametrize("command", ["vkGetPhysicalDeviceToolProperties", "vkGetPhysicalDeviceToolPropertiesEXT"])
def test_the_layer_lists_itself_as_a_tool(gpu, command):
    (tool,) = [each for each in gpu.call(command) if each.layer == LAYER]
    assert tool.name == "pyvalidation" and tool.purposes & vk.TOOL_PURPOSE_VALIDATION_BIT


def test_a_command_that_the_driver_lacks_stays_null(gpu):
    gpu.driver.offer("vkGetMemoryWin32HandleNV", False)
    with pytest.raises(LookupError):
        gpu.another(Device()).function("vkGetMemoryWin32HandleNV")


def test_guards_off_sends_valid_calls_to_python(gpu_pool):
    with gpu_pool.gpu(Device(settings={"VK_PY_VALIDATION_GUARDS": "off"})) as gpu:
        commands, before = gpu.recording(), interpreter.visits()
        gpu.vkCmdSetLineWidth(commands, 1)
        assert interpreter.visits() > before
