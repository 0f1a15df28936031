"""What makes a PDF of pictures PDF/A-2b: its metadata, and its output intent."""

import pikepdf
from pikepdf import Array, Dictionary, Name
from PIL import ImageCms

from dafnet.writers.fields import escape

# The date in a profile's header, which would make each run's bytes differ.
_PROFILE_DATE, _NO_DATE = slice(24, 36), b"\x07\xbc\0\1\0\1\0\0\0\0\0\0"
_XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/"
 xmlns:pdf="http://ns.adobe.com/pdf/1.3/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<pdfaid:part>2</pdfaid:part>
<pdfaid:conformance>B</pdfaid:conformance>
<pdf:Producer>{producer}</pdf:Producer>
<dc:language><rdf:Bag><rdf:li>{language}</rdf:li></rdf:Bag></dc:language>
</rdf:Description>
</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>"""


def claim_pdf_a(pdf: pikepdf.Pdf) -> None:
    """For a PDF of grey and RGB pictures and invisible text, that has a producer and a language."""
    xmp = _XMP.format(
        producer=escape(str(pdf.docinfo.Producer)), language=escape(str(pdf.Root.Lang))
    )
    pdf.Root.Metadata = pdf.make_stream(xmp.encode(), Type=Name.Metadata, Subtype=Name.XML)
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[_PROFILE_DATE] = _NO_DATE
    intent = Dictionary(
        Type=Name.OutputIntent,
        S=Name.GTS_PDFA1,
        OutputConditionIdentifier="sRGB",
        DestOutputProfile=pdf.make_stream(bytes(profile), N=3),
    )
    pdf.Root.OutputIntents = Array([intent])
