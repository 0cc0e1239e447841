"""Synthetic receipts, written a step at a time."""

from analyzer.receipts import rebuilt
from captures.chunk import MICROSECOND, Chunk, Endpoint, Link
from scripts.synthetic import Script
from tests.support.analysis import exchanges_of, findings

DOCUMENT_FINDINGS = ("duplicate-tag", "bad-tag-value", "sum-mismatch", "operation-mismatch", "double-receipt")
SILENT = object()


def tcp_link(host_port, device="192.0.2.9"):
    host, register = Endpoint("192.0.2.1", host_port), Endpoint(device, 7778)
    return Link(f"{host} - {register}", "tcp", clock="absolute", resolution=MICROSECOND, host=host, device=register)


def tag(number, value):
    return {"tag": number, "value": value}


class Pos(Script):
    """`error=SILENT` leaves a request unanswered."""

    def send(self, code, request=None, reply=None, error=0):
        if error is SILENT:
            return self.request(code, request).wait(5000)
        return self.exchange(code, request, reply, error)

    def mark(self, mark):
        self.chunks.append(Chunk(self.link, None, b"", self.now, mark=mark))
        return self

    def documents(self):
        return list(rebuilt(exchanges_of(self, protocol=self.protocol.id)))

    def findings(self, *severities):
        found = findings(exchanges_of(self, protocol=self.protocol.id), *severities)
        return [finding for finding in found if finding.id in DOCUMENT_FINDINGS]

    def only_finding(self, finding_id, severity="error"):
        """The English text of the one warning or error, which must be this."""
        found = self.findings(*(["info"] if severity == "info" else []))
        assert [(finding.id, finding.severity) for finding in found] == [(finding_id, severity)]
        return found[0].text.en


class Shtrih(Pos):
    def __init__(self, link=None, framing=None):
        super().__init__("shtrih-kkt", link, framing)

    def send(self, code, request=None, reply=None, error=0):
        return super().send(code, {"password": 30, **(request or {})}, reply, error)

    def status(self, mode=2, receipt_type=0, submode=0):
        return self.send(0x10, reply={"mode": {"number": mode, "status": receipt_type}, "submode": submode})

    def open(self, receipt_type=0, error=0):
        return self.send(0x8D, {"receipt_type": receipt_type}, error=error)

    def item(self, quantity="2", price="186.11", error=0, code=0xFF46, **fields):
        item = {"operation": 1, "quantity": quantity, "price": price, "amount": None, "name": "Чай", "vat": 1}
        return self.send(code, item | fields, error=error)

    def tags(self, *tags, error=0):
        return self.send(0xFF0C, {"tags": list(tags)}, error=error)

    def item_tags(self, *tags, error=0):
        return self.send(0xFF4D, {"tags": list(tags)}, error=error)

    def bind(self, error=0):
        return self.send(0xFF67, {"code_length": 4, "marking_code": "0104"}, error=error)

    def close(self, cash="372.22", error=0, code=0xFF45, change="0", number=42, others=None, **fields):
        request = {"payments": {"cash": cash, **(others or {})}, "tax_system": {"general": True}, **fields}
        return self.send(code, request, {"change": change, "document_number": number, "fiscal_sign": 777}, error)

    def sale(self, error=0, number=42):
        return self.open().item().close(error=error, number=number)


class Pilot(Pos):
    def __init__(self):
        super().__init__("pilot")

    def send(self, code, request=None, reply=None, error=0):
        return super().send(code, {"password": "0000", **(request or {})}, reply, error)

    def open(self, *tags):
        return self.send(402, {"operation": 1, "operator": "Иванова", "tags": list(tags)})

    def item(self, total="10.00", error=0, code=403, **fields):
        item = {"name": "Чай", "price": "5.00", "quantity": "2", "amount": "0", "vat": 2, **fields}
        return self.send(code, item, {"amount": "10.00", "total": total}, error)

    def pay(self, amount, tender=0, error=0, code=409):
        return self.send(code, {"tender": tender, "amount": amount}, error=error)

    def close(self, error=0):
        return self.send(407, reply={"document_number": 70, "fiscal_sign": 777, "total": "10.00"}, error=error)


class Prim(Pos):
    def __init__(self):
        super().__init__("prim")

    def begin(self):
        self.send(0x10, {"operation": 0, "cashier": "Иванова"})
        return self.send(0x11, {"name": "Чай", "price": "5.00", "quantity": "2"}, {"amount": "10.00", "total": "10.00"})

    def pay(self, amount, payment_type=0):
        return self.send(0x13, {"payment_type": payment_type, "amount": amount})

    def whole(self, *texts, error=0):
        """Command 73h, with each text as a free field."""
        fields = ["00", "02", "00", "01", "01", "01", "0000", "0000", "00", *["0100", "0100", "00"] * 6, "Иванова"]
        fields += ["0100", "0100", "00", "10.00", f"{len(texts):02X}"]
        for text in texts:
            fields += ["0100", "0100", "00", "01", "00", text]
        self._sent += 1
        payload = "".join(f"{field}\x1c" for field in [f"AERF{chr(self._number)}73", *fields])
        self.host(self.framing.build(payload.encode("cp866"), self._number))
        return self.wait(10_000) if error is SILENT else self.reply(0x73, error=error)
