"""Reads image files."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.svg import PIXEL_SIZE, draw_svg
from trundle._files.text import read_bytes

if TYPE_CHECKING:
    from PIL.Image import Image

PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".pgm", ".tif", ".tiff", ".webp", ".svg")
_LONGEST_SIDE = 4096  # pixels
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP")


def read_picture(path: Path) -> "Image":
    """Returns the picture as RGBA, rotated as its EXIF data says."""
    from PIL import Image, ImageOps

    content = read_bytes(path)
    if path.suffix.lower() == ".svg":
        return draw_svg(content, path)
    too_large = InputError(f"is over the limit of {limits.PICTURE_PIXELS // 10**6} million pixels. Shrink it.", path)
    try:
        with warnings.catch_warnings(action="ignore"):
            picture: Image.Image = Image.open(io.BytesIO(content), formats=_FORMATS)
            if picture.width * picture.height <= limits.PICTURE_PIXELS:
                picture = ImageOps.exif_transpose(picture)
                if picture.mode.startswith("I"):  # 16 bits, which converting would clip instead of scaling
                    picture = picture.convert("I").point(lambda value: value * (1 / 257) + 0.5)
                return picture.convert("RGBA")
    except Image.DecompressionBombError:
        pass
    except (OSError, ValueError, SyntaxError, EOFError):
        raise InputError("is not a picture that can be read, or is cut short. Save it again as a PNG.", path) from None
    raise too_large


def pixel_size(picture: "Image") -> float:
    """How many of its author's pixels each of its own is wide. An SVG is drawn at a size of our choice."""
    return float(picture.info.get(PIXEL_SIZE, 1.0))


def darkness_in(picture: "Image", invert: bool = False) -> NDArray[np.uint8]:
    """From 0 for white or transparent to 255 for black."""
    grey, alpha = np.moveaxis(np.asarray(picture.convert("LA"), dtype=np.uint16), 2, 0)
    return np.asarray((grey if invert else 255 - grey) * alpha // 255).astype(np.uint8)


def stretched_over(picture: "Image", size: tuple[float, float], background: str) -> "Image":
    """An RGB picture with the proportions of `size`. The background shows where it is transparent."""
    from PIL import Image

    scale = min(max(picture.width / size[0], picture.height / size[1], 512 / max(size)), _LONGEST_SIDE / max(size))
    solid = Image.alpha_composite(Image.new("RGBA", picture.size, background), picture).convert("RGB")
    pixels = (max(round(size[0] * scale), 1), max(round(size[1] * scale), 1))
    return solid.resize(pixels, Image.Resampling.BOX)
