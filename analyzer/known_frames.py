"""The frame test that `captures` is handed: what the device families' framings and commands say about some bytes."""

import re
from collections.abc import Iterable
from functools import lru_cache

from analyzer.pipeline.detection import best_resemblance
from captures.chunk import DEVICE, HOST, Side
from captures.frames import FoundFrame, FrameTest
from dissectors.fiscal.tags import Tags
from dissectors.framings.base import NEED_MORE, Frame, Framing
from dissectors.protocol import Resemblance
from dissectors.registry import all_protocols

_STRONG_PROOF, _WEAK_PROOF = 6, 2
_LONGEST_CHECKSUM = 4
_MOST_REMEMBERED = 512
# A tag whose length is wrong by more than this is not told from other bytes.
_TAG_LENGTH_SLACK = 4
_TAG_HEADER_SIZE = 4


class KnownFrames(FrameTest):
    def __init__(self) -> None:
        self._protocols = all_protocols()
        framings = list(dict.fromkeys(framing for protocol in self._protocols for framing in protocol.framings))
        self._datagrams = [framing for framing in framings if framing.datagram_only]
        self._starting: dict[int, list[Framing]] = {}
        for framing in framings:
            for byte in b"" if framing.datagram_only else framing.starts:
                self._starting.setdefault(byte, []).append(framing)
        self._next_start = re.compile(b"[" + re.escape(bytes(self._starting)) + b"]").search
        self._judge = lru_cache(_MOST_REMEMBERED)(self._resemblance_and_lean)
        self.controls = {
            byte: None if control.from_host is None else HOST if control.from_host else DEVICE
            for framing in reversed(framings)
            for byte, control in framing.controls.items()
            if control.size == 1
        }

    def whose_failure(self, line: str, *, is_of_device: bool) -> Side | None:
        from analyzer.rules.driver.meaning import whose_failure

        return whose_failure(line, is_of_device=is_of_device)

    def find(self, data: bytes) -> list[FoundFrame]:
        found, position = [], 0
        while start := self._next_start(data, position):
            position = start.start()
            if frame := self._intact(data, position):
                resemblance, lean = self._judge(frame.framing, frame.wire)
                weak_proof = _WEAK_PROOF + resemblance if resemblance >= Resemblance.FITS else 0
                proof = _STRONG_PROOF if frame.framing.strong else weak_proof
                found.append(FoundFrame(position, position + len(frame.wire), proof, lean))
            position += len(frame.wire) if frame else 1
        return found

    def unconfirmed(self, data: bytes) -> FoundFrame | None:
        framings = [*self._starting.get(data[0], ()), *self._datagrams]
        readings = [self._judge(framing, data) for framing in _measuring(framings, data)]
        if completed := self._completed(data):
            readings.append(self._judge(completed.framing, completed.wire))
        resemblance, lean = max(readings, default=(0, 0))
        return FoundFrame(0, len(data), resemblance, lean) if resemblance >= Resemblance.FITS else None

    def unfinished(self, data: bytes) -> bytes:
        position = 0
        while position < len(data):
            byte = data[position]
            if frame := self._intact(data, position):
                position += len(frame.wire)
            elif any(framing.measure(data, position) == NEED_MORE for framing in self._starting.get(byte, ())):
                return data[position:]
            elif byte in self.controls:
                position += 1
            else:
                break
        return b""

    def missing_checksum(self, data: bytes) -> bytes:
        frame = self._completed(data)
        fits = frame and self._judge(frame.framing, frame.wire)[0] >= Resemblance.FITS
        return frame.wire[len(data) :] if frame and fits else b""

    def datagram_proof(self, data: bytes) -> int:
        return max((self._judge(framing, data)[0] for framing in _measuring(self._datagrams, data)), default=0)

    def tag_carrier(self, data: bytes) -> bytes:
        first = Tags().read(data)[0] if len(data) > _TAG_HEADER_SIZE else {}
        if not first.get("key") or not 0 < first["length"] <= len(data) - _TAG_HEADER_SIZE + _TAG_LENGTH_SLACK:
            return b""
        for protocol in self._protocols:
            for code, command in sorted(protocol.commands.items()):
                fields = command.request.fields
                if len(fields) == 2 and isinstance(fields[-1].kind, Tags):
                    return protocol.build_request(code, {fields[0].key: 0, fields[1].key: b""})
        return b""

    def _intact(self, data: bytes, start: int) -> Frame | None:
        for framing in self._starting.get(data[start], ()):
            if (size := framing.measure(data, start)) > 0:
                frame = framing.read(data[start : start + size])
                if frame.checksum == "ok":
                    return frame
        return None

    def _completed(self, data: bytes) -> Frame | None:
        for framing in self._starting.get(data[0], ()):
            # The filler is a digit, since one framing writes its checksum as text.
            for padded in (data + b"0" * size for size in range(1, _LONGEST_CHECKSUM + 1)):
                if framing.measure(padded, 0) == len(padded):
                    checksum, _ = framing.checksums(framing.read(padded))
                    if len(data + checksum) == len(padded) and (frame := self._intact(data + checksum, 0)):
                        return frame
        return None

    def _resemblance_and_lean(self, framing: Framing, wire: bytes) -> tuple[int, int]:
        frame = framing.read(wire)
        if frame.checksum == "bad":
            # A host that computes it wrongly still sends its password and fields as it should.
            frame.checksum = "ok"
        request, reply = (best_resemblance(self._protocols, frame, from_host) for from_host in (True, False))
        return max(request, reply), request - reply


def _measuring(framings: Iterable[Framing], data: bytes) -> list[Framing]:
    """The framings by which `data` is exactly one frame."""
    return [framing for framing in framings if data[0] in framing.starts and framing.measure(data, 0) == len(data)]
