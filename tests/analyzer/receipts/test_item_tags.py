"""Tags fill in what an item's command has no field for."""

import pytest

from analyzer.receipts.item_tags import fill_from_tags
from analyzer.receipts.model import Item, SentTag
from dissectors.fiscal.tags import Tags
from tests.support.pilot_till import tag


def item_with(tags, **fields):
    item = Item("Tea", None, None, None, tags=[SentTag(entry) for entry in Tags().read(tags)], **fields)
    fill_from_tags(item)
    return item


@pytest.mark.parametrize(
    ("tags", "code"),
    [
        (tag(1163, tag(1305, b"short")) + tag(2000, b"whole"), "whole"),
        (tag(1163, tag(1305, b"short")), "short"),
        (tag(1163, tag(1302, b"4600000000015")), None),
        (tag(1162, b"DM\x04\x2f"), "444d042f"),
        (tag(1162, b"\x45\x0d\x04\x2f"), None),
    ],
)
def test_the_marking_code(tags, code):
    assert item_with(tags).marking_code == code


def test_a_field_of_the_command_outweighs_a_tag():
    item = item_with(tag(1214, b"\4") + tag(1212, b"\x21"), payment_method=1)
    assert (item.payment_method, item.item_kind) == (1, 33)
