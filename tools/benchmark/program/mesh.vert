#version 450
layout(set = 0, binding = 0) uniform Camera { mat4 view, projection; } camera;
layout(push_constant) uniform Mesh { vec3 offset; uint picture; } mesh;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec3 eye;
layout(location = 1) out vec3 facing;
layout(location = 2) out vec2 texel;

void main() {
    vec4 seen = camera.view * vec4(position + mesh.offset, 1);
    eye = -seen.xyz;
    facing = mat3(camera.view) * normal;
    texel = uv;
    gl_Position = camera.projection * seen;
}
