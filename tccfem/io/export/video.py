"""Pictures as an MP4 file, through ffmpeg."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tccfem.errors import InputError


def encoder() -> str:
    if found := shutil.which("ffmpeg"):
        return found
    try:
        import imageio_ffmpeg

        return imageio_ffmpeg.get_ffmpeg_exe()
    except (ImportError, RuntimeError):
        raise InputError(
            "an .mp4 file needs the encoder ffmpeg: run pip install imageio-ffmpeg, or ask for a .gif"
        ) from None


def write_mp4(images: Sequence[Any], per_second: int, path: Path) -> None:
    """The images are Pillow's, in RGB and of one size."""
    source = "-f rawvideo -pix_fmt rgb24 -s {}x{} -r {} -i -".format(*images[0].size, per_second)
    target = "-pix_fmt yuv420p -crf 18 -f mp4"
    call = [encoder(), "-y", "-v", "error", *source.split(), *target.split(), str(path.absolute())]
    pixels = b"".join(image.tobytes() for image in images)
    if (done := subprocess.run(call, input=pixels, capture_output=True)).returncode:
        raise InputError(f"ffmpeg failed: {done.stderr.decode(errors='replace').strip()[-300:]}")
