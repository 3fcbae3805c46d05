"""Raspberry Pi with Blinka: Pillow scrolls text over a 16x16 grid of FL1934 pixels on SPI's MOSI.

Linux cannot scan a HUB75 panel from Python, but these pixels hold their own picture.
"""

import time

import board
from PIL import Image, ImageDraw, ImageFont

from ledwave import FL1934

MESSAGE = "Hello from Pillow"
SIZE = 16

font = ImageFont.load_default()
banner = Image.new("RGB", (int(font.getlength(MESSAGE)) + 2 * SIZE, SIZE))
draw = ImageDraw.Draw(banner)
draw.fontmode = "1"  # crisp letters read better on LEDs
draw.text((SIZE, 1), MESSAGE, fill="orange", font=font)
for y in (0, SIZE - 1):
    draw.line((0, y, banner.width, y), fill="blue")

with FL1934(board.MOSI, SIZE * SIZE, width=SIZE, zigzag=True, gamma=2.2, brightness=0.5) as grid:
    while True:
        for left in range(banner.width - SIZE):
            grid.buffer[:] = banner.crop((left, 0, left + SIZE, SIZE)).tobytes()
            grid.show()
            time.sleep(0.05)
