"""Real SPIR-V for tests: from assembly, which takes microseconds, or from a compiler, whose output is kept on disk."""

import ctypes
import functools
import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from pyvalidation.layer import spirv_tools
from pyvalidation.tools.builder.workspace import CACHE

from .devices import names
from .structures import vk

_UNIVERSAL = {(1, 0): 0, (1, 1): 2, (1, 2): 10, (1, 3): 17, (1, 4): 20, (1, 5): 22, (1, 6): 24}  # spv_target_env


class _Stage(NamedTuple):
    suffix: str  # glslang's
    model: str
    modes: tuple = ()
    capability: str = "Shader"
    extension: str = ""


_ONE_INVOCATION = "LocalSize 1 1 1"
_MESH = "MeshShadingEXT", "SPV_EXT_mesh_shader"
_RAYS = "RayTracingKHR", "SPV_KHR_ray_tracing"
_MESH_MODES = _ONE_INVOCATION, "OutputVertices 3", "OutputPrimitivesEXT 1", "OutputTrianglesEXT"
_DOMAIN = "Triangles", "SpacingEqual", "VertexOrderCw"
_GEOMETRY_MODES = "Triangles", "Invocations 1", "OutputTriangleStrip", "OutputVertices 3"
STAGES = {
    vk.SHADER_STAGE_VERTEX_BIT: _Stage("vert", "Vertex"),
    vk.SHADER_STAGE_TESSELLATION_CONTROL_BIT: _Stage(
        "tesc", "TessellationControl", ("OutputVertices 3",), "Tessellation"
    ),
    vk.SHADER_STAGE_TESSELLATION_EVALUATION_BIT: _Stage("tese", "TessellationEvaluation", _DOMAIN, "Tessellation"),
    vk.SHADER_STAGE_GEOMETRY_BIT: _Stage("geom", "Geometry", _GEOMETRY_MODES, "Geometry"),
    vk.SHADER_STAGE_FRAGMENT_BIT: _Stage("frag", "Fragment", ("OriginUpperLeft",)),
    vk.SHADER_STAGE_COMPUTE_BIT: _Stage("comp", "GLCompute", (_ONE_INVOCATION,)),
    vk.SHADER_STAGE_TASK_BIT_EXT: _Stage("task", "TaskEXT", (_ONE_INVOCATION,), *_MESH),
    vk.SHADER_STAGE_MESH_BIT_EXT: _Stage("mesh", "MeshEXT", _MESH_MODES, *_MESH),
    vk.SHADER_STAGE_RAYGEN_BIT_KHR: _Stage("rgen", "RayGenerationKHR", (), *_RAYS),
    vk.SHADER_STAGE_ANY_HIT_BIT_KHR: _Stage("rahit", "AnyHitKHR", (), *_RAYS),
    vk.SHADER_STAGE_CLOSEST_HIT_BIT_KHR: _Stage("rchit", "ClosestHitKHR", (), *_RAYS),
    vk.SHADER_STAGE_MISS_BIT_KHR: _Stage("rmiss", "MissKHR", (), *_RAYS),
    vk.SHADER_STAGE_INTERSECTION_BIT_KHR: _Stage("rint", "IntersectionKHR", (), *_RAYS),
    vk.SHADER_STAGE_CALLABLE_BIT_KHR: _Stage("rcall", "CallableKHR", (), *_RAYS),
}


class _Binary(ctypes.Structure):
    _fields_ = (("code", ctypes.c_void_p), ("count", ctypes.c_size_t))


class _Diagnostic(ctypes.Structure):
    _fields_ = (("line", ctypes.c_size_t), ("place", ctypes.c_size_t * 2), ("text", ctypes.c_char_p))


@functools.cache
def _tools():
    library = ctypes.CDLL(str(spirv_tools.installed()))
    library.spvContextCreate.restype = ctypes.POINTER(ctypes.c_char)
    return library


@functools.cache
def _context(version):
    return _tools().spvContextCreate(_UNIVERSAL[version])


@functools.cache
def assemble(text, version=(1, 0)):
    """The bytes of a module, which need not be valid. `!123` stands for any word."""
    source, binary, diagnostic = text.encode(), ctypes.POINTER(_Binary)(), ctypes.POINTER(_Diagnostic)()
    outputs = ctypes.byref(binary), ctypes.byref(diagnostic)
    if _tools().spvTextToBinary(_context(version), source, ctypes.c_size_t(len(source)), *outputs):
        raise ValueError(f"{diagnostic[0].text.decode()}\n{text.splitlines()[diagnostic[0].line]}")
    code = ctypes.string_at(binary[0].code, 4 * binary[0].count)
    _tools().spvBinaryDestroy(binary)
    return code


def spirv(
    stage=vk.SHADER_STAGE_COMPUTE_BIT, *, capabilities=(), extensions=(), memory_model="Logical GLSL450", name="main",
    interface="", modes=None, decorations="", declarations="", body="", functions="", version=None,
):  # fmt: skip
    """A valid module for any stage that does nothing, plus the assembly given. `modes` replaces the stage's own.

    It declares %main, %void, %bool, %int, %uint, %float, %vec4, and the constants %zero and %one of %uint.
    """
    own = STAGES[stage]
    modes = own.modes if modes is None else names(modes)
    text = [
        *(f"OpCapability {each}" for each in dict.fromkeys(("Shader", own.capability, *names(capabilities)))),
        *(f'OpExtension "{each}"' for each in (own.extension, *names(extensions)) if each),
        f"OpMemoryModel {memory_model}",
        f'OpEntryPoint {own.model} %main "{name}" {interface}',
        *(f"OpExecutionMode{'Id' * ('%' in mode)} %main {mode}" for mode in modes),
        decorations,
        "%void = OpTypeVoid  %main_type = OpTypeFunction %void  %bool = OpTypeBool",
        "%int = OpTypeInt 32 1  %uint = OpTypeInt 32 0  %float = OpTypeFloat 32  %vec4 = OpTypeVector %float 4",
        "%zero = OpConstant %uint 0  %one = OpConstant %uint 1",
        declarations,
        "%main = OpFunction %void None %main_type  %entry = OpLabel",
        body,
        "OpEmitMeshTasksEXT %one %one %one" if own.model == "TaskEXT" else "OpReturn",
        "OpFunctionEnd",
        functions,
    ]
    return assemble("\n".join(text), version or ((1, 4) if own.extension else (1, 0)))


def _compiled(program, arguments, file_name, source):
    """Runs a command that makes `out.spv` of a file."""
    kept = CACHE / "shaders" / f"{hashlib.sha256(repr((arguments, file_name, source)).encode()).hexdigest()[:20]}.spv"
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as folder:
            Path(folder, file_name).write_text(source)
            plain = os.environ | {"LD_PRELOAD": ""}  # the fuzzer preloads a sanitizer
            result = subprocess.run(
                [*program, *arguments, file_name], cwd=folder, env=plain, capture_output=True, text=True
            )
            if result.returncode:
                raise ValueError(result.stdout + result.stderr)
            os.replace(Path(folder, "out.spv"), kept)
    return kept.read_bytes()


def _glslang(stage, source, flags):
    target = ["--target-env", "vulkan1.2"] * (bool(STAGES[stage].extension) and "--target-env" not in flags)
    return _compiled(
        ["glslangValidator"], ("-V", *target, *flags, "-o", "out.spv"), f"shader.{STAGES[stage].suffix}", source
    )


def glsl(stage, source, *flags):
    """The flags are glslang's: "-g" and "-gV" add debug information, "-Os" optimises. Lines count from the source."""
    return _glslang(stage, source if "#version" in source else f"#version 460\n#line 1\n{source}", flags)


def hlsl(stage, source, *flags):
    return _glslang(stage, source, ("-D", "-e", "main", *flags))


def slang(source, *flags):
    """One module with every entry point of the source, each under its own name. The flags are slangc's."""
    arguments = "-target", "spirv", "-fvk-use-entrypoint-name", *flags, "-o", "out.spv"
    return _compiled([sys.executable, Path(__file__).with_name("slang.py")], arguments, "shader.slang", source)
