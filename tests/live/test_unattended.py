"""What a capture that is left alone for a week meets: a full disk, a crash, an interface that comes and goes."""

import ctypes.util
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.live import rigs
from tests.support.live import PATIENCE, needs_linux, needs_sniffing, port_of, recorded, udp_socket, url_of, wait_until
from tui.cli import main

pytestmark = needs_linux


@pytest.fixture
def namespace():
    """Mounts and a network of the test's own. Yields the command that enters them, and their root folder."""
    if not all(map(shutil.which, ("unshare", "nsenter", "ip"))):
        pytest.skip("needs unshare, nsenter and ip")
    command = ["unshare", "--mount", "--net", "sh", "-c", "ip link set lo up && echo ready && read _"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as holder:
        if not holder.stdout.readline():
            pytest.skip("may not make namespaces")
        yield (
            ["nsenter", f"--target={holder.pid}", "--mount", "--net", f"--wd={Path.cwd()}"],
            f"/proc/{holder.pid}/root",
        )


@pytest.fixture
def proxied(tmp_path):
    rig = rigs.ProxyOnSerial(tmp_path)
    with rig.cleanup:
        yield rig


def test_a_ring_on_a_disk_that_fills_keeps_the_newest(capture, namespace, proxied, tmp_path):
    (inside, root), disk = namespace, tmp_path / "disk"
    disk.mkdir()
    subprocess.run([*inside, "mount", "-t", "tmpfs", "-o", "size=48k", "small", disk], check=True)
    ring = "-w", disk / "shop.pcapng", "--rotate-size", "8K", "--rotate-keep", 100
    proxy = capture(*proxied.arguments, *ring, inside=inside)
    for _ in range(400):
        proxied.sell()
    proxy.stop()
    parts = sorted(Path(f"{root}{disk}").iterdir())
    kept = [chunk for part in parts for chunk in recorded(part)]
    assert parts[0].name != "shop.pcapng" and len(parts) >= 3
    assert proxied.traffic.endswith(b"".join(chunk.data for chunk in kept)) and not any(chunk.mark for chunk in kept)
    assert "RECORDING STOPPED" not in "".join(proxy.messages)


def test_the_same_command_goes_on_after_a_crash_and_check_tells_of_the_hole(capture, proxied, tmp_path, capsys):
    first, second = tmp_path / "shop.pcapng", tmp_path / "shop_00002.pcapng"
    command = *proxied.arguments, "-w", first, "--rotate-time", "1h", "--rotate-keep", 24
    crashed = capture(*command)
    proxied.sell()
    wait_until(lambda: crashed.pairs)
    crashed.process.kill()
    crashed.wait()
    left = first.read_bytes()
    for cable in proxied.device, proxied.pos:
        cable.forget_claim()
    again = capture(*command)
    proxied.sell()
    again.stop()
    assert first.read_bytes() == left
    assert b"".join(chunk.data for part in (first, second) for chunk in recorded(part)) == proxied.traffic
    main(["check", str(first), str(second), "--lang", "en"])
    report = " ".join("".join(capsys.readouterr()).split())
    assert "has a hole" in report and "tillscope was not running" in report and "✓" not in report


SEND = "import socket; socket.socket(type=socket.SOCK_DGRAM).sendto(bytes.fromhex('020113'), ('192.0.2.2', 1111))"
PLUG_IN = """ip link add till type veth peer name scale && ip address add 192.0.2.1/24 dev till &&
ip neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev till && ip link set scale up && ip link set till up"""
AS_ON_OTHER_SYSTEMS = """import sys
from captures.live import packet_sockets
packet_sockets.LinuxSocket = packet_sockets.LibpcapSocket
from tui.cli import main
sys.exit(main(sys.argv[4:]))"""


@needs_sniffing
@pytest.mark.parametrize("library", [None, "pcap"])
def test_an_interface_that_returns_under_a_new_index_is_captured_again(capture, decode, namespace, tmp_path, library):
    (inside, _), path = namespace, tmp_path / "shop.pcapng"
    if library and not ctypes.util.find_library(library):
        pytest.skip("libpcap is not installed")
    if subprocess.run([*inside, "sh", "-c", PLUG_IN], capture_output=True).returncode:
        pytest.skip("this kernel makes no virtual Ethernet pairs")

    def beeps_recorded():
        return sum(chunk.data == rigs.BEEP for chunk in recorded(path))

    def beep():
        before = beeps_recorded()
        subprocess.run([*inside, sys.executable, "-S", "-c", SEND], check=True)
        wait_until(lambda: beeps_recorded() > before)

    program = [sys.executable, "-c", AS_ON_OTHER_SYSTEMS] if library else []
    sniff = capture("sniff", "-i", "till", "--port", 1111, "-w", path, inside=[*inside, *program])
    beep()
    subprocess.run([*inside, "ip", "link", "delete", "till"], check=True)
    sniff.wait_for_message("is unplugged")
    subprocess.run([*inside, "sh", "-c", PLUG_IN], check=True)
    sniff.wait_for_message("is back")
    beep()
    sniff.stop()
    saved = decode(path)
    assert "the network interface was gone" in saved.messages[0]
    assert numbered(sniff) == numbered(saved)


def numbered(running):
    return {each["index"]: (each["conversation"], each["time"], each["request"]) for each in running.records}


@pytest.mark.parametrize("mode", ["proxy", pytest.param("sniff", marks=needs_sniffing)])
def test_overlapping_conversations_have_the_same_numbers_live_and_recorded(capture, decode, tmp_path, mode):
    path = tmp_path / "shop.pcapng"
    with udp_socket() as scale, udp_socket() as slow, udp_socket() as quick:
        if mode == "proxy":
            live = capture("proxy", url_of(scale), "--listen", 0, "-w", path, "--protocol", "shtrih-print")
            address = "127.0.0.1", int(live.messages[0].partition(",")[0].rpartition(":")[2])
        else:
            live, address = capture("sniff", "-i", "lo", "--port", port_of(scale), "-w", path), scale.getsockname()

        def ask(host):
            host.sendto(rigs.BEEP, address)
            return scale.recvfrom(99)[1]

        def answer(host, sender):
            scale.sendto(rigs.DONE, sender)
            host.settimeout(PATIENCE)
            host.recv(99)

        for host in slow, quick, slow, quick:
            answer(host, ask(host))
        kept_waiting = ask(slow)
        for _ in range(3):
            answer(quick, ask(quick))
        wait_until(lambda: len(live.pairs) == 7)
        answer(slow, kept_waiting)
        live.stop()
    assert [each["index"] for each in live.records][-4:] == [6, 7, 8, 5]
    assert numbered(live) == numbered(decode(path))
