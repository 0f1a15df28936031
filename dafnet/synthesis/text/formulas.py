"""What schoolbooks and forms say beside prose: chemistry, units, algebra, geometry, check boxes.

Each function gives Unicode text with spaces between its words.
"""

import string

from dafnet.synthesis.rng import Rng
from dafnet.text import notation
from dafnet.text.drawn_order import DIGITS

_RAISE, _LOWER = str.maketrans(notation.SUPERSCRIPTS), str.maketrans(notation.SUBSCRIPTS)
_BANGLA_DIGITS = str.maketrans(string.digits, "".join(DIGITS))
_COMMON_ELEMENTS = "H H O O O O O C C N S Cl Cl Cl Na Ca Al Mg Fe K Cu Zn I Li".split()  # noqa: SIM905
_ANIONS = "O O O2 O3 OH Cl Cl Cl2 Cl3 SO4 CO3 NO3 PO4 HCO3 Br I F S OCl MnO4 Cr2O7 COOH".split()  # noqa: SIM905
_COMPOUNDS = """
H2O H2O CO2 CO2 O2 O2 H2 N2 Cl2 NH3 CH4 HCl HCl NaCl NaOH H2SO4 HNO3 CaCO3 CaO Ca(OH)2 SO2 SO3
NO2 CO NH4Cl C2H5OH CH3COOH C6H12O6 Al2O3 Fe2O3 Na2CO3 H2O2 KMnO4 CuSO4.5H2O Al2(SO4)3 MgO KOH
C2H4 CH2=CH2 CH3-CH3 CCl4 SiO2 H3PO4 (NH4)2SO4 AgNO3 ZnO I2 H2S CnH2n+2 CnH2n
""".split()  # noqa: SIM905
_UNITS = """
m² m² m³ cm² cm³ cm³ km² mm² dm³ ft² ms⁻¹ ms⁻² m/s² s⁻¹ mol⁻¹ L⁻¹ K⁻¹ Nm⁻² kgm⁻³ g/cm³ kJ/mol µg
µg µm µF µL µA µs Ω kΩ MΩ °C °C °F K mL L g kg mol J kJ N W V A Hz Pa atm nm eV M pH
""".split()  # noqa: SIM905
_RELATIONS = "==========<>≤≤≥≥≠≠≈≈≡∝"


def expression(rng: Rng) -> str:
    """One to a few words of notation, as they stand in a sentence or on a line of their own."""
    makers, weights = zip(
        (_compound, 5),
        (_ion, 2),
        (_element, 2),
        (_variable, 0.7),
        (_reaction, 3),
        (_electrons, 0.7),
        (_quantity, 3),
        (_equation, 4.5),
        (_sum, 3.5),
        (_root, 1.2),
        (_surds, 2.4),
        (_ditto, 0.5),
        (_geometry, 1.8),
        (_sets, 1),
        (_greek, 2),
        (_vulgar_fraction, 7),
        (_sign, 1.8),
        strict=True,
    )
    maker = rng.choices(makers, weights)[0]
    text = maker(rng)
    if maker in (_quantity, _equation, _sum, _root, _geometry, _ditto) and rng.happens(0.2):
        return text.translate(_BANGLA_DIGITS)
    return text


def polynomial(rng: Rng) -> str:
    """One side of an equation in algebra."""
    return _sum(rng)


def _integer(rng: Rng, maximum: int = 30) -> str:
    return str(int(rng.log_uniform(1.5, maximum)))


def _element(rng: Rng) -> str:
    return rng.choice(_COMMON_ELEMENTS if rng.happens(0.6) else notation.ELEMENTS)


def _lowered(formula: str) -> str:
    """Atom counts become subscripts; the coefficient of a hydrate's water does not."""
    if formula.startswith("CnH"):
        return "CₙH" + formula[3:].translate(_LOWER)
    main, dot, water = formula.partition(".")
    counts = {code: low for code, low in _LOWER.items() if chr(code).isdigit()}
    return main.translate(counts) + dot + water[:1] + water[1:].translate(counts)


def _compound(rng: Rng) -> str:
    def counted(share: float) -> str:
        count = rng.randint(2, rng.choice((4, 9, 22)))
        return _element(rng) + str(count) * rng.happens(share)

    kind = rng.random()
    if kind < 0.4:
        return _lowered(rng.choice(_COMPOUNDS))
    if kind < 0.75:
        anion = rng.choice(_ANIONS)
        if sum(map(str.isupper, anion)) > 1 and rng.happens(0.35):
            anion = f"({anion}){rng.choice('2234')}"
        return _lowered(counted(0.35) + anion)
    return _lowered("".join(counted(0.7) for _ in range(rng.randint(1, 3))))


def _ion(rng: Rng) -> str:
    kind = rng.random()
    if kind < 0.12:
        return "e⁻"
    if kind < 0.2:
        return _integer(rng, 240).translate(_RAISE) + _element(rng)
    body = _lowered(rng.choice((*_ANIONS, "NH4", "H3O"))) if kind < 0.45 else _element(rng)
    return body + (rng.choice(("", "", "2", "2", "3", "4")) + rng.choice("+-")).translate(_RAISE)


def _reaction(rng: Rng) -> str:
    def species() -> str:
        body = rng.choice((_compound, _compound, _compound, _ion, _ion, _element))(rng)
        state = rng.choice(("(aq)", "(s)", "(g)", "(l)", "↑", "↓")) * rng.happens(0.15)
        return _integer(rng, 9) * rng.happens(0.35) + body + state

    words = [species()]
    for sign in rng.sample(("+", "+", rng.choice("→→→→→→⇌⇌=")), rng.randint(1, 2)):
        words += [sign, species()]
    return " ".join(words)


def _electrons(rng: Rng) -> str:
    shells = ("1s", "2s", "2p", "3s", "3p", "3d", "4s", "4p", "4d", "4f", "5s", "5p")
    start = rng.choice((0, 0, rng.randrange(9)))
    capacity = {"s": 2, "p": 6, "d": 10, "f": 14}
    filled = [
        shell
        + str(rng.choice((capacity[shell[1]], rng.randint(1, capacity[shell[1]])))).translate(
            _RAISE
        )
        for shell in shells[start : start + rng.randint(1, 5)]
    ]
    return rng.choice(("", " ")).join(filled)


def _quantity(rng: Rng) -> str:
    value = _integer(rng, 900) + f".{rng.randint(0, 999)}" * rng.happens(0.3)
    if rng.happens(0.45):
        power = "10" + ("-" * rng.happens(0.35) + _integer(rng, 35)).translate(_RAISE)
        value = rng.choice((power, f"{value}×{power}", f"{value} × {power}"))
        if rng.happens(0.5):
            return value
    return value + " " * rng.happens(0.8) + rng.choice(_UNITS)


def _variable(rng: Rng) -> str:
    if rng.happens(0.08):
        return rng.choice(notation.GREEK[:-4])
    return rng.choice("xxxxxxyyyaaabbcznmpqrt" if rng.happens(0.85) else string.ascii_letters)


def _exponent(rng: Rng) -> str:
    kind = rng.random()
    if kind < 0.78:
        return rng.choice("²²²²²²³³³⁴⁴⁵⁶⁷⁸⁹⁰¹")
    if kind < 0.84:
        return "⁻" + rng.choice("¹¹²³ⁿˣ")
    letter = rng.choice("nnnxxmmabcikprtyz")
    more = rng.choice("+-") + rng.choice("1123nybr")
    forms = (letter, letter, letter + more, "2" + letter, f"({letter}{more})")
    return rng.choice(forms).translate(_RAISE)


def _index(rng: Rng) -> str:
    forms = (*"000111122223345nnimaeprstx", "11", "12", "21", "10", "n+1", "n-1", "max", "(s)")
    return rng.choice(forms).translate(_LOWER)


def _term(rng: Rng, nested: bool = False) -> str:
    kind = rng.random()
    if kind < 0.2:
        return _integer(rng, 200) + _exponent(rng) * rng.happens(0.15)
    if kind < 0.29 and not nested:
        return _root(rng)
    if kind < 0.39 and not nested:
        return f"({_sum(rng, 2, True)})" + _exponent(rng) * rng.happens(0.6)
    if kind < 0.44 and not nested:
        power = rng.choice(("", "", "²", "²", "⁻¹"))
        return rng.choice(notation.FUNCTIONS) + power + rng.choice("θθθθxxAαβ")
    if kind < 0.52:
        return rng.choice((str.upper, str))(rng.choice("xyavtrmefpnih")) + _index(rng)
    factors = (
        _variable(rng) + _exponent(rng) * rng.happens(0.45) for _ in range(rng.choice((1, 1, 1, 2)))
    )
    return _integer(rng) * rng.happens(0.4) + "".join(factors)


def _sum(rng: Rng, terms: int = 0, nested: bool = False) -> str:
    space = " " * (not nested and rng.happens(0.5))
    text = _term(rng, nested)
    for _ in range((terms or rng.randint(1, 3)) - 1):
        text += space + rng.choice("++++++------×÷±·") + space + _term(rng, nested)
    return text


def _root(rng: Rng) -> str:
    under = rng.choice((_integer(rng, 8), _integer(rng, 200), _variable(rng)))
    if rng.happens(0.2):
        under = f"({_sum(rng, 2, True)})"
    elif rng.happens(0.35):
        terms = rng.sample((_integer(rng, 12), _variable(rng)), 2)
        under = f"({rng.choice('+-').join(terms)})"
    return _integer(rng, 12) * rng.happens(0.4) + "√" + under


def _surds(rng: Rng) -> str:
    signs = rng.choices("++--=", k=rng.randint(1, 3))
    return _root(rng) + "".join(sign + _root(rng) for sign in signs)


def _ditto(rng: Rng) -> str:
    """A step of the unitary method, whose ditto marks repeat the words above them."""
    words = ["∴"] * rng.happens(0.4) + [_integer(rng, 300), *"”" * rng.randint(1, 3)]
    return " ".join(words + ["=", _integer(rng, 300)] * rng.happens(0.5))


def _equation(rng: Rng) -> str:
    opening = rng.choice(("∴ ", "∴ ", "∴ ", "⇒ ", "⇒ ", "∵ ", "= ", "= ")) * rng.happens(0.35)
    space = " " * rng.happens(0.8)
    sides = _sum(rng, rng.randint(1, 2)), rng.choice(_RELATIONS), _sum(rng, 1)
    return opening + space.join(sides)


def _geometry(rng: Rng) -> str:
    def points(count: int) -> str:
        return "".join(rng.sample(rng.choice(("ABCD", "ABCDEFO", "PQRSOMNXYZ")), count))

    angle, triangle = "∠" + points(rng.choice((1, 3, 3))), "△" + points(3)
    forms = (
        angle,
        triangle,
        f"{angle} = {rng.choice((30, 45, 60, 90, 180, rng.randint(1, 180)))}°",
        f"{angle} {rng.choice('+=>')} ∠{points(3)}",
        f"{triangle} {rng.choice('≅≅=')} △{points(3)}",
        f"{points(2)} {rng.choice('⊥∥')} {points(2)}",
        f"{points(2)}² {rng.choice('+=-')} {points(2)}²",
        rng.choice(("πr²", "2πr", "4πr²", "πr²h", "2π", "πr³")),
    )
    return rng.choice(forms)


def _sets(rng: Rng) -> str:
    first, second = rng.sample("ABCPQUNRZ", 2)
    forms = (
        (first, rng.choice("∪∩∪∩⊂⊆"), second),
        (first, rng.choice("∪∩"), second, "=", "∅"),
        (_variable(rng), rng.choice("∈∈∉"), second),
        (_variable(rng), rng.choice("→=<"), "∞"),
        ("∫", _term(rng, True), "dx"),
    )
    return rng.choice((" ", " ", "")).join(rng.choice(forms))


def _greek(rng: Rng) -> str:
    letter = rng.choice(notation.GREEK) if rng.happens(0.7) else "Δ"
    if letter in "ΔΣ":
        letter += rng.choice("HHTEVxtQ")
    return letter + f" = {_integer(rng, 500)}" * rng.happens(0.4)


def _vulgar_fraction(rng: Rng) -> str:
    fraction = rng.choice("½½½½¼¼¼¼¾¾¾¾¾¾⅓⅔" + notation.VULGAR_FRACTIONS)
    return _integer(rng, 20) * rng.happens(0.45) + fraction


def _sign(rng: Rng) -> str:
    sign = rng.choice(notation.ARROWS + "→→∴∴≤≥≠≈∞✓✓§§¥¥©®")
    return sign + (" " * (sign != "¥") + _integer(rng, 3000)) * (sign in "§¥©≤≥≈")
