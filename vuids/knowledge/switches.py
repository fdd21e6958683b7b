"""The settings that compiled rules read, which an instance keeps among its facts."""

from ..generated.capabilities import FIRST_ENTRY_SLOT

# As in layer/runtime/opening.c. It is the value of the last limit, and an instance has no limits.
HAZARDS_SLOT = FIRST_ENTRY_SLOT - 1
