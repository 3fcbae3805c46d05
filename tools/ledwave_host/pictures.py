"""Picture files, however they were saved, as RGB images of a panel's size."""

import io
import os
import struct
import warnings
from contextlib import suppress
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

MAX_MEGAPIXELS = 120

# Named one by one, since some of Pillow's other readers start outside programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "AVIF", "TIFF", "ICO", "PPM", "QOI", "PCX", "TGA")
_TOO_LARGE = f"over the limit of {MAX_MEGAPIXELS} megapixels; scale it down first"
# Shrinking by a cheap method down to this many times the final size does no visible harm.
_DETAIL_KEPT = 4


def read_picture(path: str | os.PathLike[str], size: tuple[int, int]) -> Image.Image:
    """The picture, or an animation's first frame: upright, over black and fitted to `size`."""
    with open(path, "rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Pillow warns of odd metadata, and of sizes we allow.
        try:
            return fit(_to_rgb(_decode(file, size)), size)
        except MemoryError:
            raise
        except Exception as error:  # Pillow's decoders raise all kinds on a damaged file.
            raise ValueError(f"cannot read {os.fspath(path)}: {_explain(error)}") from error


def fit(picture: Image.Image, size: tuple[int, int]) -> Image.Image:
    """The whole picture, as large as fits in `size`, centred on black."""
    factor = min(size[0] / picture.width, size[1] / picture.height)
    width, height = (max(1, round(side * factor)) for side in picture.size)
    # Whole-number enlargement keeps pixel art sharp.
    method = Image.Resampling.NEAREST if factor.is_integer() else Image.Resampling.LANCZOS
    scaled = picture.resize((width, height), method, reducing_gap=_DETAIL_KEPT)
    panel = Image.new("RGB", size)
    panel.paste(scaled, ((size[0] - width) // 2, (size[1] - height) // 2))
    return panel


class _Refusal(Exception):
    """A sound file that we do not take. The message says why, and what to do."""


def _formats() -> list[str]:
    Image.init()
    return [name for name in _FORMATS if name in Image.OPEN]


def _explain(error: Exception) -> str:
    if isinstance(error, _Refusal):
        return str(error)
    if isinstance(error, Image.DecompressionBombError):
        return f"it is {_TOO_LARGE}"
    if isinstance(error, UnidentifiedImageError):
        return f"it is not a picture in a known format; save it as one of {', '.join(_formats())}"
    return f"it is damaged or cut short ({error}); save or copy it again"


def _decode(file: BinaryIO, size: tuple[int, int]) -> Image.Image:
    picture = Image.open(file, formats=_formats())
    if picture.width * picture.height > MAX_MEGAPIXELS * 1_000_000:
        raise _Refusal(f"at {picture.width}x{picture.height} it is {_TOO_LARGE}")
    side = _DETAIL_KEPT * max(size)
    picture.draft(None, (side, side))  # A large JPEG decodes far faster at a fraction of its size.
    picture.load()
    with suppress(SyntaxError, TypeError, ValueError, struct.error):  # Viewers skip bad EXIF too.
        ImageOps.exif_transpose(picture, in_place=True)
    return picture


def _to_rgb(picture: Image.Image) -> Image.Image:
    if picture.mode == "CMYK" and picture.info.get("icc_profile"):
        return _inks_to_rgb(picture)
    if picture.mode.startswith(("I", "F")):
        picture = _deep_grey_to_8_bits(picture)
    if not picture.has_transparency_data:
        return _convert(picture, "RGB")
    picture = _convert(picture, "RGBA")
    over_black = Image.new("RGB", picture.size)
    over_black.paste(picture, mask=picture)
    return over_black


def _convert(picture: Image.Image, mode: str) -> Image.Image:
    """Like `Image.convert`, without a needless copy of what may be a very large picture."""
    return picture if picture.mode == mode else picture.convert(mode)


def _inks_to_rgb(picture: Image.Image) -> Image.Image:
    """Amounts of ink are colours only by way of the file's own profile."""
    from PIL import ImageCms  # Optional in builds of Pillow.

    inks = io.BytesIO(picture.info["icc_profile"])
    try:
        rgb = ImageCms.profileToProfile(
            picture, inks, ImageCms.createProfile("sRGB"), outputMode="RGB"
        )
    except ImageCms.PyCMSError:
        rgb = None  # A broken profile is no worse than none.
    return rgb or picture.convert("RGB")


def _deep_grey_to_8_bits(picture: Image.Image) -> Image.Image:
    """Pillow's own conversion clips at 255, which turns nearly all of such a picture white."""
    white = 1 if picture.mode == "F" else 65535
    levels = np.asarray(picture)
    if not 0 <= levels.min() <= levels.max() <= white:
        raise _Refusal(
            f"its grey values run from {levels.min()} to {levels.max()}, outside 0 to {white}; "
            "save it with 8 or 16 bits a channel"
        )
    grey = np.multiply(levels, 255 / white, dtype=np.float32)
    if "transparency" in picture.info:
        grey[levels == picture.info["transparency"]] = 0
    return Image.fromarray(grey.round(out=grey).astype(np.uint8))
