"""Acceleration structures, and tracing rays."""
