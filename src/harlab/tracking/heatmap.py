"""A confusion matrix as a picture. Every fold logs one, for which Matplotlib draws too slowly."""

from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageDraw, ImageFont

_TITLE = "Actual (down) by predicted (across), % of the row"
_CELL, _GAP, _HEADER, _FONT_SIZE = 48, 8, 32, 14  # Pixels.
_WHITE, _BLUE = np.array([247, 251, 255]), np.array([8, 48, 107])


def heatmap(counts: pd.DataFrame) -> Image.Image:
    """A class with no windows has an empty row."""
    shares = counts.div(counts.sum(axis=1), axis=0).to_numpy()
    font = _font_for("".join(counts.index))
    margin, side = round(max(map(font.getlength, counts.index))) + 2 * _GAP, _CELL * len(counts)
    labels = Image.new("RGB", (margin, side), "white")
    for row, name in enumerate(counts.index):
        ImageDraw.Draw(labels).text((margin - _GAP, (row + 0.5) * _CELL), name, "black", font, "rm")
    width = max(margin + side, round(font.getlength(_TITLE)) + _GAP) + _GAP
    image = Image.new("RGB", (width, _HEADER + side + margin), "white")
    image.paste(labels, (0, _HEADER))
    image.paste(labels.transpose(Image.Transpose.ROTATE_90), (margin, _HEADER + side))
    draw = ImageDraw.Draw(image)
    draw.text((_GAP, _GAP), _TITLE, "black", font)
    for row, column in np.argwhere(~np.isnan(shares)):
        share, x, y = shares[row, column], margin + column * _CELL, _HEADER + row * _CELL
        colour = (_WHITE + share * (_BLUE - _WHITE)).astype(int)
        draw.rectangle((x, y, x + _CELL, y + _CELL), tuple(colour))
        if share:
            centre, ink = (x + _CELL / 2, y + _CELL / 2), "white" if share > 0.5 else "black"
            draw.text(centre, f"{100 * share:.1f}", ink, font, "mm")
    return image


def _font_for(text: str) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    if text.isascii():
        return ImageFont.load_default(_FONT_SIZE)
    import matplotlib  # Its font has many more letters than Pillow's, but it is slow to import.

    return ImageFont.truetype(
        Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), _FONT_SIZE
    )
