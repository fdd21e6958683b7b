"""Reads SPIR-V. Rules start at `stages.shader_of`, and word their findings with `wording.py`."""
