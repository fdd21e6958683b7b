"""`python -m tests.fuzz.modules` feeds mutated SPIR-V to the layer. It fails on a crash, a hang or a fault."""

import faulthandler
import random
import sys
from array import array
from collections import Counter

import click

from tests.support import vk
from tests.support.findings import listener
from tests.support.gpu import Pool
from tests.support.shaders import glsl, slang, spirv
from tests.vuids.shaders import sources
from tests.vuids.shaders.common import COMPUTE, FRAGMENT, VERTEX, specialization

_HEADER = 5
_PATIENCE = 60  # seconds for one mutant
_EXTREMES = (0, 1, 2, 3, 32, 64, 0xFFFF, 0x10000, 0x3FFFFF, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)
# Code that declares this is read although the validator objects, so that reflection meets garbage too.
_NOVELTY = [3 << 16 | 10, *array("I", b"SPV_NEW\0")]


def seeds():
    yield from ((stage, spirv(stage)) for stage in (COMPUTE, vk.SHADER_STAGE_MESH_BIT_EXT))
    yield from ((FRAGMENT, glsl(FRAGMENT, sources.GLSL, *flags)) for flags in ((), ("-Os",), ("-g",)))
    yield from ((FRAGMENT, glsl(FRAGMENT, source)) for source in (sources.HELPERS, sources.KINDS))
    yield from ((COMPUTE, glsl(COMPUTE, source)) for source in (sources.SPECIALIZED, sources.PUSHED))
    yield VERTEX, glsl(VERTEX, sources.LOCATIONS)
    yield sources.CONTROL, glsl(sources.CONTROL, sources.PATCHES)
    yield FRAGMENT, slang(sources.FOR_SLANG, "-g2", "-O0")


def _instructions(code):
    words, place = array("I", code), _HEADER
    while place < len(words):
        yield list(words[place : (place := place + (words[place] >> 16))])


def _mutate(chance, instructions):
    """Keeps the stream in step: a wrong length would hide all that follows."""
    position, other = chance.randrange(len(instructions)), chance.choice(instructions)
    chosen = instructions[position]
    word = chance.randrange(len(chosen))
    match chance.randrange(9):
        case 0:
            instructions[position] = [0]  # OpNop
        case 1:
            instructions.insert(position, other.copy())
        case 2:
            del chosen[word + 1 :]
        case 3:
            chosen += other[1:]
        case 4:
            chosen[0] = other[0]
        case 5:
            chosen[word] = chance.choice(_EXTREMES)
        case 6:
            chosen[word] = chance.choice(chosen)  # makes cycles
        case _:
            chosen[word] = chance.choice(other)


def mutant(chance, code):
    instructions = list(_instructions(code))
    for _ in range(chance.choice((1, 1, 2, 4, 16))):
        _mutate(chance, instructions)
    words = array("I", code[: 4 * _HEADER])
    words.extend(_NOVELTY * (chance.random() < 0.6))
    for head, *operands in instructions:
        words.extend([len(operands) + 1 << 16 | head & 0xFFFF, *operands])
    if chance.random() < 0.1:
        words[chance.randrange(len(words))] = chance.choice((*_EXTREMES, chance.getrandbits(32)))
    return words.tobytes()[: chance.randrange(1, 4 * len(words)) if chance.random() < 0.05 else None]


def _feed(gpu, chance, stage, code):
    values = [chance.choice((0, 1, 8, -1, 2**31 - 1)) for _ in range(chance.randrange(3))]
    given = {"pSpecializationInfo": specialization(*values)} if values else {}
    if chance.random() < 0.3:
        gpu.shader_object(stage, code, **given)
    elif stage == COMPUTE:
        gpu.compute_pipeline(stage=gpu.shader_stage(stage, code, **given))
    else:
        gpu.graphics_pipeline(pStages=[gpu.shader_stage(stage, code, **given)])


@click.command()
@click.option("--modules", default=20_000, show_default=True)
@click.option("--seed", default=0, show_default=True)
@click.option("--first", default=0, help="The number of the first mutant, to replay one that failed.")
def main(modules, seed, first):
    originals, pool, identifiers = list(seeds()), Pool("py", "verify"), Counter()
    faulthandler.enable()
    for number in range(first, first + modules):
        print(f"\r--seed {seed} --first {number} ", end="", file=sys.stderr)
        faulthandler.dump_traceback_later(_PATIENCE, exit=True)
        chance = random.Random(f"{seed} {number}")
        stage, code = chance.choice(originals)
        with pool.gpu() as gpu, listener.collecting(forward=True) as findings:
            _feed(gpu, chance, stage, mutant(chance, code))
        identifiers.update({finding.identifier for finding in findings})
    faulthandler.cancel_dump_traceback_later()
    pool.close()
    for identifier, count in identifiers.most_common():
        click.echo(f"{count:6} {identifier}")


if __name__ == "__main__":
    main()
