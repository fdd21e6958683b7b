"""Copies, blits and resolves."""
