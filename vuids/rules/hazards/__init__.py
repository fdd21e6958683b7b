"""Accesses to the same memory that nothing puts in order.

Recording only writes a log (log.py, fed by transfers.py, dependencies.py, attachments.py, subpasses.py and work.py). A
submission replays it (queues.py, replay.py): each access meets the last ones of its range (accesses.py, conflicts.py),
and ordering.py follows the barriers between the two.
"""
