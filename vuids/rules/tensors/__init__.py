"""Tensors, of VK_ARM_tensors."""
