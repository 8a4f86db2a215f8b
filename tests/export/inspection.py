"""Checks on a finished sheet, by matplotlib's own measure of its text."""

from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def text_faults(sheet):
    """Each text that leaves the sheet, and each pair that overlaps."""
    figure = sheet.figure
    figure.set_dpi(200)
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [
        (text.get_text(), text.get_window_extent(renderer).padded(-0.5))
        for text in figure.findobj(Text)
    ]
    page = figure.bbox
    cut = [text for text, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))]
    return cut + [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
