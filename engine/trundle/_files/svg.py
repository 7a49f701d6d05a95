"""Draws an SVG as a picture, with resvg. Whatever would make that open another file or address is refused first."""

import io
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.bundled import ASSETS

if TYPE_CHECKING:
    from PIL.Image import Image

PIXEL_SIZE = "pixel_size"  # a key of the picture's `info`
_SVG = "{http://www.w3.org/2000/svg}"
_SIDE = 2400  # pixels along the longer side, as it is drawn
_PIXELS_IN = {"": 1.0, "px": 1.0, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0, "pt": 96 / 72, "pc": 16.0}
_EMBEDDED = re.compile(r"data:image/(png|jpe?g|gif|webp);base64,[\w+/=\s]*")
_AGAIN = "Save it again as a plain SVG, or export a PNG."


def draw_svg(content: bytes, path: Path) -> "Image":
    from PIL import Image

    try:
        import resvg_py
    except ImportError as error:
        raise InputError(
            f"cannot be drawn, for the library resvg-py does not load ({error}). Export a PNG.", path
        ) from None
    root = _checked(content, path)
    width, height = _size_of(root, path)
    if "viewBox" not in root.attrib:
        root.set("viewBox", f"0 0 {width} {height}")
    zoom = _SIDE / max(width, height)
    root.attrib |= {"width": str(max(round(width * zoom), 1)), "height": str(max(round(height * zoom), 1))}
    try:
        # With our own font alone, its text is the same on every machine.
        png = resvg_py.svg_to_bytes(
            ElementTree.tostring(root, "unicode"),
            dpi=96.0,
            skip_system_fonts=True,
            font_dirs=[str(ASSETS / "fonts")],
            font_family="Noto Sans",
            serif_family="Noto Sans",
            sans_serif_family="Noto Sans",
        )
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise InputError(f"cannot be drawn ({error!s:.100}). {_AGAIN}", path) from None
    picture = Image.open(io.BytesIO(png)).convert("RGBA")
    picture.info[PIXEL_SIZE] = 1 / zoom
    return picture


def _checked(content: bytes, path: Path) -> ElementTree.Element:
    """The parser reads no outside entity, and limits how far its own can grow."""
    try:
        root = ElementTree.fromstring(content.lstrip())
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise InputError(f"this is not a valid SVG ({cause}). {_AGAIN}", path, error.position[0]) from None
    except (ValueError, LookupError):
        raise InputError(f"is in an encoding that cannot be read. {_AGAIN}", path) from None
    if root.tag.removeprefix(_SVG) != "svg":
        raise InputError(f"is not an SVG, for it does not begin with <svg>. {_AGAIN}", path)
    elements = [(root, 0)]
    for element, depth in elements:
        if len(elements) > limits.SVG_ELEMENTS or depth > limits.SVG_DEPTH:
            most = f"{limits.SVG_ELEMENTS:,} elements, {limits.SVG_DEPTH} deep"
            raise InputError(f"is over the limit of {most}. Simplify it, or export a PNG.", path)
        element.tag = element.tag if "}" in element.tag else _SVG + element.tag
        for key, link in list(element.attrib.items()):
            is_image = element.tag == f"{_SVG}image"
            if key.rpartition("}")[2] != "href" or (_EMBEDDED.fullmatch(link) if is_image else link.startswith("#")):
                continue
            if is_image or element.tag == f"{_SVG}use":
                advice = "Trundle opens no other file for an SVG. Embed it as a PNG or a JPEG, or delete it."
                raise InputError(f"links to '{link:.60}'. {advice}", path)
            del element.attrib[key]
        if element.tag == f"{_SVG}filter":
            # A blur or a shadow can take minutes to draw, and is no part of a track. This one changes nothing.
            element[:] = [ElementTree.Element(f"{_SVG}feOffset")]
        elements += [(child, depth + 1) for child in element]
    return root


def _size_of(root: ElementTree.Element, path: Path) -> tuple[float, float]:
    """In the pixels of CSS, of which an inch has 96."""
    box = [*map(_pixels, root.get("viewBox", "").replace(",", " ").split()[2:]), 0.0, 0.0]
    width, height = (_pixels(root.get(key, "")) for key in ("width", "height"))
    if not (width and height) and box[0] and box[1]:
        zoom = width / box[0] or height / box[1] or 1.0
        width, height = box[0] * zoom, box[1] * zoom
    if not (width and height):
        raise InputError("has no size. Give its <svg> a width and a height, or a viewBox.", path)
    return width, height


def _pixels(length: str) -> float:
    """Zero unless it is a usable length."""
    found = re.fullmatch(r"\s*\+?((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([a-z]*)\s*", length[:100])
    pixels = float(found[1]) * _PIXELS_IN.get(found[2], 0.0) if found else 0.0
    return pixels if math.isfinite(pixels) and 1e-6 < pixels < 1e9 else 0.0
