"""Runs a command under the layer and gathers what the layer found."""
