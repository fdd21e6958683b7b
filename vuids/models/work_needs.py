"""What a pipeline's shaders need to have bound and pushed, so that work need not go through them."""

from .. import tracks
from ..api.registration import tracks_failure
from ..knowledge.bound import bits_below
from ..knowledge.digests import SEED, mixed
from ..knowledge.pipeline_state import NonGraphCreation
from ..state import Pipeline, Shader
from .pipelines import pipeline_of
from .push_constants import MOST_WORDS, key_of_ranges, words_of


def _pushed_words(shader: Shader) -> int:
    words = 0
    for member in shader.pushed:
        if member.used and member.size > 0 and member.offset + member.size <= 4 * MOST_WORDS:
            words |= words_of(member.offset, member.size)
    return words


def _work_out(pipeline: Pipeline) -> None:
    needs = pipeline.drawing.needs
    needs.shaders, needs.ranges = mixed(SEED, True), key_of_ranges(pipeline.layout.push_ranges)
    for shader in pipeline.shaders:
        needs.shaders = mixed(needs.shaders, shader.handle)
        needs.sets |= shader.used_sets & bits_below(len(pipeline.layout.sets))
        if shader.push_variable:
            pushed = needs.pushes.add()
            pushed.stage, pushed.words = shader.stage, _pushed_words(shader)
    needs.are_known = True


@tracks
@tracks_failure
def pipelines_created(call: NonGraphCreation) -> None:
    for handle in call.pPipelines.raw:
        pipeline = pipeline_of(handle)
        if pipeline and pipeline.described and not pipeline.drawing.needs.are_known:
            _work_out(pipeline)
