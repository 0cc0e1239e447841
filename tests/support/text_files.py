"""Synthetic text captures of one short exchange, in the layout of each tool, and ways to read them."""

from datetime import datetime
from itertools import groupby

import analyzer  # noqa: F401  (it hands the readers their frame test)
from captures.files import open_files

REQUEST = "02 05 10 1E 00 00 00 0B"
REPLY = "02 10 10 00 1E 92 02 02 00 00 9F DD 00 00 00 00 00 00 CE"
EXCHANGE = [("host", "05"), ("device", "15"), ("host", REQUEST), ("device", f"06 {REPLY}"), ("host", "06")]
BOTH_DIRECTIONS = " ".join(text for _, text in EXCHANGE)

# A request and an error reply.
SHORT = [("host", REQUEST), ("device", "06 02 02 10 4F 5D")]
LOGS = {
    "plain": """\
[02.03.2026 10:00:00.100] [00000001] [DEBUG] Запрос состояния
[02.03.2026 10:00:00.100] [00000001] [DEBUG] -> 02 05 10 1E 00 00 00 0B
[02.03.2026 10:00:00.125] [00000001] [DEBUG] <- 06 02 02 10 4F 5D
""",
    "fw16": """\
10:00:01.000\tХост ==> ККТ
10:00:01.000\t10:00:00.100 000000  02 05 10 1E   00 00
10:00:01.000\t             000001  00 0B
10:00:01.000\tХост <== ККТ
10:00:01.000\t10:00:00.125 000000  06 02 02 10   4F 5D
10:00:01.000\t    value=1 [01 00 ]
""",
    "go-client": """\
2026-03-02T10:00:00.100Z\tDEBUG\tclient.go:10\t-> send frame:
00000000  02 05 10 1e 00 00 00 0b                           |........|
2026-03-02T10:00:00.125Z\tDEBUG\tclient.go:20\t<- recive frame:
stx: 2, dlen: 2, crc: 93
00000000  06 02 02 10 4f 5d                                 |....O]|
""",
    "socat": """\
> 2026/03/02 10:00:00.000100000  length=8 from=0 to=7
 02 05 10 1e 00 00 00 0b
< 2026/03/02 10:00:00.000125000  length=6 from=0 to=5
 06 02 02 10 4f 5d
""",
    "interceptty": """\
<  02 05 10 1e 00 00 00 0b       | [STX][ENQ][DLE][RS][NUL][NUL][NUL][VT]
>  06 02 02 10 4f 5d             | [ACK][STX][STX][DLE]O]
""",
    "jpnevulator": """\
2026-03-02 10:00:00.100000: /dev/ttyS0
02 05 10 1E 00 00 00 0B
2026-03-02 10:00:00.125000: /dev/ttyS1
06 02 02 10 4F 5D
""",
    "strace": """\
10:00:00.100000 write(3, "\\2\\5\\20\\36\\0\\0\\0\\v", 8) = 8 <0.000100>
10:00:00.101000 read(3, 0x7ffc, 64) = -1 EAGAIN (Resource temporarily unavailable)
10:00:00.105000 read(3, "\\x06\\x02\\x02\\x10\\x4f\\x5d", 64) = 6 <0.020000>
""",
    "pyserial-spy": """\
000000.100 TX   0000  02 05 10 1E 00 00 00 0B                           ........
000000.110 Q-RX in_waiting -> 6
000000.125 RX   0000  06 02 02 10 4F 5D                                 ....O]
""",
    "portmon": """\
1  0.00000000  my pos.exe  IRP_MJ_WRITE  Serial0  Length 8: 02 05 10 1E 00 00 00 0B
1  0.00003100  SUCCESS
2  0.00000000  my pos.exe  IRP_MJ_READ  Serial0  Length 64
2  0.02500000  TIMEOUT  Length 6: 06 02 02 10 4F 5D
""",
    "eltima": """\
[23/03/2026 10:00:00] Written data (COM4)
    02 05 10 1e 00 00 00 0b                           ........
[23/03/2026 10:00:01] Read data (COM4)
    06 02 02 10 4f 5d                                 ....O]
""",
    "docklight": """\
02.03.2026 10:00:00.100 [TX] - 02 05 10 1E 00 00 00 0B
02.03.2026 10:00:00.125 [RX] - 06 02 02
a comment
10 4F 5D
""",
    "saleae": "name,type,start_time,duration,data\n"
    + "".join(f"A,data,0.100{n},8e-05,0x{pair}\n" for n, pair in enumerate(SHORT[0][1].split()))
    + "".join(f"B,data,0.125{n},8e-05,0x{pair}\n" for n, pair in enumerate(SHORT[1][1].split())),
    "follow": """\
00000000  02 05 10 1e 00 00 00 0b                           ........
    00000000  06 02 02 10 4f 5d                                 ....O]
""",
    "follow-yaml": """\
peers:
  - peer: 0
    host: 192.0.2.1
    port: 40000
  - peer: 1
    host: 192.0.2.2
    port: 7778
packets:
  - packet: 1
    peer: 0
    timestamp: 1772445600.099999905
    data: !!binary |
      AgUQHgAAAAs=
  - packet: 2
    peer: 1
    timestamp: 1772445600.125000000
    data: !!binary |
      BgICEE9d
""",
}
DUMPS = {
    "xxd": "00000000: 0205 101e 0000 000b 0602 0210 4f5d       ............O]\n",
    "hexdump": "0000000 0502 1e10 0000 0b00 0206 1002 5d4f\n000000e\n",
    "hex": "02 05 10 1E 00 00 00 0B\n06 02 02 10 4F 5D\n",
}


def at(moment):
    """Nanoseconds since the epoch of an ISO time in the local zone, to the microsecond."""
    parsed = datetime.fromisoformat(moment)
    return int(parsed.replace(microsecond=0).timestamp()) * 10**9 + parsed.microsecond * 1000


def turns(chunks):
    """What each side said in turn, however it was cut into chunks."""
    with_data = (chunk for chunk in chunks if chunk.data)
    runs = groupby(with_data, key=lambda chunk: chunk.side)
    return [(side, b"".join(chunk.data for chunk in run).hex(" ").upper()) for side, run in runs]


class Opened:
    """Files read to their end."""

    def __init__(self, *paths, **options):
        self.source = open_files(paths, **options)
        self.chunks = list(self.source)
        self.format = self.source.format
        self.turns = turns(self.chunks)
        self.times = [chunk.time for chunk in self.chunks]
        self.links = list(dict.fromkeys(chunk.link for chunk in self.chunks))
        self.gaps = [(chunk.side, chunk.value) for chunk in self.chunks if chunk.mark == "gap"]
        self.said = " ".join(notice.en for notice in self.source.notices)


def saved(folder, content, name="capture.log"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def opened(folder, content, **options):
    return Opened(saved(folder, content), **options)
