import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.explanations.anything import answers
from analyzer.explanations.articles import article_on
from analyzer.explanations.subjects import TERM_TOPICS, subjects
from analyzer.reports.explanation_records import article_record
from analyzer.reports.explanation_text import answer_lines
from dissectors.registry import PROTOCOL_IDS, protocol_by_id
from tests.support.error_texts import SOURCES


def told(match):
    subject = match.subject
    return " ".join(filter(None, [subject.protocol and subject.protocol.id, subject.topic, subject.spelled]))


BEST = {
    "shtrih-kkt error 4Eh": [
        "78", "4Eh", "0x4E", "4Е", "(78, 4Eh)", "4Eh (78)", "ошибка 78", "Код ошибки: 78", "378", "114 378",
        "jpos.JposException: 78, text", "смена превысила 24 часа", "смена превысела 24 чиса", "shift exceeds 24 hours",
    ],
    "shtrih-kkt error 33h": [
        "114 351", "0x00330007", "ErrorCode: 114, ErrorCodeExtended: 351, 'x'", "некоректные параметры",
        "12:00:01,125 [main] ERROR Printer - 51, text, FF0C1E0000009A0404002C894562",
    ],
    "shtrih-kkt error 45h": ["[D] command FF45 return code: 69 execution took 24ms",
                             "Не закрылся: оплата меньше итога"],
    "shtrih-kkt error 3Dh": ["смена не открыта", "смена закрыта"],
    "shtrih-kkt error 02h": ["ошибка ФН 2"],
    "shtrih-kkt error 3Ch": ["смена открыта"],
    "shtrih-kkt error 8Eh": ["142-ККТ: текст", "итог чека нулевой"],
    "shtrih-kkt result E_NOHARDWARE": ["-1", "−1", "(-1)", "4294967295", "0xFFFFFFFF", "нет связи"],
    "shtrih-kkt result E_INVALIDPARAM": ["[T] Get_ResultCode() -> `-9`"],
    "shtrih-kkt result E_PORTBUSY": ["-3"],
    "shtrih-print result -3": ["-3, COM-порт недоступен", "DrvLP -3"],
    "shtrih-print error 7Ah": ["весы ошибка 122", "Ошибка 122: неверный пароль", "Штрих-Принт 122"],
    "result EFPTR_REC_EMPTY": ["114 203", "JPOS_EFPTR_REC_EMPTY"],
    "result E_ILLEGAL": ["JposException. ErrorCode: 106, ErrorCodeExtended: 0, 'x'", "opos 106"],
    "result E_NOHARDWARE": ["OPOS_E_NOHARDWARE"],
    "result ECONNREFUSED": ["java.net.ConnectException: Connection refused"],
    "shtrih-kkt command FF46h": ["FF46", "FF 46", "65350", "#0046 КОМАНДА FF46H: ОШИБОК НЕТ"],
    "shtrih-kkt command 80h": ["команда 80"],
    "shtrih-kkt command E0h": ["открыть смену"],
    "shtrih-print command 38h": ["GetWeight"],
    "pilot command 403": ["DOCADDITEM", "command 403"],
    "pilot error 19": ["ERR_TIMEOVER", "Fw16 error 19", "13:24:44.459 Код ответа FW16: [19] текст"],
    "as-offline command q": ["q"],
    "shtrih-kkt method FNCloseCheckEx": ["FNCloseCheckEx", "fnclosechekex", "[DEBUG] TDrvFR FNCloseCheckEx"],
    "shtrih-kkt method printRecItem": ["FiscalPrinterService - printRecItem(Milk, 100, 1000)"],
    "prim method PrintRecItem": ["PrintRecItem"],
    "shtrih-print method SetPLUDataEx": ["LP.SetPLUDataEx"],
    "pilot method Shift.BeginReceipt": ["ecrCtrl.Shift.BeginReceipt"],
    "shtrih-kkt property TaxType": ["TDrvFR Set_TaxType: 1"],
    "tag 1203": ["1203", "тег 1203", "инн кассира", "cashier_inn"],
    "finding double-receipt": ["double-receipt", "duoble-receipt"],
}  # fmt: skip


@pytest.mark.parametrize(("question", "best"), [(each, best) for best, asked in BEST.items() for each in asked])
def test_the_best_answer(question, best):
    assert told(answers(question)[0]) == best


@pytest.mark.parametrize("question", ["", "-99", "9999", "hello world", "как приготовить борщ", "NullPointerException"])
def test_what_is_not_known_finds_nothing(question):
    assert answers(question) == []


def test_a_poor_match_says_so():
    (best, *_) = answers("ошибка соединения с базой")
    assert not best.exact
    assert best.how.en.startswith("no close match")


@pytest.mark.parametrize("source", SOURCES)
def test_every_error_text_of_the_documents_is_found(shared, source):
    read, least = SOURCES[source]
    rows = list(read(shared))
    assert len(rows) >= least
    for protocol_id, topic, code, text in rows:
        protocol = protocol_by_id(protocol_id)
        wanted = {(protocol, topic, code), (None, topic, code)}
        within = answers(text, protocol)
        # One wording may stand for two codes, or for a device's error and a driver's.
        best = [match.subject for match in within if match.score == within[0].score]
        assert wanted & {(each.protocol, each.topic, each.code) for each in best}, text
        shown = [match.subject for match in answers(text)[:9]]
        assert wanted & {(each.protocol, each.topic, each.code) for each in shown}, text


def test_every_constant_of_the_documents_is_found(shared):
    pilot = (shared / "specs" / "pilot-fw21-1.2.md").read_text(encoding="utf-8")
    errors = re.findall(r"\((\d+)\)\t(ERR_\w+)", pilot)
    assert len(errors) > 30
    assert [name for code, name in errors if answers(name)[0].subject.code != int(code)] == []
    opos = (shared / "specs" / "prim-opos-driver.txt").read_text(encoding="utf-8")
    # The manual misprints one name, which is found as a similar one.
    names = {*re.findall(r"\b(?:(?:OPOS|FPTR)_\w+|Cap[A-Z]\w+)", opos), "STX_SLAVE"}
    assert [name for name in names if not answers(name)[0].exact] == ["FPTR_PS_MINITOR"]


@pytest.mark.parametrize("protocol_id", PROTOCOL_IDS)
def test_every_term_is_found_by_its_name_and_leads_to_what_exists(protocol_id):
    protocol = protocol_by_id(protocol_id)
    for subject in (subject for topic in TERM_TOPICS for subject in subjects(protocol, topic)):
        term = subject.declaration
        assert len(article_on(subject).related) == len(term.commands) + len(term.errors)
        if subject.topic != "directio":
            assert subject in [match.subject for match in answers(subject.spelled, protocol)], subject.spelled


@given(
    st.text(max_size=30)
    | st.text("0123456789xhF -(),:²٣ßЕ\n", max_size=12)
    | st.builds(
        lambda start, rest: (start + rest).hex(" "), st.sampled_from([b"", b"\1", b"\2", b"\x17", b"\x8f"]), st.binary()
    )
)
def test_no_question_raises_or_steers_a_terminal(question):
    if matches := answers(question):
        assert all(text.isprintable() for line in answer_lines(matches, "ru") for _, text in line)
        json.dumps([article_record(article_on(match.subject), "en") for match in matches])
