"""On random expressions and extreme values, a guard agrees with Python or hands over."""

import collections
import contextlib
import math
import random
import struct
from types import SimpleNamespace

PRIME = 1_000_003
INTEGERS = ("s.memoryOffset", "s.raw.memory", "s.offset.x", "s.offset.y", "s.extent.width", "s.extent.height")
CONSTANTS = ("0", "1", "2", "3", "16", "-1", "-7", "0xFFFFFFFF", "(1 << 63)", "(2**64 - 1)")
INTEGER_FORMS = (
    *(f"({{}} {operator} {{}})" for operator in ("+", "-", "*", "//", "%", "&", "|", "^", "<", "==", ">=")),
    *("({} << ({} & 127))", "({} >> ({} & 255))", "({} >> 5)", "({} << 3)", "(-{})", "(~{})", "abs({})", "(not {})"),
    *("min({}, {})", "max({}, {})", "({} if {} else {})", "({} or {})", "({} and {})", "({} < {} <= {})"),
    *("({} & 0xFFFFFFFFFFFFFFFF).bit_count()", "({} & 0xFFFFFFFF).bit_length()"),
)
FLOATS = ("s.x", "s.y", "s.width", "s.height", "0.1", "-0.0", "3", "1e308", "(2**53 + 1)")
FLOAT_FORMS = (
    *(f"({{}} {operator} {{}})" for operator in "+-*/"),
    *("(-{})", "abs({})", "min({}, {})", "max({}, {})"),
)
FLOAT_TESTS = ("{} < {}", "{} <= {}", "{} == {}", "{} != {}", "not {} >= {}", "math.isnan({})", "math.isinf({})", "{}")
EXTREME_FLOATS = (0.0, -0.0, 1.0, -1.5, 0.1, 3.0, 2.0**53, 3.4e38, -3.4e38, 1e-45, math.inf, -math.inf, math.nan)


def expression(rng, leaves, forms, depth, top=()):
    if depth == 0 or (not top and rng.random() < 0.15):
        return rng.choice(leaves)
    form = rng.choice(top or forms)
    return form.format(*(expression(rng, leaves, forms, depth - 1) for _ in range(form.count("{}"))))


def rules(conditions):
    return "import math\n" + "".join(
        f"def rule_{number}(s):\n    if {condition}:\n        yield 'a-00001', ''\n"
        for number, condition in enumerate(conditions)
    )


def extreme(rng, bits):
    near = rng.choice((0, 0, 1 << bits - 1, 1 << bits // 2, rng.getrandbits(bits), rng.getrandbits(6)))
    return (near + rng.randint(-2, 2)) % (1 << bits)


def test_integers(compiled):
    rng, outcomes = random.Random(1), collections.Counter()
    values = [expression(rng, INTEGERS * 3 + CONSTANTS, INTEGER_FORMS, 3, INTEGER_FORMS) for _ in range(250)]
    sample = compiled("VkSparseImageMemoryBind", rules(f"{value} % {PRIME} != s.extent.depth" for value in values))
    for name, value in zip(sample.rules, values, strict=True):
        code = compile(value, name, "eval")
        for _ in range(60):
            x, y = (extreme(rng, 32) - (1 << 31) * rng.randint(0, 1) for _ in range(2))
            s = SimpleNamespace(
                offset=SimpleNamespace(x=min(x, 2**31 - 1), y=min(y, 2**31 - 1)),
                extent=SimpleNamespace(width=extreme(rng, 32), height=extreme(rng, 32), depth=0),
                raw=SimpleNamespace(memory=extreme(rng, 64)),
                memoryOffset=extreme(rng, 64),
            )
            with contextlib.suppress(ZeroDivisionError):
                s.extent.depth = eval(code, {"s": s}) % PRIME + rng.randint(0, 1)
            words = (*vars(s.offset).values(), *vars(s.extent).values(), s.raw.memory, s.memoryOffset)
            verdict = sample.guard(name, struct.pack("=12x2i4x3I4x2Q8x", *words))
            assert verdict in (sample.python(name, s), "hands over"), (value, s)
            outcomes[verdict] += 1
    assert min(outcomes["clean"], outcomes["reports"]) > 3 * outcomes["hands over"] > 0


def test_floats(compiled):
    rng, outcomes = random.Random(2), collections.Counter()
    conditions = [expression(rng, FLOATS[:4] * 2 + FLOATS, FLOAT_FORMS, 3, FLOAT_TESTS) for _ in range(150)]
    sample = compiled("VkViewport", rules(conditions))
    for name, condition in zip(sample.rules, conditions, strict=True):
        for _ in range(60):
            data = struct.pack("4f8x", *rng.choices(EXTREME_FLOATS, k=4))
            s = SimpleNamespace(**dict(zip(("x", "y", "width", "height"), struct.unpack("4f8x", data), strict=True)))
            verdict = sample.guard(name, data)
            assert verdict in (sample.python(name, s), "hands over"), (condition, s)
            outcomes[verdict] += 1
    assert min(outcomes["clean"], outcomes["reports"]) > outcomes["hands over"] > 0
