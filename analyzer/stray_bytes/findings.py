"""The findings about traffic that could not be read, which both detection and the rule for noise make."""

from analyzer.event import Event
from analyzer.finding import INFO, WARNING, Finding
from analyzer.stray_bytes.wrong_speed import SpeedEvidence
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.signatures import LookAlike

NO_FRAMES = Phrase(
    "These bytes fit none of the protocols that tillscope knows.",
    "Эти байты не подходят ни под один из протоколов, известных tillscope.",
)
OTHER_COMMANDS = Phrase(
    "The frames are sound, but their commands and lengths are not those of any device that tillscope knows.",
    "Кадры целы, но их команды и длины не подходят ни одному из устройств, известных tillscope.",
)
OTHER_ANSWERS = Phrase(
    "The device answers, but in none of the protocols that tillscope knows.",
    "Устройство отвечает, но не по одному из протоколов, известных tillscope.",
)
_TOO_LITTLE = Phrase(
    "There is not one whole frame, and too few bytes to tell the device.",
    "В записи нет ни одного целого кадра, а байтов слишком мало, чтобы определить устройство.",
)
_CAPTURE_MORE = Phrase("Capture a few whole exchanges.", "Запишите несколько обменов целиком.")
_LOOKS_LIKE = Phrase("This looks like {name}.", "Похоже, это {name}.")
_HEADLINE = Phrase(
    "This looks like {name}, which tillscope does not decode", "Похоже, это {name}: такой обмен tillscope не разбирает"
)
_CHECK_THE_PORT = Phrase(
    "Check that this is the right port, and which protocol the device is set to. If the device is one that tillscope "
    "knows, name it with --protocol.",
    "Проверьте, тот ли это порт и какой протокол выбран в устройстве. Если устройство из числа известных tillscope, "
    "укажите его в --protocol.",
)
_CHECK_THE_SPEED_TOO = Phrase("Check the port's speed and parity too.", "Проверьте также скорость и чётность порта.")
_ALL_GARBLED = Phrase(
    "There is not one frame, and the bytes are such as a port yields at a wrong speed.",
    "В записи нет ни одного кадра, а байты такие, какие порт выдаёт на неверной скорости.",
)
MATCH_THE_CAPTURE = Phrase(
    "The capture most likely runs at another speed than the line. Try tap --baud auto.",
    "Скорее всего, запись идёт не на скорости линии. Попробуйте tap --baud auto.",
)
_RECEIVER_IS = {
    "faster": Phrase(
        "The port that read them seems to run faster than the sender.",
        "Судя по ним, принимающий порт работает быстрее передающего.",
    ),
    "slower": Phrase(
        "The port that read them seems to run slower than the sender.",
        "Судя по ним, принимающий порт работает медленнее передающего.",
    ),
    None: NO_TEXT,
}


def unknown_device(why: Phrase, look_alike: LookAlike | None, evidence: Event) -> Finding:
    """It quotes no bytes: nothing is known of what in them is private."""
    if look_alike is None:
        may_be_speed = why is not OTHER_COMMANDS and evidence.chunk.link.transport == "serial"
        advice = join(" ", [_CHECK_THE_PORT, _CHECK_THE_SPEED_TOO if may_be_speed else NO_TEXT])
        return Finding("unknown-device", WARNING, why, advice, evidence=evidence, facts={"looks_like": None})
    return Finding(
        "unknown-device",
        WARNING,
        join(" ", [why, _LOOKS_LIKE.fill(name=look_alike.name)]),
        _CHECK_THE_PORT,
        evidence=evidence,
        topic=look_alike.id,
        facts={"looks_like": look_alike.id},
        headline=_HEADLINE.fill(name=look_alike.name),
    )


def too_little(evidence: Event) -> Finding:
    return Finding("unknown-device", INFO, _TOO_LITTLE, _CAPTURE_MORE, evidence=evidence, facts={"looks_like": None})


def wrong_capture_speed(speed: SpeedEvidence, evidence: Event) -> Finding:
    text = join(" ", [_ALL_GARBLED, receiver_remark(speed)])
    facts = {"receiver": speed.receiver}
    return Finding("wrong-baud", WARNING, text, MATCH_THE_CAPTURE, evidence=evidence, facts=facts)


def receiver_remark(speed: SpeedEvidence) -> Phrase:
    return _RECEIVER_IS[speed.receiver]
