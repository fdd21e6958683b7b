"""Pipeline caches."""

from .objects import Object


class PipelineCache(Object, handle="VkPipelineCache"):
    merges_safely: bool  # threads may merge into it at once
    holds_model: bool  # it was created from the data of a data graph model
