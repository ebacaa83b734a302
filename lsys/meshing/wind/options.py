"""What may be asked of the wind. Quick to import, for a prompt refusal."""

from lsys.errors import LsysError

LOOP_SECONDS = 6
# Past this, twigs would curl up.
_STRONGEST = 5


def check_strength(strength: float) -> None:
    if not 0 < strength <= _STRONGEST:
        message = f"the wind's strength is above 0 and at most {_STRONGEST}, not {strength:g}"
        raise LsysError(message, hint="1 is a breeze, and 3 a gale")
