from lsys.cli import options as o
from lsys.errors import plural


def check(file: o.File, steps: o.Steps = None, sets: o.Sets = None) -> None:
    """Check a grammar without growing it."""
    model = o.open_model(file)
    model._bind(steps, None, o.params_from(sets))
    verdict = plural(len(model.warnings), "warning") if model.warnings else "ok"
    print(f"{model.name}: {verdict}")
