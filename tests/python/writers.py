"""Dumps in the layouts of EPOCH's SDF and of AMReX, whose own libraries are not on PyPI."""

import struct

import numpy as np


def sdf(nodes, variables):
    """`variables` has each one's id, unit, stagger and values, which are indexed x last."""

    def words(*texts):
        return b"".join(text.encode().ljust(32, b"\0") for text in texts)

    rank = len(nodes)
    ends = [axis[end] for end in (0, -1) for axis in nodes]
    mesh = struct.pack(f"<{rank}d", *[1] * rank) + words(*"xyz"[:rank], *"m" * rank)
    mesh += struct.pack(f"<i{2 * rank}d{rank}i", 1, *ends, *map(len, nodes))
    blocks = [("grid", 1, mesh, np.concatenate(nodes))]
    for name, unit, stagger, values in variables:
        counts = struct.pack(f"<{rank + 1}i", *values.shape[::-1], stagger)
        blocks.append(
            (name, 3, struct.pack("<d", 1) + words(unit, "grid") + counts, values)
        )
    start = b"SDF1" + struct.pack("<3i", 16911887, 1, 4) + words("test")
    whole = (start + struct.pack("<qq3i", 112, 0, 0, len(blocks), 136)).ljust(112)
    for name, kind, details, values in blocks:
        at, data = len(whole) + 136 + len(details), values.astype("<f8").tobytes()
        header = struct.pack("<qq", at + len(data), at) + words(name)
        header += struct.pack("<q3i", len(data), kind, 4, rank)
        whole += header.ljust(136, b"\0") + details + data
    return whole


def plotfile(folder, names, low, high, cells, ratio, levels, field):
    """Each level is a list of boxes, as first and last cells. `field` takes a level and places."""

    def box(first, last):
        corners = (first, last, [0] * len(low))
        return "(" + " ".join(f"({','.join(map(str, own))})" for own in corners) + ")"

    def line(values):
        return " ".join(map(str, values))

    counts = [np.multiply(cells, ratio**level) for level in range(len(levels))]
    sides = [np.subtract(high, low) / own for own in counts]
    header = ["HyperCLaw-V1.1", len(names), *names, len(low), 0, len(levels) - 1]
    header += [line(low), line(high), line([ratio] * (len(levels) - 1))]
    header += [
        line(box([0] * len(low), own - 1) for own in counts),
        line([0] * len(levels)),
    ]
    header += [*map(line, sides), 0, 0]
    for level, boxes in enumerate(levels):
        (folder / f"Level_{level}").mkdir(parents=True)
        header += [f"{level} {len(boxes)} 0", 0, f"Level_{level}/Cell"]
        data, places = b"", []
        for first, last in boxes:
            axes = [
                start + side * (np.arange(a, b + 1) + 0.5)
                for start, side, a, b in zip(low, sides[level], first, last)
            ]
            values = field(level, *np.meshgrid(*axes[::-1], indexing="ij")[::-1])
            places.append(f"FabOnDisk: Cell_D_00000 {len(data)}")
            kind = "((8, (32 8 23 0 1 9 0 127)),(4, (4 3 2 1)))"
            data += f"FAB {kind}{box(first, last)} {len(names)}\n".encode()
            data += np.array(values, "<f4").tobytes()
        listed = [
            1,
            1,
            len(names),
            0,
            f"({len(boxes)} 0",
            *(box(*own) for own in boxes),
        ]
        text = "\n".join(map(str, [*listed, ")", len(boxes), *places, ""]))
        (folder / f"Level_{level}/Cell_H").write_text(text)
        (folder / f"Level_{level}/Cell_D_00000").write_bytes(data)
    (folder / "Header").write_text("\n".join(map(str, [*header, ""])))
