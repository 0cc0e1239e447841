"""A script for each shell. None of them runs tillscope, so completing is instant."""

import re
from collections.abc import Callable, Iterator, Sequence
from shlex import quote

from tui.completion.grammar import Argument, CommandGrammar

# For the bash 3.2 of macOS too: no associative arrays, mapfile or compopt.
_BASH = """\
_tillscope_choices() {
    case "$1" in
@CHOICES@
        *) return 1 ;;
    esac
}

_tillscope() {
    local current=${COMP_WORDS[COMP_CWORD]} command= option= place=0 word i choices
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == = ]]; then
            continue
        elif [[ $option ]]; then
            option=
        elif [[ $word == -?* ]]; then
            _tillscope_choices "$command $word" && option=$word
        elif [[ $command ]]; then
            place=$((place + 1))
        else
            command=$word
        fi
    done
    [[ $current == = ]] && current=
    choices=
    if [[ $option ]]; then
        _tillscope_choices "$command $option"
    elif [[ $current == -* ]]; then
        _tillscope_choices "$command options"
    else
        _tillscope_choices "$command $place"
    fi
    COMPREPLY=($(compgen -W "$choices" -- "$current"))
}

complete -o default -F _tillscope tillscope
"""

_ZSH = """\
#compdef tillscope

_tillscope() {
    local context state state_descr line
    local -A opt_args
    local -a commands=(
@COMMANDS@
    )
    _arguments -C @OPTIONS@ '1: :->command' '*:: :->arguments'
    case $state:$words[1] in
        command:*) _describe command commands ;;
@CASES@
    esac
}

if [[ $funcstack[1] == _tillscope ]]; then
    _tillscope "$@"
else
    compdef _tillscope tillscope
fi
"""

_FISH = """\
# Whether the command is the first argument; and, if there is a second, whether that many positionals follow it.
function __tillscope_at
    set -l words
    set -l is_value
    for word in (commandline -opc)[2..-1]
        if test -n "$is_value"
            set is_value
        else if contains -- $word @WITH_VALUES@
            set is_value yes
        else if not string match -qr -- '^-.' $word
            set -a words $word
        end
    end
    test "$words[1]" = "$argv[1]"; or return 1
    not set -q argv[2]; or test (count $words[2..-1]) -eq $argv[2]
end

"""

_POWERSHELL = """\
Register-ArgumentCompleter -Native -CommandName tillscope, tillscope.exe -ScriptBlock {
    param($current, $ast, $cursor)
    $choices = @{
@CHOICES@
    }
    $command = ''
    $option = ''
    $place = 0
    foreach ($element in $ast.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $cursor) { break }
        $word = $element.Extent.Text
        if ($option) { $option = '' }
        elseif ($word -like '-?*') { if ($choices.ContainsKey("$command $word")) { $option = $word } }
        elseif ($command) { $place++ }
        else { $command = $word }
    }
    $asked = if ($option) { $option } elseif ($current -like '-*') { 'options' } else { $place }
    $choices["$command $asked"] -split ' ' | Where-Object { $_ -and $_.StartsWith($current) } | ForEach-Object {
        [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
    }
}
"""


def _choices(commands: Sequence[CommandGrammar]) -> Iterator[tuple[str, str]]:
    """By the command and then "options", an option that takes a value, or the place of a positional."""
    for command in commands:
        yield f"{command.name} options", " ".join(command.flags)
        for option in command.options:
            if option.takes_value:
                yield from ((f"{command.name} {flag}", " ".join(option.choices)) for flag in option.flags)
        for place, positional in enumerate(command.positionals):
            if positional.choices:
                yield f"{command.name} {place}", " ".join(positional.choices)


def _bash(commands: Sequence[CommandGrammar]) -> str:
    cases = (f"        {quote(key)}) choices={quote(words)} ;;" for key, words in _choices(commands))
    return _BASH.replace("@CHOICES@", "\n".join(cases))


def _powershell(commands: Sequence[CommandGrammar]) -> str:
    entries = (f"        '{key}' = '{words}'" for key, words in _choices(commands))
    return _POWERSHELL.replace("@CHOICES@", "\n".join(entries))


def _zsh_value(argument: Argument) -> str:
    return f": :({' '.join(argument.choices)})" if argument.choices else ": :_files"


def _zsh_options(command: CommandGrammar) -> Iterator[str]:
    for option in command.options:
        text = re.sub(r"([\[\]:\\])", r"\\\1", option.help)
        for flag in option.flags:
            joined = "=" if option.takes_value and flag.startswith("--") else ""
            yield quote(f"*{flag}{joined}[{text}]" + _zsh_value(option) * option.takes_value)


def _zsh(commands: Sequence[CommandGrammar]) -> str:
    program, *others = commands
    cases = []
    for command in others:
        positionals = (quote("*" * each.repeats + _zsh_value(each)) for each in command.positionals)
        specs = " \\\n            ".join(["_arguments", *_zsh_options(command), *positionals])
        cases.append(f"        arguments:{command.name}) {specs} ;;")
    described = (f"        {quote(f'{command.name}:{command.help}')}" for command in others)
    script = _ZSH.replace("@COMMANDS@", "\n".join(described)).replace("@OPTIONS@", " ".join(_zsh_options(program)))
    return script.replace("@CASES@", "\n".join(cases))


def _fish_quoted(text: str) -> str:
    return "'" + re.sub(r"(['\\])", r"\\\1", text) + "'"


def _fish_line(command: str, place: object, *parts: str) -> str:
    condition = _fish_quoted(f'__tillscope_at "{command}" {place}'.strip())
    return " ".join(filter(None, ["complete -c tillscope -n", condition, *parts])) + "\n"


def _fish_lines(command: CommandGrammar) -> Iterator[str]:
    for option in command.options:
        flags = (f"-l {flag[2:]}" if flag.startswith("--") else f"-s {flag[1:]}" for flag in option.flags)
        value = f"-xa {_fish_quoted(' '.join(option.choices))}" if option.choices else "-rF" * option.takes_value
        yield _fish_line(command.name, "", *flags, value, "-d", _fish_quoted(option.help))
    for place, positional in enumerate(command.positionals if command.name else ()):
        if positional.choices:
            yield _fish_line(command.name, place, "-fa", _fish_quoted(" ".join(positional.choices)))


def _fish(commands: Sequence[CommandGrammar]) -> str:
    with_values = {flag for each in commands for option in each.options if option.takes_value for flag in option.flags}
    names = (_fish_line("", "", "-fa", command.name, "-d", _fish_quoted(command.help)) for command in commands[1:])
    lines = (line for command in commands for line in _fish_lines(command))
    return "".join([_FISH.replace("@WITH_VALUES@", " ".join(sorted(with_values))), *names, *lines])


SHELLS: dict[str, Callable[[Sequence[CommandGrammar]], str]] = {
    "bash": _bash,
    "zsh": _zsh,
    "fish": _fish,
    "powershell": _powershell,
}
