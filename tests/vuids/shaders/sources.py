"""Shaders for the tests of reflection, and seeds for the fuzzer."""

from tests.support import vk

CONTROL = vk.SHADER_STAGE_TESSELLATION_CONTROL_BIT

GLSL = """\
layout(set = 0, binding = 0) uniform Camera { vec4 tint; int which; };
layout(set = 0, binding = 1) uniform texture2DArray albedo[4];
layout(set = 0, binding = 2) uniform texture2D depths;
layout(set = 1, binding = 0) uniform sampler plain;
layout(set = 1, binding = 1) uniform samplerShadow comparing;
layout(set = 1, binding = 2, r32ui) uniform uimage2D counts;
layout(set = 1, binding = 3) buffer Log { vec4 entries[]; } log;
layout(set = 2, binding = 0) uniform sampler2D unused;
layout(push_constant) uniform Pushed { layout(offset = 16) vec4 scale; float spare; } pushed;
layout(location = 1) in vec3 uv;
layout(location = 0) out vec4 color;
vec4 look_up(texture2DArray image, sampler with) { return texture(sampler2DArray(image, with), uv); }
void main() {
    color = look_up(albedo[2], plain) * tint * pushed.scale;
    color += textureLod(sampler2DShadow(depths, comparing), uv, 0);
    imageAtomicAdd(counts, ivec2(0), 1);
    log.entries[which] = color;
}
"""
HLSL = """\
[[vk::binding(0, 0)]] cbuffer Camera { float4 tint; int which; };
[[vk::binding(1, 0)]] Texture2DArray albedo[4];
[[vk::binding(2, 0)]] Texture2D<float> depths;
[[vk::binding(0, 1)]] SamplerState plain;
[[vk::binding(1, 1)]] SamplerComparisonState comparing;
[[vk::binding(2, 1)]] RWTexture2D<uint> counts;
[[vk::binding(3, 1)]] RWStructuredBuffer<float4> log;
[[vk::binding(0, 2)]] Texture2D unused;
struct Pushed { [[vk::offset(16)]] float4 scale; float spare; };
[[vk::push_constant]] ConstantBuffer<Pushed> pushed;
float4 look_up(Texture2DArray image, SamplerState with, float3 uv) { return image.Sample(with, uv); }
[shader("fragment")] float4 main([[vk::location(1)]] float3 uv : UV) : SV_Target0 {
    float4 color = look_up(albedo[2], plain, uv) * tint * pushed.scale;
    color += depths.SampleCmpLevelZero(comparing, uv.xy, uv.z);
    InterlockedAdd(counts[uint2(0, 0)], 1u);
    log[which] = color;
    return color;
}
"""
FOR_GLSLANG = HLSL.replace('[shader("fragment")] ', "").replace("[[vk::offset(16)]] ", "float4 padding; ")
FOR_SLANG = HLSL.replace("[[vk::offset(16)]] ", "float4 padding; ")
SPECIALIZED = """
    layout(constant_id = 0) const int N = 2; layout(constant_id = 1) const bool LOGS = false;
    layout(local_size_x_id = 0, local_size_y = 3) in;
    layout(binding = 0) buffer A { int a; } many[N * 2 + 1];
    layout(binding = 1) buffer B { int b; }; layout(binding = 2) buffer C { int c; };
    void main() {
        many[N / 2].a = 0;
        if (LOGS) b = 1;
        switch (N) { case 8: c = 1; break; default: break; }
    }
"""
HELPERS = """
    layout(binding = 0) uniform texture2D a; layout(binding = 1) uniform texture2D b[3];
    layout(binding = 2) uniform sampler s; layout(binding = 3) uniform sampler t;
    layout(binding = 4) uniform sampler2D c; layout(binding = 5) uniform sampler2D measured;
    layout(location = 0) flat in int i; layout(location = 0) out vec4 o;
    vec4 inner(texture2D image, sampler with) { return textureOffset(sampler2D(image, with), vec2(0), ivec2(1)); }
    vec4 outer(texture2D image, sampler with) { return inner(image, with); }
    void main() { o = outer(a, s) + outer(b[i], t) + textureProj(c, vec3(1), 1.0) + textureSize(measured, 0).x; }
"""
KINDS = """
    #extension GL_EXT_nonuniform_qualifier : require
    #extension GL_EXT_buffer_reference : require
    layout(buffer_reference) buffer Target { int value; };
    layout(binding = 0) uniform isamplerBuffer texels;
    layout(binding = 1, rgba8) uniform writeonly imageBuffer written;
    layout(binding = 2, input_attachment_index = 3) uniform subpassInputMS attached;
    layout(binding = 3) uniform samplerCube open[];
    layout(binding = 4) uniform Addresses { Target target; };
    void main() {
        int i = texelFetch(texels, 0).x;
        imageStore(written, 0, subpassLoad(attached, 0) + texture(open[nonuniformEXT(i)], vec3(1)));
        target.value = 1;
    }
"""
LOCATIONS = """
    struct S { ivec2 a; float b[2]; };
    layout(location = 0) in mat2x3 m; layout(location = 2) in dvec3 wide;
    layout(location = 5, component = 2) in uvec2 u;
    layout(location = 1) out Block { S s; layout(location = 7) vec4 far; };
    out float gl_ClipDistance[3];
    void main() { gl_Position = vec4(gl_VertexIndex); }
"""
PATCHES = """
    layout(vertices = 4) out;
    layout(location = 0) in vec2 each[]; layout(location = 0) out float pairs[][2];
    layout(location = 2) patch out int once[2];
    void main() { gl_out[gl_InvocationID].gl_PointSize = 1; gl_TessLevelOuter[0] = 1; }
"""
PUSHED = """
    struct S { vec4 a; float b; };
    layout(push_constant) uniform P { mat3 columns; layout(row_major) mat3x2 rows; S nested[2]; };
    shared float o; void main() { o = nested[1].b; }
"""
