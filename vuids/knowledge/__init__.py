"""What rules of many topics know of Vulkan: look-ups, tables and shared checks. Nothing here is attached to a call."""
