"""openPMD and FLASH dumps, real and written by h5py."""

import h5py
import numpy as np
from desk import Desk, reference
from scipy.interpolate import RegularGridInterpolator

BEAM = "--source-distance 100m --detector-distance 100m --energy 14.7MeV --no-plot"
EXACT = f"{BEAM} --protons 100 --pixels 16 --save-field --out o"
RADIUS = 2e-4


def cocoon(x, y, z):
    size = 5 / RADIUS * np.exp(-(x * x + y * y + z * z) / RADIUS**2)
    return -y * size, x * size, 0 * size


def along_x(path):
    """∫B dx along y and z, on the rays of a source 100 m away, by SciPy's interpolation."""
    pixels = 0.1 * (np.arange(16) - 7.5)
    z, y, x = np.meshgrid(pixels, pixels, np.linspace(-1.15, 1.15, 2301), indexing="ij")
    y, z = y * (1 + x / 100), 2.5 + z * (1 + x / 100)
    with h5py.File(path) as file:
        record = file["data/1/meshes/B"]
        axes = [
            start + step * np.arange(47)
            for start, step in zip(
                record.attrs["gridGlobalOffset"], record.attrs["gridSpacing"]
            )
        ]

        def sample(name, *places):
            return RegularGridInterpolator(
                axes, np.squeeze(record[name]), bounds_error=False, fill_value=0
            )(places)

        r = np.hypot(x, y)
        parts = (
            [sample("r", r, z) * y / r, sample("z", r, z)]
            if "r" in record
            else [sample(name, x, y, z) for name in "yz"]
        )
    return np.trapezoid(parts, dx=0.001)


def table(rows):
    return np.array(
        [(name.ljust(80), value.ljust(80)) for name, value in rows],
        [("name", "S80"), ("value", "S80")],
    )


class Dumps(Desk):
    def field(self, words):
        self.say(f"simulate {words} {EXACT}")
        return np.array([self.load(f"o/b{axis}.npy") for axis in "xy"])

    def assert_cocoon(self, words, limit):
        view = "--direction 1,0.4,0.7 --pixel 80um --target 0m,0m,0m"
        wanted, found = (
            self.field(f"--cocoon 5T,200um --box 1.4mm {view}"),
            self.field(f"{words} {view}"),
        )
        self.assertLess(np.linalg.norm(found - wanted), limit * np.linalg.norm(wanted))

    def open_pmd(self, labels, steps=(0,), order="C"):
        with h5py.File(self.folder / "d.h5", "w") as file:
            file.attrs.update(
                openPMD=np.bytes_("1.1.0"), meshesPath=np.bytes_("fields/")
            )
            for step in steps:
                record = file.create_group(f"data/{step}/fields/B")
                listed = labels[:: -1 if order == "F" else 1]
                record.attrs.update(
                    geometry="cartesian",
                    dataOrder=order,
                    axisLabels=np.array(list(listed), "S1"),
                    gridUnitSI=1e-3,
                    gridSpacing=[0.025] * 3,
                    gridGlobalOffset=[-0.7] * 3,
                )
                for at, name in enumerate("xy"):
                    stagger = {label: 0.5 * (label != name) for label in labels}
                    places = dict(
                        zip(
                            labels,
                            np.meshgrid(
                                *[
                                    (np.arange(56) + stagger[label]) * 25e-6 - 7e-4
                                    for label in labels
                                ],
                                indexing="ij",
                            ),
                        )
                    )
                    record[name] = (
                        (1 + step)
                        * cocoon(places["x"], places["y"], places["z"])[at]
                        * 1e4
                    )
                    record[name].attrs.update(
                        unitSI=1e-4,
                        position=np.array(
                            [stagger[label] for label in listed], np.longdouble
                        ),
                    )
                record.create_group("z").attrs.update(
                    unitSI=1.0, value=0.0, shape=[56] * 3, position=[0.5] * 3
                )

    def test_staggered_components_in_any_order_and_at_any_step(self):
        for labels, order in (("zyx", "C"), ("xzy", "C"), ("zyx", "F")):
            self.open_pmd(labels, (0, 20, 100), order)
            self.assert_cocoon("--field d.h5 --step 0", 0.02)
        self.assertIn("step 100", self.say(f"simulate --field d.h5 {EXACT}"))
        self.assertIn(
            "[0, 20, 100]", self.say(f"simulate --field d.h5 --step 5 {EXACT}", (2,))
        )

    def test_a_dump_that_is_too_large_is_refused_unread(self):
        self.open_pmd("zyx")
        with h5py.File(self.folder / "d.h5", "a") as file:
            file["data/0/fields/B/z"].attrs["shape"] = [9000] * 3
        self.assertIn("limit", self.say(f"simulate --field d.h5 {EXACT}", (2,)))

    def test_flash_blocks_in_three_dimensions_and_in_r_and_z(self):
        for dimensions, geometry in ((3, "cartesian"), (2, "cylindrical")):
            corners = (
                np.array(np.meshgrid(*[[0, 1]] * dimensions)).reshape(dimensions, -1).T
            )
            roots = (
                7e-4 * (corners - 1.0)
                if dimensions == 3
                else np.array([[0, -7e-4], [0, 0]])
            )
            blocks = [(low, 7e-4) for low in roots] + [
                (roots[-1] + 3.5e-4 * corner, 3.5e-4) for corner in corners
            ]
            types = np.ones(len(blocks), "i4")
            types[len(roots) - 1] = 2
            boxes, values = np.zeros((len(blocks), 3, 2)), []
            for box, (low, side) in zip(boxes, blocks):
                box[:dimensions] = 100 * np.array([low, low + side]).T
                axes = [start + side * (np.arange(24) + 0.5) / 24 for start in low] + [
                    [0.0]
                ] * (3 - dimensions)
                z, y, x = np.meshgrid(*axes[::-1], indexing="ij")
                values.append(
                    cocoon(x, y, z)
                    if dimensions == 3
                    else np.array(cocoon(x, z, y))[[0, 2, 1]]
                )
            values = (
                np.array(values)
                * 1e4
                / np.sqrt(4 * np.pi)
                * np.where(types == 1, 1, 99).reshape(-1, 1, 1, 1, 1)
            )
            with h5py.File(self.folder / "plot", "w") as file:
                file.update(
                    {
                        "bounding box": boxes.astype("f4"),
                        "node type": types,
                        "string scalars": table([("geometry", geometry)]),
                        "string runtime parameters": table([("unitsystem", "none")]),
                    }
                )
                file.update(
                    {
                        f"mag{axis}": values[:, at].astype("f4")
                        for at, axis in enumerate("xyz")
                    }
                )
            self.assert_cocoon("--field plot", 0.02)

    def test_plain_arrays_in_r_and_z_and_on_stretched_axes(self):
        radii, heights = (
            7e-4 * np.linspace(0, 1, 60) ** 1.3,
            np.linspace(-7e-4, 7e-4, 70),
        )
        np.save(
            self.folder / "b.npy",
            np.stack(cocoon(radii, 0 * radii, heights[:, None]), -1),
        )
        np.save(self.folder / "r.npy", radii)
        np.save(self.folder / "z.npy", heights)
        self.assert_cocoon(
            "--field b.npy --axisymmetric --coordinates r.npy,z.npy", 0.02
        )

    def test_the_two_real_open_pmd_files_differ_only_as_their_grids_do(self):
        view = "--direction 1,0,0 --up 0,0,1 --pixel 20cm --target 0m,0m,2.5m"
        paths = [
            reference(f"openpmd/example-femm-{name}.h5") for name in ("3d", "thetaMode")
        ]
        found, wanted = (
            [self.field(f"--field {path} {view}") for path in paths],
            [along_x(path) for path in paths],
        )
        for ours, scipys in zip(found, wanted):
            self.assertLess(
                np.linalg.norm(ours - scipys), 0.01 * np.linalg.norm(scipys)
            )
        ours, scipys = (
            np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in (found, wanted)
        )
        print(
            f"the two openPMD files differ by {ours:.1%}, and by {scipys:.1%} through SciPy"
        )
        self.assertLess(ours, scipys + 0.005)

    def test_the_real_flash_files_density_slows_protons_as_h5pys_does(self):
        path = reference("flash/flash_hdf5_plt_cnt_0000")
        self.assertIn(
            "no magnetic or electric field",
            self.say(f"simulate --field {path} {EXACT}", (2,)),
        )
        with h5py.File(path) as file:
            np.save(self.folder / "density.npy", np.concatenate(file["dens"][:]))
        shot = (
            BEAM.replace("14.7MeV", "100MeV")
            + " --medium CH --protons 3000 --pixels 4 --hits --out o"
        )
        losses = []
        for words in (
            f"--field {path}",
            "--density density.npy --cgs --cell-centred --box 3mm,3mm,6mm",
        ):
            self.say(f"simulate {words} {shot}")
            losses.append(100 - self.load("o/hits.npy")[:, 6].mean() / 1.602176634e-13)
        self.assertGreater(losses[0], 1e-3)
        self.assertAlmostEqual(losses[0] / losses[1], 1, delta=0.02)
