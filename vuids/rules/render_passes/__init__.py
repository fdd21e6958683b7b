"""Render passes, framebuffers and dynamic rendering."""
