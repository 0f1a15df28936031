"""What schoolbooks and forms say beside prose: chemistry, units, algebra, geometry, check boxes.

Each function gives Unicode text with spaces between its words.
"""

import string

from dafnet.synthesis.rng import Chance
from dafnet.text import notation
from dafnet.text.drawn_order import DIGITS

_RAISE, _LOWER = str.maketrans(notation.SUPERSCRIPTS), str.maketrans(notation.SUBSCRIPTS)
_BANGLA_DIGITS = str.maketrans(string.digits, "".join(DIGITS))
_COMMON_ELEMENTS = "H H O O O C C N S Cl Cl Cl Na Ca Al Mg Fe K Cu Zn I Li".split()  # noqa: SIM905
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
_FUNCTIONS = ("sin", "cos", "tan", "cot", "sec", "cosec", "log", "ln")
_RELATIONS = "==========<>≤≤≥≥≠≠≈≈≡∝"


def expression(chance: Chance) -> str:
    """One to a few words of notation, as they stand in a sentence or on a line of their own."""
    makers, weights = zip(
        (_compound, 5),
        (_ion, 2),
        (_element, 1.2),
        (_reaction, 3),
        (_electrons, 0.7),
        (_quantity, 3),
        (_equation, 4.5),
        (_sum, 3.5),
        (_root, 1.2),
        (_surds, 1.3),
        (_ditto, 0.5),
        (_geometry, 1.8),
        (_sets, 1),
        (_greek, 2),
        (_vulgar_fraction, 1.8),
        (_sign, 1.8),
        strict=True,
    )
    maker = chance.choices(makers, weights)[0]
    text = maker(chance)
    if maker in (_quantity, _equation, _sum, _root, _geometry, _ditto) and chance.happens(0.2):
        return text.translate(_BANGLA_DIGITS)
    return text


def _integer(chance: Chance, most: int = 30) -> str:
    return str(int(chance.log_uniform(1.5, most)))


def _element(chance: Chance) -> str:
    return chance.choice(_COMMON_ELEMENTS if chance.happens(0.6) else notation.ELEMENTS)


def _lowered(formula: str) -> str:
    """Counts go below the line; the number of a crystal's water stays on it."""
    if formula.startswith("CnH"):
        return "CₙH" + formula[3:].translate(_LOWER)
    main, dot, water = formula.partition(".")
    counts = {code: low for code, low in _LOWER.items() if chr(code).isdigit()}
    return main.translate(counts) + dot + water[:1] + water[1:].translate(counts)


def _compound(chance: Chance) -> str:
    def counted(share: float) -> str:
        count = chance.randint(2, chance.choice((4, 9, 22)))
        return _element(chance) + str(count) * chance.happens(share)

    kind = chance.random()
    if kind < 0.4:
        return _lowered(chance.choice(_COMPOUNDS))
    if kind < 0.75:
        anion = chance.choice(_ANIONS)
        if sum(map(str.isupper, anion)) > 1 and chance.happens(0.35):
            anion = f"({anion}){chance.choice('2234')}"
        return _lowered(counted(0.35) + anion)
    return _lowered("".join(counted(0.7) for _ in range(chance.randint(1, 3))))


def _ion(chance: Chance) -> str:
    kind = chance.random()
    if kind < 0.12:
        return "e⁻"
    if kind < 0.2:
        return _integer(chance, 240).translate(_RAISE) + _element(chance)
    body = _lowered(chance.choice((*_ANIONS, "NH4", "H3O"))) if kind < 0.45 else _element(chance)
    return body + (chance.choice(("", "", "2", "2", "3", "4")) + chance.choice("+-")).translate(
        _RAISE
    )


def _reaction(chance: Chance) -> str:
    def species() -> str:
        body = chance.choice((_compound, _compound, _compound, _ion, _ion, _element))(chance)
        state = chance.choice(("(aq)", "(s)", "(g)", "(l)", "↑", "↓")) * chance.happens(0.15)
        return _integer(chance, 9) * chance.happens(0.35) + body + state

    words = [species()]
    for sign in chance.sample(("+", "+", chance.choice("→→→→→→⇌⇌=")), chance.randint(1, 2)):
        words += [sign, species()]
    return " ".join(words)


def _electrons(chance: Chance) -> str:
    shells = ("1s", "2s", "2p", "3s", "3p", "3d", "4s", "4p", "4d", "4f", "5s", "5p")
    start = chance.choice((0, 0, chance.randrange(9)))
    most = {"s": 2, "p": 6, "d": 10, "f": 14}
    filled = [
        shell
        + str(chance.choice((most[shell[1]], chance.randint(1, most[shell[1]])))).translate(_RAISE)
        for shell in shells[start : start + chance.randint(1, 5)]
    ]
    return chance.choice(("", " ")).join(filled)


def _quantity(chance: Chance) -> str:
    value = _integer(chance, 900) + f".{chance.randint(0, 999)}" * chance.happens(0.3)
    if chance.happens(0.45):
        power = "10" + ("-" * chance.happens(0.35) + _integer(chance, 35)).translate(_RAISE)
        value = chance.choice((power, f"{value}×{power}", f"{value} × {power}"))
        if chance.happens(0.5):
            return value
    return value + " " * chance.happens(0.8) + chance.choice(_UNITS)


def _variable(chance: Chance) -> str:
    if chance.happens(0.08):
        return chance.choice(notation.GREEK[:-4])
    return chance.choice("xxxxxxyyyaaabbcznmpqrt" if chance.happens(0.85) else string.ascii_letters)


def _exponent(chance: Chance) -> str:
    kind = chance.random()
    if kind < 0.78:
        return chance.choice("²²²²²²³³³⁴⁴⁵⁶⁷⁸⁹⁰¹")
    if kind < 0.84:
        return "⁻" + chance.choice("¹¹²³ⁿˣ")
    letter = chance.choice("nnnxxmmabcikprtyz")
    more = chance.choice("+-") + chance.choice("1123nybr")
    forms = (letter, letter, letter + more, "2" + letter, f"({letter}{more})")
    return chance.choice(forms).translate(_RAISE)


def _index(chance: Chance) -> str:
    forms = (*"000111122223345nnimaeprstx", "11", "12", "21", "10", "n+1", "n-1", "max", "(s)")
    return chance.choice(forms).translate(_LOWER)


def _term(chance: Chance, nested: bool = False) -> str:
    kind = chance.random()
    if kind < 0.2:
        return _integer(chance, 200) + _exponent(chance) * chance.happens(0.15)
    if kind < 0.29 and not nested:
        return _root(chance)
    if kind < 0.39 and not nested:
        return f"({_sum(chance, 2, True)})" + _exponent(chance) * chance.happens(0.6)
    if kind < 0.44 and not nested:
        power = chance.choice(("", "", "²", "²", "⁻¹"))
        return chance.choice(_FUNCTIONS) + power + chance.choice("θθθθxxAαβ")
    if kind < 0.52:
        return chance.choice((str.upper, str))(chance.choice("xyavtrmefpnih")) + _index(chance)
    factors = (
        _variable(chance) + _exponent(chance) * chance.happens(0.45)
        for _ in range(chance.choice((1, 1, 1, 2)))
    )
    return _integer(chance) * chance.happens(0.4) + "".join(factors)


def _sum(chance: Chance, terms: int = 0, nested: bool = False) -> str:
    space = " " * (not nested and chance.happens(0.5))
    text = _term(chance, nested)
    for _ in range((terms or chance.randint(1, 3)) - 1):
        text += space + chance.choice("++++++------×÷±·") + space + _term(chance, nested)
    return text


def _root(chance: Chance) -> str:
    under = chance.choice((_integer(chance, 8), _integer(chance, 200), _variable(chance)))
    if chance.happens(0.2):
        under = f"({_sum(chance, 2, True)})"
    elif chance.happens(0.2):
        terms = chance.sample((_integer(chance, 12), _variable(chance)), 2)
        under = f"({chance.choice('+-').join(terms)})"
    return _integer(chance, 12) * chance.happens(0.4) + "√" + under


def _surds(chance: Chance) -> str:
    signs = chance.choices("++--=", k=chance.randint(1, 3))
    return _root(chance) + "".join(sign + _root(chance) for sign in signs)


def _ditto(chance: Chance) -> str:
    """A step of the unitary method, whose marks stand for the words above them."""
    words = ["∴"] * chance.happens(0.4) + [_integer(chance, 300), *"”" * chance.randint(1, 3)]
    return " ".join(words + ["=", _integer(chance, 300)] * chance.happens(0.5))


def _equation(chance: Chance) -> str:
    opening = chance.choice(("∴ ", "∴ ", "∴ ", "⇒ ", "⇒ ", "∵ ", "= ", "= ")) * chance.happens(0.35)
    space = " " * chance.happens(0.8)
    sides = _sum(chance, chance.randint(1, 2)), chance.choice(_RELATIONS), _sum(chance, 1)
    return opening + space.join(sides)


def _geometry(chance: Chance) -> str:
    def points(count: int) -> str:
        return "".join(chance.sample(chance.choice(("ABCD", "ABCDEFO", "PQRSOMNXYZ")), count))

    angle, triangle = "∠" + points(chance.choice((1, 3, 3))), "△" + points(3)
    forms = (
        angle,
        triangle,
        f"{angle} = {chance.choice((30, 45, 60, 90, 180, chance.randint(1, 180)))}°",
        f"{angle} {chance.choice('+=>')} ∠{points(3)}",
        f"{triangle} {chance.choice('≅≅=')} △{points(3)}",
        f"{points(2)} {chance.choice('⊥∥')} {points(2)}",
        f"{points(2)}² {chance.choice('+=-')} {points(2)}²",
        chance.choice(("πr²", "2πr", "4πr²", "πr²h", "2π", "πr³")),
    )
    return chance.choice(forms)


def _sets(chance: Chance) -> str:
    first, second = chance.sample("ABCPQUNRZ", 2)
    forms = (
        (first, chance.choice("∪∩∪∩⊂⊆"), second),
        (first, chance.choice("∪∩"), second, "=", "∅"),
        (_variable(chance), chance.choice("∈∈∉"), second),
        (_variable(chance), chance.choice("→=<"), "∞"),
        ("∫", _term(chance, True), "dx"),
    )
    return chance.choice((" ", " ", "")).join(chance.choice(forms))


def _greek(chance: Chance) -> str:
    letter = chance.choice(notation.GREEK) if chance.happens(0.7) else "Δ"
    if letter in "ΔΣ":
        letter += chance.choice("HHTEVxtQ")
    return letter + f" = {_integer(chance, 500)}" * chance.happens(0.4)


def _vulgar_fraction(chance: Chance) -> str:
    fraction = chance.choice("½½½½¼¼¼¾¾¾⅓⅔" + notation.VULGAR_FRACTIONS)
    return _integer(chance, 20) * chance.happens(0.45) + fraction


def _sign(chance: Chance) -> str:
    sign = chance.choice(notation.ARROWS + "→→∴∴≤≥≠≈∞✓✓§§¥¥©®")
    return sign + (" " * (sign != "¥") + _integer(chance, 3000)) * (sign in "§¥©≤≥≈")
