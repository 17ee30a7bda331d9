"""Printing for people: plain text, tables and progress. Users' text is never read as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# A name from a file must not move the cursor or recolour the terminal.
_CONTROLS = {code: "?" for code in (*range(32), *range(127, 160)) if code != ord("\n")}


def console(stderr: bool = False) -> Any:
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    # In a log or a pipe nothing is folded or cut to a width.
    width = None if stream.isatty() else 1000
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def say(text: str = "", style: str | None = None) -> None:
    console().print(text.translate(_CONTROLS), style=style, soft_wrap=not sys.stdout.isatty())


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """Prints a table; the columns numbered in `right`, from 0, are aligned to the right."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    numbers = set(right)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for at, header in enumerate(headers):
        grid.add_column(Text(header), justify="right" if at in numbers else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(cell.translate(_CONTROLS)) for cell in row))
    screen = console()
    if screen.measure(grid, options=screen.options.update_width(10_000)).maximum > screen.width:
        grid.padding = 0  # before numbers are folded, columns close up
    screen.print(grid)


@contextmanager
def progress() -> Iterator[Callable[[str, float | None], None]]:
    """Gives `report(stage, fraction done or None)`. It shows on a terminal alone, and leaves nothing."""
    if not sys.stderr.isatty():
        yield lambda stage, fraction: None
        return
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=console(stderr=True), transient=True) as bars:
        task = bars.add_task("", total=None)
        shown = ""

        def report(stage: str, fraction: float | None) -> None:
            nonlocal task, shown
            if stage != shown:
                bars.remove_task(task)
                task, shown = bars.add_task(stage, total=None), stage
            if fraction is not None:
                bars.update(task, total=1.0, completed=fraction)

        yield report
