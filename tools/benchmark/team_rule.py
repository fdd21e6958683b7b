"""The team's rule whose cost the benchmark measures. It is loaded as a file, so it imports as one does."""

from pyvalidation.vuids import Findings, checks, show, vk


@checks
def copies_are_aligned(copy: vk.vkCmdCopyBuffer) -> Findings:
    for region in copy.pRegions:
        if region.size % 16:
            yield "TEAM-unaligned-copy", f"{show(region).size} is not a multiple of 16"
