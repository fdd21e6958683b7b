"""VK_AMDX_shader_enqueue. What graphs share with other pipelines and dispatches stands with those."""
