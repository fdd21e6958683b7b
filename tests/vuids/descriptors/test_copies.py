from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    AFTER_BIND_POOL,
    HOST_ONLY_LAYOUT,
    INLINE,
    SAMPLER,
    STORAGE,
    UNIFORM,
)
from tests.support import row, rows, twin, valid
from tests.vuids.descriptors.scenes import (
    binding,
    descriptor_set,
    mutable,
    plain_sampler,
    update,
)

PAIR = [binding(count=2), binding(count=2), binding(STORAGE)]
BLOCKS = {"source": [binding(INLINE, 16)], "target": [binding(INLINE, 16)], "descriptorCount": 4}
LAYOUT, POOL = {"flags": AFTER_BIND_LAYOUT}, {"pool_flags": AFTER_BIND_POOL}


@rows(
    row("srcBinding-00345", srcBinding=twin(1, 3)),
    row("dstBinding-00347", dstBinding=twin(1, 3)),
    row("srcArrayElement-00346", srcArrayElement=twin(1, 2), given={"descriptorCount": 3}),
    row("dstArrayElement-00348", dstArrayElement=twin(1, 2), given={"descriptorCount": 3}),
    row("dstBinding-02632", dstBinding=2),
    row("srcSet-00349", dstArrayElement=twin(2, 1), given={"target": None, "descriptorCount": 2}),
    row("srcSet-00349", srcArrayElement=twin(0, 1), given={"target": None, "descriptorCount": 2, "dstBinding": 1}),
    row("srcBinding-02223", srcArrayElement=twin(4, 2), given=BLOCKS),
    row("dstBinding-02224", dstArrayElement=twin(4, 2), given=BLOCKS),
    row("srcBinding-02225", descriptorCount=twin(8, 6), given=BLOCKS),
    row("srcSet-01918", taking=twin(LAYOUT, POOL), given={"giving": LAYOUT}),
    row("srcSet-04885", giving=twin(LAYOUT, POOL), given={"taking": LAYOUT}),
    row("srcSet-01920", taking=twin(POOL, {}), given={"giving": POOL}),
    row("srcSet-04887", giving=twin(POOL, {}), given={"taking": POOL}),
    valid("from the host", giving={"flags": HOST_ONLY_LAYOUT}, taking=LAYOUT),
    row(
        "dstBinding-02753",
        target=twin([binding(SAMPLER)], [binding(SAMPLER, immutable=plain_sampler)]),
        given={"source": [binding(SAMPLER)]},
    ),
    row("dstSet-04612", target=twin([mutable(STORAGE, UNIFORM)], [mutable(STORAGE)])),
    row(
        "dstSet-04614",
        target=twin([mutable(STORAGE, UNIFORM)], [mutable(UNIFORM)]),
        given={"source": [mutable(UNIFORM, STORAGE)]},
    ),
    row("srcSet-04613", active=twin(UNIFORM, STORAGE), given={"source": [mutable(UNIFORM, STORAGE)]}),
    owners="VkCopyDescriptorSet",
)
def test_copy(gpu, owner, source=PAIR, target=PAIR, giving=None, taking=None, active=None, **members):
    """Without a target it copies within the source."""
    source = descriptor_set(gpu, *source, **giving or {})
    if active:
        update(gpu, source, active)
    target = descriptor_set(gpu, *target, **taking or {}) if target else source
    gpu.vkUpdateDescriptorSets([], [{"srcSet": source, "dstSet": target, "descriptorCount": 1} | members])
