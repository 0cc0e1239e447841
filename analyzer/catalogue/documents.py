"""Findings about receipts and the values in commands."""

from analyzer.catalogue.entry import kind

KINDS = [
    kind("double-receipt", ("A receipt may be registered twice", "Чек мог быть пробит дважды"),
         ("The program did not hear that a receipt had been closed, and sent the same receipt again.",
          "Программа не узнала, что чек закрыт, и отправила тот же чек ещё раз."),
         ("Compare the last documents in the fiscal storage or at the OFD before correcting anything. The program "
          "should check the document number before it repeats a receipt.",
          "Прежде чем что-то исправлять, сверьте последние документы в ФН или у ОФД. Перед повтором чека программа "
          "должна проверять номер документа.")),
    kind("repeated-operation", ("An operation was repeated", "Операция отправлена повторно"),
         ("An item, a payment or a cash operation was sent again although the first one ran, or may have.",
          "Позиция, оплата или операция с наличными отправлена повторно, хотя первая выполнилась или могла "
          "выполниться."),
         ("Check the receipt or the cash total. After a lost reply the program should read the total before "
          "repeating.",
          "Проверьте чек или сумму наличных. После потери ответа программа должна запросить итог, а уже потом "
          "повторять.")),
    kind("unfinished-receipt", ("A receipt was not completed", "Чек не завершён"),
         ("The status shows that a receipt whose commands get no replies stayed open, or was not registered.",
          "Статус показывает, что чек, на команды которого не бывает ответов, остался открытым или не "
          "зарегистрирован."),
         ("Look at the device's last receipt. The program should read the status after each one.",
          "Посмотрите последний чек на устройстве. Программа должна читать статус после каждого чека.")),
    kind("sum-mismatch", ("The sums do not agree", "Суммы не сходятся"),
         ("Price times quantity differs from the item's sum, or the payments differ from the total.",
          "Цена, умноженная на количество, не равна сумме позиции либо оплата не соответствует итогу."),
         ("Round each item as the device does, and pay the total that the device reports.",
          "Округляйте каждую позицию так же, как устройство, и оплачивайте итог, который оно сообщает.")),
    kind("operation-mismatch", ("The operation does not suit the document", "Операция не подходит к документу"),
         ("An item or a correction has an operation that its document does not allow, such as a sale in a return.",
          "У позиции или коррекции признак расчёта, недопустимый в этом документе, например приход в чеке возврата."),
         ("Check the operation's number: different commands may number the same operation differently.",
          "Проверьте номер операции: в разных командах одна и та же операция может иметь разные номера.")),
    kind("duplicate-tag", ("A tag was sent twice", "Тег передан дважды"),
         ("A tag that may occur once in a document or an item was sent again.",
          "Тег, допустимый в документе или позиции один раз, передан повторно."),
         ("Send it once; check whether the driver already adds it by itself.",
          "Передавайте его один раз; проверьте, не добавляет ли его сам драйвер.")),
    kind("bad-tag-value", ("A tag is wrong or missing", "Тег неверен или отсутствует"),
         ("A tag has a wrong length or value, is not allowed in its place, or is required and absent.",
          "У тега неверная длина или значение, он недопустим в этом месте либо обязателен, но не передан."),
         ("Look up the tag's type and length with tillscope explain and its number.",
          "Тип и длину тега покажет tillscope explain с его номером.")),
    kind("marking-check", ("A marking code did not pass its check", "Код маркировки не прошёл проверку"),
         ("The register or the marking system rejected a code, or the system's server did not answer.",
          "ККТ или система маркировки забраковала код либо сервер системы не ответил."),
         ("Scan the code again. The program should show the result to the cashier before it accepts the code.",
          "Считайте код ещё раз. Прежде чем принять код, программа должна показать результат кассиру.")),
    kind("bad-value", ("A value is out of bounds", "Недопустимое значение"),
         ("A field holds a value that the protocol, or the device's own limits, do not allow.",
          "В поле передано значение, которого не допускает протокол или ограничения самого устройства."),
         ("Correct the value in the program or its data; check the units and the byte order.",
          "Исправьте значение в программе или её данных; проверьте единицы измерения и порядок байтов.")),
    kind("wrong-encoding", ("Text is in the wrong encoding", "Текст в неверной кодировке"),
         ("The text is not in the device's encoding, so it is printed or stored as gibberish.",
          "Текст передан не в кодировке устройства и будет напечатан или сохранён нечитаемым."),
         ("Convert it before sending. Fiscal tags may use another encoding than printed text.",
          "Перекодируйте его перед отправкой. Кодировка тегов может отличаться от кодировки печатаемого текста.")),
]  # fmt: skip
