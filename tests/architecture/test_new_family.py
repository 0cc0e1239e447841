"""Adds a device to a copy of the source as docs/adding-a-device.md says, and runs every command on its traffic."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dissectors.framings.base import crc_ccitt
from tests.support.analysis import ROOT
from tests.support.wireshark import Shark

HERE = Path(__file__).parent
REGISTRY_LINE = '    "toy-box": "dissectors.toy_box",\n'


def traffic(price):
    """A receipt of one item; then the paper runs out, and the next receipt is refused."""
    opening = b"\2IVANOVA\0"
    payloads = [opening, b"\2\0", b"\3" + price.to_bytes(4, "little"), b"\3\0", b"\4", b"\4\0\x39\x30"]
    payloads += [b"\1", b"\1\0\1", opening, b"\2\7"]
    frames = (bytes([0xA5, len(payload)]) + payload + crc_ccitt(payload) for payload in payloads)
    return "".join(f"{'<-' if place % 2 else '->'} {frame.hex(' ')}\n" for place, frame in enumerate(frames))


def copy_with_toy(root):
    for package in ("analyzer", "captures", "dissectors", "tui", "scripts", "tests/support"):
        shutil.copytree(ROOT / package, root / package)
    (root / "dissectors/toy_box").mkdir()
    shutil.copy(HERE / "toy_box.py", root / "dissectors/toy_box/__init__.py")
    registry = root / "dissectors/registry.py"
    registry.write_text(registry.read_text("utf-8").replace("\n}\n", f"\n{REGISTRY_LINE}}}\n", 1), "utf-8")
    (root / "toy.log").write_text(traffic(1250))
    (root / "dearer.log").write_text(traffic(1990))
    return root


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    return copy_with_toy(tmp_path_factory.mktemp("toy"))


def python(tree, *arguments, status=0):
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONUTF8": "1"}
    result = subprocess.run(
        [sys.executable, *arguments], capture_output=True, encoding="utf-8", cwd=tree, env=environment, timeout=120
    )
    assert result.returncode == status, result.stdout + result.stderr
    assert "Traceback" not in result.stderr, result.stderr
    return result.stdout


def run(tree, command, status=0):
    return python(tree, "-m", "tui", *command.split(), status=status)


def decoded(tree, name):
    return [json.loads(line) for line in run(tree, f"decode {name} --format jsonl").splitlines()]


def test_decode(tree):
    records = decoded(tree, "toy.log")
    assert [(each["protocol"], each["command"]["code"]) for each in records] == [
        ("toy-box", code) for code in (2, 3, 4, 1, 2)
    ]
    assert records[1]["request"]["fields"] == {"price": "12.50"}


def test_check_acts_on_its_meanings(tree):
    texts = {each["id"]: each["text"] for each in json.loads(run(tree, "check toy.log --format json", 1))["findings"]}
    assert texts.keys() == {"paper-out", "device-error"}
    assert "The last status (#4, line 7) said: No paper" in texts["device-error"]


def test_receipts_take_one_optional_module(tree, tmp_path):
    assert json.loads(run(tree, "receipts toy.log --format json"))["receipts"] == []
    package = copy_with_toy(tmp_path) / "analyzer/families/toy_box"
    package.mkdir()
    (package / "__init__.py").touch()
    shutil.copy(HERE / "toy_receipts.py", package / "receipts.py")
    closed, refused = json.loads(run(tmp_path, "receipts toy.log --format json"))["receipts"]
    assert (closed["outcome"], closed["total"], closed["document_number"]) == ("closed", "12.50", 12345)
    assert refused["outcome"] == "failed"


def test_diff(tree):
    report = run(tree, "diff toy.log dearer.log", 1)
    assert all(text in report for text in ("Toy item", "12.50", "19.90"))


def test_export_redacted(tree):
    run(tree, "export toy.log --redact -o redacted.pcapng")
    assert b"IVANOVA" not in (tree / "redacted.pcapng").read_bytes()
    request = decoded(tree, "redacted.pcapng")[0]["request"]
    assert (request["checksum"], len(request["fields"]["cashier"])) == ("ok", 7)


def test_explain(tree):
    assert "The lid is shut" in run(tree, "explain toy-box error 7")
    assert "Price" in run(tree, "explain toy-box command 3")
    for question in ("7 --all", "lid shut", "A5020207" + crc_ccitt(b"\2\7").hex()):
        assert "The lid is shut" in run(tree, f"explain {question}")


VIEW = """
import asyncio
from captures.files import open_files
from tests.support.viewer import viewing

async def main():
    async with viewing(open_files(["toy.log"]), size=(160, 40)) as user:
        await user.sees("Toy item")
        print(user.screen)

asyncio.run(main())
"""


def test_view(tree):
    assert "12.50" in python(tree, "-c", VIEW)


def test_wireshark(tree, tshark, tmp_path):
    run(tree, "export toy.log -o toy.pcapng")
    script = tmp_path / "toy.lua"
    script.write_text(run(tree, "wireshark lua"), "utf-8")
    rows = Shark(tshark, tmp_path, script).rows(
        tree / "toy.pcapng", "toy_box.command", "toy_box.price", "toy_box.error"
    )
    assert rows[2:4] == [("0x0003", "12.5", ""), ("0x0003", "", "0x0000")]
    assert rows[-1] == ("0x0002", "", "0x0007")


SCAPY = """
from scapy.layers.inet import TCP
from dissectors.scapy_layers import ToyBox

wire = bytes(ToyBox(cmd=3, price="12.50"))
print(wire.hex(" "), TCP(bytes(TCP(dport=4242, chksum=0)) + wire)[ToyBox].price)
"""


def test_scapy(tree):
    assert python(tree, "-c", SCAPY).strip() == traffic(1250).splitlines()[2].removeprefix("-> ") + " 12.50"


def test_the_reference(tree):
    page = python(tree, "-c", "from scripts.make_reference import pages; print(pages()['toy-box.md'])")
    assert "### 03h Toy item — Позиция" in page
