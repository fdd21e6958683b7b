"""Push data, and the banks of VK_NV_push_constant_bank."""

from ... import Findings, checks, current, limits, show, vk
from ...knowledge.bind_points import COMPUTE, GRAPHICS
from ...knowledge.comparisons import below, ends_within, is_multiple
from ...models.bound_sets import STAGES_AT


@checks
def data_fits(info: vk.VkPushDataInfoEXT) -> Findings:
    offset, size = show(info).offset, show(info.data).size
    yield from is_multiple("offset-11418", info.offset, 4, offset)
    yield from is_multiple("data-11419", info.data.size, 4, size)
    yield from ends_within("offset-11243", info.offset + info.data.size, "maxPushDataSize", offset, size)


def bank_exists(identifier: str, bank: vk.VkPushConstantBankInfoNV, limit: str) -> Findings:
    yield from below(identifier, bank.bank, limit, show(bank).bank)


@checks
def bank_of_data(info: vk.VkPushDataInfoEXT) -> Findings:
    """Outside a render pass instance, the data may be for a dispatch or for a later draw."""
    if not (bank := info.find(vk.VkPushConstantBankInfoNV)):
        return
    commands = current.command_buffer
    if commands.recording.in_render_pass:
        yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12342", bank, "maxGraphicsPushDataBanks")
    elif not commands.pool.capabilities & vk.VK_QUEUE_GRAPHICS_BIT or bank.bank >= limits.maxGraphicsPushDataBanks:
        yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12343", bank, "maxComputePushDataBanks")


@checks
def bank_of_constants(info: vk.VkPushConstantsInfo) -> Findings:
    if not (bank := info.find(vk.VkPushConstantBankInfoNV)):
        return
    if info.stageFlags & STAGES_AT[GRAPHICS]:
        yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12344", bank, "maxGraphicsPushConstantBanks")
    if info.stageFlags & STAGES_AT[COMPUTE]:
        yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12345", bank, "maxComputePushConstantBanks")
