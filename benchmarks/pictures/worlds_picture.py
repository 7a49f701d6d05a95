"""Draws the README's picture of all the worlds, each in the middle of its run."""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import trundle
from trundle._files.bundled import ASSETS
from trundle._render import theme
from trundle._window.library import GROUPS

WIDTH, HEIGHT, TITLE, GAP = 300, 200, 26, 8
SECONDS = {"sandbox": 0, "sumo": 5.6, "soccer": 3, "ball-duel": 6, "balls": 9, "circuit": 12, "obstacles": 20}

names = [name for group in GROUPS.values() for name in group]
columns = 5
rows = -(-len(names) // columns)
sheet = Image.new("RGB", (GAP + columns * (WIDTH + GAP), GAP + rows * (HEIGHT + TITLE)), theme.CHROME)
font = ImageFont.truetype(ASSETS / "fonts" / "NotoSans-Bold.ttf", 14)
for number, name in enumerate(names):
    run = trundle.load(name)
    run.step(SECONDS.get(name, 24))
    x, y = GAP + number % columns * (WIDTH + GAP), number // columns * (HEIGHT + TITLE) + TITLE
    sheet.paste(run.picture(2 * WIDTH, 2 * HEIGHT).resize((WIDTH, HEIGHT), Image.Resampling.LANCZOS), (x, y))
    ImageDraw.Draw(sheet).text((x, y - 6), name, theme.TEXT, font, "ls")
    run.close()
sheet.save(Path(__file__).resolve().parents[2] / "assets" / "gifs" / "worlds.png", optimize=True)
