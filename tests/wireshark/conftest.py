import pytest

from dissectors.lua import dissector_script
from tests.support.wireshark import Shark


@pytest.fixture(scope="session")
def shark(tshark, tmp_path_factory):
    home = tmp_path_factory.mktemp("wireshark")
    script = home / "tillscope.lua"
    script.write_text(dissector_script("en"), encoding="utf-8")
    return Shark(tshark, home, script)


@pytest.fixture(scope="session")
def stock_shark(tshark, tmp_path_factory):
    return Shark(tshark, tmp_path_factory.mktemp("stock"))
