"""Numbers as people write them, and the other tokens that are not words: items, marks and links."""

import re
import string

from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.dictionary import dictionary_word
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
    "bangla": tuple("কককখখখগগগগঘঘঘঙঙচছজঝঞটঠডডঢণতঅআ"),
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
    "**",
    "***",
)
_SITES = ("com", "com", "org", "net", "gov.bd", "org.bd", "com.bd", "edu", "in", "co.uk", "info")


def number(script: str, rng: Rng) -> str:
    """An amount, a date, a code or a measure, in the script's own digits."""
    kind = rng.random()
    if kind < 0.33:
        text = _amount(rng)
        if rng.happens(0.2):
            text = rng.choice(_CURRENCIES.get(script, "₹")) + text
        text += rng.choice(("/-", "/=")) * rng.happens(0.12)
    elif kind < 0.48:
        text = _date(rng)
    elif kind < 0.58:
        text = _measure(rng)
    elif kind < 0.65:
        text = str(rng.randint(1, rng.choice((9, 31, 500)))) + rng.choice(_UNITS[script])
    elif kind < 0.74:
        # Only their shapes tell 8, 0 and 9 from ৪, ০ and ৭.
        first, others = ("447", "40407") if script == "bangla" else ("889", "80809")
        text = rng.choice(first) + "".join(rng.choices(others, k=rng.randint(0, 3)))
    else:
        text = _filled(rng.choice(_CODES), rng)
    return normalize(text.translate(_DIGITS.get(script, {})), plain_marks=False)


def serial(script: str, rng: Rng) -> str:
    """A row's or a page's number. Low ones are the commonest."""
    return str(int(rng.log_uniform(1, 20))).translate(_DIGITS.get(script, {}))


def digit(script: str, rng: Rng) -> str:
    """A lone digit, Latin or the script's own. Those that look like another's come most often."""
    if rng.happens(0.6):
        return rng.choice("8880099" + string.digits)
    return rng.choice("4440077" + string.digits).translate(_DIGITS.get(script, {}))


def memo(script: str, rng: Rng) -> str:
    """Groups of digits as in a memo number. Only their shapes tell its points from commas."""
    groups = rng.choices(("00", "00", "##", "0#", "000", "###", "0000"), k=rng.randint(1, 3))
    form = "##" + "".join(rng.choice("...,") + group for group in groups)
    return _filled(form, rng).translate(_DIGITS.get(script, {}))


def item(script: str, rng: Rng) -> str:
    """A list marker: ৪। (ক) iv. 2.1"""
    label = rng.choice(_ITEM_LETTERS[script])
    if rng.happens(0.55):
        label = _filled(rng.choice(("#", "#", "#", "0#", "1#", "##", "#.#")), rng)
    forms = ("{}.", "{}.", "{})", "({})", "({})", "[{}]", "{}." if script == "latin" else "{}।")
    return rng.choice(forms).format(label.translate(_DIGITS.get(script, {})))


def mark(script: str, rng: Rng) -> str:
    """A sign that stands between spaces."""
    own = ("|", "$", "`") if script == "latin" else ("।", "।", "॥", "৳", "৳")
    return rng.choice((*_MARKS, *own))


def calculation(script: str, rng: Rng) -> list[str]:
    """The words of a sum or a comparison, with or without spaces around its signs: 8 ÷ 2 = 4."""
    tokens = []
    for signs in ("+-×÷×÷/±<>=", "==<>+", "")[rng.randint(0, 1) :]:
        term = str(int(rng.log_uniform(1, 400))).translate(_DIGITS.get(script, {}))
        tokens.append(rng.choice("xyabn") if script == "latin" and rng.happens(0.2) else term)
        tokens += rng.sample(signs, len(signs) > 0)
    tokens[-1] += rng.choice(("", "", ",", "." if script == "latin" else "।"))
    return tokens if rng.happens(0.8) else ["".join(tokens)]


def link(rng: Rng) -> str:
    """A web or e-mail address, or a file's name."""

    def word() -> str:
        return dictionary_word("latin", rng)[:7].strip("'")

    def name() -> str:
        text = word() + (rng.choice(".__-") + word()) * rng.happens(0.5)
        return text + str(rng.randint(0, 2030)) * rng.happens(0.2)

    site = f"{rng.choice((word(), word(), 'gmail', 'yahoo'))}.{rng.choice(_SITES)}"
    kind = rng.random()
    if kind < 0.35:
        return f"{name()}@{site}"
    if kind < 0.5:
        query = f"?{word()[:4]}={rng.randint(0, 999)}&{word()[:4]}={word()[:3]}"
        return "/" + name() + rng.choice((".pdf", ".html", ".php", query, query))
    start = rng.choice(("www.", "www.", "http://", "https://", "https://www.", ""))
    return start + site + f"/{name()}" * rng.happens(0.25)


def _filled(form: str, rng: Rng) -> str:
    """Runs of one digit are common in codes, and are what CTC most easily shortens."""
    digits = string.digits
    if rng.happens(0.3):
        digits = "".join(rng.choices("0001234456788899", k=rng.randint(1, 3)))
    return re.sub("#", lambda _: rng.choice(digits), form)


def _amount(rng: Rng) -> str:
    whole = str(rng.randint(1, rng.choice((9, 99, 99, 999, 99999))))
    whole += "0" * rng.choice((0, 0, 1, 2, 2, 3, 3, 4, 5, 6))
    grouping = rng.random()
    if grouping < 0.2:
        whole = f"{int(whole):,}"
    elif grouping < 0.45:
        # In lakhs and crores.
        whole = re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole)
    return whole + _filled(rng.choice((".00", ".00", ".50", ".##")), rng) * rng.happens(0.2)


def _date(rng: Rng) -> str:
    year = rng.choice((rng.randint(1990, 2035), rng.randint(1300, 2030)))
    day, month, between = rng.randint(1, 31), rng.randint(1, 12), rng.choice("//.-")
    forms = (
        f"{year}",
        f"{year}-{(year + 1) % 100:02}",
        f"{day:02}{between}{month:02}{between}{year}",
        f"{day:02}{between}{month:02}{between}{year}",
        f"{day}{between}{month}{between}{year % 100:02}",
        f"{year}-{month:02}-{day:02}",
    )
    return rng.choice(forms)


def _measure(rng: Rng) -> str:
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
    return _filled(rng.choice(forms), rng)
