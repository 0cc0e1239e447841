"""Fills in from an item's tags what its command had no field for."""

from analyzer.receipts.model import Item
from dissectors.fiscal.tags import each_entry

_PAYMENT_METHOD, _ITEM_KIND, _OLD_PRODUCT_CODE = 1214, 1212, 1162
# The whole code first, then the parts of tag 1163 that name one unit of marked goods and not a plain barcode.
_MARKING_CODES = (2000, 1305, 1306, 1307, 1308, 1309)
# Tag 1162 begins with its type: a DataMatrix, a fur tag, or an EGAIS stamp. The other types are plain barcodes.
_MARKED_TYPES = ("444d", "5246", "c514", "c51e")


def fill_from_tags(item: Item) -> None:
    if not item.tags:
        return
    values = {entry["tag"]: entry["value"] for entry in each_entry([tag.entry for tag in reversed(item.tags)])}
    if isinstance(method := values.get(_PAYMENT_METHOD), int):
        item.payment_method = item.payment_method or method
    if isinstance(kind := values.get(_ITEM_KIND), int):
        item.item_kind = item.item_kind or kind
    codes = [values.get(number) for number in _MARKING_CODES]
    if str(old := values.get(_OLD_PRODUCT_CODE)).lower().startswith(_MARKED_TYPES):
        codes.append(old)
    item.marking_code = item.marking_code or next((code for code in codes if code and isinstance(code, str)), None)
