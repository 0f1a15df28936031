"""The characters of school mathematics, science and forms. They belong to no script."""

import re

SUPERSCRIPTS = dict(zip("0123456789+-()abcikmnprtxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜⁱᵏᵐⁿᵖʳᵗˣʸᶻ", strict=True))
SUBSCRIPTS = dict(zip("0123456789+-()aeimnprstx", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑᵢₘₙₚᵣₛₜₓ", strict=True))
RAISED, LOWERED = "".join(SUPERSCRIPTS.values()), "".join(SUBSCRIPTS.values())
VULGAR_FRACTIONS = "½⅓⅔¼¾⅕⅛⅜⅝⅞"
# Those that look like no Latin letter. µ is the micro sign, which keyboards and units have.
GREEK = "αβγδεηθλµπρστφψωΔΣΦΩ"
ARROWS = "→←↑↓↔⇌⇒⇔"
MATH_SIGNS = "√∠△∴∵≤≥≠≈≡≅∞∝⊥∥∈∉⊂⊆∪∩∅∫·"
FUNCTIONS = ("sin", "cos", "tan", "cot", "sec", "cosec", "log", "ln")
CHECK_BOXES = "☐☑☒"
NOTATION = (
    *RAISED,
    *LOWERED,
    *VULGAR_FRACTIONS,
    *GREEK,
    *ARROWS,
    *MATH_SIGNS,
    *CHECK_BOXES,
    *"✓§¥©®",
)
# Follows a word that is struck out. It is the combining long stroke, and never part of a text.
STRUCK = "\u0336"

ELEMENTS = """
H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br
Kr Rb Sr Ag Cd Sn Sb I Xe Cs Ba W Pt Au Hg Pb Bi Rn Fr Ra U
""".split()  # noqa: SIM905
CHEMICAL_FORMULA = re.compile(f"\\W*[0-9]*(?:(?:{'|'.join(ELEMENTS)})[{RAISED}{LOWERED}()]*)+\\W*")

_BRACKETED = re.compile(r"\([^()]*\)")
_OPERATOR = re.compile(r"[-–—+×÷±·/=\s]")
_ONE_FACTOR = re.compile(
    f"(?:√?(?:[\\d.,]+|[A-Za-z{GREEK}#])|d[a-z]|[\u0980-\u09e3]+)[{RAISED}{LOWERED}!°]*"
)


def written_fraction(numerator: str, denominator: str) -> str:
    """A stacked fraction on one line, with the brackets that keep its value."""

    def outer(part: str) -> str:
        while _BRACKETED.search(part):
            part = _BRACKETED.sub("#", part)
        return part

    if _OPERATOR.search(outer(numerator)):
        numerator = f"({numerator})"
    if not _ONE_FACTOR.fullmatch(outer(denominator)):
        denominator = f"({denominator})"
    return f"{numerator}/{denominator}"
