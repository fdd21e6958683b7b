"""Shader modules, and what the code in them must satisfy."""
