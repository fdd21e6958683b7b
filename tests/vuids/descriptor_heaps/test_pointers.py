"""A variable pointer to one of two storage buffers."""

from tests.support import row, rows, valid

from .test_mappings import create, mapping

SELECT = "%chosen = OpSelect %pointer {} %first %second"
PHI = """OpSelectionMerge %after None  OpBranchConditional {} %then %else  %then = OpLabel  OpBranch %after
    %else = OpLabel  OpBranch %after  %after = OpLabel  %chosen = OpPhi %pointer %first %then %second %else"""
ADDRESS = "pushAddressOffset"


@rows(
    row("source-11387", second="pushIndex", says="HEAP_WITH_PUSH_INDEX"),
    row("source-11387", second="pushIndex", given={"choice": PHI, "as_object": True}),
    row("DescriptorSet-11388", first=ADDRESS, second=ADDRESS),
    valid("a selection by a constant", second=ADDRESS, condition="%true"),
    valid("a branch on a constant", second=ADDRESS, condition="%true", choice=PHI),
    owners="RuntimeSpirv",
)
def test_pointer(
    gpu, owner, first="constantOffset", second="constantOffset", choice=SELECT, condition="%flag", as_object=False
):
    code = {
        "capabilities": "VariablePointers",
        "interface": "%first %second",
        "decorations": """OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0
            OpDecorate %first DescriptorSet 0  OpDecorate %first Binding 0
            OpDecorate %second DescriptorSet 0  OpDecorate %second Binding 1""",
        "declarations": """%true = OpConstantTrue %bool  %block = OpTypeStruct %uint
            %pointer = OpTypePointer StorageBuffer %block  %to_word = OpTypePointer StorageBuffer %uint
            %first = OpVariable %pointer StorageBuffer  %second = OpVariable %pointer StorageBuffer""",
        "body": f"""%at = OpAccessChain %to_word %first %zero  %word = OpLoad %uint %at
            %flag = OpIEqual %bool %word %one  {choice.format(condition)}
            %target = OpAccessChain %to_word %chosen %zero  OpStore %target %one""",
    }
    create(gpu, mapping(first), mapping(second, firstBinding=1), code=code, as_object=as_object)
