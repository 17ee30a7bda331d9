"""Runs the examples of one page of the docs, in order, in the current folder."""

import re
import subprocess
import sys
from pathlib import Path

_BLOCK = re.compile(r"^(<!-- not run -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return [(m[2], m[3]) for m in _BLOCK.finditer(page.read_text(encoding="utf-8")) if not m[1]]


def main(page):
    names = {"__name__": "__main__"}
    for language, text in blocks(page):
        first, _, rest = text.partition("\n")
        if first.startswith("# file: "):
            Path(first.removeprefix("# file: ").strip()).write_text(rest, encoding="utf-8")
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                # 1 is a verification that fails, which an example may show.
                if line.startswith("fe-hotspot ") and subprocess.run(line, shell=True).returncode not in (
                    0,
                    1,
                ):
                    sys.exit(f"This example failed: {line}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
