"""Exports, pictures and films of the plant on show, made off the interface's thread."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from lsys.geometry.meshing import MeshOptions
from lsys.plant import Plant
from lsys.render.export import ExportOptions, export
from lsys.render.pictures import films
from lsys.render.pictures.view import View
from lsys.render.viewer.growing import Grown
from lsys.render.viewer.workbench import Workbench
from lsys.render.viewer.worker import Worker

_MESHES = {"glTF": "glb", "Wavefront": "obj", "Stanford": "ply", "For printing": "stl"}
_MESHES |= {"Drawing": "svg", "Segments": "csv", "OpenAlea": "mtg"}
_PICTURES, _FILMS = {"PNG": "png", "JPEG": "jpg"}, {"GIF": "gif", "MP4": "mp4"}
_PICTURE_SIDE = 1600


def ask_for_path(
    parent: QWidget, title: str, suggestion: Path, kinds: dict[str, str]
) -> Path | None:
    """The ending follows the chosen kind before the dialog asks about replacing a file."""
    filters = {f"{name} (*.{ending})": ending for name, ending in kinds.items()}
    dialog = QFileDialog(parent, title, str(suggestion))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(next(iter(filters.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


class Outputs(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.bench, self.worker = bench, Worker(self)
        self.worker.progressed.connect(lambda task, done, _: bench.status.emit(f"{task}: {done}%"))
        self.worker.succeeded.connect(lambda path: bench.status.emit(f"Wrote {path}"))
        self.worker.failed.connect(
            lambda error: QMessageBox.warning(bench, "Not written", str(error))
        )

    def _write(
        self,
        title: str,
        kinds: dict[str, str],
        job: Callable[[Grown, Path, View, MeshOptions], None],
    ) -> None:
        grown = self.bench.grown
        if self.worker.busy or not grown:
            self.bench.status.emit(
                "Another file is being written." if grown else "There is no plant yet."
            )
            return
        azimuth, elevation = self.bench.scene.direction
        turned = (
            grown.facing is None
            or max(abs(azimuth - grown.facing[0]), abs(elevation - grown.facing[1])) > 1
        )
        view = View(
            _PICTURE_SIDE if kinds is _PICTURES else None, *((azimuth, elevation) if turned else ())
        )
        suggestion = grown.request.folder / Path(grown.request.name).stem
        if path := ask_for_path(self.bench, title, suggestion, kinds):

            def write() -> Path:
                job(grown, path, view, MeshOptions(smooth=grown.request.smooth))
                return path

            self.worker.start(write)

    def mesh(self) -> None:
        self._write(
            "Export",
            _MESHES,
            lambda g, path, _, mesh: export(g.plants[0], path, ExportOptions(mesh)),
        )

    def picture(self) -> None:
        self._write(
            "Save a picture", _PICTURES, lambda g, *rest: films.render_to(g.plants[0], *rest)
        )

    def turntable(self) -> None:
        self._write(
            "Save a turntable", _FILMS, lambda g, *rest: films.render_to(g.plants[0], *rest)
        )

    def growth(self) -> None:
        def film(grown: Grown, path: Path, view: View, options: MeshOptions) -> None:
            if isinstance(plant := grown.plants[0], Plant):
                films.render_growth(plant._timeline(), path, view, options, None, films.FRAME_RATE)
            else:
                films.render_to(plant, path, view, options)

        self._write("Save a film of growth", _FILMS, film)
