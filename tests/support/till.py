"""Short ways to script a synthetic Shtrih register."""

from scripts.synthetic import Script
from tests.support.analysis import exchanges_of, standing

ADMIN = {"password": 30}


def register(link=None):
    return status(Script("shtrih-kkt", link))


def status(script, mode=2, submode=0, times=1, every=0):
    for _ in range(times):
        script.wait(every).exchange(0x10, ADMIN, {"operator": 30, "mode": {"number": mode}, "submode": submode})
    return script


def command(script, code, error=0, reply=None, **fields):
    return script.exchange(code, ADMIN | fields, reply, error)


def raw(script, request, reply):
    """Payloads in hex."""
    script.wait(40).host(script.framing.build(bytes.fromhex(request))).device("06")
    return script.device(script.framing.build(bytes.fromhex(reply), is_request=False), 20).host("06")


def faults(script):
    return [finding for finding in standing(exchanges_of(script)) if finding.severity != "info"]


def only_fault(script):
    (finding,) = faults(script)
    assert finding.text.ru != finding.text.en
    return finding
