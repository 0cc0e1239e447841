import re
import subprocess
import sys

from dissectors.prim import PROTOCOL, opos


def test_entries_are_distinct_and_link_to_what_exists():
    assert len({entry.name for entry in opos.ENTRIES}) == len(opos.ENTRIES)
    for entry in opos.ENTRIES:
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
