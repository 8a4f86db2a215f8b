"""A grid of characters with their pens."""

from itertools import pairwise

import numpy as np
from rich.segment import Segment

from tui_sesame.tui.plot.glyphs import Glyphs, cells_of
from tui_sesame.tui.plot.palette import PLAIN, style_of


class Canvas:
    def __init__(self, width: int, height: int, glyphs: Glyphs) -> None:
        self.width, self.height, self.glyphs = width, height, glyphs
        self.cells = np.full((height, width), " ", dtype=object)
        self.pens = np.zeros((height, width), dtype=np.int32)

    def write(self, row: int, column: int, text: str | list[str], pen: int = PLAIN) -> int:
        """Write what falls on the canvas, and return the column after the text."""
        cells = cells_of(text, self.glyphs) if isinstance(text, str) else text
        start, stop = max(column, 0), min(column + len(cells), self.width)
        if 0 <= row < self.height and start < stop:
            shown, line = cells[start - column : stop - column], self.cells[row]
            # Half of a wide character cannot be shown, be it an old one or a new one.
            if not shown[0]:
                shown[0] = " "
            if stop - column < len(cells) and not cells[stop - column]:
                shown[-1] = " "
            if not line[start]:
                line[start - 1] = " "
            if stop < self.width and not line[stop]:
                line[stop] = " "
            line[start:stop] = shown
            self.pens[row, start:stop] = pen
        return column + len(cells)

    def row_copy(self, row: int) -> "Canvas":
        line = Canvas(self.width, 0, self.glyphs)
        line.height = 1
        line.cells, line.pens = self.cells[row : row + 1].copy(), self.pens[row : row + 1].copy()
        return line

    def segments(self, row: int) -> list[Segment]:
        if not self.width:
            return []
        cells, pens = self.cells[row].tolist(), self.pens[row]
        borders = [0, *(np.flatnonzero(pens[1:] != pens[:-1]) + 1).tolist(), self.width]
        pen_list = pens.tolist()
        return [
            Segment("".join(cells[start:stop]), style_of(pen_list[start]))
            for start, stop in pairwise(borders)
        ]
