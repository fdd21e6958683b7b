"""The counts, the reasons, the list and the command."""

import json

import pytest

from pyvalidation.tools.cli import main
from pyvalidation.tools.coverage import identifiers, reasons, refresh, wordings
from pyvalidation.tools.coverage.explanation import explain
from pyvalidation.tools.coverage.identifiers import Identifier
from pyvalidation.tools.coverage.measure import Coverage
from pyvalidation.tools.run.errors import Refusal
from pyvalidation.tools.run.specification import Statements
from tests.support import registry

ROWS = [
    Identifier("vkCopy", "size-00001", "copies", core=True, core_owner=True),
    Identifier("vkCopy2", "size-00001", "copies", core=False, core_owner=True),
    Identifier("vkCopyEXT", "size-00001", "copies", core=False, core_owner=False),
    Identifier("vkClear", "size-00001", "clears", core=True, core_owner=True),
    Identifier("vkCopy", "size-parameter", "copies", core=True, core_owner=True),
]


def coverage(checked, given=None, gaps=None):
    listed = {each.vuid: each for each in ROWS}
    return Coverage(listed, {each.vuid for each in checked}, given or {}, set(), gaps or {})


def test_a_statement_counts_once_it_is_checked_under_every_owner():
    copies = ROWS[:3]
    assert coverage(ROWS[:1]).core(copies, copies) == (0, 1)
    assert coverage(ROWS[:2]).core(copies, copies) == (1, 1)
    assert coverage(ROWS[:2]).numbered(copies, copies) == (0, 1)
    assert coverage(copies).numbered(copies, copies) == (1, 1)
    assert coverage(copies).numbered(copies, ROWS) == (0, 1)


def test_the_most_specific_reason_holds_and_the_others_may_be_stale(tmp_path):
    (tmp_path / "copies.toml").write_text("""
        unchecked = [
            {reason = "One.", identifiers = ["VUID-vkCopy2-size-00001", "VUID-vkCopy-size-00001"]},
            {reason = "Statement.", statements = ["00001"]},
            {reason = "Chapter.", chapters = ["copies"]},
        ]""")
    measured = coverage(ROWS[:1], reasons.load(tmp_path))
    assert list(measured.unchecked().values()) == ["One.", "Statement.", "", ""]
    assert list(map(str, measured.stale())) == ["copies in chapters", "VUID-vkCopy-size-00001 in identifiers"]


def test_gaps_add_up_and_one_in_what_is_not_checked_is_stale(tmp_path):
    (tmp_path / "copies.toml").write_text("""
        partial = [
            {missed = "All.", statements = ["00001", "00002"]},
            {missed = "One.", identifiers = ["VUID-vkCopy2-size-00001", "VUID-vkCopyEXT-size-00001"]},
        ]""")
    measured = coverage([*ROWS[:2], ROWS[3]], gaps=reasons.load_gaps(tmp_path))
    assert measured.partial() == {"VUID-vkCopy-size-00001": "All.", "VUID-vkCopy2-size-00001": "One. All."}
    assert [each.name for each in measured.stale()] == ["VUID-vkCopyEXT-size-00001", "00002"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[unchecked", "line 1|end of document"),
        ('[[unchecked]]\nstatements = ["00001"]', "has `reason`"),
        ('[[partial]]\nreason = "R"\nstatements = ["00001"]', "has `missed`"),
        ('[[partly]]\nmissed = "M"', "not partly"),
        ('[[unchecked]]\nreason = "R"\nstatement = ["00001"]', "not reason, statement"),
        ('[[unchecked]]\nreason = "R"\nstatements = ["00001", "00001"]', "two reasons"),
    ],
)
def test_a_bad_file_of_reasons_is_named(tmp_path, text, words):
    (tmp_path / "copies.toml").write_text(text)
    with pytest.raises(Refusal, match=rf"copies\.toml: .*({words})"):
        reasons.load(tmp_path) | reasons.load_gaps(tmp_path)


def test_the_list_is_as_the_tool_writes_it():
    assert identifiers.render(identifiers.load().values(), identifiers.version()) == identifiers.LIST.read_text()


def validusage(folder, texts, version="9"):
    validation = {"any": {"core": [{"vuid": vuid, "text": text} for vuid, text in texts.items()]}}
    file = folder / "v.json"
    file.write_text(json.dumps({"version info": {"api version": version}, "validation": validation}))
    return file


def test_a_refresh_names_the_checked_statements_whose_text_has_changed(tmp_path, monkeypatch):
    numbers = ("00001", "00002", "00003", "00004")
    known = {each.vuid: each for each in (ROWS[0]._replace(ending=f"size-{number}") for number in numbers)}
    restyled, reworded, removed, unchecked = known
    old = Statements(validusage(tmp_path, dict.fromkeys(known, "size must be < 4"), version="8"))
    monkeypatch.setattr(wordings, "FILE", tmp_path / "wordings.txt")
    wordings.FILE.write_text(wordings.render(wordings.digests(known.values(), old)))
    texts = {restyled: "<code>size</code> must be &lt; 4.", reworded: "size must be &gt; 4", unchecked: "any size"}
    new = Statements(validusage(tmp_path, texts))
    assert refresh.reworded(known, [restyled, reworded, removed], new) == [reworded, removed]


def test_every_numbered_statement_has_a_digest():
    current = (each for each in identifiers.load().values() if each.chapter != identifiers.RETIRED)
    assert wordings.load().keys() == {each.kind for each in current if not each.is_implicit}


def test_a_refresh_keeps_chapters_and_finds_the_scope_of_what_is_new(tmp_path):
    texts = {
        "VUID-vkCmdCopyBuffer-size-00115": "old",
        "VUID-vkCmdCopyBuffer-size-99998": "a <a>VkBuffer</a>",
        "VUID-vkCmdCopyBuffer-size-99999": "a <a>VkMicromapEXT</a>",
        "VUID-vkCmdNewEXT-size-99997": "new",
    }
    file = validusage(tmp_path, texts)
    fresh = list(refresh.refreshed(identifiers.load(), Statements(file), registry))
    assert [(each.chapter, each.core) for each in fresh if each.vuid in texts] == [
        ("copies", True),
        ("copies", True),
        ("copies", False),
        (refresh.UNSORTED, False),
    ]
    assert {each.chapter for each in fresh if each.vuid not in texts} == {identifiers.RETIRED}
    with pytest.raises(Refusal, match=r"is of Vulkan 9, but vk\.xml is of"):
        refresh.refresh(file)


@pytest.fixture
def printed(capsys):
    def printed(*arguments):
        assert main(["coverage", *arguments]) == 0
        return capsys.readouterr().out

    return printed


def test_json_has_every_identifier_once(printed):
    document = json.loads(printed("--json"))
    assert sorted([*document["checked"], *document["unchecked"]]) == sorted(identifiers.load())
    assert "VUID-VkFenceCreateInfo-sType-sType" in document["checked"]
    assert "device executes" in document["unchecked"]["VUID-vkCmdCopyBufferToImage-pRegions-07931"]
    assert {"VUID-StandaloneSpirv-None-04633"} < set(document["spirv-tools"]) < document["unchecked"].keys()
    assert document["partial"].keys() < set(document["checked"])
    assert "debug information" in document["partial"]["VUID-VkPhysicalDeviceVulkan12Features-sType-sType"]


def test_the_tables_and_the_lists_of_a_chapter(printed):
    rows = {line.split()[0]: line.split()[1:] for line in printed("copies").splitlines() if line}
    assert rows["arraylength"][:2] == [rows["arraylength"][2], "/"]
    assert rows["copies"] == rows["all"]
    listed = [line.split("\t")[0][-5:] for line in printed("copies", "--partial").splitlines()]
    assert int(rows["copies"][-2]) == len(set(filter(str.isdigit, listed))) > 0
    assert "07931\textension\tThe depth values" in printed("copies", "--unchecked")
    assert printed("copies", "--unexplained") == ""


def test_a_statement_of_many_owners_is_explained_once():
    said = explain("09600", None)
    assert (said.count("chapter:"), said.count("https://"), "vkCmdDispatchBase," in said) == (1, 1, True)


def test_an_explanation_says_what_is_missed_and_under_which_owners():
    assert "checked in part: " in explain("VUID-vkCmdCopyBuffer-pRegions-00117", None)
    assert "a warning where it is harmless: Programs chain" in explain("10243", None)
    assert "not checked under VkAccelerationStructureCreateInfo2KHR" in explain("13098", None)


def test_a_mistyped_chapter(capsys):
    assert main(["coverage", "copies", "--partial", "memoy"]) == 2
    assert "did you mean 'memory'" in capsys.readouterr().err


def test_what_spirv_tools_decides_is_counted_apart(printed):
    heading, row = printed("interfaces").splitlines()[-3:-1]
    assert heading.endswith("SPIRV-Tools")
    assert int(row.split()[-1]) > 200
