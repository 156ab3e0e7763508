"""A server of the test's own, Chromium, and a drawn stand-in for a photograph."""

import re
import shutil
import subprocess
from contextlib import contextmanager

from PIL import Image, ImageDraw

from helpers import COMMAND

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
# The synthetic section, in millimetres. The fin points up the picture, as on most photographs.
BEAD = [(-0.25, -0.75), (0.0, -0.95), (0.55, -0.5), (0.55, 0.5), (0.0, 0.95), (-0.25, 0.75)]
PORE = [(0.0, -0.3), (0.2, -0.2), (0.2, 0.2), (0.0, 0.3)]
SIZE = 900, 600


def pixel(x, y):
    return 450 - 180 * y, 400 - 180 * x


def draw_section(path):
    image = Image.new("RGB", SIZE, "#20242a")
    pen = ImageDraw.Draw(image)
    pen.rectangle([0, 400, 900, 600], "#9a9a98")
    pen.rectangle([360, 0, 540, 400], "#b4b4b0")
    pen.polygon([pixel(*point) for point in BEAD], "#77736e")
    pen.polygon([pixel(*point) for point in PORE], "#101010")
    pen.text((15, 12), "Synthetic section, not a photograph", "white", font_size=18)
    image.save(path)
    return path


@contextmanager
def served(env=None):
    """The server's process and its address."""
    command = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        yield browser
        browser.close()


def click_on_section(page, *points):
    drawing = page.locator("#drawing")
    scale = drawing.bounding_box()["width"] / SIZE[0]
    for point in points:
        x, y = pixel(*point)
        drawing.click(position={"x": scale * x, "y": scale * y})


def trace_the_section(page, path):
    page.get_by_role("button", name="Trace a weld").click()
    page.set_input_files("#photo-upload", draw_section(path))
    page.locator("#photo").wait_for()
    page.fill("#scale-length", "4")
    click_on_section(page, (-0.9, 2), (-0.9, -2), (0, 0), (2, 0), *BEAD)
    page.get_by_role("button", name="Void").click()
    click_on_section(page, *PORE, (1, 1))
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("button", name="Close the outline").click()
