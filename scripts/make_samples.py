"""Writes captures/samples/demo.pcapng, the same bytes every time. Run it as `python -m scripts.make_samples`."""

from io import BytesIO

from captures.pcap.writer import CaptureWriter
from captures.samples import DEMO
from scripts.shop_day import as_offline, pilot, prim, shtrih_kkt, shtrih_print


def demo_bytes() -> bytes:
    chunks = [chunk for device in (shtrih_kkt, shtrih_print, pilot, prim, as_offline) for chunk in device.day().chunks]
    stream = BytesIO()
    writer = CaptureWriter(stream)
    for chunk in sorted(chunks, key=lambda chunk: chunk.time or 0):
        # The demo plays it as a live capture.
        chunk.link.live = True
        writer.write(chunk)
    return stream.getvalue()


if __name__ == "__main__":
    DEMO.write_bytes(demo_bytes())
