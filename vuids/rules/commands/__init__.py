"""Command pools and command buffers: recording, secondaries and submission."""
