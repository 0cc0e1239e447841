"""A reader for each family of registers, by protocol id."""

from analyzer.receipts.readers import as_offline, pilot, prim, shtrih_kkt
from analyzer.receipts.steps import ReceiptReader

READERS: dict[str, ReceiptReader] = {
    "shtrih-kkt": shtrih_kkt.READER,
    "pilot": pilot.READER,
    "prim": prim.READER,
    "as-offline": as_offline.READER,
}
