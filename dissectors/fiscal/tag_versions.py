"""Which tags each version of the fiscal data format (FFD) has, and which a document cannot do without.

Only the tags that come from the host are here: a register fills in the rest from its settings and its storage. The
lists follow the tax service's tables for FFD 1.05 and 1.2, as the fiscal-data library (chayleaf/coop-fd) gives them.
"""

from dissectors.declaration import Reported

# Numbered as in tag 1209.
FFD_VERSION = Reported("ffd_version", "the FFD version", "версия ФФД")
VERSION_TAG = 1209
FFD_1_2 = 4

_BUYER = (1243, 1244, 1245, 1246, 1254, 1256)
_PRODUCT_CODES = (1163, *range(1300, 1310), *range(1320, 1326))

# Each with the tag that has its place in the other versions, if one has.
NEW_IN_1_2: dict[int, int | None] = {
    **dict.fromkeys((*_BUYER, *range(1260, 1266), *range(1270, 1284), *range(1290, 1295))),
    **dict.fromkeys(_PRODUCT_CODES, 1162),
    1256: 1227,
    2108: 1197,
}
GONE_IN_1_2: dict[int, int | None] = {1057: 1222, 1162: 1163, 1197: 2108}

# Registers gather the parts of tag 1174 themselves, so it is the parts that are looked for.
CORRECTION_DATE, ORDER_NUMBER = 1178, 1179
# FFD 1.2 wants it in nearly every item.
UNIT = 2108
# The user's name, address and place, and the cashier; unless it works offline, the OFD's INN and name too.
OF_REGISTRATION = (1048, 1009, 1187, 1021, 1017, 1046)
