import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name

from dafnet import Document
from dafnet.cli import main
from dafnet.inputs import load_page
from dafnet.writers.pdf.page import TextLayer
from tests.typeset_pdfs import ALPHABET, BANGLA, ENGLISH, row, typeset

XMP = """<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about=""
xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/"
xmlns:pdf="http://ns.adobe.com/pdf/1.3/" pdf:Keywords="নদী" {}</rdf:Description></rdf:RDF>
</x:xmpmeta><?xpacket end="w"?>"""
CLAIMS = {
    "attributes": 'pdfaid:part="2" pdfaid:conformance="A" pdfuaid:part="1">',
    "elements": "><pdfaid:part>2</pdfaid:part><pdfaid:conformance>A</pdfaid:conformance>"
    "<pdfuaid:part>1</pdfuaid:part>",
}


@pytest.fixture
def searchable(tmp_path):
    def write(pdf, page):
        pdf.save(path := tmp_path / "a.pdf", fix_metadata_version=False)
        document = Document(path.name)
        document.add([page], path, text_layer=TextLayer("auto", ALPHABET))
        notes = document.write("pdf", file := io.BytesIO())
        return path.read_bytes(), file.getvalue(), notes

    return write


def sign(pdf, nested=False):
    """The signature shows as a frame around the page's second line."""
    value = pdf.make_indirect(Dictionary(Type=Name.Sig, ByteRange=[0, 1, 2, 3], Name="Signer"))
    looks = pdf.make_stream(b"1 1 278 20 re S", Subtype=Name.Form, BBox=[0, 0, 280, 22])
    widget = Dictionary(Subtype=Name.Widget, F=4, Rect=[10, 83, 290, 105], AP=Dictionary(N=looks))
    field = widget = pdf.make_indirect(widget)
    if nested:
        field = widget.Parent = pdf.make_indirect(Dictionary(Kids=[widget]))
    field.FT, field.T, field.V = Name.Sig, "signature", value
    other = pdf.make_indirect(Dictionary(FT=Name.Tx, T="other"))
    pdf.Root.AcroForm = Dictionary(Fields=[field, other], SigFlags=3)
    pdf.Root.Perms, pdf.pages[0].Annots = Dictionary(DocMDP=value), [widget]
    return pdf


def test_a_signed_pdf_that_gains_only_its_signatures_words_and_a_speck_is_copied(searchable):
    pdf = sign(typeset(row(ENGLISH))[0])
    page = typeset(row(ENGLISH), row("Digitally signed"), row("ab", sure=0.3))[1]
    before, after, notes = searchable(pdf, page)
    assert after == before and notes == []


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("kind", ["garbage", "scan"])
def test_a_signature_that_would_break_is_taken_out_and_that_is_said(searchable, kind, nested):
    pdf, page = typeset(row(BANGLA[0], "legacy", sure=0.6))
    if kind == "scan":
        pdf.pages[0].Contents.write(b"")
    before, after, notes = searchable(sign(pdf, nested), page)
    assert len(notes) == 1 and "signature was removed" in notes[0]
    assert b"/ByteRange" in before and b"/ByteRange" not in after and b"Signer" not in after
    assert np.array_equal(load_page(after).pixels, load_page(before).pixels)
    with pikepdf.open(io.BytesIO(after)) as result:
        assert [field.T for field in result.Root.AcroForm.Fields] == ["other"]
        assert "/SigFlags" not in result.Root.AcroForm and "/Perms" not in result.Root


def test_a_run_names_the_result_that_lost_its_signature(tmp_path, capfd):
    sign(typeset(row(BANGLA[0], "legacy"))[0]).save(path := tmp_path / "a.pdf")
    options = "--out", str(tmp_path / "out"), "--formats", "pdf", "--workers", "1"
    assert main(["infer", str(path), *options]) == 0
    result = tmp_path / "out" / "a.pdf.pdf"
    assert f"note: {result}: the digital signature was removed" in capfd.readouterr().err
    assert b"/ByteRange" not in result.read_bytes()


def claiming(layer, form):
    pdf, page = typeset(row(BANGLA[0], layer))
    pdf.Root.Metadata = pdf.make_stream(XMP.format(CLAIMS[form]).encode(), Type=Name.Metadata)
    return pdf, page


def claims_of(data):
    with pikepdf.open(io.BytesIO(data)) as pdf:
        xmp = pdf.open_metadata()
        assert xmp["pdf:Keywords"] == "নদী"
        return xmp.pdfa_status, xmp.get("{http://www.aiim.org/pdfua/ns/id/}part")


@pytest.mark.parametrize("form", CLAIMS)
def test_claims_of_accessibility_last_only_while_nothing_is_added(searchable, form):
    before, after, notes = searchable(*claiming("sound", form))
    assert after == before and claims_of(after) == ("2A", "1") and not notes
    _, after, notes = searchable(*claiming("legacy", form))
    assert claims_of(after) == ("2B", None) and len(notes) == 2


def test_a_page_that_becomes_a_picture_ends_the_pdfa_claim(searchable, monkeypatch):
    monkeypatch.setattr("dafnet.writers.pdf.layer.mute", lambda *_, **__: None)
    assert claims_of(searchable(*claiming("legacy", "elements"))[1]) == ("", None)
