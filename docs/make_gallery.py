"""Makes the thumbnails, docs/gallery.md and the pictures of plants: `python
docs/make_gallery.py`."""

import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import lsys
from lsys import grammars

DOCS = Path(__file__).parent
THUMBNAIL, COLUMNS = 300, 4
# Each strip of pictures: the example, the caption, and what to grow it with.
STRIPS = {
    "plants": [(name, "", {}) for name in ("apple", "fern", "willow", "asters", "spruce")],
    "apple-years": [
        ("apple", f"year {n}", {"steps": n, "params": {"schematic": 1}}) for n in (1, 2, 3)
    ],
    "apple-seeds": [("apple", f"year 6, seed {seed}", {"seed": seed}) for seed in (1, 2, 3)],
    "rauh": [
        ("rauh", caption, {"steps": 60, "params": {"chronological": k}})
        for k, caption in ((1, "chronological"), (0, "topological"))
    ],
}


def picture(name, side, **options):
    with tempfile.TemporaryDirectory() as folder:
        lsys.example(name).grow(**options).render(Path(folder, "plant.png"), size=side * 2)
        return Image.open(Path(folder, "plant.png")).resize((side, side), Image.Resampling.LANCZOS)


def main():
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
    main()
