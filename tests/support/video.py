"""Valid video sessions of every codec, and the operations that they run."""

from typing import NamedTuple

from pyvalidation.tools.null_driver.hardware import Family, MemoryType

from .structures import changed, registry, vk

FORMAT, OTHER_FORMAT = vk.FORMAT_G8_B8R8_2PLANE_420_UNORM, vk.FORMAT_G8_B8_R8_3PLANE_420_UNORM
SIDE, SLOTS = 128, 4
RESET = vk.VIDEO_CODING_CONTROL_RESET_BIT_KHR
RATE_CONTROL = vk.VIDEO_CODING_CONTROL_ENCODE_RATE_CONTROL_BIT_KHR
P_PICTURE, B_PICTURE, I_PICTURE, NO_REFERENCE = 0, 1, 2, 255


class Codec(NamedTuple):
    way: str
    name: str

    @property
    def encodes(self):
        return self.way == "Encode"

    @property
    def family(self):
        return Family.VIDEO_ENCODE if self.encodes else Family.VIDEO_DECODE

    @property
    def operation(self):
        return getattr(vk, f"VIDEO_CODEC_OPERATION_{self.way.upper()}_{self.name}_BIT_KHR")

    def struct(self, kind, /, **members):
        """`struct("PictureInfo")` is a VkVideoDecodeH264PictureInfoKHR, or its like."""
        return getattr(vk, f"Video{self.way}{self.name}{kind}KHR")(**members)

    def constant(self, name):
        """`constant("IMAGE_USAGE_VIDEO_{}_DPB_BIT")`"""
        return getattr(vk, name.format(self.way.upper()) + "_KHR")

    def profile(self, own=None, chain=(), **changes):
        """4:2:0 with 8 bits. `own` has members of the codec's structure."""
        idc = {"H264": {"stdProfileIdc": 100}, "H265": {"stdProfileIdc": 1}}.get(self.name, {})
        info = vk.VideoProfileInfoKHR(
            pNext=[self.struct("ProfileInfo", **idc | (own or {})), *chain],
            videoCodecOperation=self.operation,
            chromaSubsampling=vk.VIDEO_CHROMA_SUBSAMPLING_420_BIT_KHR,
            lumaBitDepth=1,
            chromaBitDepth=1,
        )
        return changed(info, changes)

    def other_profile(self):
        """With the same formats."""
        return self.profile(
            {"stdProfileIdc": 77 if self.name == "H264" else 2} if "H26" in self.name else {"stdProfile": 1}
        )

    def sets(self, **changes):
        """One parameter set of each kind, all with identity 0."""
        kinds = {"pStdSPSs": [{}], "pStdPPSs": [{}]} | ({"pStdVPSs": [{}]} if self.name == "H265" else {})
        return self.struct("SessionParametersAddInfo", **changed(kinds, changes))

    def parameters(self, **changes):
        if self.name == "AV1":
            members = {
                "pStdSequenceHeader": {"max_frame_width_minus_1": SIDE - 1, "max_frame_height_minus_1": SIDE - 1}
            }
        else:
            members = {"maxStdSPSCount": 2, "maxStdPPSCount": 2, "pParametersAddInfo": self.sets()}
            members |= {"maxStdVPSCount": 2} if self.name == "H265" else {}
        return self.struct("SessionParametersCreateInfo", **changed(members, changes))

    def lacking(self, capability):
        """For `Video(caps=…)`: all of the codec's flags but one."""
        bits = registry.enums[f"VkVideoEncode{self.name}CapabilityFlagBitsKHR"].values
        return self.limited(
            flags=sum(bits.values()) - bits[f"VK_VIDEO_ENCODE_{self.name}_CAPABILITY_{capability}_BIT_KHR"]
        )

    def limited(self, **members):
        return {f"VkVideo{self.way}{self.name}CapabilitiesKHR": members}


DECODE_H264, DECODE_H265, DECODE_AV1, DECODE_VP9 = DECODERS = [
    Codec("Decode", name) for name in ("H264", "H265", "AV1", "VP9")
]
ENCODE_H264, ENCODE_H265, ENCODE_AV1 = ENCODERS = [Codec("Encode", name) for name in ("H264", "H265", "AV1")]


def listing(*profiles):
    return [vk.VideoProfileListInfoKHR(pProfiles=list(profiles))]


def steer(gpu, caps):
    for structure, members in (caps or {}).items():
        gpu.driver.set_video(structure, **members)


def session_info(codec, **changes):
    header = f"VK_STD_vulkan_video_codec_{codec.name.lower()}_{codec.way.lower()}"
    info = vk.VideoSessionCreateInfoKHR(
        queueFamilyIndex=codec.family,
        pVideoProfile=codec.profile(),
        pictureFormat=FORMAT,
        referencePictureFormat=FORMAT,
        maxCodedExtent=(SIDE, SIDE),
        maxDpbSlots=SLOTS,
        maxActiveReferencePictures=2,
        pStdHeaderVersion={"extensionName": header, "specVersion": 1 << 22},
    )
    return changed(info, changes)


def memory_bindings(gpu, session):
    """All in one allocation."""
    protected = session.info.get("flags", 0) & vk.VIDEO_SESSION_CREATE_PROTECTED_CONTENT_BIT_KHR
    memory = gpu.memory(memory_type=MemoryType.PROTECTED if protected else MemoryType.DEVICE_LOCAL)
    return [
        {
            "memoryBindIndex": each.memoryBindIndex,
            "memory": memory,
            "memoryOffset": nth << 14,
            "memorySize": each.memoryRequirements.size,
        }
        for nth, each in enumerate(gpu.vkGetVideoSessionMemoryRequirementsKHR(session))
    ]


def bound_session(gpu, codec, **changes):
    session = gpu.vkCreateVideoSessionKHR(session_info(codec, **changes))
    bindings = memory_bindings(gpu, session)
    gpu.vkBindVideoSessionMemoryKHR(session, bindings)
    return session


def session_parameters(gpu, codec, session, own=None, chain=(), **changes):
    if codec == DECODE_VP9:
        return 0
    info = {"pNext": [codec.parameters(**own or {}), *chain], "videoSession": session}
    return gpu.vkCreateVideoSessionParametersKHR(info, **changes)


def _padded(slots, length, filler):
    return [*slots, *[filler] * (length - len(slots))]


def _decoded_picture(codec, references):
    return {
        "H264": {"pStdPictureInfo": {"flags": {"is_reference": 1}}, "pSliceOffsets": [0]},
        "H265": {"pStdPictureInfo": {"flags": {"IsReference": 1}}, "pSliceSegmentOffsets": [0]},
        "AV1": {
            "pStdPictureInfo": {"refresh_frame_flags": 1},
            "pTileOffsets": [0],
            "pTileSizes": [16],
            "referenceNameSlotIndices": _padded(references, 7, -1),
        },
        "VP9": {"pStdPictureInfo": {"refresh_frame_flags": 1}, "referenceNameSlotIndices": _padded(references, 3, -1)},
    }[codec.name]


def _encoded_picture(codec, references, quantizer):
    if codec == ENCODE_AV1:
        header = {"refresh_frame_flags": 1, "frame_type": int(bool(references)), "primary_ref_frame": 7}
        names = _padded(references, 7, -1)
        return {
            "predictionMode": int(bool(references)),
            "constantQIndex": quantizer,
            "pStdPictureInfo": header,
            "referenceNameSlotIndices": names,
        }
    length, kind = 32 if codec == ENCODE_H264 else 15, P_PICTURE if references else I_PICTURE
    lists = {"RefPicList0": _padded(references, length, NO_REFERENCE), "RefPicList1": [NO_REFERENCE] * length}
    header = {"flags": {"is_reference": 1}, "pRefLists": lists, picture_type(codec): kind}
    return {"pStdPictureInfo": header, **slices(codec, "P" if references else "I", quantizer)}


def picture_type(codec):
    return "primary_pic_type" if codec == ENCODE_H264 else "pic_type"


def slices(codec, types, *quantizers, **header):
    """The member of a picture that has a slice for each letter."""
    if codec == ENCODE_H264:
        array, member, order = "pNaluSliceEntries", "pStdSliceHeader", "PBI"
    else:
        array, member, order = "pNaluSliceSegmentEntries", "pStdSliceSegmentHeader", "BPI"
    pairs = zip(types, quantizers or [0] * len(types), strict=True)
    return {array: [{"constantQp": qp, member: {"slice_type": order.index(kind), **header}} for kind, qp in pairs]}


class Video:
    """A session with its parameters, pictures and bitstream, and a command buffer. DPB slot n uses layer n of `dpb`.

    `session`, `parameters`, `dpb`, `picture` and `bitstream` are changes to how those are made.
    """

    def __init__(
        self, gpu, codec, *, caps=None, profile=None, protected=False, family=None, session=None, parameters=None,
        dpb=None, picture=None, bitstream=None,
    ):  # fmt: skip
        steer(gpu, caps)
        self.gpu, self.codec, self.profile, self.protected = gpu, codec, codec.profile(profile), protected
        self.family = Family.UNIVERSAL if protected else codec.family if family is None else family
        self.quantizer = 0
        usual = {"pVideoProfile": self.profile, "queueFamilyIndex": self.family, "flags": int(protected)}
        self.session = bound_session(gpu, codec, **usual | (session or {}))
        self.parameters = session_parameters(gpu, codec, self.session, **parameters or {})
        own = vk.IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR if codec.encodes else vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR
        self.dpb = self.view(
            **{"usage": codec.constant("IMAGE_USAGE_VIDEO_{}_DPB_BIT"), "arrayLayers": SLOTS} | (dpb or {})
        )
        self.picture = self.view(**{"usage": own} | (picture or {}))
        self.bitstream = self._buffer(**bitstream or {})
        self.commands = self.record()

    def _memory_type(self, protected):
        return MemoryType.PROTECTED if protected else MemoryType.DEVICE_LOCAL

    def view(self, protected=None, **changes):
        protected = self.protected if protected is None else protected
        info = {"pNext": listing(self.profile), "format": FORMAT, "extent": (SIDE, SIDE, 1)}
        info["flags"] = vk.IMAGE_CREATE_PROTECTED_BIT * protected
        image = self.gpu.bound_image(self._memory_type(protected), **info | changes)
        return self.gpu.image_view(
            image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange__layerCount=image.info.arrayLayers
        )

    def _buffer(self, protected=None, **changes):
        protected = self.protected if protected is None else protected
        usage = (
            vk.BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR if self.codec.encodes else vk.BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR
        )
        info = {
            "pNext": listing(self.profile),
            "size": 1024,
            "usage": usage,
            "flags": vk.BUFFER_CREATE_PROTECTED_BIT * protected,
        }
        return self.gpu.bound_buffer(self._memory_type(protected), **info | changes)

    def record(self):
        """Starts another command buffer."""
        pool = self.gpu.command_pool(self.family, flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT * self.protected)
        self.commands = self.gpu.recording(pool=pool)
        return self.commands

    def transition(self, view, layout, first=0, count=vk.REMAINING_ARRAY_LAYERS):
        part = self.gpu.subresource_range(view.info.image, baseArrayLayer=first, layerCount=count)
        stages = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
        barrier = {"image": view.info.image, "newLayout": layout, "subresourceRange": part}
        self.gpu.vkCmdPipelineBarrier(self.commands, stages, stages, 0, None, None, [barrier])

    @property
    def picture_layout(self):
        return vk.IMAGE_LAYOUT_VIDEO_ENCODE_SRC_KHR if self.codec.encodes else vk.IMAGE_LAYOUT_VIDEO_DECODE_DST_KHR

    def lay_out(self):
        self.transition(self.dpb, self.codec.constant("IMAGE_LAYOUT_VIDEO_{}_DPB"))
        self.transition(self.picture, self.picture_layout)

    def resource(self, layer=0, view=None):
        return {
            "imageViewBinding": view or self.dpb,
            "baseArrayLayer": layer,
            "codedExtent": {"width": SIDE, "height": SIDE},
        }

    def begin(self, active=(), **changes):
        """Binds all layers of the DPB, those of the `active` slots as such."""
        slots = [
            {"slotIndex": each if each in active else -1, "pPictureResource": self.resource(each)}
            for each in range(SLOTS)
        ]
        info = {"videoSession": self.session, "videoSessionParameters": self.parameters, "pReferenceSlots": slots}
        self.gpu.vkCmdBeginVideoCodingKHR(self.commands, changed(info, changes))

    def control(self, flags=RESET, *chain):
        self.gpu.vkCmdControlVideoCodingKHR(self.commands, {"flags": flags, "pNext": list(chain)})

    def slot(self, index):
        header = {picture_type(self.codec): I_PICTURE} if self.codec in (ENCODE_H264, ENCODE_H265) else {}
        chain = [] if self.codec == DECODE_VP9 else [self.codec.struct("DpbSlotInfo", pStdReferenceInfo=header)]
        return {"pNext": chain, "slotIndex": index, "pPictureResource": self.resource(index)}

    def code(self, slot=0, references=(), chain=(), **changes):
        """Decodes or encodes a picture into a slot. A change may begin with one of the short names below."""
        codec = self.codec
        buffer, picture = ("dstBuffer", "srcPictureResource") if codec.encodes else ("srcBuffer", "dstPictureResource")
        short = {
            "offset": f"{buffer}Offset",
            "range": f"{buffer}Range",
            "resource": picture,
            "own": "pNext__0",
            "header": "pNext__0__pStdPictureInfo",
            "setup": "pSetupReferenceSlot",
            "setup_header": "pSetupReferenceSlot__pNext__0__pStdReferenceInfo",
            "reference": "pReferenceSlots__0",
            "reference_header": "pReferenceSlots__0__pNext__0__pStdReferenceInfo",
        }
        own = (
            _encoded_picture(codec, references, self.quantizer)
            if codec.encodes
            else _decoded_picture(codec, references)
        )
        info = {
            "pNext": [codec.struct("PictureInfo", **own), *chain],
            buffer: self.bitstream,
            f"{buffer}Range": 256,
            picture: self.resource(view=self.picture),
            "pSetupReferenceSlot": None if slot is None else self.slot(slot),
            "pReferenceSlots": [self.slot(each) for each in references],
        }
        for path, value in changes.items():
            head, separator, rest = path.partition("__")
            info = changed(info, {short.get(head, head) + separator + rest: value})
        self.gpu.call(f"vkCmd{codec.way}VideoKHR", self.commands, info)

    def end(self):
        self.gpu.vkCmdEndVideoCodingKHR(self.commands, {})

    def submit(self, **changes):
        """Ends video coding and the command buffer first."""
        self.end()
        self.gpu.submit(self.gpu.end(self.commands), queue=self.gpu.queue(self.family), **changes)
