"""The statements that much real software breaks without harm. Breaking one of them so is a warning, not an error."""

from .. import warning

_FOR_LAYERS = "Programs chain this for whichever layer may be present, and all others pass over it."
_DEVICE_LAYERS = "Vulkan 1.0 asked programs to repeat their layers here, and loaders ignore them."
_UNUSED_CONSTANTS = "The shader uses nothing outside the range."
_WITHOUT_MODE = "Older releases of vulkaninfo ask so, and drivers then answer with nothing."
_NO_TRANSFER = "With VK_QUEUE_FAMILY_IGNORED on one side, as FFmpeg has it, there is nobody to transfer to."
_NOTHING_TO_KEEP = "No earlier subpass uses the attachment, so preserving it has no effect."
_INDEXING = "Compilers do not ask for this, and devices that support the feature index so whether it is enabled or not."
_PRESENTED = "A later submission to that queue has finished, which zink takes for enough, and so far drivers do too."

# By the last part of the identifier. Where a reason names a case, the rule tolerates that case alone.
TOLERATED = {
    "10242": _FOR_LAYERS,
    "10243": _FOR_LAYERS,
    "12384": _DEVICE_LAYERS,
    "12385": _DEVICE_LAYERS,
    "06722": "Compressed formats with blocks of one size and extent lie alike in memory, so listing them does no harm.",
    **dict.fromkeys(("09095", "09096", "09117", "09118", "13087", "13088"), _NO_TRANSFER),
    "08601": "A shader that serves several cases often leaves the members of the others unread.",
    "09242": "Naming every plane covers the same texels as naming the colour aspect.",
    "10915": _NOTHING_TO_KEEP,
    "10916": _NOTHING_TO_KEEP,
    "06894": "A fragment shader beside rasterizer discard is never run.",
    "12427": "Beside a render pass the structure is ignored, and programs with both paths often chain it always.",
    "10065": _UNUSED_CONSTANTS,
    "10069": _UNUSED_CONSTANTS,
    "07107": "Compilers read an output back to change a part of it, and drivers cope.",
    "07754": "Signed and unsigned integers of one width pass between stages bit for bit.",
    "08743": "An input that is never read needs no value.",
    **dict.fromkeys(("10127", "10128", "10129", "10130", "10131", "10132", "10133"), _INDEXING),
    "01779": _PRESENTED,
    "01781": _PRESENTED,
    "07776": _WITHOUT_MODE,
    "07777": _WITHOUT_MODE,
    **dict.fromkeys(("01094", "01095"), "Drivers answer such a question with an empty list."),
    "02589": "Beside a create info, drivers read only the name.",
    "pNext": "Drivers pass over a debug name or tag that is chained to a create info.",
}


def tolerance(identifier: str) -> str:
    """Why a breach of this statement can be harmless, or an empty string."""
    return TOLERATED.get(identifier.rpartition("-")[2], "")


def tolerated(identifier: str, message: str, harmless: bool = True) -> str:
    """The message as a warning with its reason, if the statement is in the table and this case is `harmless`."""
    reason = tolerance(identifier) if harmless else ""
    return warning(f"{message}. {reason}") if reason else message
