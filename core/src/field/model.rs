//! How a caller describes a field.

use crate::array::{Array, MAX_SIDE, View};
use crate::error::{ErrorKind, Result, check, ensure};

/// The most fields that a scene superposes.
pub const MAX_FIELDS: usize = 16;
/// The most nodes in one grid (1024³).
pub const MAX_NODES: usize = 1 << 30;
/// The strongest fields: in tesla, then in volts a metre.
pub(crate) const STRONGEST: [f64; 2] = [1e9, 1e18];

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

    /// The nodes along x, y and z, which all components must share.
    pub(super) fn nodes(&self) -> Result<[usize; 3]> {
        let mut nodes = [0; 3];
        for component in self.magnetic.iter().chain(&self.electric).flatten() {
            let own = volume("grid", component)?;
            nodes = if nodes[0] == 0 { own } else { nodes };
            component.shaped("a component of the grid", &[nodes[2], nodes[1], nodes[0]])?;
        }
        ensure(nodes[0] > 0, ErrorKind::NullPointer, "grid", "give at least one component")?;
        Ok(nodes)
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
