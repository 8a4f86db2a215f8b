"""The user's photos and logo, and figures as pictures."""

import gc
import io
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageOps

from tui_sesame.errors import SesameError
from tui_sesame.export.layout import draw_panels
from tui_sesame.export.report.document import TEXT_WIDTH_PT, Figure, Illustration
from tui_sesame.export.report.pages import figure_font, figure_height_pt
from tui_sesame.export.sheet import PaperBox, Sheet

_DOTS_PER_PT = 170 / 72


def picture_of(path: Path, width_pt: float, height_pt: float) -> Illustration:
    """The file's image, upright and made to fit this box. Its camera data are left out."""
    try:
        with Image.open(path, formats=("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP")) as opened:
            is_photo = opened.format in ("JPEG", "MPO")
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        cause = (
            "there is no such file"
            if isinstance(error, FileNotFoundError)
            else "it is no PNG or JPEG picture"
        )
        raise SesameError(
            f"{path}: {cause}, so the report is without it. Correct the name."
        ) from error
    scale = min(width_pt / upright.width, height_pt / upright.height)
    size_pt = (upright.width * scale, upright.height * scale)
    upright.thumbnail((round(width_pt * _DOTS_PER_PT), round(height_pt * _DOTS_PER_PT)))
    on_paper, file = Image.new("RGB", upright.size, "white"), io.BytesIO()
    on_paper.paste(upright, mask=upright)
    on_paper.save(file, "JPEG" if is_photo else "PNG", quality=85)
    return Illustration(file.getvalue(), *size_pt, path.stem)


def drawn(figure: Figure) -> Illustration:
    """The figure as a PNG picture. Call it inside `drawing`."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    # The last figure's pixels, some MB, are held in a cycle, and commands seldom collect those.
    gc.collect(1)
    box = PaperBox(
        0, 0, TEXT_WIDTH_PT, figure_height_pt(figure.chart, figure.least_pt or figure.height_pt)
    )
    sheet, file = Sheet(box.width, box.height), io.BytesIO()
    draw_panels(
        sheet, figure.chart, replace(box, left=1, width=box.width - 2), figure_font(figure.chart)
    )
    sheet.figure.set_dpi(72 * _DOTS_PER_PT)
    pixels, size = FigureCanvasAgg(sheet.figure).print_to_buffer()  # type: ignore[no-untyped-call]
    Image.frombuffer("RGBA", size, pixels).convert("RGB").save(file, "PNG", compress_level=3)
    return Illustration(file.getvalue(), box.width, box.height, figure.chart.title)
