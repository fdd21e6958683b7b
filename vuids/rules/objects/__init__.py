"""What holds for objects of every type: their parents, allocators and lifetimes."""
