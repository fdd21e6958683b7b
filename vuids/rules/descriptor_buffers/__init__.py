"""VK_EXT_descriptor_buffer: descriptors that the application keeps in buffers of its own."""
