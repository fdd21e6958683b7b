"""Clears of images and attachments, and fills and updates of buffers."""
