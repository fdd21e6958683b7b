"""The C compiler lays each record out as Python does."""

from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards import shapes
from pyvalidation.tools.guards.layouts import Layouts
from pyvalidation.vuids.api.fields import CLASSES, layout_of
from pyvalidation.vuids.api.records import Row, Tracked
from pyvalidation.vuids.api.registration import load_all
from tests.support import compile_c


def test_every_field_lies_where_python_reads_it(tmp_path):
    load_all()
    layouts = {name: layout_of(cls) for name, cls in CLASSES.items() if cls not in (Row, Tracked)}
    facts = [f"sizeof(struct {name}) == {8 * layout.words}" for name, layout in layouts.items()]
    for name, layout in layouts.items():
        facts += (f"offsetof(struct {name}, {member}_) == {each.offset}" for member, each in layout.fields.items())
    assertions = (f'_Static_assert({fact}, "{fact}");' for fact in facts)
    text = "\n".join(['#include "records.h"', *Layouts(set(layouts)).fixed(shapes.words), *assertions])
    assert len(facts) > 500
    assert compile_c(text, tmp_path, "-shared", f"-I{C_SOURCES}", f"-I{RUNTIME}")
