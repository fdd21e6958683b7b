"""Descriptor sets: their layouts, pools, updates and bindings, and push constants."""
