"""Numbers as people write them, and the other tokens that are not words: items, marks and links."""

import re
import string
from collections.abc import Callable

from dafnet.synthesis.rng import Chance
from dafnet.text import devanagari
from dafnet.text import drawn_order as bangla
from dafnet.text.normalization import normalize

_DIGITS = {
    "bangla": str.maketrans(string.digits, "".join(bangla.DIGITS)),
    "devanagari": str.maketrans(string.digits, "".join(devanagari.DIGITS)),
}
# `#` is any digit.
_CODES = """# # ## ## ### #### #### ###### #.## ##.# ##/# ##-## (##) #:## ##:## ##-#### ############
01######### 01###-###### +8801######### +880-2-####### 02-####### +91 ###-###-####
##.##.0000.###.##.###.##-### ##.00.0000.0##.##.00#.## ##/20##-### ###/## #.#.# ##–##""".split()  # noqa: SIM905
_UNITS = {
    "bangla": ("টি", "টি", "ম", "শে", "ই", "নং", "য়", "র্থ", "টা", "জন", "তম", "ইং", "খ্রি."),
    "latin": ("th", "st", "nd", "kg", "km", "mg", "ml", "am", "pm", "s", "A", "B", "°C", "GB", "V"),
    "devanagari": ("वीं", "वें"),
}
_CURRENCIES = {"bangla": "৳৳৳৳$", "latin": ("$", "$", "₹", "₹", "£", "€", "৳", "Tk.", "Rs.", "#")}
_ITEM_LETTERS = {
    "bangla": tuple("ককখখগগঘঘঙচছজঅআ"),
    "latin": (*"aabbccdefABCD", "i", "ii", "iii", "iv", "v", "vi", "vii", "ix", "I", "II", "IV"),
    "devanagari": tuple("कखगघअब"),
}
_MARKS = (
    *"::::::::----––—==++//&&••••×××÷±<<>>*%?!()~^\\{}[]_@#",
    "...",
    "…",
    ":-",
    "<=",
    "->",
    "......",
)
_SITES = ("com", "com", "org", "net", "gov.bd", "org.bd", "com.bd", "edu", "in", "co.uk", "info")


def number(script: str, chance: Chance) -> str:
    """An amount, a date, a code or a measure, in the script's own digits."""
    kind = chance.random()
    if kind < 0.33:
        text = _amount(chance)
        if chance.happens(0.2):
            text = chance.choice(_CURRENCIES.get(script, "₹")) + text
        text += chance.choice(("/-", "/=")) * chance.happens(0.12)
    elif kind < 0.48:
        text = _date(chance)
    elif kind < 0.58:
        text = _measure(chance)
    elif kind < 0.65:
        text = str(chance.randint(1, chance.choice((9, 31, 500)))) + chance.choice(_UNITS[script])
    elif kind < 0.74:
        # Only their shapes tell 8, 0 and 9 from ৪, ০ and ৭.
        first, others = ("447", "40407") if script == "bangla" else ("889", "80809")
        text = chance.choice(first) + "".join(chance.choices(others, k=chance.randint(0, 3)))
    else:
        text = _filled(chance.choice(_CODES), chance)
    return normalize(text.translate(_DIGITS.get(script, {})), plain_marks=False)


def serial(script: str, chance: Chance) -> str:
    """A row's or a page's number. Low ones are the commonest."""
    return str(int(chance.log_uniform(1, 20))).translate(_DIGITS.get(script, {}))


def digit(script: str, chance: Chance) -> str:
    """A lone digit, Latin or the script's own. Those that look like another's come most often."""
    if chance.happens(0.6):
        return chance.choice("8880099" + string.digits)
    return chance.choice("4440077" + string.digits).translate(_DIGITS.get(script, {}))


def memo(script: str, chance: Chance) -> str:
    """Groups of digits as in a memo number. Only their shapes tell its points from commas."""
    groups = chance.choices(("00", "00", "##", "0#", "000", "###", "0000"), k=chance.randint(1, 3))
    form = "##" + "".join(chance.choice("...,") + group for group in groups)
    return _filled(form, chance).translate(_DIGITS.get(script, {}))


def item(script: str, chance: Chance) -> str:
    """What numbers a list's item: ৪। (ক) iv. 2.1"""
    label = chance.choice(_ITEM_LETTERS[script])
    if chance.happens(0.55):
        label = _filled(chance.choice(("#", "#", "#", "0#", "1#", "##", "#.#")), chance)
    forms = ("{}.", "{})", "({})", "({})", "[{}]", "{}." if script == "latin" else "{}।")
    return chance.choice(forms).format(label.translate(_DIGITS.get(script, {})))


def mark(script: str, chance: Chance) -> str:
    """A sign that stands between spaces."""
    own = ("|", "$", "`") if script == "latin" else ("।", "।", "॥", "৳", "৳")
    return chance.choice((*_MARKS, *own))


def calculation(script: str, chance: Chance) -> list[str]:
    """The words of a sum or a comparison, with or without spaces around its signs: 8 ÷ 2 = 4."""
    tokens = []
    for signs in ("+-×÷×÷/±<>=", "==<>+", "")[chance.randint(0, 1) :]:
        term = str(int(chance.log_uniform(1, 400))).translate(_DIGITS.get(script, {}))
        tokens.append(chance.choice("xyabn") if script == "latin" and chance.happens(0.2) else term)
        tokens += chance.sample(signs, len(signs) > 0)
    tokens[-1] += chance.choice(("", "", ",", "." if script == "latin" else "।"))
    return tokens if chance.happens(0.8) else ["".join(tokens)]


def link(word: Callable[[], str], chance: Chance) -> str:
    """A web or e-mail address, or a file's name, made of what `word` gives."""

    def name() -> str:
        text = word() + (chance.choice(".__-") + word()) * chance.happens(0.5)
        return text + str(chance.randint(0, 2030)) * chance.happens(0.2)

    site = f"{chance.choice((word(), word(), 'gmail', 'yahoo'))}.{chance.choice(_SITES)}"
    kind = chance.random()
    if kind < 0.35:
        return f"{name()}@{site}"
    if kind < 0.5:
        query = f"?{word()[:4]}={chance.randint(0, 999)}&{word()[:4]}={word()[:3]}"
        return "/" + name() + chance.choice((".pdf", ".html", ".php", query, query))
    start = chance.choice(("www.", "www.", "http://", "https://", "https://www.", ""))
    return start + site + f"/{name()}" * chance.happens(0.25)


def _filled(form: str, chance: Chance) -> str:
    """Runs of one digit are common in codes, and are what CTC most easily shortens."""
    digits = string.digits
    if chance.happens(0.3):
        digits = "".join(chance.choices("0001234456788899", k=chance.randint(1, 3)))
    return re.sub("#", lambda _: chance.choice(digits), form)


def _amount(chance: Chance) -> str:
    whole = str(chance.randint(1, chance.choice((9, 99, 99, 999, 99999))))
    whole += "0" * chance.choice((0, 0, 1, 2, 2, 3, 3, 4, 5, 6))
    grouping = chance.random()
    if grouping < 0.2:
        whole = f"{int(whole):,}"
    elif grouping < 0.45:
        # In lakhs and crores.
        whole = re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole)
    return whole + _filled(chance.choice((".00", ".00", ".50", ".##")), chance) * chance.happens(
        0.2
    )


def _date(chance: Chance) -> str:
    year = chance.choice((chance.randint(1990, 2035), chance.randint(1300, 2030)))
    day, month, between = chance.randint(1, 31), chance.randint(1, 12), chance.choice("//.-")
    forms = (
        f"{year}",
        f"{year}-{(year + 1) % 100:02}",
        f"{day:02}{between}{month:02}{between}{year}",
        f"{day:02}{between}{month:02}{between}{year}",
        f"{day}{between}{month}{between}{year % 100:02}",
        f"{year}-{month:02}-{day:02}",
    )
    return chance.choice(forms)


def _measure(chance: Chance) -> str:
    forms = (
        "#%",
        "##%",
        "#0%",
        "#.##%",
        "##.#%",
        "100%",
        "##°",
        "##°",
        "±#.#",
        "-#.##",
        "#×##",
        "#÷#",
        "0.0#",
    )
    return _filled(chance.choice(forms), chance)
