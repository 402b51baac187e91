//! How a caller describes a field.

use crate::array::{Array, MAX_SIDE, View};
use crate::error::{Error, ErrorKind, Result, check, ensure};

/// The most fields that a scene superposes.
pub const MAX_FIELDS: usize = 16;
/// The most nodes in one grid (1024³).
pub const MAX_NODES: usize = 1 << 30;
/// The strongest fields, in tesla and in volts a metre, and the greatest density in kg/m³.
pub(crate) const STRONGEST: [f64; 3] = [1e9, 1e18, 1e7];

/// The caller's samples of B and E, each component `[z][y][x]`. An absent component is zero.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Grid<'a> {
    /// B along x, y and z, in tesla.
    pub magnetic: [Option<Array<'a>>; 3],
    /// E along x, y and z, in volts a metre.
    pub electric: [Option<Array<'a>>; 3],
    /// Whether the samples lie at the centres of cells that fill the box. Otherwise they lie on
    /// nodes, the outermost on its faces.
    pub cell_centred: bool,
    /// The mass density in kg/m³, of the matter that a shot's medium names.
    pub density: Option<Array<'a>>,
    /// The samples' rising coordinates along x, y and z, where they are not evenly spaced.
    pub axes: [Option<Array<'a>>; 3],
    /// Whether it is given in (r, z) about the box's z axis, out to half of the box's width. Vectors
    /// then have components along r, θ and z, and `axes` are r and z. Arrays are `[layer][z][r]`:
    /// the axisymmetric part, and then the factors on cos mθ and sin mθ for each m from 1.
    pub cylindrical: bool,
    /// Refined blocks, `[n][6]`: each leaf's least x, y and z, and then its greatest. Arrays are then
    /// `[block][z][y][x]` at the centres of cells. For (r, z) they are `[block][z][r]`, and the third
    /// coordinate is not used. Each block's sides must be the largest one's, halved some times.
    pub blocks: Option<Array<'a>>,
}

impl<'a> Grid<'a> {
    /// A magnetic field on nodes, `[z][y][x][3]`.
    pub fn magnetic(nodes: Array<'a>) -> Result<Self> {
        Ok(Self { magnetic: nodes.components()?.map(Some), ..Self::default() })
    }

    /// An electric field on nodes, `[z][y][x][3]`.
    pub fn electric(nodes: Array<'a>) -> Result<Self> {
        Ok(Self { electric: nodes.components()?.map(Some), ..Self::default() })
    }

    /// B, E, and the density as a first component.
    pub(super) fn kinds(&self) -> [[Option<Array<'a>>; 3]; 3] {
        [self.magnetic, self.electric, [self.density, None, None]]
    }

    /// The shape that all components share, as blocks and then z, y and x.
    pub(super) fn shape(&self) -> Result<[usize; 4]> {
        let kinds = self.kinds();
        let first = kinds.as_flattened().iter().flatten().next();
        let first = first.ok_or(Error::new(
            ErrorKind::NullPointer,
            "grid",
            "give at least one component",
        ))?;
        let shape = match (self.cylindrical, self.blocks.is_some(), first.shape()) {
            (false, false, _) => volume("grid", first).map(|[x, y, z]| [1, z, y, x])?,
            (false, true, &[blocks, z, y, x]) => {
                check_nodes("grid", [x, y, z]).map(|_| [blocks, z, y, x])?
            }
            (true, true, &[blocks, z, r]) => {
                check_nodes("grid", [r, z, 2]).map(|_| [blocks, 1, z, r])?
            }
            (true, false, &[z, r]) => check_nodes("grid", [r, z, 2]).map(|_| [1, 1, z, r])?,
            (true, false, &[layers, z, r]) if layers % 2 == 1 && layers < 64 => {
                check_nodes("grid", [r, z, 2]).map(|_| [1, layers, z, r])?
            }
            _ => {
                let remedy = "give [block][z][y][x], or in (r, z) [block][z][r], [z][r] or an odd number of up to 63 such layers";
                return Err(Error::new(ErrorKind::ShapeMismatch, "grid", remedy));
            }
        };
        let count = shape.iter().fold(1usize, |count, &extent| count.saturating_mul(extent));
        ensure(
            count <= MAX_NODES && shape[0] * shape[1] < 1 << 23,
            ErrorKind::TooLarge,
            "grid",
            "the limit is 2^30 samples in all",
        )?;
        kinds.as_flattened().iter().flatten().try_for_each(|array| {
            array.shaped("a component of the grid", first.shape()).map(drop)
        })?;
        Ok(shape)
    }
}

/// The nodes along x, y and z of a `[z][y][x]` array, within the limits.
pub(crate) fn volume<S: Copy>(name: &'static str, array: &View<S>) -> Result<[usize; 3]> {
    let shape = array.shape();
    ensure(shape.len() == 3, ErrorKind::ShapeMismatch, name, "give it three axes, [z][y][x]")?;
    check_nodes(name, [shape[2], shape[1], shape[0]])
}

pub(crate) fn check_nodes(name: &'static str, nodes: [usize; 3]) -> Result<[usize; 3]> {
    let remedy = "give at least 2 nodes along each axis";
    ensure(nodes.iter().all(|&n| n >= 2), ErrorKind::ShapeMismatch, name, remedy)?;
    let count = nodes.iter().fold(1usize, |count, &n| count.saturating_mul(n));
    let fits = count <= MAX_NODES && nodes.iter().all(|&n| n <= MAX_SIDE);
    ensure(fits, ErrorKind::TooLarge, name, "the limit is 65536 nodes a side and 2^30 in all")?;
    Ok(nodes)
}

/// What fills a field's box. Closed forms are centred on the box.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no allocator to box a grid with")]
pub enum Model<'a> {
    /// Samples, interpolated trilinearly.
    Grid(Grid<'a>),
    /// Constant fields.
    Uniform {
        /// In tesla.
        magnetic: [f64; 3],
        /// In volts a metre.
        electric: [f64; 3],
    },
    /// The paper's flux rope, B_y = (strength/π) sech(x/width) sech(z/width).
    FluxRope {
        /// In tesla.
        strength: f64,
        /// In metres.
        width: f64,
    },
    /// A cocoon that circles the z axis, B_φ = strength (ρ/radius) exp(−r²/radius²).
    Cocoon {
        /// In tesla.
        strength: f64,
        /// In metres.
        radius: f64,
    },
    /// Whatever the function given to [`Scene::with_function`](super::Scene::with_function) says.
    Function,
}

/// A field inside a box that is aligned with the axes. Outside the box it is zero.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<'a> {
    /// What fills the box.
    pub model: Model<'a>,
    /// The box's extent along x, y and z, in metres.
    pub size: [f64; 3],
    /// The box's centre, in metres.
    pub centre: [f64; 3],
    /// The longest step through it, in metres. 0 picks a grid's finest spacing, a tenth of a
    /// closed form's width, or for a function a two-hundredth of the box.
    pub step: f64,
}

impl<'a> Field<'a> {
    /// A field in a box centred on the origin.
    pub const fn new(model: Model<'a>, size: [f64; 3]) -> Self {
        Self { model, size, centre: [0.0; 3], step: 0.0 }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.size.iter().try_for_each(|&size| check::length("field size", size))?;
        check::position("field centre", &self.centre)?;
        check::length_or_zero("field step", self.step)?;
        let bounded = |kind: usize, value: f64| {
            let remedy = "give at most 1e9 T, or 1e18 V/m";
            check::within("field strength", value, -STRONGEST[kind]..=STRONGEST[kind], remedy)
        };
        match self.model {
            Model::Grid(_) | Model::Function => Ok(()),
            Model::Uniform { magnetic, electric } => (0..3)
                .try_for_each(|axis| bounded(0, magnetic[axis]).and(bounded(1, electric[axis]))),
            Model::FluxRope { strength, width } | Model::Cocoon { strength, radius: width } => {
                bounded(0, strength).and(check::length("field width", width))
            }
        }
    }
}
