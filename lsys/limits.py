"""Every size past which input is refused. docs/language.md lists them for users."""

FILE_BYTES = 2_000_000
INCLUDED_FILES = 100
NESTING = 100
EXPRESSION_TERMS = 100_000
# Symbols and rules share one 16-bit number while a step is written.
SYMBOLS = 30_000
RULES = 30_000
STEPS = 100_000
MODULES = 100_000_000
DECOMPOSITION_DEPTH = 10_000
DRAW_MEAN = 1e9
OUTCOMES = 200_000
SEQUENCE_LENGTH = 10_000
TRIANGLES = 50_000_000
PICTURE_SIDE = 8_192
