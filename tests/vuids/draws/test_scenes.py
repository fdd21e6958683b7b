from tests.support import rows, valid

from .scenes import DEVICE, DISPATCHES, DRAWS, WORK, draw


@rows(
    valid("pipeline", owners=WORK),
    valid("shader objects", objects=True, owners=DRAWS + DISPATCHES),
    device=DEVICE,
)
def test_every_command_has_a_valid_scene(gpu, owner, **changes):
    draw(gpu, owner, **changes)
