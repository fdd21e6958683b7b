"""What is done to each kind of attachment, in dynamic rendering."""

from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.draws.scenes import DEPTH_FORMAT, Scene, writing
from tests.vuids.render_passes import scenes as passes

from .scenes import (
    ALL,
    BLIT,
    CLEAR,
    COPY,
    DEVICE,
    EARLY,
    FULL,
    GENERAL,
    LATE,
    LOADED,
    ON,
    OUTPUT,
    RAW,
    READ,
    STORED,
    VERTEX,
    WAR,
    WAW,
    WRITE,
    barrier,
    clear,
    clear_attachment,
    download,
    run,
    settle,
    upload,
)

NO_LOAD, NO_STORE = vk.ATTACHMENT_LOAD_OP_NONE, vk.ATTACHMENT_STORE_OP_NONE
UNTOUCHED = {"loadOp": NO_LOAD, "storeOp": NO_STORE}
DEPTH, STENCIL = vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
RATES, DENSITIES = (
    vk.PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
    vk.PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT,
)


def begin_rendering(gpu, commands, image, flags=0, area=None, view=None, **operations):
    target = {"imageView": view or gpu.image_view(image), "imageLayout": GENERAL} | operations
    info = {"flags": flags, "renderArea": area or passes.rect(), "layerCount": 1, "pColorAttachments": [target]}
    gpu.vkCmdBeginRendering(commands, info)


@rows(
    row(RAW, before=[], says="in a load operation"),
    row(WAW, before=[], given={"loadOp": passes.CLEAR}),
    row(RAW, after=[], says="in a store operation"),
    row(RAW, work=twin(None, "draw"), given={"after": [], "before": [FULL]} | UNTOUCHED, says="vkCmdDraw"),
    row(WAW, work=twin(None, "clear"), given={"before": []} | UNTOUCHED),
    row(
        RAW,
        area=twin(passes.rect(4, 0, 8), passes.rect(3, 0, 8)),
        given={"before": [], "after": [], "storeOp": NO_STORE},
    ),
    row(WAW, storeOp=twin(NO_STORE, 0), given={"before": [], "area": passes.rect(4, 0, 8)}, says="store operation"),
    device=DEVICE,
)
def test_dynamic_rendering(gpu, before=(LOADED,), after=(STORED,), work=None, **operations):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    upload(gpu, commands, image)
    barrier(gpu, commands, *before)
    begin_rendering(gpu, commands, image, **operations)
    if work == "draw":
        Scene(gpu, "vkCmdDraw", commands=commands, code=writing(0)).run()
    elif work == "clear":
        clear_attachment(gpu, commands)
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, *after, (COPY, WRITE, COPY, READ))
    download(gpu, commands, image)
    run(gpu, commands)


@fires(RAW, device=DEVICE)
def test_a_resumed_instance_is_one_with_the_suspended(gpu, broken):
    (image,), both = settle(gpu, gpu.bound_image()), [gpu.recording(), gpu.recording()]
    view = gpu.image_view(image)
    for commands, flags in zip(both, (vk.RENDERING_SUSPENDING_BIT, vk.RENDERING_RESUMING_BIT), strict=True):
        begin_rendering(gpu, commands, image, 0 if broken else flags, view=view)
        gpu.vkCmdEndRendering(commands)
    run(gpu, *both)


@fires(RAW, device=DEVICE)
def test_resolve(gpu, broken):
    (samples, image), commands = settle(gpu, gpu.bound_image(samples=4), gpu.bound_image()), gpu.recording()
    resolve = {"resolveImageView": gpu.image_view(image), "resolveImageLayout": GENERAL}
    begin_rendering(gpu, commands, samples, resolveMode=vk.RESOLVE_MODE_AVERAGE_BIT, **resolve)
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, *[STORED] * (not broken))
    download(gpu, commands, image)
    run(gpu, commands)


def depth_state(**members):
    return {"pDepthStencilState": members}


def stencil_state(operation):
    face = {"passOp": operation, "writeMask": 255}
    return depth_state(stencilTestEnable=True, front=face, back=face)


TESTS, UPDATES = depth_state(depthTestEnable=True), depth_state(depthTestEnable=True, depthWriteEnable=True)
COMPARES, REPLACES = stencil_state(vk.STENCIL_OP_KEEP), stencil_state(vk.STENCIL_OP_REPLACE)
TESTED = {"before": twin((CLEAR, WRITE, EARLY, READ | WRITE), (CLEAR, WRITE, OUTPUT, READ))}
LOOKED_AT = {"after": (EARLY, 0, COPY, 0)}


@rows(
    *(
        row(identifier, **change, given={"aspect": aspect} | given, says=says)
        for aspect in (DEPTH, STENCIL)
        for identifier, change, given, says in (
            (RAW, TESTED, {"loadOp": passes.LOAD}, "load operation"),
            (WAW, TESTED, {"loadOp": passes.CLEAR}, "load operation"),
            (
                RAW,
                {"after": twin((LATE, WRITE, COPY, READ), (EARLY, WRITE, COPY, READ))},
                {"storeOp": 0},
                "store operation",
            ),
            (RAW, TESTED, {"state": TESTS if aspect == DEPTH else COMPARES}, "vkCmdDraw"),
            (WAW, TESTED, {"state": "clear"}, "vkCmdClearAttachments"),
        )
    ),
    row(RAW, **TESTED, given={"state": depth_state(depthBoundsTestEnable=True)}),
    row(RAW, state=twin(TESTS, UPDATES), given=LOOKED_AT),
    row(RAW, state=twin(COMPARES, REPLACES), given=LOOKED_AT | {"aspect": STENCIL}, says="the stencil aspect"),
    valid("the other aspect", state=REPLACES, **LOOKED_AT),
    device=DEVICE,
)
def test_depth_and_stencil(gpu, aspect=DEPTH, before=FULL, after=FULL, state=None, **operations):
    (image,), commands = settle(gpu, gpu.bound_image(format=DEPTH_FORMAT)), gpu.recording()
    barrier(gpu, clear(gpu, commands, image, aspectMask=aspect), before, (CLEAR, WRITE, COPY, READ))
    idle = {"imageView": gpu.image_view(image), "imageLayout": GENERAL} | UNTOUCHED
    targets = {"pDepthAttachment": idle, "pStencilAttachment": idle}
    targets["pDepthAttachment" if aspect == DEPTH else "pStencilAttachment"] = idle | operations
    gpu.vkCmdBeginRendering(commands, {"renderArea": passes.rect(), "layerCount": 1} | targets)
    if state == "clear":
        clear_attachment(gpu, commands, aspect)
    elif state:
        depth = {"image": {"format": DEPTH_FORMAT}}
        Scene(gpu, "vkCmdDraw", commands=commands, colors=(), depth=depth, stencil={}, **state).run()
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, after)
    download(gpu, commands, image, aspect=aspect)
    run(gpu, commands)


@rows(row(RAW, stage=twin(OUTPUT, EARLY)), device=DEVICE)
def test_depth_resolve(gpu, stage):
    images = settle(gpu, *(gpu.bound_image(format=passes.D32, samples=samples) for samples in (4, 1)))
    target = {"imageView": gpu.image_view(images[0]), "imageLayout": GENERAL, "resolveMode": 1}
    target |= {"resolveImageView": gpu.image_view(images[1]), "resolveImageLayout": GENERAL}
    gpu.vkCmdBeginRendering(
        commands := gpu.recording(), renderArea=passes.rect(), layerCount=1, pDepthAttachment=target
    )
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, (stage, WRITE, COPY, READ))
    download(gpu, commands, images[1], aspect=DEPTH)
    run(gpu, commands)


DYNAMIC = vk.IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT
WITH_DENSITIES = Device(without=DEVICE.without, enable=("fragmentDensityMap", "fragmentDensityMapDynamic"), settings=ON)
FOR_DENSITIES = {"kind": passes.DENSITIES, "device": WITH_DENSITIES}


@rows(
    row(RAW, reader=twin(RATES, OUTPUT), says="SHADING_RATE_ATTACHMENT_READ"),
    row(WAR, awaited=twin(RATES, VERTEX)),
    row(RAW, reader=twin(DENSITIES, OUTPUT), given=FOR_DENSITIES | {"flags": DYNAMIC}, says="DENSITY_MAP_READ"),
    row(WAR, awaited=twin(EARLY, VERTEX), given=FOR_DENSITIES | {"flags": DYNAMIC}),
    valid("the host reads the densities", awaited=BLIT, **FOR_DENSITIES),
    device=DEVICE,
)
def test_shading_rates_and_densities(gpu, kind=passes.RATES, flags=0, reader=ALL, awaited=ALL):
    usage = kind["usage"] | vk.IMAGE_USAGE_TRANSFER_DST_BIT
    (image,), commands = settle(gpu, gpu.bound_image(format=kind["format"], usage=usage)), gpu.recording()
    barrier(gpu, clear(gpu, commands, image), (CLEAR, WRITE, reader, READ), (CLEAR, WRITE, CLEAR, WRITE))
    members = {"imageView": gpu.image_view(image, flags=flags), "imageLayout": GENERAL}
    if kind is passes.RATES:
        chained = vk.RenderingFragmentShadingRateAttachmentInfoKHR(shadingRateAttachmentTexelSize=(8, 8), **members)
    else:
        chained = vk.RenderingFragmentDensityMapAttachmentInfoEXT(**members)
    passes.rendering(gpu, colors=(), commands=commands, pNext=[chained])
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, (awaited, 0, CLEAR, 0))
    run(gpu, clear(gpu, commands, image))


@rows(row(RAW, layer=twin(1, 2), says="layer 2"), device=DEVICE)
def test_only_the_layers_of_the_views(gpu, layer):
    (image,), commands = settle(gpu, gpu.bound_image(arrayLayers=3)), gpu.recording()
    view = gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange__layerCount=3)
    target = {"imageView": view, "imageLayout": GENERAL}
    gpu.vkCmdBeginRendering(commands, renderArea=passes.rect(), viewMask=0b101, pColorAttachments=[target])
    gpu.vkCmdEndRendering(commands)
    download(gpu, commands, image, first=layer)
    run(gpu, commands)


@fires(WAR, device=DEVICE)
def test_a_store_after_a_read(gpu, broken):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    download(gpu, commands, image)
    begin_rendering(gpu, commands, image, storeOp=vk.ATTACHMENT_STORE_OP_STORE if broken else NO_STORE)
    gpu.vkCmdEndRendering(commands)
    run(gpu, commands)
