"""Surfaces, displays, swapchains and presentation."""
