"""Reads image files."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.text import read_bytes

if TYPE_CHECKING:
    from PIL.Image import Image

_LONGEST_SIDE = 4096  # pixels
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP")


def read_picture(path: Path) -> "Image":
    """Returns the picture as RGBA, rotated as its EXIF data says."""
    from PIL import Image, ImageOps

    content = read_bytes(path)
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


def stretched_over(picture: "Image", size: tuple[float, float], background: str) -> "Image":
    """An RGB picture with the proportions of `size`. The background shows where it is transparent."""
    from PIL import Image

    scale = min(max(picture.width / size[0], picture.height / size[1], 512 / max(size)), _LONGEST_SIDE / max(size))
    solid = Image.alpha_composite(Image.new("RGBA", picture.size, background), picture).convert("RGB")
    pixels = (max(round(size[0] * scale), 1), max(round(size[1] * scale), 1))
    return solid.resize(pixels, Image.Resampling.BOX)
