"""The Vulkan registry as plain data: `load()` reads vk.xml, video.xml and our supplement."""

from .model import Command, Enum, Extension, Flags, Handle, Member, Registry, Struct
from .reader import load

__all__ = ["Command", "Enum", "Extension", "Flags", "Handle", "Member", "Registry", "Struct", "load"]
