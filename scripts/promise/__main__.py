from scripts.promise import LISTS, extend_list
from scripts.promise.calls import command_lines, python_names
from scripts.promise.outputs import csv_columns, field_keys, finding_ids, json_keys, wireshark_fields

for collect in (command_lines, python_names, csv_columns, field_keys, finding_ids, json_keys, wireshark_fields):
    path = LISTS / f"{collect.__name__}.txt"
    print(f"{path.name}: {extend_list(path, collect())} new")
