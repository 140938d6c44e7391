"""Limits on input files. Each is far above real use, and is checked before the work it guards."""

MAX_FILE_BYTES = 100 * 2**20
"""A century of daily flows at one gauge is about 1 MB."""

MAX_UNPACKED_BYTES = 500 * 2**20
"""A workbook is a zip archive, which can unpack to a thousand times its size."""

MAX_NESTING = 50
"""Of the tables and lists in a study, whose deepest key is five down."""

MAX_ROWS = 2_000_000
"""Fifty gauges with a century of days each."""

MAX_COLUMNS = 16_384
"""As many as a spreadsheet has."""

MAX_CELLS = 20_000_000
"""Rows times columns. One stray cell in a sheet's far corner would otherwise fill the memory."""
