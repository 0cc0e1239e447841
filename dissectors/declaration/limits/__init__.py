"""What a request's fields may hold, said beside each field.

    Field("department", Int(1), "Department", "Отдел", limit=Range(0, 16, also=[255]))
    Field("plu", Int(2), "PLU number", "Номер ПЛУ", limit=Range(1, PLU_COUNT))
    Command(0xC1, ..., limits=[in_order("first_line", "last_line")])

The words are in `numbers`, `texts`, `conditions`, `relations` and `reported`.
`implied` adds what a field's type says by itself. `breaches` is the plain check, which finds what is wrong, and
`compiled` the generated one, which only says that nothing is. docs/adding-a-device.md shows how to choose among them.
"""
