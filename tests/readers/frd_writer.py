"""Writes .frd files in each of their forms, for tests and benchmarks."""

import numpy as np

CODES = {"hex8": 1, "wedge6": 2, "tet4": 3, "hex20": 4, "wedge15": 5, "tet10": 6}
CODES |= {"tri3": 7, "tri6": 8, "quad4": 9, "quad8": 10, "line2": 11}
LABELS = ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX")
_FROM_VTK = {
    "hex20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
    "wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
}


class Frd:
    """`form` is 0 or 1 for text with numbers 5 or 10 wide, and 2 or 3 for single or double precision."""

    def __init__(self, form=1):
        self.form, self.width = form, 5 if form == 0 else 10
        self.parts, self.counter = [b"    1C\n    1UUSER\n"], 0

    def mesh(self, ids, points, elements):
        """`elements` has, for each kind, (numbers, their nodes' numbers in VTK's order)."""
        self._line(f"    2C{len(ids):30d}{self.form:38d}")
        self._records(ids, points)
        self._line(
            f"    3C{sum(len(numbers) for numbers, _ in elements.values()):30d}{min(self.form, 2):38d}"
        )
        for kind, (numbers, nodes) in elements.items():
            self._elements(CODES[kind], numbers, nodes[:, _FROM_VTK.get(kind, slice(None))])
        return self._end()

    def result(
        self, ids, values, step=1, time=1.0, name="STRESS", labels=LABELS, analysis=0, same_increment=False
    ):
        self.counter += not same_increment
        self._line(f"    1PSTEP{self.counter:26d}{1:12d}{step:12d}")
        self._line(f"  100CL  101{time:12.5E}{len(ids):12d}{analysis:22d}{self.counter:5d}{self.form:12d}")
        self._line(f" -4  {name:8}{len(labels):5d}    1")
        for text in labels:
            self._line(f" -5  {text:8}    1    4    1    1")
        self._records(ids, values)
        return self

    def bytes(self):
        return b"".join(self.parts) + b" 9999\n"

    def save(self, path):
        path.write_bytes(self.bytes())
        return path

    def _line(self, text):
        self.parts.append(text.encode() + b"\n")

    def _end(self):
        if self.form < 2:
            self._line(" -3")
        return self

    def _records(self, ids, values):
        if self.form > 1:
            records = np.empty(
                len(ids), [("id", "<i4"), ("values", f"<f{4 * self.form - 4}", values.shape[1:])]
            )
            records["id"], records["values"] = ids, values
            self.parts.append(records.tobytes())
        else:
            self._table(f" -1%{self.width}d" + "%12.5E" * values.shape[1], np.column_stack([ids, values]))
        self._end()

    def _elements(self, code, numbers, nodes):
        table = np.column_stack([numbers, np.broadcast_to([code, 0, 1], (len(numbers), 3)), nodes])
        if self.form > 1:
            self.parts.append(table.astype("<i4").tobytes())
            return
        per_line, count = 15 if self.form == 0 else 10, nodes.shape[1]
        lines = ["\n -2" + f"%{self.width}d" * min(per_line, count - at) for at in range(0, count, per_line)]
        self._table(f" -1%{self.width}d%5d%5d%5d" + "".join(lines), table)

    def _table(self, form, table):
        for rows in np.array_split(table, 1 + len(table) // 50_000):
            self.parts.append(((form + "\n") * len(rows) % tuple(rows.ravel().tolist())).encode())
