"""A keyword deck as a list of cards: a keyword, its parameters and its data lines."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.mesh.arrays import Floats, Ints
from fe_hotspot.readers.files import PACKED, beside, read_bytes

_MOST_INCLUDES = 10_000
_SEPARATORS = bytes.maketrans(b",dD\t", b" eE ")


@dataclass
class Card:
    keyword: str  # upper case, with single spaces
    parameters: dict[str, str]  # names in upper case, without spaces; values as typed, without quotes
    path: Path
    pieces: list[bytes] = field(default_factory=list)

    @property
    def data(self) -> bytes:
        return b"\n".join(self.pieces)

    def name(self, parameter: str) -> str:
        return self.parameters.get(parameter, "").upper()

    def lines(self) -> list[list[str]]:
        """The words of each line. For short cards only."""
        return [_words(line) for line in _text(self.data).splitlines() if line.strip()]

    def numbers(self) -> tuple[Floats, Ints]:
        """All the numbers, and how many stand on each line that is not blank."""
        data = self.data
        if b",," in data or b" ," in data or b"\t," in data:
            data = re.sub(rb",[ \t]*(?=,[ \t,]*[^\s,])", b",0", data)
        data = b" " + data.translate(_SEPARATORS)
        characters = np.frombuffer(data, dtype=np.uint8)
        filled = characters > 32
        starts = np.flatnonzero(filled[1:] > filled[:-1])
        counts = np.diff(
            np.searchsorted(starts, np.flatnonzero(characters == 10)), prepend=0, append=len(starts)
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # numpy 1 warns and stops where 2 raises
            try:
                values = np.fromstring(data, sep=" ") if len(starts) else np.empty(0)
            except ValueError:
                values = np.empty(0)
        if len(values) != len(starts) or not (np.abs(values) < 1e18).all():
            raise self.error("has data that are not numbers")
        return values, counts[counts > 0]

    def error(self, fault: str) -> InputError:
        return InputError(f"In {self.path}, a *{self.keyword} card {fault}. Give the deck that was solved.")


def read_cards(path: Path) -> tuple[list[Card], list[Path]]:
    """The cards of a deck with its included files in place, and all those files."""
    cards: list[Card] = []
    files: list[Path] = []

    def add(file: Path, within: tuple[Path, ...]) -> None:
        if file.resolve() in within or len(within) > 50 or len(files) > _MOST_INCLUDES:
            raise InputError(f"{file} is included without end. Check the *INCLUDE lines of {path}.")
        files.append(file)
        for piece in _pieces(_bytes(file), file):
            if isinstance(piece, bytes):
                if cards:
                    cards[-1].pieces.append(piece)
                continue
            if piece.keyword != "INCLUDE":
                cards.append(piece)
            if piece.keyword in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in piece.parameters:
                add(_included(piece, path.parent), (*within, file.resolve()))

    add(path, ())
    return cards, list(dict.fromkeys(files))


def _included(card: Card, folder: Path) -> Path:
    name = card.parameters["INPUT"].replace("\\", "/")
    # A deck that was moved from another machine often has its included files beside it.
    tries = [
        (place, n + p)
        for n in (name, Path(name).name)
        for place in (folder, card.path.parent)
        for p in ("", *PACKED)
    ]
    found = next(filter(None, (beside(*attempt) for attempt in tries)), None) if name else None
    if found is None:
        raise InputError(f"{card.path} includes {name!r}, which is not there. Put that file beside it.")
    return found


def _bytes(path: Path) -> bytes:
    data = read_bytes(path)
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(b"\xef\xbb\xbf")
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def _pieces(data: bytes, path: Path) -> Iterator[Card | bytes]:
    """Keyword lines, and the runs of data between them and the comments."""
    done = at = 0
    while (at := data.find(b"*", at)) >= 0:
        start, end = data.rfind(b"\n", 0, at) + 1, _line_end(data, at)
        if not data[start:at].strip():
            yield data[done:start]
            if data[at + 1 : at + 2] != b"*":
                while data[at:end].rstrip().endswith(b",") and re.match(
                    rb"\n[^*\n=]*=", data[end : end + 256]
                ):
                    end = _line_end(data, end + 1)
                yield _card(_text(data[at + 1 : end]), path)
            done = end
        at = end
    yield data[done:]


def _line_end(data: bytes, at: int) -> int:
    end = data.find(b"\n", at)
    return len(data) if end < 0 else end


def _card(line: str, path: Path) -> Card:
    keyword, *rest = _words(line) or [""]
    pairs = (word.partition("=") for word in rest)
    parameters = {"".join(name.upper().split()): value.strip() for name, _, value in pairs}
    return Card(" ".join(keyword.upper().split()), parameters, path)


def _words(line: str) -> list[str]:
    words = (word.replace('"', "").strip() for word in re.findall(r'(?:"[^"]*"|[^,])+', line))
    return [word for word in words if word]


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
