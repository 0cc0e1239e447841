from captures.chunk import DEVICE, HOST, SECOND, Chunk, Link
from captures.live.baud_search import BaudSearch


class Line:
    def __init__(self):
        self.link = Link("line")
        self.search = BaudSearch([115200, 9600, 4800], lambda data: b"frame" in data)

    def read(self, second, data=b"", side=HOST):
        chunks = [Chunk(self.link, side, data, second * SECOND)] if data else []
        return [chunk.mark or chunk.data for chunk in self.search.feed(self.link, chunks, second * SECOND)]


def test_silence_uses_up_no_turn():
    line = Line()
    line.read(3600)
    assert line.search.baud == 115200


def test_garbage_is_dropped_and_all_of_the_right_speed_is_kept():
    line = Line()
    assert line.read(1, bytes(2000)) == []
    assert line.read(2, b"\x05fr") == []
    assert line.read(2, b"\x15", DEVICE) == []
    assert line.read(2, b"ame") == ["speed", b"\x05fr", b"\x15", b"ame"]
    assert line.link.baud == 9600


def test_a_few_bytes_end_a_turn_at_a_pause_only():
    line = Line()
    line.read(1, b"\xf8")
    line.read(5, b"\x80")
    assert line.search.baud == 115200
    line.read(6)
    assert line.search.baud == 9600


def test_controls_of_an_earlier_turn_at_the_right_speed_come_back():
    line = Line()
    for second, data in (1, b"\x05"), (11, b"\xff"), (21, b"\xfe"):
        line.read(second, data)
        line.read(second + 5)
    assert line.search.rounds == 1
    assert line.read(30, b"frame") == ["speed", b"\x05", "gap", b"frame"]
