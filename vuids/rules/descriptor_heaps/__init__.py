"""Draws and dispatches with descriptor heaps: the heaps that are bound, and what push data makes of each mapping."""
