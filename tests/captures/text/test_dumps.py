import pytest

from tests.support.text_files import DUMPS, REQUEST, SHORT, opened

SIXTEEN = bytes(range(16)).hex(" ")


@pytest.mark.parametrize("name", DUMPS)
def test_a_dump_has_no_sides(tmp_path, name):
    file = opened(tmp_path, DUMPS[name])
    assert (file.format, file.turns) == (name, [(None, " ".join(text for _, text in SHORT))])


@pytest.mark.parametrize(
    "text",
    [
        REQUEST,
        "0205101e0000000b\n",
        "0205 101e 0000 000b\n",
        "02,05,10,1E,\n00,00,00,0B\n",
        "{0x02, 0x05, 0x10, 0x1E, 0x00, 0x00, 0x00, 0x0B};\n",
        r"\x02\x05\x10\x1e\x00\x00\x00\x0b",
        "02-05-10-1E-00-00-00-0B\n",
        REQUEST.replace(" ", "\n"),
        f"Hello,\nwhat is this?\n\n> {REQUEST}\n\nThanks\n",
    ],
)
def test_pasted_hex_is_shown_whatever_it_holds(tmp_path, text):
    file = opened(tmp_path, text)
    assert (file.format, file.turns, file.said) == ("hex", [(None, REQUEST)], "")
    assert not file.links[0].may_be_foreign


def test_a_hash_in_a_text_has_to_prove_itself(tmp_path):
    assert opened(tmp_path, "Checksum:\nd41d8cd98f00b204e9800998ecf8427e\n").links[0].may_be_foreign


@pytest.mark.parametrize("separator", ["", " "])
def test_one_line_of_a_megabyte(tmp_path, separator):
    data = bytes(range(256)) * 2000
    file = opened(tmp_path, data.hex(" ").replace(" ", separator))
    assert b"".join(chunk.data for chunk in file.chunks) == data


@pytest.mark.parametrize("text", ["02 05 10 1", "0205101", "0x02, 0x05, 0x10, 0x1"])
def test_hex_cut_inside_a_byte(tmp_path, text):
    file = opened(tmp_path, text)
    assert file.turns == [(None, "02 05 10")]
    assert "cut short" in file.said


def test_od_counts_in_octal(tmp_path):
    file = opened(tmp_path, f"0000000 {SIXTEEN}\n0000020 {SIXTEEN}\n*\n0000100 06\n0000101\n")
    assert b"".join(chunk.data for chunk in file.chunks) == bytes(range(16)) * 4 + b"\x06"


def test_missing_rows_are_a_gap(tmp_path):
    file = opened(tmp_path, f"00000000  {SIXTEEN}  |................|\n00000030  06      |.|\n")
    assert file.gaps == [(None, 32)]


def test_a_star_cannot_stand_for_gigabytes(tmp_path):
    file = opened(tmp_path, f"00000000  {SIXTEEN}  |................|\n*\nf0000010\n")
    assert file.gaps == [(None, 0xF0000000)]


def test_a_followed_udp_stream_keeps_its_datagrams_and_endpoints(tmp_path):
    banner = "====\nFollow: udp,hex\nNode 0: [2001:db8::1]:5000\nNode 1: [2001:db8::2]:1111\n"
    file = opened(tmp_path, f"{banner}00000000  {SIXTEEN}  ........\n00000010  06      .\n00000011  05      .\n====\n")
    assert [len(chunk.data) for chunk in file.chunks] == [17, 1]
    (link,) = file.links
    assert (link.transport, str(link.host), str(link.device)) == ("udp", "[2001:db8::1]:5000", "[2001:db8::2]:1111")


def test_only_a_word_can_be_padded(tmp_path):
    assert opened(tmp_path, "00000000  06      |.|\n00000000\n").chunks[0].data == b"\x06"
