from tests.support import Device, Family, pages, row, rows, twin, valid, vk

from . import scenes as s
from .scenes import BEGIN, BEGIN2, CLEAR, EXTERNAL, SAMPLED, attachment, dependency, layouts, rect, ref, subpass

INFO = {BEGIN: "VkRenderPassBeginInfo", BEGIN2: "VkRenderPassBeginInfo"}
MAY_ALIAS = vk.ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT
COMPUTE = vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT
MIXED = {"contents": vk.SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR, "without": "maintenance7"}
TRANSFORMED = {"of": {"flags": vk.RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM}}


def both(first, second, **changes):
    return row(first, owners=BEGIN, **changes), row(second, owners=BEGIN2, **changes)


def turned(transform=vk.SURFACE_TRANSFORM_IDENTITY_BIT_KHR):
    return [vk.RenderPassTransformBeginInfoQCOM(transform=transform)]


def located(**members):
    grid = {"sampleLocationsPerPixel": 1, "sampleLocationGridSize": (1, 1), "pSampleLocations": [(0.5, 0.5)]}
    lists = {name: [index | {"sampleLocationsInfo": grid}] for name, index in members.items()}
    return [vk.RenderPassSampleLocationsBeginInfoEXT(**lists)]


@rows(
    row("clearValueCount-00902", pClearValues=twin([{}], []), given={"of": {"pAttachments__0__loadOp": CLEAR}}),
    valid("a colour has no stencil to clear", of={"pAttachments__0__stencilLoadOp": CLEAR}),
    row("clearValueCount-04962", pClearValues=twin([{}], lambda gpu: pages.unreadable()), given={"clearValueCount": 1}),
    row("None-08996", renderArea=rect(width=0)),
    row("None-08997", renderArea=rect(height=0)),
    row("pNext-02850", renderArea=rect(x=-1)),
    row("pNext-02851", renderArea=rect(y=-1)),
    row("pNext-02852", renderArea=rect(x=1), says="past the width"),
    row("pNext-02853", renderArea=rect(y=1)),
    row("pNext-02869", renderArea=rect(1, 0, 63), given=TRANSFORMED | {"pNext": turned()}),
    row("pNext-02870", renderArea=rect(width=63), given=TRANSFORMED | {"pNext": turned()}),
    valid("a quarter turn", height=32, renderArea=rect(0, 0, 32, 64), pNext=turned(2), **TRANSFORMED),
    row("VkRenderPassTransformBeginInfoQCOM-transform-02871", pNext=twin(turned(4), turned(16)), given=TRANSFORMED),
    row("VkRenderPassTransformBeginInfoQCOM-flags-02872", of={}, given=TRANSFORMED | {"pNext": turned()}),
    row(
        "VkAttachmentSampleLocationsEXT-attachmentIndex-01531",
        pNext=twin(*(located(pAttachmentInitialSampleLocations={"attachmentIndex": index}) for index in (0, 1))),
    ),
    row(
        "VkSubpassSampleLocationsEXT-subpassIndex-01532",
        pNext=twin(*(located(pPostSubpassSampleLocations={"subpassIndex": index}) for index in (0, 1))),
    ),
    *both(
        "contents-09640",
        "VkSubpassBeginInfo-contents-09382",
        without=("maintenance7", "nestedCommandBuffer"),
        given=MIXED,
    ),
    *both(
        "srcStageMask-06451",
        "srcStageMask-06453",
        family=Family.GRAPHICS,
        given={"of": {"dependencies": [dependency(EXTERNAL, 0, srcStageMask=COMPUTE)]}},
    ),
    *both(
        "dstStageMask-06452",
        "dstStageMask-06454",
        family=Family.GRAPHICS,
        given={"of": {"dependencies": [dependency(0, EXTERNAL, dstStageMask=COMPUTE)]}},
    ),
    row(
        "flags-10652",
        usage=vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
        given={"of": {"pNext": [s.tiles()]}},
        owners=BEGIN2,
    ),
    owners=INFO,
)
def test_beginning(gpu, owner, of=(), family=Family.UNIVERSAL, usage=0, height=64, **changes):
    render_pass = s.render_pass(gpu, **dict(of))
    framebuffer = gpu.framebuffer(render_pass, height=height)
    s.begin(gpu, owner, gpu.recording(family, flags=usage), render_pass, framebuffer, **changes)


RESOLVED = {"attachments": [attachment(samples=4), attachment()], "subpasses": [subpass([0], [1])]}


@rows(
    row("renderPass-00904", pAttachments__0__format=s.BGRA, says="format"),
    row("renderPass-00904", subpasses=[subpass([0]), subpass()], says="subpasses"),
    row("renderPass-00904", views=[1], says="view masks"),
    row("renderPass-00904", pDependencies__0__dstAccessMask=vk.ACCESS_MEMORY_READ_BIT, says="dependencies"),
    row("renderPass-00904", flags=vk.RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM, says="flags"),
    valid("other layouts and operations", attachments=[attachment(finalLayout=layouts.COLOR_ATTACHMENT, storeOp=0)]),
    valid("the other form", command=s.CREATE),
    valid("a further unused reference", subpasses=[subpass([0, s.UNUSED])]),
    valid("no resolve in the only subpass", first=RESOLVED, attachments=RESOLVED["attachments"]),
    owners=INFO,
)
def test_compatibility(gpu, owner, first=(), **changes):
    shared = {"dependencies": [dependency(EXTERNAL, 0)]}
    original = s.render_pass(gpu, **shared, **dict(first))
    framebuffer = gpu.framebuffer(original)
    gpu.destroy(original)
    s.begin(gpu, owner, gpu.recording(), s.render_pass(gpu, **shared, **changes), framebuffer)


@rows(row("renderPass-00904", offset=1, says="dependencies"), owners=INFO)
def test_compatibility_of_view_offsets(gpu, owner, offset=0):
    def with_offset(offset):
        local = dependency(dependencyFlags=vk.DEPENDENCY_VIEW_LOCAL_BIT, viewOffset=offset)
        return s.render_pass(gpu, subpasses=[subpass([0]), subpass()], views=[1, 1], dependencies=[local])

    s.begin(gpu, owner, gpu.recording(), with_offset(offset), gpu.framebuffer(with_offset(0)))


FEEDBACK = vk.IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
STORAGE, SOURCE = vk.IMAGE_USAGE_STORAGE_BIT, vk.IMAGE_USAGE_TRANSFER_SRC_BIT
STENCIL_APART = [vk.AttachmentDescriptionStencilLayout(stencilFinalLayout=layouts.STENCIL_READ_ONLY)]


def needs(first, second, usage, lacking=SAMPLED, **given):
    return both(first, second, usage=twin(usage, lacking), given=given)


@rows(
    *needs("initialLayout-00895", "initialLayout-03094", s.COLOR_USAGE, initialLayout=layouts.COLOR_ATTACHMENT),
    *needs(
        "initialLayout-01758",
        "initialLayout-03096",
        s.DEPTH_USAGE,
        format=s.D16,
        finalLayout=layouts.DEPTH_STENCIL_READ_ONLY,
    ),
    *needs(
        "initialLayout-02842", "initialLayout-02844", s.DEPTH_USAGE, format=s.D16, finalLayout=layouts.DEPTH_READ_ONLY
    ),
    *needs(
        "stencilInitialLayout-02843", "stencilInitialLayout-02845", s.DEPTH_USAGE, format=s.D24S8, pNext=STENCIL_APART
    ),
    *needs("initialLayout-00897", "initialLayout-03097", SAMPLED, s.COLOR_USAGE, finalLayout=layouts.SHADER_READ_ONLY),
    *needs("initialLayout-00898", "initialLayout-03098", SAMPLED | SOURCE, finalLayout=layouts.TRANSFER_SRC),
    *needs("initialLayout-00899", "initialLayout-03099", SAMPLED | 2, finalLayout=layouts.TRANSFER_DST),
    *needs(
        "initialLayout-07000",
        "initialLayout-07002",
        s.COLOR_USAGE | SAMPLED | FEEDBACK,
        s.COLOR_USAGE | FEEDBACK,
        finalLayout=layouts.ATTACHMENT_FEEDBACK_LOOP,
    ),
    *needs(
        "initialLayout-07001",
        "initialLayout-07003",
        s.COLOR_USAGE | SAMPLED | FEEDBACK,
        s.COLOR_USAGE | SAMPLED,
        finalLayout=layouts.ATTACHMENT_FEEDBACK_LOOP,
    ),
    *needs(
        "initialLayout-09537", "initialLayout-09538", STORAGE, s.INPUT_USAGE, finalLayout=layouts.RENDERING_LOCAL_READ
    ),
    *needs(
        "initialLayout-09537",
        "initialLayout-09538",
        s.usual_usage(s.RGBA),
        s.COLOR_USAGE,
        within=layouts.RENDERING_LOCAL_READ,
    ),
)
def test_layouts_need_usage(gpu, owner, usage, within=None, **changes):
    attachments = [attachment() | changes]
    render_pass = s.render_pass(gpu, attachments=attachments, subpasses=[subpass([ref(0, within)] if within else [])])
    framebuffer = gpu.framebuffer(render_pass, pAttachments=s.views_for(gpu, attachments, {"usage": usage}))
    s.begin(gpu, owner, gpu.recording(), render_pass, framebuffer)


@rows(*both("initialLayout-00897", "initialLayout-03097", final=twin(layouts.GENERAL, layouts.SHADER_READ_ONLY)))
def test_a_framebuffer_is_judged_for_each_render_pass(gpu, owner, final):
    first, second = (
        s.render_pass(gpu, attachments=[attachment(finalLayout=each)]) for each in (layouts.GENERAL, final)
    )
    framebuffer = gpu.framebuffer(first, pAttachments=s.views_for(gpu, [attachment()], {"usage": s.COLOR_USAGE}))
    for render_pass in first, first, second:
        s.begin(gpu, owner, gpu.recording(), render_pass, framebuffer)


@rows(
    *both("framebuffer-02532", "framebuffer-02533", flags=twin(MAY_ALIAS, 0)),
    *both("framebuffer-02532", "framebuffer-02533", layer=twin(1, 0), given={"flags": 0}),
    *both("framebuffer-02532", "framebuffer-02533", flags=twin(MAY_ALIAS, 0), given={"two_images": True}),
    *both("framebuffer-09045", "framebuffer-09046", uses=subpass([0, 1])),
    valid("both are only read", flags=0, uses=subpass(inputs=[0, 1]), owners=BEGIN),
)
def test_aliases(gpu, owner, flags=MAY_ALIAS, layer=0, two_images=False, uses=None):
    info = {"usage": s.usual_usage(s.RGBA), "arrayLayers": 1 if two_images else 2}
    first = gpu.bound_image(**info)
    second = gpu.bind(gpu.image(**info), first.memory) if two_images else first
    views = [gpu.image_view(first), gpu.image_view(second, subresourceRange__baseArrayLayer=layer)]
    render_pass = s.render_pass(gpu, s.CREATE, [attachment(flags=flags)] * 2, [uses or subpass([0], inputs=[1])])
    s.begin(gpu, owner, gpu.recording(), render_pass, gpu.framebuffer(render_pass, pAttachments=views))


RENDERING = "vkCmdBeginRendering"
GROUP = "VkDeviceGroupRenderPassBeginInfo"
PER_VIEW = "VkMultiviewPerViewRenderAreasRenderPassBeginInfoQCOM"
STRIPE = "VkRenderPassStripeInfoARM-stripeArea"
COUNTERS = "VkRenderPassPerformanceCountersByRegionBeginInfoARM"
TWO_GPUS = {"device": Device(group=True)}
OF_RENDERING, OF_PASS = {RENDERING: "VkRenderingInfo"}, {BEGIN: "VkRenderPassBeginInfo"}


def devices(*areas, mask=1):
    return vk.DeviceGroupRenderPassBeginInfo(deviceMask=mask, pDeviceRenderAreas=list(areas))


def per_view(*areas):
    return vk.MultiviewPerViewRenderAreasRenderPassBeginInfoQCOM(pPerViewRenderAreas=list(areas))


def stripes(*areas):
    return vk.RenderPassStripeBeginInfoARM(pStripeInfos=[{"stripeArea": area} for area in areas])


def counters(count=1, indices=1, size=1 << 16, freed=False):
    def chained(gpu):
        buffer = gpu.bound_buffer(size=size, usage=vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)
        addresses = [gpu.address(buffer)] * count
        if freed:
            gpu.destroy(buffer.memory)
        return vk.RenderPassPerformanceCountersByRegionBeginInfoARM(
            pCounterAddresses=addresses, pCounterIndices=list(range(indices))
        )

    return chained


def of_each(rendering, render_pass, **changes):
    return row(rendering, owners=OF_RENDERING, **changes), row(render_pass, owners=OF_PASS, **changes)


def bad_areas(chain, **statements):
    areas = {"x": rect(x=-1), "y": rect(y=-1), "right": rect(x=8129), "bottom": rect(y=8129)}
    areas |= {"width": rect(width=0), "height": rect(height=0)}
    for name, identifier in statements.items():
        yield identifier, twin(chain(rect()), chain(areas[name]))


@rows(
    row(f"{GROUP}-deviceMask-00905", chained=twin(devices(mask=1), devices(mask=2))),
    row(f"{GROUP}-deviceMask-00906", chained=devices(mask=0)),
    row(f"{GROUP}-deviceMask-00907", chained=twin(devices(mask=1), devices(mask=3)), given=TWO_GPUS | {"mask": 1}),
    row(f"{GROUP}-deviceRenderAreaCount-00908", chained=twin(devices(rect(), rect()), devices(rect())), given=TWO_GPUS),
    *(
        row(f"{GROUP}-{identifier}", chained=change, owners=OF_RENDERING)
        for identifier, change in bad_areas(
            devices,
            x="offset-06166",
            y="offset-06167",
            right="offset-06168",
            bottom="offset-06169",
            width="extent-08998",
            height="extent-08999",
        )
    ),
    row("pNext-02856", chained=twin(devices(rect()), devices(rect(x=1))), owners=OF_PASS),
    row("pNext-02857", chained=twin(devices(rect()), devices(rect(y=1))), owners=OF_PASS),
    valid("the whole area is ignored", chained=devices(rect()), renderArea=rect(-1, -1, 0, 0)),
    *(
        row(f"{PER_VIEW}-{identifier}", chained=change, given={"beside": [devices(rect())], "views": 1})
        for identifier, change in bad_areas(
            per_view, x="offset-07861", y="offset-07862", right="offset-07863", bottom="offset-07864"
        )
    ),
    *of_each(
        "perViewRenderAreaCount-07857",
        "perViewRenderAreaCount-07859",
        without="multiviewPerViewRenderAreas",
        given={"chained": per_view(rect()), "views": 1},
    ),
    *of_each(
        "perViewRenderAreaCount-07858",
        "perViewRenderAreaCount-07860",
        chained=twin(per_view(rect()), per_view(rect(x=1))),
        given={"views": 1},
    ),
    *of_each(
        f"{PER_VIEW}-pNext-07866", f"{PER_VIEW}-pNext-07865", views=twin(1, 2), given={"chained": per_view(rect())}
    ),
    *of_each(
        "pNext-09535",
        "pNext-09539",
        chained=twin(stripes(rect(height=32), rect(y=32, height=32)), stripes(rect(height=32))),
    ),
    row(
        "VkRenderPassStripeBeginInfoARM-stripeInfoCount-09450",
        device=s.limited(maxRenderPassStripes=1),
        given={"chained": stripes(rect(height=32), rect(y=32, height=32))},
    ),
    row("VkRenderPassStripeBeginInfoARM-stripeArea-09451", chained=stripes(rect(), rect(y=32, height=32))),
    row(f"{STRIPE}-09452", renderArea=rect(8, 0, 56), chained=stripes(rect(8, 0, 56))),
    row(f"{STRIPE}-09454", renderArea=rect(0, 8, 64, 56), chained=stripes(rect(0, 8, 64, 56))),
    row(f"{STRIPE}-09453", renderArea=twin(rect(width=56), rect(width=48)), given={"chained": stripes(rect(width=56))}),
    row(
        f"{STRIPE}-09455",
        renderArea=twin(rect(height=56), rect(height=48)),
        given={"chained": stripes(rect(height=56))},
    ),
    row(f"{COUNTERS}-counterAddressCount-11815", chained=twin(counters(), counters(count=2))),
    row(f"{COUNTERS}-pCounterAddresses-11817", chained=twin(counters(size=1024), counters(size=1023))),
    row(f"{COUNTERS}-pCounterAddresses-11816", chained=twin(counters(), counters(freed=True))),
    row(
        f"{COUNTERS}-counterIndexCount-11818",
        chained=twin(counters(indices=2), counters(indices=3)),
        given={"device": s.limited(maxPerRegionPerformanceCounters=2)},
    ),
    owners=OF_RENDERING | OF_PASS,
)
def test_parts_of_the_area(gpu, owner, chained=None, beside=(), views=0, mask=0, **changes):
    commands = gpu.recording(pNext=[vk.DeviceGroupCommandBufferBeginInfo(deviceMask=mask)] if mask else [])
    changes["pNext"] = [*beside, *([chained] if chained else [])]
    if owner == RENDERING:
        s.rendering(gpu, colors=(), commands=commands, viewMask=views, **changes)
    else:
        render_pass = s.render_pass(gpu, attachments=[], subpasses=[subpass()], views=[views])
        s.begin(gpu, owner, commands, render_pass, gpu.framebuffer(render_pass), **changes)
