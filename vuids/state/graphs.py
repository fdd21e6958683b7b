"""Execution graphs, data graphs and their sessions, and the engines that run the latter."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.containers import List, Map, Set
from ..api.records import Row
from .memory import DeviceMemory
from .objects import Object
from .shaders import Shader

if TYPE_CHECKING:
    from .pipelines import Pipeline


class Engines(Row):
    """What a VkDataGraphProcessingEngineCreateInfoARM said."""

    given: bool
    foreign: int  # a mask of rules.data_graphs.engines.ENGINE_BITS
    semaphore_types: int  # of a command pool with foreign engines: the external handle types that all of them take
    memory_types: int


class Node(Row):
    name: int  # a key of the text
    index: int  # UNKNOWN if a constant that is not known gives it
    stage: int
    shader: Shader | None


class GraphResource(Row):
    set: int
    binding: int
    element: int
    layout: int  # of an image; 0 if none is given
    is_written: bool


class Graph(Row):
    """The share of a pipeline that makes it an execution graph, a node of one, or a data graph."""

    nodes: List[Node]
    indices: Set[int]  # the node indices that the application has retrieved
    least_scratch: int  # 0 until the application has asked
    draws: bool  # it has nodes from graphics pipelines

    engines: Engines
    resources: List[GraphResource]  # those that it certainly accesses
    has_statistics: bool
    has_module: bool
    is_optical_flow: bool
    longer_side: int  # of the images of optical flow


class SessionPoint(Row):
    objects: int
    takes_memory: bool
    bound: Map[int, DeviceMemory | None]  # by object index


class Session(Object, handle="VkDataGraphPipelineSessionARM"):
    pipeline: Pipeline | None
    flags: int
    points: Map[int, SessionPoint]  # those that the application has retrieved


class BoundGraphs(Row):
    data_graph: Pipeline | None
    has_data_graph: bool
    scratch: Map[int, Pipeline | None]  # the execution graph that the recording last initialized each address for
