"""Pictures and animations, however they were saved, as RGB images of a panel's size."""

import io
import os
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import NamedTuple

import numpy as np
from PIL import GifImagePlugin, Image, ImageOps, UnidentifiedImageError

from ledwave_host.files import replace_atomically

MAX_MEGAPIXELS = 120  # of a picture that is read or written
MAX_SIDE = 0xFFFF  # A long thin picture costs far more than its pixels.
MAX_FRAMES = 1000
# Of all frames together: as stored, which costs time, and as fitted, which costs memory.
MAX_STORED_MEGAPIXELS = 1000
MAX_FITTED_MEGAPIXELS = 50

# Named one by one, since some of Pillow's other readers start outside programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "AVIF", "TIFF", "ICO", "PPM", "QOI", "PCX", "TGA")
# The further pictures in a TIFF, JPEG or ICO file are pages and previews, not frames.
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF")
# Browsers give this long to a frame that asks for next to no time, and files rely on that.
_NO_TIME_MS, _USUAL_MS = 10, 100
_TO_BACKGROUND, _TO_PREVIOUS = 2, 3  # a GIF frame's disposal
_TOO_LARGE = f"over the limit of {MAX_MEGAPIXELS} megapixels; scale it down first"
# Shrinking by a cheap method down to this many times the final size does no visible harm.
_DETAIL_KEPT = 4


class Clip(NamedTuple):
    """Whole frames and the time for each. A still picture has one frame."""

    frames: list[Image.Image]
    durations_ms: list[int]
    plays: int = 1  # 0 is for ever

    @classmethod
    def still(cls, picture: Image.Image) -> "Clip":
        return cls([picture], [_USUAL_MS])

    def played(self) -> Iterator[tuple[Image.Image, int]]:
        """Each frame with its time, through all the plays."""
        for _ in range(self.plays) if self.plays else count():
            yield from zip(self.frames, self.durations_ms, strict=True)


def read_clip(path: str | os.PathLike[str], size: tuple[int, int]) -> Clip:
    """Every frame: upright, over black and fitted to `size`."""
    with _opened(path, size) as picture:
        if not _is_animated(picture):
            return Clip.still(_fitted_frame(picture, size))
        frames = picture.n_frames - picture.tell()  # type: ignore[attr-defined]
        _check_length(frames, frames * picture.width * picture.height, size)
        clip, stored = Clip([], [], _plays(picture)), 0
        for index in count(picture.tell() + 1):
            stored += picture.width * picture.height  # A GIF's later frames can enlarge it.
            _check_length(len(clip.frames) + 1, stored, size)
            clip.frames.append(_fitted_frame(picture, size))
            duration = round(picture.info.get("duration", 0))  # WebP tells it only once loaded.
            clip.durations_ms.append(duration if duration > _NO_TIME_MS else _USUAL_MS)
            _dispose(picture)
            try:
                picture.seek(index)
            except EOFError:
                break
        return clip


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


def scaled_size(size: tuple[int, int], scale: int) -> tuple[int, int]:
    """The size of a file with `scale` pixels to an LED each way, or ValueError."""
    width, height = size[0] * scale, size[1] * scale
    if width * height > MAX_MEGAPIXELS * 1_000_000:
        raise ValueError(
            f"{size[0]}x{size[1]} LEDs at scale {scale} are {width}x{height} pixels, over the "
            f"limit of {MAX_MEGAPIXELS} megapixels; use a lower scale"
        )
    return width, height


def write_png(light: Image.Image, path: str | os.PathLike[str], scale: int = 1) -> None:
    """A failure leaves the file that was there."""
    enlarged = light.resize(scaled_size(light.size, scale), Image.Resampling.NEAREST)
    with replace_atomically(path) as file:
        enlarged.save(file, format="PNG")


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
    if isinstance(error, MemoryError):  # A wrong length in the file is enough.
        return "it is damaged, or too large for the free memory; save it again, or smaller"
    if isinstance(error, UnidentifiedImageError):
        return f"it is not a picture in a known format; save it as one of {', '.join(_formats())}"
    return f"it is damaged or cut short ({error}); save or copy it again"


@contextmanager
def _opened(path: str | os.PathLike[str], size: tuple[int, int]) -> Iterator[Image.Image]:
    """The file at its first frame. Whatever the block fails on becomes a message."""
    with open(path, "rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Pillow warns of odd metadata, and of sizes we allow.
        strategy = GifImagePlugin.LOADING_STRATEGY
        # Else a GIF's first frame keeps its palette, which may have no black to clear with.
        GifImagePlugin.LOADING_STRATEGY = GifImagePlugin.LoadingStrategy.RGB_ALWAYS
        try:
            picture = Image.open(file, formats=_formats())
            _check_size(picture)
            side = _DETAIL_KEPT * max(size)
            picture.draft(None, (side, side))  # A large JPEG decodes far faster at a fraction.
            if picture.info.get("default_image") and _is_animated(picture):
                picture.seek(1)  # An APNG's stand-in for viewers that cannot play it.
            yield picture
        except Exception as error:  # Pillow's decoders raise all kinds on a damaged file.
            raise ValueError(f"cannot read {os.fspath(path)}: {_explain(error)}") from error
        finally:
            GifImagePlugin.LOADING_STRATEGY = strategy


def _is_animated(picture: Image.Image) -> bool:
    return picture.format in _ANIMATED and getattr(picture, "is_animated", False)


def _plays(picture: Image.Image) -> int:
    if "loop" not in picture.info:
        return 1
    loops = int(picture.info["loop"])
    return loops + 1 if loops and picture.format == "GIF" else loops  # A GIF counts repeats.


def _check_size(picture: Image.Image) -> None:
    if picture.width * picture.height > MAX_MEGAPIXELS * 1_000_000:
        raise _Refusal(f"at {picture.width}x{picture.height} it is {_TOO_LARGE}")
    if max(picture.size) > MAX_SIDE:
        raise _Refusal(
            f"at {picture.width}x{picture.height} it is over the limit of {MAX_SIDE} pixels a "
            "side; scale it down first"
        )


def _check_length(frames: int, stored_pixels: int, size: tuple[int, int]) -> None:
    if frames > MAX_FRAMES:
        raise _Refusal(f"it has more than the limit of {MAX_FRAMES} frames; shorten it first")
    if stored_pixels > MAX_STORED_MEGAPIXELS * 1_000_000:
        raise _Refusal(
            f"{frames} of its frames are over the limit of {MAX_STORED_MEGAPIXELS} megapixels "
            "in all; shorten it or scale it down first"
        )
    if frames * size[0] * size[1] > MAX_FITTED_MEGAPIXELS * 1_000_000:
        raise _Refusal(
            f"{frames} frames of {size[0]}x{size[1]} LEDs are over the limit of "
            f"{MAX_FITTED_MEGAPIXELS} megapixels in all; shorten it, or use fewer LEDs"
        )


def _fitted_frame(picture: Image.Image, size: tuple[int, int]) -> Image.Image:
    _check_size(picture)
    picture.load()
    _clear_around_first_frame(picture)
    if _is_animated(picture):
        picture = picture.copy()  # The next frame is drawn over the original.
    with suppress(SyntaxError, TypeError, ValueError, struct.error):  # Viewers skip bad EXIF too.
        ImageOps.exif_transpose(picture, in_place=True)
    return fit(_to_rgb(picture), size)


def _clear_around_first_frame(picture: Image.Image) -> None:
    """Browsers leave clear what a GIF does not cover. Pillow fills it with some palette entry."""
    if isinstance(picture, GifImagePlugin.GifImageFile) and picture.tell() == 0:
        covered = picture.crop(picture.dispose_extent)
        picture.paste(0, (0, 0, *picture.size))
        picture.paste(covered, picture.dispose_extent)


def _dispose(picture: Image.Image) -> None:
    """Browsers also clear what a GIF disposes of, where Pillow may paint a colour."""
    if isinstance(picture, GifImagePlugin.GifImageFile):
        method = picture.disposal_method
        if method == _TO_BACKGROUND or method == _TO_PREVIOUS and picture.tell() == 0:
            picture.dispose = None
            picture.paste(0, picture.dispose_extent)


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
