"""What synthetic pictures are made from."""

from dataclasses import dataclass, field

from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.fonts.handwriting import HandLetters
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import SetLine, Style, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.synthesis.text.other_scripts import OTHER_SHARES
from dafnet.text.alphabet import OTHER


@dataclass
class Materials:
    """Fonts, text and backgrounds. The defaults need nothing but the training extra."""

    fonts: FontLibrary = field(default_factory=FontLibrary)
    corpus: Corpus = field(default_factory=Corpus)
    backgrounds: Backgrounds = field(default_factory=Backgrounds)
    hand_letters: HandLetters | None = None

    def pick_script(self, shares: dict[str, float], rng: Rng) -> str:
        """A script by its share, among those that there is a font for.

        The share of `other` is divided among `OTHER_SHARES`, and one of those is given.
        """
        known = self.fonts.families
        others = {script: share for script, share in OTHER_SHARES.items() if script in known}
        script = rng.weighted(
            {s: share for s, share in shares.items() if (others if s == OTHER else s in known)}
        )
        return rng.weighted(others) if script == OTHER else script

    def line(
        self,
        style: Style,
        count: int,
        rng: Rng,
        prose: float = 0.3,
        width: float = float("inf"),
    ) -> SetLine:
        """A line of one to `count` random words."""
        while True:
            words = self.corpus.phrase(style.script, count, rng, prose)
            if style.arabic:
                place = rng.randint(0, len(words))
                words[place:place] = self.corpus.phrase("arabic", rng.randint(1, 2), rng)
            line = set_line(words, style, rng, width)
            if line.words:
                return line
