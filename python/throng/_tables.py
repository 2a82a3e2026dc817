"""The files of a stored folder. pandas is imported late, since the command does not need it."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    import pandas

# Text that a spreadsheet would run as a formula is stored with an apostrophe in front.
GUARD_OF_FORMULA = re.compile(r"^'(?= *[=+\-@\t\r\n])")


def read_json(path: Path) -> dict[str, Any]:
    try:
        fields = json.loads(path.read_bytes())
    except (OSError, ValueError) as cause:
        raise _unreadable(path, cause) from cause
    if not isinstance(fields, dict):
        raise _unreadable(path, "it is damaged")
    return fields


def read_csv(path: Path, text_columns: tuple[str, ...] = ()) -> "pandas.DataFrame":
    import pandas

    if not path.exists():
        raise InputError(f"{path} is not there; if the run or the sweep was killed, let it go on to its end")
    try:
        # Only an empty cell is missing: a crowd may be named NA.
        table = pandas.read_csv(
            path, keep_default_na=False, na_values=[""], dtype=dict.fromkeys(text_columns, str), low_memory=False
        )
    except (OSError, ValueError) as cause:
        raise _unreadable(path, cause) from cause
    for name in table.columns:
        if not pandas.api.types.is_numeric_dtype(table[name]):
            table[name] = table[name].replace(GUARD_OF_FORMULA, "", regex=True)
    return table


def read_parts(folder: Path) -> "pandas.DataFrame":
    import pyarrow
    import pyarrow.parquet

    numbers = [int(path.stem[5:]) for path in folder.glob("part-*.parquet") if path.stem[5:].isdecimal()]
    if not numbers:
        raise InputError(f"{folder.parent} holds no trajectories; run it again with an fps above 0")
    parts = []
    # Each number is tried, so that a missing part is noticed.
    for number in range(max(numbers) + 1):
        path = folder / f"part-{number:05}.parquet"
        try:
            parts.append(pyarrow.parquet.ParquetFile(path).read())
        except (OSError, pyarrow.ArrowException) as cause:
            raise _unreadable(path, cause) from cause
    # A run that was resumed under a later version has further columns from there on.
    table: pandas.DataFrame = pyarrow.concat_tables(parts, promote_options="default").to_pandas()
    return table


def _unreadable(path: Path, cause: object) -> InputError:
    return InputError(f"cannot read {path}: {cause}; run its scenario again to make it anew")
