"""Measures what the layer costs beside no layer and the Khronos layer, in one run: see docs/performance.md."""
