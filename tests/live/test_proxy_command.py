import os
import re
import signal

import pyshtrih
import pytest
import serial

from tests.support.live import PATIENCE, needs_linux, needs_ptys, recorded, udp_socket, url_of, wait_until
from tests.support.register import ACK, CASH_IN, CASH_IN_EXCHANGE, CASH_IN_REPLY, Register


@pytest.fixture
def link(tmp_path):
    return str(tmp_path / "ttyKKT")


@pytest.fixture
def device(cable):
    return cable("device")


@pytest.fixture
def register(device):
    with Register(device.far_end) as running:
        yield running


def cash_in(link):
    with serial.Serial(link, timeout=PATIENCE) as pos:
        for from_host, data in CASH_IN_EXCHANGE:
            if from_host:
                pos.write(data)
            else:
                assert pos.read(len(data)) == data


@needs_ptys
def test_pyshtrih_works_through_the_proxy_and_its_calls_are_decoded(capture, decode, device, register, link, tmp_path):
    path = tmp_path / "proxy.pcapng"
    proxy = capture("proxy", device.path, "--link", link, "-w", path)
    driver = pyshtrih.ShtrihAllCommands(link, 4800, timeout=PATIENCE)
    driver.connect()
    assert driver.model()["Название устройства"] == "ШТРИХ-ТЕСТ"
    driver.state()
    driver.beep()
    assert driver.income(1250)["Сквозной номер документа"] == 7
    with pytest.raises(pyshtrih.Error) as refusal:
        driver.outcome(100)
    assert refusal.value.code == 0x4E
    assert device.runs_at(4800)
    driver.disconnect()
    proxy.stop(signal.SIGINT)

    for pairs in proxy.pairs, decode(path).pairs:
        assert [pair["command"]["code"] for pair in pairs] == register.commands
        assert {pair["protocol"] for pair in pairs} == {"shtrih-kkt"}
        by_code = {pair["command"]["code"]: pair for pair in pairs}
        model, state, income, outcome = (by_code[code] for code in (0xFC, 0x10, 0x50, 0x51))
        assert "ШТРИХ-ТЕСТ" in model["reply"]["fields"].values()
        assert state["reply"]["undecoded"] == 0
        assert income["request"]["fields"]["amount"] == "12.50"
        assert outcome["error"]["code"] == 0x4E
    assert not os.path.lexists(link)


@needs_ptys
def test_the_pos_closes_and_reopens_its_port(capture, device, register, link):
    proxy = capture("proxy", device.path, "--link", link)
    for _ in range(5):
        cash_in(link)
    proxy.stop()
    assert len(proxy.pairs) == len(register.commands) == 5


@needs_ptys
def test_the_link_of_a_killed_proxy_does_not_stop_the_next(capture, device, register, link):
    killed = capture("proxy", device.path, "--link", link)
    killed.process.kill()
    killed.wait()
    assert os.path.islink(link)
    device.forget_claim()
    capture("proxy", device.path, "--link", link)
    cash_in(link)
    assert register.commands == [0x50]


@needs_linux
def test_a_full_disk_is_said_loudly_and_forwarding_goes_on(capture, device, register, link):
    proxy = capture("proxy", device.path, "--link", link, "-w", "/dev/full")
    assert "the disk is full" in proxy.wait_for_message("RECORDING STOPPED")
    cash_in(link)
    proxy.stop()
    assert len(proxy.pairs) == 1


@needs_linux
def test_a_file_that_stops_growing_stays_whole(capture, decode, device, register, link, tmp_path, monkeypatch):
    import resource

    # Under the limit, Python would leave cut bytecode in its cache.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    path = tmp_path / "proxy.pcapng"
    proxy = capture("proxy", device.path, "--link", link, "-w", path)
    cash_in(link)
    wait_until(lambda: sum(len(chunk.data) for chunk in recorded(path)) == sum(len(d) for _, d in CASH_IN_EXCHANGE))
    resource.prlimit(proxy.process.pid, resource.RLIMIT_FSIZE, (path.stat().st_size + 10,) * 2)
    cash_in(link)
    proxy.wait_for_message("RECORDING STOPPED")
    cash_in(link)
    proxy.stop()
    saved = decode(path)
    assert (len(proxy.pairs), len(saved.pairs), len(saved.messages)) == (3, 1, 1)
    assert "has a hole" in saved.messages[0]


def test_live_pairs_over_loopback_udp(capture):
    with udp_socket() as device, udp_socket() as pos:
        proxy = capture("proxy", url_of(device), "--listen", 0)
        port = int(re.search(r"listening on udp://127\.0\.0\.1:(\d+)", proxy.messages[0])[1])
        pos.sendto(CASH_IN, ("127.0.0.1", port))
        request, sender = device.recvfrom(99)
        device.sendto(ACK + CASH_IN_REPLY, sender)
        assert (request, pos.recv(99)) == (CASH_IN, ACK + CASH_IN_REPLY)
        pos.sendto(ACK, ("127.0.0.1", port))
        (pair,) = wait_until(lambda: proxy.pairs)
    assert pair["request"]["fields"]["amount"] == "12.50"
    proxy.stop()
