"""VK_EXT_descriptor_heap: writing descriptors, binding heaps, and mapping the variables of shaders to them."""
