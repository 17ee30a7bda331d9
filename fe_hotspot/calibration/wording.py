"""Lists of names in messages."""

from collections.abc import Iterable


def some(names: Iterable[str], most: int = 8) -> str:
    """The names with commas between, and a count in place of those past `most`."""
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
