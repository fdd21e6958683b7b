"""Host commands that the driver may defer."""
