"""The public face of a grown plant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from lsys.geometry.mesh import Mesh
from lsys.growth.word import Word
from lsys.language.runtime.settings import check_steps
from lsys.meshing.assembling import MeshOptions, with_shapes
from lsys.plants.grown import GrownPlant
from lsys.support.arrays import Floats
from lsys.support.files import PathLike, guarding_inputs
from lsys.turtle.skeleton import Skeleton

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lsys.plants.light import Light
    from lsys.structure.tree import Tree


class Plant:
    """What `Model.grow` gives: a `word`, grown for so many `steps` from a `seed`."""

    def __init__(self, grown: GrownPlant) -> None:
        self._grown = grown
        self.steps, self.seed = grown.steps, grown.seed

    def __repr__(self) -> str:
        size, name = sum(self.counts().values()), self._grown.name
        return f"<Plant of {size:,} modules: {name}, step {self.steps}, seed {self.seed}>"

    @property
    def word(self) -> Word:
        return self._grown.word

    def advance(self, steps: int = 1) -> Plant:
        """The plant so many steps later, just as if grown that far from the axiom."""
        return Plant(self._grown.advance(check_steps(steps)))

    def pruned(self, nodes: int | Iterable[int] | Iterable[bool]) -> Plant:
        """The plant without these nodes and all that they bear. It can `advance`.

        Give ids from `tree().id`, or a true or false for each row of the tree.
        """
        return Plant(self._grown.pruned(nodes))

    @property
    def variables(self) -> dict[str, float]:
        """The value of each `var` now."""
        return {name: float(values[-1]) for name, values in self.history.items()}

    @property
    def history(self) -> dict[str, Floats]:
        """The value of each `var` at steps 0 to `steps`."""
        return self._grown.history()

    def counts(self) -> dict[str, int]:
        """The number of modules of each name. Substructures are not written out for this."""
        return self._grown.counts()

    def count(self, selector: str) -> int:
        """The number of modules such as `Metamer(2)` or `Bud(*, 1)`."""
        return self._grown.count(selector)

    def skeleton(self) -> Skeleton:
        """The drawn segments."""
        return self._grown.skeleton()

    def tree(self) -> Tree:
        """The tree graph."""
        return self._grown.tree()

    def light(self, sky: str | None = None) -> Light:
        """The light on it. `sky` changes options of the grammar's, as in `"zenith = 30"`."""
        from lsys.plants.light import Light

        return Light(self._grown, sky)

    def mesh(
        self, *, sides: int | None = None, smooth: bool = False, max_triangles: int | None = None
    ) -> Mesh:
        """All that is drawn, as one mesh. Unless `sides` is given, thick tubes get more of them."""
        options = MeshOptions(sides, smooth, max_triangles).keeping_outline(has_textures=False)
        assembly = self._grown.assembly(options)
        return with_shapes(assembly, self._grown.skeleton()).flattened

    def export(
        self,
        path: PathLike,
        *,
        sides: int | None = None,
        smooth: bool = False,
        max_triangles: int | None = None,
        up: str | None = None,
        scale: float | None = None,
        height: float | None = None,
        ascii: bool = False,
        solid: bool = False,
        min_thickness: float | None = None,
        instances: bool = False,
        lods: Sequence[int] = (),
        base: float | None = None,
        wind: bool | float = False,
    ) -> None:
        """Writes .obj, .ply, .glb, .stl, .svg, .csv or .mtg, by the name's ending."""
        from lsys.render.export import ExportOptions, export

        mesh = MeshOptions(sides, smooth, max_triangles)
        options = ExportOptions(
            mesh,
            up,
            scale,
            height,
            ascii,
            solid,
            min_thickness,
            instances=instances,
            lods=lods,
            base=base,
            wind=float(wind) or None,
        )
        export(self._grown, path, options)

    def render(
        self,
        path: PathLike,
        *,
        size: int | Sequence[int] | None = None,
        azimuth: float | None = None,
        elevation: float | None = None,
        zoom: float = 1.0,
        background: str = "white",
        ground: bool = True,
        smooth: bool = False,
        color_by: str | ArrayLike | None = None,
        look_at: Sequence[float] | None = None,
        sun: Sequence[float] | None = None,
        quality: str = "quick",
    ) -> None:
        """Writes a .png or .jpg picture, or a .gif or .mp4 turntable. Needs no display.

        `color_by` names a field or another column of the tree, or has a value for each node.
        """
        from lsys.render.painting import painted
        from lsys.render.pictures.films import render_to
        from lsys.render.pictures.view import View

        view = View(size, azimuth, elevation, zoom, background, ground, look_at, sun, quality)
        with guarding_inputs(self._grown.inputs):
            plant = self._grown if color_by is None else painted(self._grown, color_by)
            render_to(plant, path, view, MeshOptions(smooth=smooth))

    def show(self) -> None:
        """Opens a window to turn the plant in, and returns when it is closed."""
        from lsys.render.viewer.plain import show

        show(self._grown)

    def _repr_png_(self) -> bytes | None:
        from lsys.render.pictures.films import notebook_picture

        return notebook_picture(self._grown)
