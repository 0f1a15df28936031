import pytest

from dafnet.system.decoding import decode_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
@pytest.mark.parametrize("text", ["", "ক", "###", "a.png,কলম\r\nb.png,ঢাকা\r\n"])
def test_a_byte_order_mark_names_the_encoding_and_is_dropped(text, encoding):
    assert decode_text(f"\ufeff{text}".encode(encoding)) == text == decode_text(text.encode())


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark_must_start_with_ascii(encoding):
    assert decode_text("a.png,কলম".encode(encoding)) == "a.png,কলম"
    with pytest.raises(UnicodeError):
        decode_text("কলম,a.png".encode(encoding))


@pytest.mark.parametrize("data", ["café".encode("cp1252"), "한글".encode("cp949"), b"\xe0\xa6"])
def test_a_code_page_or_a_truncated_character_is_refused(data):
    with pytest.raises(UnicodeError):
        decode_text(data)
