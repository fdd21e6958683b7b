"""Doubles some numbers with wgpu."""

import array

import wgpu
from wgpu.utils.compute import compute_with_buffers

SHADER = """
@group(0) @binding(0) var<storage, read> numbers: array<i32>;
@group(0) @binding(1) var<storage, read_write> doubled: array<i32>;
@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3<u32>) { doubled[id.x] = 2 * numbers[id.x]; }
"""

assert wgpu.utils.get_default_device().adapter.info["backend_type"] == "Vulkan"
print(compute_with_buffers({0: array.array("i", range(4))}, {1: (4, "i")}, SHADER, n=4)[1].tolist())
