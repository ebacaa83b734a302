"""Makes the thumbnails, the gallery's page and the manual's pictures of plants."""

import contextlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import lsys
from lsys import grammars

DOCS = Path(__file__).resolve().parent
THUMBNAIL, COLUMNS = 300, 4
TREES = ("field-oak", "silver-birch", "lombardy-poplar", "lime")
# Each strip of pictures: the example, the caption, and what to grow it with.
STRIPS = {
    "plants": [(name, "", {}) for name in ("field-oak", "fern", "apple", "asters", "silver-birch")],
    "tutorial": [(f"{name}.lsys", name, {}) for name in ("twig", "fork", "leafy", "tree", "heavy")],
    "apple-years": [
        ("apple", f"year {n}", {"steps": n, "params": {"schematic": 1}}) for n in (1, 2, 3)
    ],
    "apple-seeds": [("apple", f"year 6, seed {seed}", {"seed": seed}) for seed in (1, 2, 3)],
    "apple-shade": [
        ("apple-shaded", f"least_light = {least}", {"params": {"least_light": least}})
        for least in (0, 0.3, 0.6)
    ],
    "trees-in-leaf": [(name, name, {}) for name in TREES],
    "trees-bare": [(name, "", {"params": {"winter": 1}}) for name in TREES],
    "competition": [
        (name, name, {}) for name in ("lime-stand", "lime-by-a-wall", "topiary", "pollard")
    ],
    "rauh": [
        ("rauh", caption, {"steps": 60, "params": {"chronological": k}})
        for k, caption in ((1, "chronological"), (0, "topological"))
    ],
}


def picture(name, side, **options):
    model = lsys.load(name) if name.endswith(".lsys") else lsys.example(name)
    model.grow(**options).render("plant.png", size=side * 2)
    return Image.open("plant.png").resize((side, side), Image.Resampling.LANCZOS)


def follow_tutorials():
    """Saves the first one's grammars, and makes the second one's plot."""
    first, second = ((DOCS / f"{n}tutorial.md").read_text("utf-8") for n in ("", "fitting-"))
    for name, text in re.findall(r"```lsys\n# (\S+)\n(.*?)```", first, re.DOTALL):
        Path(name).write_text(text, "utf-8")
    exec(re.search(r"```python\n(.*?)```", second, re.DOTALL)[1], {})
    fit = ["fit", "hsmc", "shoots.csv", "--zones", "2..4", "--plot", DOCS / "images" / "zones.png"]
    subprocess.run([sys.executable, "-m", "lsys", *fit], check=True)


def main():
    follow_tutorials()
    cells = []
    for name, description in lsys.examples().items():
        picture(name, THUMBNAIL).save(grammars.thumbnail(name), quality=85)
        image = f'<img src="../grammars/thumbnails/{name}.jpg" width="200" alt="{name}">'
        cells.append(f"{image}<br>[{name}](../grammars/{name}.lsys)<br>{description}")
    rows = [" | ".join(cells[k : k + COLUMNS]) for k in range(0, len(cells), COLUMNS)]
    (DOCS / "gallery.md").write_text(
        "# Gallery\n\nA name works wherever a file does, and "
        "`lsys new mine --from NAME` copies one."
        " `python docs/make_gallery.py` makes this page.\n\n"
        + "".join(
            f"| {row} |\n" for row in (" | " * (COLUMNS - 1), " | ".join(["---"] * COLUMNS), *rows)
        ),
        encoding="utf-8",
    )
    for title, entries in STRIPS.items():
        side = 1500 // max(len(entries), 3)
        strip = Image.new("RGB", (side * len(entries), side))
        for k, (name, caption, options) in enumerate(entries):
            strip.paste(picture(name, side, **options), (k * side, 0))
            ImageDraw.Draw(strip).text(
                (k * side + 12, 8), caption, "#666", ImageFont.load_default(18)
            )
        strip.save(DOCS / "images" / f"{title}.jpg", quality=88)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        main()
