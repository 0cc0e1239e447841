"""Each fiscal tag's number, key and type, and the meanings of its values. A tag is: number (2), length (2), value."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import KKT, pair
from tests.support.literal import bits, exchanges, payload, shown, wrong_meanings

TAGS_BY_TYPE = {
    "stlv": """
        1:registration_report 2:shift_opening_report 3:receipt 4:bso 5:shift_closing_report 6:storage_closing_report
        7:ofd_acknowledgement 11:reregistration_report 21:state_report 31:correction_receipt 41:correction_bso
        81:marking_request 82:marking_notice 83:marking_response 84:notice_acknowledgement 1059:item
        1068:message_to_storage 1071:voided_item 1084:user_property 1112:adjustment 1115:vat_amounts 1119:vat_entry
        1129:sale_counters 1130:sale_refund_counters 1131:purchase_counters 1132:purchase_refund_counters
        1133:correction_counters 1145:special_sale_counters 1146:special_purchase_counters 1157:storage_totals
        1158:unsent_totals 1163:product_codes 1174:correction_basis 1194:shift_totals 1223:agent 1224:supplier
        1232:special_sale_refund_counters 1233:special_purchase_refund_counters 1234:cashless_payments
        1235:cashless_payment 1256:buyer 1260:item_industry_property 1261:receipt_industry_property
        1270:operational_property 1291:fractional_quantity 2007:marked_item
    """,
    "string": """
        1000:document_title 1005:transfer_operator_address 1008:buyer_contact 1009:address 1013:serial_number
        1021:cashier 1026:transfer_operator_name 1030:name 1036:machine_number 1037:registration_number
        1041:storage_number 1044:agent_operation 1045:subagent_operation 1046:ofd_name 1048:user_name
        1060:tax_service_site 1061:ofd_site 1073:payment_agent_phone 1074:payment_operator_phone
        1075:transfer_operator_phone 1076:message_type 1080:barcode 1083:payment_subagent_phone
        1085:user_property_name 1086:user_property_value 1113:discount_name 1114:surcharge_name 1117:sender_email
        1171:supplier_phone 1177:correction_description 1179:correction_order 1187:place 1188:register_version
        1191:item_property 1192:receipt_property 1196:qr_code 1197:unit_name 1208:receipt_site 1225:supplier_name
        1227:buyer_name 1230:origin_country 1231:customs_declaration 1237:cashless_identifiers 1238:cashless_details
        1243:buyer_birth_date 1244:buyer_citizenship 1245:buyer_id_type 1246:buyer_id 1254:buyer_address
        1262:authority 1263:basis_date 1264:basis_number 1265:industry_value 1272:operation_data
        1274:registration_property 1276:shift_opening_property 1278:shift_closing_property 1280:state_report_property
        1282:storage_closing_property 1292:fraction 1300:code_unrecognised 1301:code_ean8 1302:code_ean13
        1303:code_itf14 1304:code_gs1 1305:code_gs1_marked 1306:code_short 1307:code_fur 1308:code_egais2
        1309:code_egais3 1320:code_f1 1321:code_f2 1322:code_f3 1323:code_f4 1324:code_f5 1325:code_f6
        2000:marking_code 2101:product_id 2115:check_code
    """,
    "flag": """
        1001:automatic_mode 1002:offline_mode 1050:storage_expires_soon 1051:storage_replace_urgently
        1052:storage_almost_full 1053:ofd_overdue 1056:encryption 1108:internet_only 1109:services_mode 1110:bso_mode
        1125:internet_settlement 1126:lottery_mode 1193:gambling_mode 1207:excise_mode 1221:printer_in_machine
    """,
    "vln": """
        1010:bank_agent_fee 1020:total 1031:paid_cash 1035:surcharge 1043:amount 1064:discount 1079:price
        1081:paid_cashless 1082:cashless_amount 1102:vat_20 1103:vat_10 1104:amount_vat_0 1105:amount_no_vat
        1106:vat_20_120 1107:vat_10_110 1120:vat_amount 1136:cash_total 1138:cashless_total 1139:vat_20_total
        1140:vat_10_total 1141:vat_20_120_total 1142:vat_10_110_total 1143:vat_0_total 1151:correction_vat_20
        1152:correction_vat_10 1153:correction_vat_20_120 1154:correction_vat_10_110 1155:correction_vat_0_total
        1183:no_vat_total 1184:correction_no_vat_total 1198:unit_vat 1200:item_vat 1201:grand_total
        1215:paid_prepayment 1216:paid_credit 1217:paid_other 1218:prepayment_total 1219:credit_total 1220:other_total
        1229:excise
    """,
    "byte": """
        1011:time_zone 1022:ofd_reply 1054:operation 1101:reason 1173:correction_type 1189:register_ffd_version
        1190:storage_ffd_version 1199:vat 1209:ffd_version 1212:item_kind 1214:payment_method 1236:cashless_method
        1271:operation_id 2003:planned_status 2006:notice_result 2100:marking_code_type 2102:marking_mode
        2105:request_code 2107:marking_summary 2108:unit 2109:status_reply 2110:assigned_status 2111:notice_code
    """,
    "unixtime": """
        1012:datetime 1098:first_unsent_date 1178:corrected_date 1273:operation_time 2114:request_time
    """,
    "inn": """
        1016:transfer_operator_inn 1017:ofd_inn 1018:inn 1203:cashier_inn 1226:supplier_inn 1228:buyer_inn
    """,
    "fvln": """
        1023:quantity 1034:surcharge_rate 1063:discount_rate
    """,
    "u32": """
        1038:shift_number 1040:document_number 1042:receipt_number 1097:unsent_count 1111:shift_documents
        1116:first_unsent_number 1118:shift_receipts 1134:all_receipt_count 1135:receipt_count
        1144:special_receipt_count 1148:voluntary_corrections 1149:ordered_corrections 2001:request_number
        2002:notice_number 2040:receipt_document_number 2104:unsent_notices
    """,
    "bytes": """
        1078:ofd_sign 1162:product_code 1275:registration_data 1277:shift_opening_data 1279:shift_closing_data
        1281:state_report_data 1283:storage_closing_data
    """,
    "count": """
        1213:key_days_left 1293:numerator 1294:denominator
    """,
}

# fmt: off
SAMPLES = {
    "stlv": ("FC03 0100 65", [dict(tag=1020, key="total", length=1, value="1.01")]),
    "string": ("cp866'Чай  '", "Чай"), "inn": ("'7700000009  '", "7700000009"), "bytes": ("AB CD", "abcd"),
    "flag": ("01", 1), "byte": ("01", 1), "count": ("0201", 258), "u32": ("01020304", 67305985),
    "vln": ("40E201", "1234.56"), "fvln": ("03 C409", "2.500"), "unixtime": ("9BF1615A", "2018-01-19 13:24:43"),
}

TAX_SYSTEMS = dict(enumerate(["general", "simplified_income", "simplified_profit", "imputed", "agricultural",
                              "patent"]))
AGENTS = dict(enumerate(["bank_agent", "bank_subagent", "payment_agent", "payment_subagent", "attorney",
                         "commission_agent", "other_agent"]))
MASKS = [
    (1055, "tax_system", 1, TAX_SYSTEMS),
    (1062, "tax_systems", 1, TAX_SYSTEMS),
    (1057, "agent_roles", 1, AGENTS),
    (1222, "item_agent_role", 1, AGENTS),
    (1205, "reasons", 4, {31: "other"} | dict(enumerate([
        "storage", "ofd", "user_name", "address", "to_online", "to_offline", "model_version", "tax_systems",
        "machine_number", "automatic_off", "automatic_on", "bso_on", "bso_off", "internet_off", "internet_on",
        "agent_off", "agent_on", "gambling_off", "gambling_on", "lottery_off", "lottery_on", "ffd_version"]))),
    (1206, "ofd_message", 1, {1: "format_check_failed"}),
    (1290, "usage_conditions", 4, {
        1: "printer_in_machine", 2: "bso", 5: "internet", 6: "excise", 8: "marked_goods", 9: "services", 10: "gambling",
        11: "lottery", 12: "pawnshop", 13: "insurance", 14: "vending", 15: "catering", 16: "wholesale"}),
    (2004, "code_check", 1, {0: "code_checked", 1: "code_valid"}),
    (2005, "request_result", 1, {1: "code_valid", 3: "status_correct"}),
    (2106, "item_check", 1,
     {0: "code_checked", 1: "code_valid", 2: "status_checked", 3: "status_correct", 4: "offline"}),
    (2112, "bad_codes", 1, {1: "in_response", 2: "in_acknowledgement"}),
    (2113, "bad_requests", 1, {0: "negative_response", 1: "negative_acknowledgement"}),
    (2116, "marking_operation", 1, {0: "receipt", 1: "correction", 2: "vending", 3: "catering", 4: "wholesale"}),
]

VERSIONS = {1: "1.0", 2: "1.05", 3: "1.1", 4: "1.2"}
STATUSES = {1: "piece sold", 2: "measured", 3: "piece returned", 4: "part returned", 255: "unchanged"}
NAMES = {
    1022: {0: "accepted", 11: "recognised", 14: "format"},
    1054: {1: "sale", 2: "sale refund", 3: "purchase", 4: "purchase refund"},
    1055: {1: "general", 2: "simplified income", 4: "simplified income costs", 8: "imputed", 16: "agricultural",
           32: "patent"},
    1101: {1: "storage", 2: "OFD", 3: "details", 4: "settings"},
    1173: {0: "voluntary", 1: "order"},
    1189: VERSIONS, 1190: VERSIONS, 1209: VERSIONS,
    1199: {1: "20%", 2: "10%", 3: "20/120", 4: "10/110", 5: "0%", 6: "no", 7: "5%", 8: "7%", 9: "5/105", 10: "7/107",
           11: "22%", 12: "22/122"},
    1212: {1: "goods", 2: "excise goods", 3: "work", 4: "service", 5: "bet", 6: "gambling", 7: "ticket",
           8: "lottery prize", 9: "intellectual", 10: "payment", 11: "agent", 12: "payout", 13: "other", 14: "right",
           15: "income", 16: "insurance", 17: "trade levy", 18: "resort", 19: "deposit", 20: "expense",
           21: "pension sole", 22: "pension", 23: "medical sole", 24: "medical", 25: "social", 26: "casino payment",
           27: "withdrawal", 30: "marked excise goods with without", 31: "marked excise goods with",
           32: "marked goods with without", 33: "marked goods with"},
    1214: {1: "full prepayment", 2: "partial prepayment", 3: "advance", 4: "full payment", 5: "partial credit",
           6: "transfer credit", 7: "credit repayment"},
    2003: STATUSES, 2110: STATUSES,
    2006: {0: "passed", 1: "failed"},
    2100: {0: "unidentified", 1: "short", 2: "88", 3: "44 not", 4: "44", 5: "4 not"},
    2105: {0: "correct", 1: "request", 2: "marking"},
    2109: {1: "correct", 2: "incorrect", 3: "suspended"},
    2111: {0: "handled", 1: "incorrect"},
}
UNITS = {0: "piece", 10: "g", 11: "kg", 12: "t", 20: "cm", 21: "dm", 22: "m", 30: "cm²", 31: "dm²", 32: "m²", 40: "ml",
         41: "l", 42: "m³", 50: "kWh", 51: "Gcal", 70: "day", 71: "hour", 72: "minute", 73: "second", 80: "KB",
         81: "MB", 82: "GB", 83: "TB", 255: "other"}
# fmt: on


def numbered(kind):
    return {int(number): key for number, key in (entry.split(":") for entry in TAGS_BY_TYPE[kind].split())}


def sending(number, value, length=None):
    length = length or len(payload(value))
    return pair("FF0C", f"{number.to_bytes(2, 'little').hex()} {length:02X}00 {value}")


def entries(pairs):
    return [entry for each in exchanges(KKT, pairs) for entry in each.request.fields["tags"]]


def texts(pairs):
    return [lines[-1][1] for lines in shown(KKT, pairs)]


@pytest.mark.parametrize("kind", TAGS_BY_TYPE)
def test_key_and_type(kind):
    groups, value = SAMPLES[kind]
    tags = numbered(kind)
    assert entries([sending(number, groups) for number in tags]) == [
        dict(tag=number, key=key, length=len(payload(groups)), value=value) for number, key in tags.items()
    ]


def test_flags_are_no_or_yes():
    pairs = [sending(number, value) for number in numbered("flag") for value in ("00", "01")]
    assert texts(pairs) == ["no", "yes"] * len(numbered("flag"))


@pytest.mark.parametrize(("number", "key", "size", "keys"), MASKS)
def test_bits(number, key, size, keys):
    assert entries([sending(number, f"00*{size}")])[0]["key"] == key
    assert bits(KKT, *sending(number, "??", size), "tags.0.value", size) == keys


@pytest.mark.parametrize("number", NAMES)
def test_names(number):
    assert wrong_meanings(NAMES[number], texts([sending(number, f"{code:02X}") for code in NAMES[number]])) == {}


def test_units():
    assert texts([sending(2108, f"{code:02X}") for code in UNITS]) == list(UNITS.values())


def test_the_printed_fiscal_sign_is_the_last_four_bytes_big_endian():
    sign = sending(1077, "2104 01020304")
    assert entries([sign]) == [dict(tag=1077, key="fiscal_sign", length=6, value="210401020304")]
    assert "16909060" in texts([sign])[0]


def test_an_item_nests_its_tags():
    (item,) = entries([sending(1059, "0604 0300 cp866'Чай'  3704 0200 B348  FF03 0300 03C409  1304 0200 C0B5")])
    assert {tag["key"]: tag["value"] for tag in item["value"]} == dict(
        name="Чай", price="186.11", quantity="2.500", amount="465.28"
    )
