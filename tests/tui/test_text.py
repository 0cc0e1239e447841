from hypothesis import given
from hypothesis import strategies as st

from analyzer.filtering import compile_filter
from dissectors.language import printable
from tui.app.palette import DARK
from tui.app.sheets import FILTER_EXAMPLES
from tui.app.text import fit, paint, width_of, wrap

lines = st.lists(
    st.tuples(st.sampled_from(["plain", "lit", "error"]), st.text("aя [/]\x1b\n\u202e", max_size=30)), max_size=5
)


def letters(line):
    return "".join(printable(text) for _, text in line).replace(" ", "")


@given(lines, st.integers(1, 60))
def test_a_line_is_fitted_and_painted_to_its_width_with_no_controls(line, width):
    assert width_of(fit(line, width)) == width
    strip = paint(tuple(line), width, DARK, "page")
    assert len(strip.text) == width and strip.text.isprintable()


@given(lines, st.integers(1, 60), st.integers(0, 40), st.integers(0, 40))
def test_wrapping_loses_no_letter(line, width, indent, hang):
    rows = list(wrap(line, width, indent, hang))
    assert "".join(map(letters, rows)) == letters(line)
    assert all(len("".join(printable(text) for _, text in row).rstrip(" ")) <= width for row in rows)


def test_the_examples_in_the_help_are_filters():
    assert all(callable(compile_filter(example)) for example in FILTER_EXAMPLES)
