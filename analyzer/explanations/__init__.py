"""What a code, a name, a line or some bytes mean: for `explain`, the reference pages and rules about drivers' lines.

`anything.answers` asks the other modules in turn. What is known of each family comes from its declarations and its
optional `lookup` module; nothing here names a family or a code.
"""
