"""Finds out why the layer does not work on a machine."""
