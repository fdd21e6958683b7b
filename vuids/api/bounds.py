"""How much the layer is prepared to follow. All are far above real use."""

MAX_CHAIN_LENGTH = 1024
MAX_NESTING = 32
MAX_STRUCTURES = 100_000  # in Python
MAX_GUARDED_STRUCTURES = 20_000_000  # and elements of one array
MAX_ELEMENT_READS = 500_000  # by all the rules of a call, in Python
MAX_FINDINGS = 100
JOURNAL_COUNTERS = 8192  # groups of findings in one process
