import re
import subprocess
import sys

import pytest

from dissectors.prim import PROTOCOL, opos


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("printrecitem()", "PrintRecItem"),
        ("Close", "Close"),
        ("closed", "OPOS_E_CLOSED"),
        ("OPOS_E_NOHARDWARE", "OPOS_E_NO_HARDWARE"),
        ("JPOS_EFPTR_REC_EMPTY", "OPOS_EFPTR_REC_EMPTY"),
        ("DirectIO 0xa2", "DirectIO 0xA2"),
    ],
)
def test_names_as_people_type_them(typed, name):
    assert opos.named(typed).name == name


def test_a_method_leads_to_its_commands():
    assert opos.named("PrintRecTotal").commands == (0x12, 0x13)
    assert opos.named("nothing") is None


def test_entries_are_distinct_and_link_to_what_exists():
    for entry in opos.ENTRIES:
        assert opos.named(entry.name) is entry
        assert set(entry.commands) <= PROTOCOL.commands.keys()
        assert set(entry.errors) <= PROTOCOL.errors.keys()
        assert re.search("[а-я]", entry.text.ru)


def test_all_that_the_manual_lists_is_there(shared):
    manual = (shared / "specs" / "prim-opos-driver.txt").read_text(encoding="utf-8")
    table = manual[manual.index("Таблица 5.1 –") : manual.index("5.2 Описание методов")]
    methods = set(re.findall(r"^\s*([A-Z]\w+) ", table, re.MULTILINE))
    assert methods == {entry.name for entry in opos.METHODS}
    assert set(re.findall(r"OPOS_(?:E_|EFPTR_|SUCCESS)\w*", manual)) == {entry.name for entry in opos.RESULTS}
    codes = {int(code, 16) for code in re.findall(r"\d\) +0x(\w\w)", manual)}
    assert codes == {entry.number for entry in opos.DIRECT_IO}


def test_decoding_does_not_load_it():
    check = "import sys, dissectors.prim; sys.exit('dissectors.prim.opos' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
