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
    foreign: int  # a mask of rules.data_graphs.support.ENGINE_BITS


class Node(Row):
    name: int  # a key of the text
    index: int  # UNKNOWN if a constant that is not known gives it
    stage: int
    shader: Shader | None


class GraphResource(Row):
    set: int
    binding: int
    layout: int  # of an image; 0 if none is given
    is_written: bool


class Graph(Row):
    """The share of a pipeline that makes it an execution graph, a node of one, or a data graph."""

    nodes: List[Node]
    indices: Set[int]  # the node indices that the application has retrieved
    least_scratch: int  # 0 until the layer has asked the driver

    engines: Engines
    resources: List[GraphResource]  # those that it certainly accesses
    has_statistics: bool
    is_optical_flow: bool
    longer_side: int  # of the images of optical flow


class FlowSupport(Row):
    """What a device offers for optical flow."""

    is_offered: bool
    min_width: int
    min_height: int
    max_width: int
    max_height: int
    output_grids: int
    hint_grids: int
    flags: int  # VkDataGraphOpticalFlowCreateFlagsARM


class SessionPoint(Row):
    objects: int
    bound: Map[int, DeviceMemory | None]  # by object index


class Session(Object, handle="VkDataGraphPipelineSessionARM"):
    pipeline: Pipeline | None
    flags: int
    points: Map[int, SessionPoint]  # those for memory that the application has retrieved


class BoundGraphs(Row):
    has_unseen_sets: bool  # some were bound by stage, which may or may not include graphs
    scratch: Map[int, Pipeline | None]  # the execution graph that the recording last initialized each address for
