import pikepdf
import pytest

from dafnet import OCR, InputError, UsageError
from dafnet.batch.job import Job
from dafnet.choices import PASSWORD_VARIABLE
from dafnet.inputs import Decoding
from dafnet.writers.formats import FORMATS

SECRET = "গোপন-s3cret"


@pytest.fixture
def lock(put, monkeypatch):
    monkeypatch.delenv(PASSWORD_VARIABLE, raising=False)

    def write(name, shade, **encryption):
        with pikepdf.open(path := put(name, shade), allow_overwriting_input=True) as pdf:
            pdf.save(encryption=pikepdf.Encryption(**encryption))
        return path

    return write


@pytest.mark.slow
def test_the_environments_password_opens_what_needs_it(infer, put, lock, files, monkeypatch):
    folder = put("in/open.pdf", 1).parents[1]
    lock("in/user.pdf", 2, user=SECRET, owner="other")
    lock("in/owner.pdf", 3, user="other", owner=SECRET)
    lock("in/restricted.pdf", 4, owner="other")
    lock("in/wrong.pdf", 5, user="other", owner="other")
    monkeypatch.setenv(PASSWORD_VARIABLE, SECRET)
    run = infer("in --out out --formats json,txt,pdf,html,csv,hocr,alto")
    assert (run.code, run.read) == (1, [1, 2, 3, 4])
    assert "wrong.pdf: the PDF is password-protected; the password given does not" in run.err[0]
    assert "s3cret" not in f"{run.err}{files(folder / 'out')}{Job()}"
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open(folder / "out/user.pdf.pdf")
    with pikepdf.open(folder / "out/user.pdf.pdf", password=SECRET) as pdf:
        assert "/DafnetText" in pdf.pages[0].Resources.Font


@pytest.mark.parametrize("revision", [4, 6])
def test_python_takes_a_password(method, lock, revision):
    path = lock("a.pdf", 7, user="s3cret", owner="o", R=revision)
    assert OCR().read(path, password="s3cret").text == "ক7"
    assert [page.text for page in OCR().read_pages(path, password="s3cret")] == ["ক7"]
    with pytest.raises(InputError, match=f"set {PASSWORD_VARIABLE}"):
        OCR().read(path)
    with pytest.raises(InputError, match="does not open it"):
        OCR().read(path, password="\udcff")
    with pytest.raises(UsageError, match=r"not bytes$"):
        Decoding(password=b"s3cret")


@pytest.mark.parametrize("formats", ["csv", "html", "pdf"])
@pytest.mark.slow
def test_a_locked_pdfs_text_is_in_no_hidden_file(infer, lock, tmp_path, monkeypatch, formats):
    lock("a.pdf", 7, user=SECRET, owner="other")
    monkeypatch.setenv(PASSWORD_VARIABLE, SECRET)
    (tmp_path / "out/.dafnet").mkdir(parents=True)
    (tmp_path / "out/.dafnet/a.pdf.p0001.json").write_text("ক7, from an earlier release", "utf-8")
    for _ in range(2):
        assert infer(f"a.pdf --out out --formats {formats} --skip-existing").code == 0
        hidden = [path for path in (tmp_path / "out/.dafnet").rglob("*") if path.is_file()]
        assert not [path for path in hidden if "ক7".encode() in path.read_bytes()]
        if formats != "pdf":
            assert "ক7" in (tmp_path / "out" / FORMATS[formats].suffix).read_text("utf-8")
