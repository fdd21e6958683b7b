"""Micromaps: building them, copying them, and asking their size, on the host and on the device."""
