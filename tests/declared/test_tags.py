"""The sizes of fiscal tags, which of them a document holds once, and which are private."""

from collections import defaultdict

from dissectors.fiscal.tag import TagType
from dissectors.fiscal.tag_table import TAGS


def grouped(value_of):
    groups = defaultdict(set)
    for number, tag in TAGS.items():
        if value := value_of(tag):
            groups[value].add(number)
    return groups


def test_longest_values():
    assert grouped(lambda tag: tag.longest) == {
        3: {1230},
        8: {1188},
        10: {1243, 1263},
        16: {1192, 1197},
        19: {1073, 1074, 1075, 1171},
        20: {1013, 1036},
        24: {1044},
        32: {1179, 1231, 1264},
        64: {1008, 1021, 1026, 1085, 1117, 1191, 1246, 1272},
        128: {1030},
        256: {1005, 1009, 1046, 1048, 1060, 1086, 1187, 1208, 1225, 1227, 1254, 1265},
    }


def test_texts_of_a_fixed_length():
    assert grouped(lambda tag: tag.type is TagType.STRING and tag.length) == {
        12: {1016, 1017, 1018, 1203, 1226, 1228},
        16: {1041},
        20: {1037},
    }


def test_tags_that_a_document_holds_once():
    assert {number for number, tag in TAGS.items() if tag.once} == {
        *(1008, 1009, 1017, 1018, 1020, 1021, 1031, 1036, 1046, 1048, 1054, 1055, 1057),
        *(1060, 1081, 1117, 1173, 1174, 1187, 1203, 1215, 1216, 1217, 1227, 1228, 1256),
    }


def test_private_tags():
    assert grouped(lambda tag: tag.private and tag.private.name) == {
        "ADDRESS": {1005, 1009, 1187, 1254},
        "CONTACT": {1008, 1073, 1074, 1075, 1083, 1117, 1171},
        "CONTENT": {1086, 1177, 1191, 1192, 1196, 1237, 1238, 1243, 1244, 1246, 1265, 1272, *range(1274, 1284)},
        "INN": {1016, 1017, 1018, 1203, 1226, 1228},
        "MARKING_CODE": {1162, 1300, *range(1304, 1310), *range(1320, 1326), 2000, 2101, 2115},
        "NAME": {1021, 1026, 1046, 1048, 1225, 1227},
        "SERIAL": {1013, 1036, 1037, 1041},
    }
