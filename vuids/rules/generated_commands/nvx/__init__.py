"""VK_NVX_device_generated_commands, which is retired and described in supplement.xml."""
