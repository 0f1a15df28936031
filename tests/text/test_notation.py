import pytest

from dafnet.text.notation import written_fraction


@pytest.mark.parametrize(
    ("above", "below", "written"),
    [
        ("2", "18", "2/18"),
        ("1×100", "36.5", "(1×100)/36.5"),
        ("1", "2x", "1/(2x)"),
        ("3x", "y²", "3x/y²"),
        ("2√3", "2√(3-x)", "2√3/(2√(3-x))"),
        ("n(n+1)", "(a+b)²", "n(n+1)/(a+b)²"),
        ("a–b", "(a+b)(a-b)", "(a–b)/((a+b)(a-b))"),
        ("dy", "dx", "dy/dx"),
        ("মোট ভর", "কাজ", "(মোট ভর)/কাজ"),
    ],
)
def test_a_fraction_on_one_line_keeps_its_value(above, below, written):
    assert written_fraction(above, below) == written
