"""A sketch as a PDF file of one page, with its font embedded as TrueType, as journals ask.

A label with other than plain letters is drawn by its outline, so that any script comes out right.
"""

import functools
import io
import zlib

import numpy as np
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.colors import to_rgb
from matplotlib.path import Path

from causalvar.core.types import Array
from causalvar.present.sketch.lettering import PLAIN, font_file, outline, placing
from causalvar.present.sketch.shapes import Label, Shape, Sketch

# The catalogue, the page tree, the page and its content come first.
_FONT = 5
_NAME = "/CAUSAL+DejaVuSans"


def pdf(sketch: Sketch) -> bytes:
    """The file, which is the same whenever it is made."""
    strokes = list(sketch.strokes())
    content = (_label(each) if isinstance(each, Label) else _shape(each) for each in strokes)
    opacities = sorted({each.opacity for each in strokes if isinstance(each, Shape)})
    states = " ".join(f"/A{each:.3f} << /ca {each:.3f} >>" for each in opacities)
    page = (
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {sketch.width:.2f} {sketch.height:.2f}] "
        f"/Contents 4 0 R /Resources << /Font << /F {_FONT} 0 R >> /ExtGState << {states} >> >> >>"
    )
    paper = f"1 j 1 g 0 0 {sketch.width:.2f} {sketch.height:.2f} re f"
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        page.encode(),
        _stream("\n".join([paper, *content]).encode()),
        *_font()[1],
    ]
    body, table = b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n", b"0000000000 65535 f \n"
    for number, each in enumerate(objects, start=1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, each)
    count = len(objects) + 1
    end = b"xref\n0 %d\n%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n"
    return body + end % (count, table, count, len(body))


def _stream(content: bytes, more: bytes = b"") -> bytes:
    packed = zlib.compress(content, 3)
    head = b"<< /Filter /FlateDecode /Length %d %s >>" % (len(packed), more)
    return head + b"\nstream\n" + packed + b"\nendstream"


@functools.cache
def _colour(colour: str) -> str:
    return "{:.3f} {:.3f} {:.3f}".format(*to_rgb(colour))


def _curves(curves: list[Array], end: str) -> str:
    pattern = "".join("%.2f %.2f m " + "%.2f %.2f l " * (len(each) - 1) + end for each in curves)
    return pattern % tuple(np.concatenate(curves).ravel().tolist())


def _shape(shape: Shape) -> str:
    if not shape.curves:
        return ""
    look = ""
    if shape.clip:
        left, bottom, right, top = shape.clip
        look += f"{left:.2f} {bottom:.2f} {right - left:.2f} {top - bottom:.2f} re W n "
    if shape.fill:
        look += f"/A{shape.opacity:.3f} gs {_colour(shape.fill)} rg "
    if shape.stroke:
        dashes = " ".join(map(str, shape.dashes))
        look += f"{_colour(shape.stroke)} RG {shape.width:.2f} w [{dashes}] 0 d "
    paint = "S" if not shape.fill else "B" if shape.stroke else "f"
    return f"q {look}{_curves(shape.curves, 'h ' * bool(shape.fill))}{paint} Q"


def _label(label: Label) -> str:
    colour, placed = _colour(label.colour), placing(label)
    if PLAIN.issuperset(label.text):
        matrix = "{:.2f} {:.2f} {:.2f} {:.2f} {:.2f} {:.2f}".format(*placed)
        return f"{colour} rg BT /F 1 Tf {matrix} Tm <{label.text.translate(_font()[0])}> Tj ET"
    vertices, codes, _ = outline(label.text)
    if not len(codes):
        return ""
    # Curves are made straight to within about a unit, so the outline is first enlarged.
    polygons = Path(1000 * vertices, codes).to_polygons()
    shrunk = np.reshape(placed[:4], (2, 2)) / 1000
    curves = [np.asarray(each) @ shrunk + placed[4:] for each in polygons]
    return f"{colour} rg {_curves(curves, 'h ')}f" if curves else ""


@functools.cache
def _font() -> tuple[dict[int, str], list[bytes]]:
    """Each plain letter's code, and the objects of a font that has just those letters."""
    options = subset.Options(hinting=False, notdef_outline=True)
    options.drop_tables += ["FFTM", "MATH", "GDEF", "GPOS", "GSUB", "kern"]
    cutter, program = subset.Subsetter(options), io.BytesIO()
    cutter.populate(text="".join(PLAIN))
    with TTFont(font_file(), lazy=True, recalcBBoxes=False, recalcTimestamp=False) as font:
        cutter.subset(font)
        font.save(program)
        names = font.getBestCmap()
        glyphs = {letter: font.getGlyphID(names[ord(letter)]) for letter in sorted(PLAIN)}
    codes = {ord(letter): f"{glyph:04x}" for letter, glyph in glyphs.items()}
    widths = " ".join(f"{at} [{1000 * outline(each).width:.0f}]" for each, at in glyphs.items())
    letters = "\n".join(
        f"1 beginbfchar <{code}> <{at:04x}> endbfchar" for at, code in codes.items()
    )
    to_unicode = (
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Letters "
        f"def /CMapType 2 def 1 begincodespacerange <0000> <ffff> endcodespacerange\n{letters}\n"
        "endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    described = [
        f"<< /Type /Font /Subtype /Type0 /BaseFont {_NAME} /Encoding /Identity-H "
        f"/DescendantFonts [{_FONT + 1} 0 R] /ToUnicode {_FONT + 3} 0 R >>",
        f"<< /Type /Font /Subtype /CIDFontType2 /BaseFont {_NAME} /CIDToGIDMap /Identity "
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
        f"/FontDescriptor {_FONT + 2} 0 R /W [{widths}] >>",
        f"<< /Type /FontDescriptor /FontName {_NAME} /Flags 32 /FontBBox [-1021 -463 1794 1233] "
        "/ItalicAngle 0 /Ascent 929 /Descent -236 /CapHeight 729 /StemV 80 "
        f"/FontFile2 {_FONT + 4} 0 R >>",
    ]
    embedded = _stream(program.getvalue(), b"/Length1 %d" % len(program.getvalue()))
    return codes, [*map(str.encode, described), _stream(to_unicode.encode()), embedded]
