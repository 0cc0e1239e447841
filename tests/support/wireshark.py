"""Runs tshark with the generated dissector and a scratch home, directly or through pyshark."""

import json
import os
import re
import subprocess
import sys
from functools import cache
from xml.etree import ElementTree

import pytest

from captures.pcap.writer import CaptureWriter

_PATIENCE = 120
_OUR_PROTOCOLS = "shtrih_kkt shtrih_print pilot as_offline prim"


def scratch_environment(home):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("WIRESHARK_", "XDG_"))}
    return kept | dict.fromkeys(("HOME", "USERPROFILE", "APPDATA"), str(home))


@cache
def _ignores_lua(tshark):
    if sys.platform == "win32" or os.geteuid() != 0:
        return False
    version = re.search(rb"(\d+)\.(\d+)", subprocess.run([tshark, "--version"], capture_output=True).stdout)
    return tuple(map(int, version.groups())) >= (4, 4)


def skip_unless_lua_loads(tshark):
    if _ignores_lua(tshark):
        pytest.skip("tshark 4.4 and later ignores Lua scripts as root; run the tests as another user")


def record(path, *scripts):
    """Each chunk is a packet with no comment, as in a recording."""
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, classic=path.suffix == ".pcap")
        for chunk in (chunk for script in scripts for chunk in script.chunks):
            writer.write(chunk)
    return path


class Shark:
    """A broken script still exits 0, so every run is searched for Lua's complaints."""

    def __init__(self, tshark, home, script=None):
        skip_unless_lua_loads(tshark)
        self._tshark = tshark
        self._environment = scratch_environment(home)
        self._options = ["-n", "-X", f"lua_script:{script}"] if script else ["-n"]

    def _run(self, command):
        result = subprocess.run(command, capture_output=True, env=self._environment, timeout=_PATIENCE)
        # Wireshark cuts a long packet comment anywhere, even inside a letter.
        output, complaints = result.stdout.decode(errors="replace"), result.stderr.decode()
        assert result.returncode == 0, complaints
        assert "Lua" not in complaints, complaints
        assert "Lua Error" not in output, output[output.index("Lua Error") :][:400]
        assert "Dissector bug" not in output + complaints
        return output

    def text(self, path, *options):
        return self._run([self._tshark, *self._options, "-r", path, *options])

    def rows(self, path, *fields, options=()):
        wanted = [word for field in (*fields, "_ws.expert.message") for word in ("-e", field)]
        lines = self.text(path, "-T", "fields", *wanted, *options).split("\n")[:-1]
        return [tuple(line.split("\t")[:-1]) for line in lines]

    def column(self, path, field, *options):
        return [value for (value,) in self.rows(path, field, options=options)]

    def matching(self, path, display_filter, *options):
        return [int(number) for number in self.column(path, "frame.number", "-Y", display_filter, *options)]

    def packets(self, path, *options):
        """For each packet, the (value, shown line) pairs of each field."""
        packets = []
        for packet in ElementTree.fromstring(self.text(path, "-T", "pdml", "-J", _OUR_PROTOCOLS, *options)):
            fields = {}
            for field in packet.iter("field"):
                shown = field.get("show", "")
                fields.setdefault(field.get("name"), []).append((shown, field.get("showname") or shown))
            packets.append(fields)
        return packets

    def through_pyshark(self, path, *options):
        """The same as pyshark gives it, which is far slower. pyshark and its event loop get a process."""
        return json.loads(self._run([sys.executable, "-P", __file__, self._tshark, path, *self._options, *options]))


def _print_fields(tshark, path, *options):
    import pyshark

    packets = []
    with pyshark.FileCapture(path, keep_packets=False, tshark_path=tshark, custom_parameters=list(options)) as capture:
        for packet in capture:
            fields = {}
            for layer in packet.layers:
                for container in layer._all_fields.values():
                    for field in container.all_fields:
                        fields.setdefault(field.name, []).append((field.show, field.showname or field.show))
            packets.append(fields)
    print(json.dumps(packets))


if __name__ == "__main__":
    _print_fields(*sys.argv[1:])
