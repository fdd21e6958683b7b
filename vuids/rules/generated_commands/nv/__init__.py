"""VK_NV_device_generated_commands, and its extension to compute."""
