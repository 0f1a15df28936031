import io

import pikepdf
import pytest

from dafnet import InputError
from dafnet.inputs import Decoding, load_page
from dafnet.inputs.pdf.documents import open_objects

PRECOMPOSED, DECOMPOSED = "সম\u09df", "সম\u09af\u09bc"
CIPHERS = {"rc4": {"R": 3, "aes": False, "metadata": False}, "aes128": {"R": 4}, "aes256": {"R": 6}}


def locked(password, cipher):
    with pikepdf.new() as pdf:
        pdf.add_blank_page(page_size=(72, 72)).Contents = pdf.make_stream(b"0 0 72 72 re f")
        encryption = pikepdf.Encryption(user=password, owner="owner", **CIPHERS[cipher])
        pdf.save(file := io.BytesIO(), encryption=encryption)
    return file.getvalue()


@pytest.mark.parametrize(
    ("cipher", "stored", "typed"),
    [
        ("rc4", "café", "café"),
        ("aes128", "café", "café"),
        ("aes128", "café", "cafe\u0301"),
        ("aes128", "5€ œuf", "5€ œuf"),
        ("aes256", "café", "cafe\u0301"),
        ("aes256", DECOMPOSED, PRECOMPOSED),
        ("aes256", PRECOMPOSED, DECOMPOSED),
        ("aes256", PRECOMPOSED, PRECOMPOSED),
        ("aes256", "a b2", "a\u00a0b\u00ad²"),
    ],
)
@pytest.mark.slow
def test_a_right_password_opens_however_it_is_typed(cipher, stored, typed):
    data = locked(stored, cipher)
    assert not load_page(data, 1, Decoding(password=typed)).pixels.any()
    with open_objects(io.BytesIO(data), typed) as pdf:
        assert pdf.pages[0].Contents.read_bytes() == b"0 0 72 72 re f"


def test_a_password_without_its_accent_is_wrong():
    with pytest.raises(InputError, match="does not open it"):
        load_page(locked("café", "aes128"), 1, Decoding(password="cafe"))
