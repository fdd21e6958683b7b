"""Buffers, images, their views, and their binding to memory."""
