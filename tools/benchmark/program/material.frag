#version 450
layout(set = 0, binding = 1) uniform sampler2D albedo;
layout(location = 0) in vec3 eye;
layout(location = 1) in vec3 facing;
layout(location = 2) in vec2 texel;
layout(location = 0) out vec4 color;

float dither() {
    uint hash = uint(gl_FragCoord.x) * 73856093u ^ uint(gl_FragCoord.y) * 19349663u ^ 0x5a175a17u;
    return float(hash & 255u) / 65536.0;
}

vec3 shade(vec4 surface, vec3 normal, vec3 view, vec3 light) {
    vec3 halfway = normalize(view + light);
    float cosine = max(dot(normal, halfway), 0), roughness = surface.a * surface.a;
    float spread = cosine * cosine * (roughness - 1) + 1;
    vec3 fresnel = mix(vec3(0.04), vec3(1), pow(1 - max(dot(halfway, view), 0), 5));
    return (surface.rgb * (1 - fresnel) + fresnel * roughness / (spread * spread)) * max(dot(normal, light), 0);
}

void main() {
    vec4 surface = texture(albedo, texel);
    vec3 sum = vec3(0);
    for (int i = 0; i < 4; i++) sum += shade(surface, normalize(facing), normalize(eye), normalize(vec3(cos(i), sin(i), 1)));
    color = vec4(sum / (sum + 1) + dither(), 1);
}
