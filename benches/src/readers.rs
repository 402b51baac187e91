//! How fast each format of dump and of picture loads, from a file of about 100 MB.

use crate::table::{Table, Target};
use hdf5_pure::{AttrValue, FileBuilder};
use pradkit_host::read::dump::Choice;
use pradkit_host::read::{self, Hints};
use std::io::Write;
use std::path::Path;

/// Three components of so many doubles a side, or of single ones on more.
const SIDE: usize = 160;
const COUNT: usize = SIDE * SIDE * SIDE;
/// A picture of floats has so many pixels a side.
const PIXELS: usize = 5000;

/// Values that do not repeat, as a simulation's do not.
fn values(count: usize) -> impl Iterator<Item = f64> {
    (0..count as u64).map(|at| (at.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / 1e15)
}

fn little(count: usize) -> Vec<u8> {
    values(count).flat_map(f64::to_le_bytes).collect()
}

fn padded(text: &str, length: usize, fill: u8) -> Vec<u8> {
    text.bytes().chain(std::iter::repeat(fill)).take(length).collect()
}

fn legacy(format: &str, data: &[u8]) -> Vec<u8> {
    let head = format!(
        "# vtk DataFile Version 3.0\n\n{format}\nDATASET STRUCTURED_POINTS\nDIMENSIONS {SIDE} {SIDE} {SIDE}\nPOINT_DATA {COUNT}\nVECTORS B double\n"
    );
    [head.as_bytes(), data].concat()
}

fn xml(compressor: &str, data: &[u8]) -> Vec<u8> {
    let extent = format!("0 {0} 0 {0} 0 {0}", SIDE - 1);
    let head = format!(
        r#"<VTKFile type="ImageData" header_type="UInt64" {compressor}><ImageData><Piece Extent="{extent}"><PointData><DataArray type="Float64" Name="B" NumberOfComponents="3" format="appended" offset="0"/></PointData></Piece></ImageData><AppendedData encoding="raw">_"#
    );
    [head.as_bytes(), data].concat()
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let pack = |block: &[u8]| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(block).unwrap();
        encoder.finish().unwrap()
    };
    let blocks: Vec<_> = bytes.chunks(1 << 15).map(pack).collect();
    let lengths = [blocks.len(), 1 << 15, bytes.len() % (1 << 15)]
        .into_iter()
        .chain(blocks.iter().map(Vec::len));
    lengths.flat_map(|length| (length as u64).to_le_bytes()).chain(blocks.concat()).collect()
}

fn sdf() -> Vec<u8> {
    let words = |numbers: &[usize]| {
        numbers.iter().flat_map(|&own| (own as u32).to_le_bytes()).collect::<Vec<_>>()
    };
    let mut file =
        [b"SDF1".into(), words(&[0x0102_0e0f]), vec![0; 40], words(&[76, 0, 0, 0, 0, 4, 68])]
            .concat();
    let mut block = |id: &str, kind: usize, details: Vec<u8>, data: &[u8]| {
        let start = file.len() + 68 + details.len();
        file.extend(
            [
                words(&[start + data.len(), 0, start, 0]),
                padded(id, 32, 0),
                words(&[0, 0, kind, 4, 3]),
                details,
            ]
            .concat(),
        );
        file.extend(data);
    };
    let one = 1f64.to_le_bytes().to_vec();
    let nodes: Vec<u8> = (0..=SIDE).flat_map(|at| (at as f64).to_le_bytes()).collect();
    block(
        "grid",
        1,
        [one.repeat(3), padded("m", 32, 0).repeat(6), vec![0; 52], words(&[SIDE + 1; 3])].concat(),
        &nodes.repeat(3),
    );
    for (id, stagger) in [("bx", 6), ("by", 5), ("bz", 3)] {
        let details = [
            one.clone(),
            padded("T", 32, 0),
            padded("grid", 32, 0),
            words(&[SIDE, SIDE, SIDE, stagger]),
        ];
        block(id, 3, details.concat(), &little(COUNT));
    }
    file
}

/// Two levels of one box each, the finer over the middle. Returns their bytes.
fn plotfile(folder: &Path) -> usize {
    const CELLS: usize = 128;
    let span = |first: usize, cells: usize| {
        format!("(({first},{first},{first}) ({0},{0},{0}) (0,0,0))", first + cells - 1)
    };
    let domains = [span(0, CELLS), span(0, 2 * CELLS)].join(" ");
    let header = format!(
        "HyperCLaw-V1.1\n3\nBx\nBy\nBz\n3\n0\n1\n0 0 0\n128 128 128\n2\n{domains}\n0 0\n1 1 1\n0.5 0.5 0.5\n0\n0\nLevel_0/Cell\nLevel_1/Cell\n"
    );
    let data = little(3 * CELLS.pow(3));
    for (level, first) in [(0, 0), (1, CELLS / 2)] {
        let own = folder.join(format!("Level_{level}"));
        std::fs::create_dir_all(&own).unwrap();
        std::fs::write(own.join("Cell_H"), "1\n1\n3\n0\n(1 0\nFabOnDisk: D 0\n").unwrap();
        let line = format!(
            "FAB ((8, (64 11 52 0 1 12 0 1023)),(8, (8 7 6 5 4 3 2 1))){} 3\n",
            span(first, CELLS)
        );
        std::fs::write(own.join("D"), [line.as_bytes(), &data].concat()).unwrap();
    }
    std::fs::write(folder.join("Header"), header).unwrap();
    2 * data.len()
}

fn osiris() -> Vec<u8> {
    let mut file = FileBuilder::new();
    file.set_attr("NAME", AttrValue::VarLenString("b2".into()));
    file.create_dataset("b2")
        .with_f64_data(&values(232usize.pow(3)).collect::<Vec<_>>())
        .with_shape(&[232; 3]);
    let mut axes = file.create_group("AXIS");
    for name in ["AXIS1", "AXIS2", "AXIS3"] {
        axes.create_dataset(name).with_f64_data(&[0.0, 1.0]).with_shape(&[2]);
    }
    file.add_group(axes.finish());
    file.finish().unwrap()
}

/// Its arrays run fastest along z, and so must be reordered.
fn smilei() -> Vec<u8> {
    let text = |text: &str| AttrValue::VarLenString(text.into());
    let mut file = FileBuilder::new();
    file.set_attr("openPMD", text("1.0.0"));
    file.set_attr("meshesPath", text("/"));
    let mut data = file.create_group("data");
    let mut step = data.create_group("0");
    for name in ["Bx", "By", "Bz"] {
        let own = step.create_dataset(name);
        own.with_f64_data(&values(COUNT).collect::<Vec<_>>()).with_shape(&[SIDE as u64; 3]);
        own.set_attr("geometry", text("cartesian"));
        own.set_attr(
            "axisLabels",
            AttrValue::StringArray(["x", "y", "z"].map(String::from).into()),
        );
        for (key, value) in [
            ("gridSpacing", 1.0),
            ("gridGlobalOffset", 0.0),
            ("position", 0.0),
            ("gridUnitSI", 1.0),
            ("unitSI", 1.0),
        ] {
            own.set_attr(key, AttrValue::F64Array(vec![value; 3]));
        }
    }
    data.add_group(step.finish());
    file.add_group(data.finish());
    file.finish().unwrap()
}

fn floats() -> Vec<u8> {
    values(PIXELS * PIXELS).flat_map(|value| (value as f32).to_be_bytes()).collect()
}

fn fits() -> Vec<u8> {
    let cards = [
        "SIMPLE  = T".into(),
        "BITPIX  = -32".into(),
        "NAXIS   = 2".into(),
        format!("NAXIS1  = {PIXELS}"),
        format!("NAXIS2  = {PIXELS}"),
        "END".into(),
    ];
    let header: String = cards.map(|card| format!("{card:80}")).concat();
    [padded(&header, 2880, b' '), floats()].concat()
}

fn hdf4() -> Vec<u8> {
    let shorts = |numbers: &[usize]| {
        numbers.iter().flat_map(|&own| (own as u16).to_be_bytes()).collect::<Vec<_>>()
    };
    let elements = [
        (106, vec![1, 5, 32, 1]),
        (701, shorts(&[2, 0, PIXELS, 0, PIXELS])),
        (1965, [shorts(&[3, 106, 701, 702, 1, 1, 1, 2]), b"ab".into()].concat()),
        (702, floats()),
    ];
    let (mut file, mut at) = (shorts(&[0x0e03, 0x1301, 4, 0, 0]), 58);
    for (tag, bytes) in &elements {
        file.extend(shorts(&[*tag, 1, 0, at, bytes.len() >> 16, bytes.len()]));
        at += bytes.len();
    }
    elements.iter().for_each(|(_, bytes)| file.extend(bytes));
    file
}

fn bmp() -> Vec<u8> {
    let words = [0, 0, 54, 40, PIXELS as u32, PIXELS as u32, 32 << 16 | 1, 0, 0, 0, 0, 0, 0];
    let pixels = values(PIXELS * PIXELS).flat_map(|value| [(25.0 * value) as u8; 4]);
    b"BM"
        .iter()
        .copied()
        .chain(words.into_iter().flat_map(u32::to_le_bytes))
        .chain(pixels)
        .collect()
}

fn rate(table: &mut Table, name: &str, bytes: usize, job: impl FnMut()) {
    let name = format!("load {} MB of {name}", bytes / 1_000_000);
    let seconds = table.time(&name, job);
    table.row(&name, seconds, (1e-6 * bytes as f64 / seconds, "MB/s"), Target::AtLeast(100.0));
}

pub fn readers(table: &mut Table) {
    type Writer = fn() -> Vec<u8>;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file.img");
    let choice = Choice { plasma_density: Some(1e25), ..Choice::default() };
    let dumps: [(&str, Writer); 7] = [
        ("legacy VTK", || {
            legacy("BINARY", &values(3 * COUNT).flat_map(f64::to_be_bytes).collect::<Vec<_>>())
        }),
        ("legacy VTK as text", || {
            legacy(
                "ASCII",
                values(3 * COUNT).map(|own| format!("{own:.5} ")).collect::<String>().as_bytes(),
            )
        }),
        ("VTK's XML", || {
            xml("", &[&(24 * COUNT as u64).to_le_bytes()[..], &little(3 * COUNT)].concat())
        }),
        ("VTK's XML under zlib", || {
            xml(r#"compressor="vtkZLibDataCompressor""#, &deflated(&little(3 * COUNT)))
        }),
        ("SDF", sdf),
        ("OSIRIS", osiris),
        ("Smilei", smilei),
    ];
    for (name, bytes) in dumps.into_iter().map(|(name, write)| (name, write())) {
        std::fs::write(&path, &bytes).unwrap();
        rate(table, name, bytes.len(), || drop(read::field(&path, &choice).unwrap()));
    }
    let bytes = plotfile(folder.path());
    rate(table, "AMReX on two levels", bytes, || {
        drop(read::field(folder.path(), &choice).unwrap())
    });

    let pictures: [(&str, Writer); 4] =
        [("FITS", fits), ("HDF4", hdf4), ("BMP", bmp), ("Typhoon", floats)];
    for (name, bytes) in pictures.into_iter().map(|(name, write)| (name, write())) {
        std::fs::write(&path, &bytes).unwrap();
        if name == "Typhoon" {
            let header = format!(
                "FLA_IMAGE_FILE\nfile\n25\n25\n16\n{}\n{PIXELS}\n1\n5\nH,ScaleType=Linear\n",
                2 * PIXELS
            );
            std::fs::write(path.with_extension("inf"), header).unwrap();
        }
        rate(table, name, bytes.len(), || {
            drop(read::radiograph(&path, &Hints::default()).unwrap())
        });
    }
}
