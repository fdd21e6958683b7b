"""Fences, semaphores, events and barriers, and what they reveal about the progress of submitted work."""
