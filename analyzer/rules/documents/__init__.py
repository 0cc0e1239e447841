from analyzer.rules.rule import Rule

RULES: tuple[type[Rule], ...] = ()
