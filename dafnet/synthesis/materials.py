"""What synthetic pictures are made from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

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
    """Fonts, text and backgrounds. The defaults need nothing but the training extra.

    `figures` are RGB cut-outs of real pages, to stand among those that documents draw.
    """

    fonts: FontLibrary = field(default_factory=FontLibrary)
    corpus: Corpus = field(default_factory=Corpus)
    backgrounds: Backgrounds = field(default_factory=Backgrounds)
    hand_letters: HandLetters | None = None
    figures: Sequence[np.ndarray] = ()

    def pick_script(self, shares: dict[str, float], rng: Rng) -> str:
        """Sample a script by its weight in `shares`, among those that have a font.

        `other` is resolved to one of the scripts in `OTHER_SHARES`.
        """
        known = self.fonts.families
        others = {script: share for script, share in OTHER_SHARES.items() if script in known}
        script = rng.weighted(
            {s: share for s, share in shares.items() if (others if s == OTHER else s in known)}
        )
        return rng.weighted(others) if script == OTHER else script

    def line(
        self, style: Style, count: int, rng: Rng, prose: float = 0.3, width: float = float("inf")
    ) -> SetLine:
        """A line of one to `count` random words."""
        while True:
            words = self.corpus.phrase(style.script, count, rng, prose)
            if style.arabic:
                index = rng.randint(0, len(words))
                words[index:index] = self.corpus.phrase("arabic", rng.randint(1, 2), rng)
            line = set_line(words, style, rng, width)
            if line.words:
                return line
