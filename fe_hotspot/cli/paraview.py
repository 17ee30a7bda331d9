"""`fe-hotspot paraview`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fe_hotspot.cli import options


def command(
    source: Annotated[
        Path | None,
        Argument(
            metavar="[RESULT|JOB.toml|DIR]",
            help="A solver's result or a job, to open with the filter on it; or a folder of results to show.",
            show_default=False,
        ),
    ] = None,
    plugin_path: Annotated[
        bool, Option("--plugin-path", help="Print the file to load in Tools > Manage Plugins, and stop.")
    ] = False,
    units: options.Units = None,
    program: Annotated[
        str | None,
        Option(metavar="PATH", envvar="FE_HOTSPOT_PARAVIEW", help="ParaView's program, if it is not found."),
    ] = None,
) -> None:
    """Start ParaView with the plugin loaded."""
    from fe_hotspot.paraview import launch

    if plugin_path:
        print(launch.plugin_path())
    else:
        launch.launch(source, units, program)
