#version 450
layout(set = 0, binding = 1) uniform sampler2D pictures[4096];
layout(push_constant) uniform Mesh { vec3 offset; uint picture; } mesh;
layout(location = 0) in vec3 eye;
layout(location = 1) in vec3 facing;
layout(location = 2) in vec2 texel;
layout(location = 0) out vec4 color;

void main() { color = texture(pictures[mesh.picture], texel) * dot(eye, facing); }
