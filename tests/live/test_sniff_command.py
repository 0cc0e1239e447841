import signal

from tests.live.rigs import BEEP, DONE
from tests.support.live import needs_sniffing, port_of, udp_socket, wait_until

pytestmark = needs_sniffing


def beep(host, scale):
    host.sendto(BEEP, scale.getsockname())
    scale.sendto(DONE, scale.recvfrom(99)[1])
    host.recv(99)


def test_two_scales_are_two_conversations_seen_live(capture):
    with udp_socket() as host, udp_socket() as first, udp_socket() as second:
        sniff = capture("sniff", "-i", "lo", "--port", port_of(first), "--port", port_of(second))
        for scale in (first, second) * 3:
            beep(host, scale)
        wait_until(lambda: len(sniff.pairs) == 6)
    assert {(pair["protocol"], pair["command"]["code"]) for pair in sniff.pairs} == {("shtrih-print", 0x13)}
    assert len({pair["conversation"] for pair in sniff.pairs}) == 2
    sniff.stop(signal.SIGINT)


def test_a_burst_of_3000_exchanges_loses_none(capture, decode, tmp_path):
    path = tmp_path / "burst.pcapng"
    with udp_socket() as host, udp_socket() as scale:
        sniff = capture("sniff", "-i", "lo", "--port", port_of(scale), "-w", path)
        # The worst case: the sniffer gets no processor time until the burst is over.
        sniff.process.send_signal(signal.SIGSTOP)
        for _ in range(3000):
            beep(host, scale)
        sniff.process.send_signal(signal.SIGCONT)
        wait_until(lambda: len(sniff.lines) >= 3000)
        sniff.stop()
    assert len(sniff.records) == len(sniff.pairs) == len(decode(path).pairs) == 3000
    assert len(sniff.messages) == 1
