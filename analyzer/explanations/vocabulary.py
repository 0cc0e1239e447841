"""Words that mean the same in an error's text, in both languages, under one key word each.

An entry is the beginning of a word, or with a full stop a whole word. The longest that fits wins.
"""

# Replaced before the text is cut into words.
PHRASES = {
    r"\bне открыт\w*|\bnot (?:been )?open(?:ed)?\b|\bnot_opened": "closed",
    r"\bне закрыт\w*|\bnot closed\b|(?<=\bis )open\b|(?<=already )open\b": "opened",
    r"\bне (?:хвата|хвати|достаточ)\w*|\b(?:not?|too) (?:enough|little|small)\b": "insufficient",
    r"\bне (?:поддерж|реализ|допуск|допуст|разреш|доступ|возмож)\w*": "cannot",
    r"\b(?:not|does not|can) (?:be )?(?:support|allow|possible|implement|available|not\b)\w*|\bcan't": "cannot",
    r"\bне (?:принима|верн|коррект|правильн)\w*|\bnot (?:valid|accept\w*)": "wrong",
    r"\bне (?:совпа|соответств|сход|подход)\w*|\bnot (?:match|equal|suit)\w*": "mismatch",
    r"\bне (?:удал[ао]сь|удается|удался)": "fault",
    r"\bне (?:найден|обнаруж|определ)\w*|\bnot (?:found|present|defined)|\bout of(?= (?:receipt )?paper)": "no",
    r"\bне знает|\bnot know": "unknown",
    r"\bвне (?:допустимого )?диапазона|\bout of range": "overflow range",
    r"\bфискальн\w+ накопит\w*|\bfiscal (?:storage|drive)": "storage",
    r"\bфискальн\w+ памят\w*|\bfiscal memory": "fm",
    r"\bконтрольн\w+ сумм\w*|\bcheck sum": "checksum",
    r"\bконтрольн\w+ лент\w*|\bcontrol tape": "journal",
    r"\bчеков\w+ лент\w*|\breceipt paper": "paper",
    r"\b(?:закончил|кончил)\w+(?= бумаг| лент)|(?<=бумага )(?:закончил|кончил)\w+": "no",
    r"\bштрих\W{0,3}код\w*|\bbar code": "barcode",
    r"\btimed? out\b|\bтайм-аут\w*": "timeout",
    r"\b(?:cash )?register(?= (?:is|does|has)\b)|\bcash register": "",
    r"\b(?:has to|must) be closed": "required close",
    r"\bнет места|\bno room|\bout of space": "overflow",
    r"\bнет открыт\w*": "closed",
    r"(?<!\d )(?<!\d)\bчас(?:ов|ах|ами)\b": "clock",
    r"\bсут(?:ки|ок)\b": "24 hour",
}

SYNONYMS = {
    "no": "не. нет. отсутств no. not. missing absent none. lack undefined nothing without",
    "cannot": "невозмож нельзя запрещ недоступ неприменим неразреш cannot unsupported forbid impossible unavailable "
              "disallow prohibit unable",
    "wrong": "неверн неверен некоррект недопуст неправильн ошибочн wrong invalid incorrect bad. illegal malformed",
    "fault": "ошиб сбо отказ авари неисправ fault error err. fail",
    "unknown": "неизвест неопознан unknown unrecogni",
    "mismatch": "несовпад несоответств расход. расходят расходит mismatch differ",
    "overflow": "переполн заполнен заполнена overflow full.",
    "more": "больше позже later более превы свыше выше more. greater exceed over. above larger longer high",
    "less": "меньше раньше earlier before менее ниже пониж less. lower low. below fewer",
    "too": "слишком too.",
    "insufficient": "недостаточ нехват insufficient",
    "exhausted": "исчерп истек истеч закончен закончил кончил просроч exhaust expir",
    "opened": "открыт. открыта. открыто. открыты. открытом. открытой. открытого. открытому. открытый. открытая. opened",
    "closed": "закрыт. закрыта. закрыто. закрыты. закрытом. закрытой. закрытых. закрытый. закрытая. closed",
    "open": "откр open", "close": "закр close closing",
    "shift": "смен shift day. days. daily dayly дневн суточн", "receipt": "чек receipt cheque",
    "storage": "фн. фна. фне. фном. накопител storage fs. fn.", "fm": "фп. fm.", "eklz": "эклз eklz ej.",
    "crypto": "кс. крипто crypto", "ofd": "офд ofd", "oism": "оисм оимс oism oims",
    "paper": "бумаг лент paper", "journal": "кл. скл journal", "label": "этикет label",
    "command": "команд command", "parameter": "параметр аргумент param argument", "value": "значени value",
    "operation": "операц действи operation", "password": "парол password", "mode": "режим mode. modes.",
    "submode": "подрежим submode", "state": "состояни статус state status",
    "sum": "сумм sum. sums. amount", "adder": "сумматор", "total": "итог накоплен накаплива total accumul",
    "subtotal": "подытог подитог subtotal", "payment": "оплат платеж pay", "payout": "выплат",
    "cash": "наличн денег деньг денеж cash. money", "cashless": "безнал cashless",
    "discount": "скид discount", "surcharge": "надбав нацен surcharge charge", "tax": "налог ндс tax vat.",
    "turnover": "оборот turnover", "department": "секци отдел department",
    "price": "цена. цены. цену. цене. ценой. price",
    "quantity": "количеств число. числа. quantity count.", "range": "диапазон range", "length": "длин length long.",
    "size": "размер size", "limit": "лимит предел огранич limit", "sale": "продаж продав продан sale sell sold",
    "purchase": "покуп purchase buy", "return": "возврат return refund", "goods": "товар позици goods item",
    "link": "связ соедин подключ link connect", "answer": "ответ отвеч answer reply respon",
    "timeout": "таймаут timeout", "wait": "ожида ждет wait", "continue": "продолж возобнов continu resum",
    "print": "печат напечат распечат отпечат print", "printer": "принтер printer", "head": "головк термоголов head.",
    "overheat": "перегр overheat", "cutter": "отрезчик нож. ножа. резак cutter", "cover": "крышк cover lid.",
    "power": "питани power supply", "voltage": "напряжен voltage", "battery": "батаре battery",
    "hardware": "оборудован аппарат hardware", "firmware": "прошив firmware software", "ram": "озу ram.",
    "rom": "пзу rom. prom.", "clock": "часы. clock rtc.", "hour": "час. часа. часов. часам. hour ч.",
    "date": "дата. даты. дату. дате. дат. датой. date", "time": "врем time", "data": "данные. данных. данными. data",
    "field": "поле. поля. полей. полю. field", "table": "таблиц table", "tag": "тег тэг реквизит tag. tags. attribute",
    "document": "документ document", "operator": "оператор кассир operator cashier", "number": "номер number",
    "serial": "заводск серийн serial", "model": "модел реализаци model", "setting": "настрой настроек setting",
    "set": "введ ввод задан установ set. enter assign", "write": "запис writ record", "read": "чтени прочит чита read.",
    "negative": "отрицат negative", "zero": "нул. нул ноль zero", "empty": "пуст empty",
    "previous": "предыдущ previous",
    "other": "друг another other", "program": "приложени программ application program", "busy": "занят busy hold",
    "port": "порт. порта. порту. port. ports.", "com": "com. сом.", "driver": "драйвер driver",
    "code": "код. кода. коде. кодов. кодом. коды. code",
    "marking": "маркир км. marking marked", "checksum": "checksum crc. lrc. bcc.", "barcode": "шк. barcode",
    "format": "формат format", "type": "тип. типа. типу. типов. типом. типы. type", "cancel": "отмен аннул cancel",
    "locked": "блокир заблокир lock block. blocked", "block": "блок. блока. блоке.",
    "damaged": "битые. битая. поврежд corrupt damag",
    "register": "регистр. регистра. регистров. регистре. регистры.",
    "registration": "регистрац зарегистр фискализ registration registered fiscaliz fiscalis",
    "lifetime": "срок lifetime", "repeat": "повтор repeat", "edit": "редактир измен edit chang",
    "weight": "вес. веса. weight",
    "report": "отчет report", "message": "сообщени message", "plu": "плу plu.", "inn": "инн inn.",
    "already": "уже already",
    "multiply": "умнож multipl", "subtract": "вычита вычет subtract", "make": "формиров сформиров",
    "fixed": "фиксир зафиксир", "add": "добав add. added adding addition",
    "overlap": "налож наклад перекры overlap", "restore": "восстанов restor", "replace": "замен replac",
    "success": "успе success succeed", "unsent": "непередан неотправлен unsent", "room": "мест room space",
    "gap": "промежут интервал gap interval", "temporary": "временно. temporar",
    "name": "наименован названи name", "required": "обязательн требует необходим нужн requir need must",
}  # fmt: skip

# A text with one of these says the reverse of a text with the other.
OPPOSITES = (("opened", "closed"), ("more", "less"), ("overflow", "insufficient"), ("open", "close"))

IGNORED = """
    a an the is are was were be been being has have had do does did of in on at to for from by with and or it its this
    that these there than as while when still such any some please what why how means mean
    в во на по с со к ко у о об от до из за при для и или а но же ли бы что чем как это этот эта эти эту этой этом этого
    был была было быть может еще все всех такой таким такого данной данном данного текущем текущей текущему current
    available область area present почему значит делать означает выдает пишет ккт ккм фр касса кассе кассы kkt ecr
"""
