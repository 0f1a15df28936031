"""Texts to draw, and checks of what was read."""

import cv2
from rapidfuzz.distance import Levenshtein

from dafnet.text.normalization import normalize

PROSE = normalize(
    "আমাদের গ্রামের পাশ দিয়ে একটি ছোট নদী বয়ে গেছে। বর্ষাকালে তার দুই কূল জলে ভরে যায়। তখন "
    "মাঝিরা পাল তুলে দূরের হাটে ধান নিয়ে যায়। শীতের সকালে চরের উপর অনেক পাখি এসে বসে। ছেলেরা "
    "সেখানে সারা দিন খেলা করে আর গান গায়। বিকেলে সবাই মিলে মাঠের ধারে বসে গল্প করে। রাত হলে "
    "আকাশে অনেক তারা দেখা যায়। তখন গ্রামের পথে আর কেউ থাকে না। ভোরের আলো ফুটলে আবার কাজ শুরু হয়।"
).split()
GOODS = ["চিকন চাল", "মসুর ডাল", "সরিষার তেল", "নতুন আলু", "সবুজ চা"]


def squeezed(text):
    return "".join(normalize(text).split())


def assert_reads(page, words):
    """The reader may miss a letter or two; a word out of place or a rule read as text is more."""
    assert Levenshtein.distance(squeezed(page.text), squeezed("".join(words))) <= 2


def grid_of(page):
    (table,) = (block for block in page.blocks if block.kind == "table")
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = squeezed(cell.text)
    return rows


def assert_grid(page, rows):
    assert grid_of(page) == [list(map(squeezed, row)) for row in rows]


def comb(page, characters, top):
    for number, character in enumerate(characters):
        left = 250 + 44 * number
        cv2.rectangle(page.image, (left, top), (left + 44, top + 46), (0, 0, 0), 2)
        if character != " ":
            page.put(character, left + 22, top + 23, align=0.5)
