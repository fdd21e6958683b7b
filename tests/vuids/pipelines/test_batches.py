from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    COMMANDS,
    COMPUTE_INFO,
    GRAPHICS_INFO,
    INPUT,
    LIBRARY,
    MUST_NOT_COMPILE,
    RAYGEN,
    RAYS_KHR,
    binaries,
    create,
    create_all,
    destroyed,
    flag,
    identified,
    info_of,
)

KINDS = {command: kind for kind, command in COMMANDS.items()}
GRAPHICS, COMPUTE, KHR, NV, GRAPH = KINDS
PARENT, DERIVATIVE = flag("ALLOW_DERIVATIVES_BIT"), flag("DERIVATIVE_BIT")
CAPTURE = flag("CAPTURE_DATA_BIT_KHR")


def queues_with(capabilities):
    return Device(limits={"queueFlags": capabilities}, without="protectedMemory")


def cache(gpu):
    return gpu.vkCreatePipelineCache()


@rows(
    row("device-09661", device=queues_with(vk.QUEUE_GRAPHICS_BIT), owners=COMPUTE),
    row("device-09677", device=queues_with(vk.QUEUE_GRAPHICS_BIT), owners=[KHR, NV]),
    row("pNext-09616", pipelineCache=cache, given={"from_binaries": True}, owners=[GRAPHICS, COMPUTE, KHR]),
    row("pNext-09617", pipelineCache=cache, given={"flags": CAPTURE}, owners=[GRAPHICS, COMPUTE, KHR]),
    row("binaryCount-09622", flags=MUST_NOT_COMPILE, given={"from_binaries": True}, owners=[GRAPHICS, COMPUTE, KHR]),
    row("flags-03816", flags=flag("DISPATCH_BASE_BIT"), owners=[KHR, NV]),
    row("pNext-10150", flags=CAPTURE, owners=NV),
    row(
        "deferredOperation-03587",
        deferredOperation=lambda gpu: gpu.vkCreateDeferredOperationKHR(),
        given={"flags": flag("EARLY_RETURN_ON_FAILURE_BIT")},
        owners=KHR,
    ),
)
def test_command(gpu, owner, flags=0, from_binaries=False, **arguments):
    chain = [binaries(gpu)] if from_binaries else []
    create_all(gpu, KINDS[owner], [info_of(gpu, KINDS[owner], flags, chain)], **arguments)


@rows(row("device-09662", device=queues_with(vk.QUEUE_COMPUTE_BIT)), owners=GRAPHICS)
def test_device_without_graphics(gpu, owner):
    """Vertex input alone needs no render pass, which such a device could not make either."""
    info = {"flags": LIBRARY, "pNext": [vk.GraphicsPipelineLibraryCreateInfoEXT(flags=INPUT)]}
    gpu.call(owner, 0, [info | {"pVertexInputState": {}, "pInputAssemblyState": {}}])


@rows(row("rayTracingPipeline-03586", without="rayTracingPipeline"), owners=KHR)
def test_ray_tracing_feature(gpu, owner):
    create(gpu, RAYS_KHR, stages=[], pStages=[identified(RAYGEN)], flags=MUST_NOT_COMPILE)


@rows(
    row("flags-00720", index=1, owners=GRAPHICS),
    row("flags-00695", index=1, owners=COMPUTE),
    row("flags-09125", index=1, owners=GRAPH),
    row("flags-03415", index=1, owners=[KHR, NV]),
    *(
        row(identifier, flags=0, given={"index": index}, owners=owners)
        for identifier, owners in (
            ("flags-00721", GRAPHICS),
            ("flags-00696", COMPUTE),
            ("flags-03416", [KHR, NV]),
            ("flags-09126", GRAPH),
        )
        for index in (0, -1)
    ),
)
def test_base(gpu, owner, index=0, flags=PARENT):
    kind = KINDS[owner]
    handle = create(gpu, kind, flags=flags) if index == -1 else 0
    derived = info_of(gpu, kind, DERIVATIVE, basePipelineIndex=index, basePipelineHandle=handle)
    create_all(gpu, kind, [info_of(gpu, kind, flags), derived])


@rows(
    row("flags-07984", base=None),
    row("flags-07984", base="destroyed"),
    row("flags-07984", base="of another kind"),
    row("flags-07985", index=twin(0, 2), given={"base": None}),
    row("flags-07986", index=0),
    valid("no derivative", base="destroyed", index=7, flags=0),
    owners=list(COMMANDS),
)
def test_derivative(gpu, owner, base="alike", index=-1, flags=DERIVATIVE):
    other = COMPUTE_INFO if owner == GRAPHICS_INFO else GRAPHICS_INFO
    handle = create(gpu, other if base == "of another kind" else owner, flags=PARENT) if base else 0
    infos = [
        info_of(gpu, owner, PARENT),
        info_of(gpu, owner, flags, basePipelineIndex=index, basePipelineHandle=handle),
    ]
    if base == "destroyed":
        destroyed(gpu, handle)
    create_all(gpu, owner, infos)
