"""VK_EXT_device_generated_commands."""
