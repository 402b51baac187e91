//! Arrays that own their data.

use pradkit_core::field::{Field, Grid, Model};
use pradkit_core::{Array, ArrayMut};

#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    pub rows: usize,
    pub columns: usize,
    pub data: Vec<f64>,
}

impl Image {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, data: vec![0.0; rows * columns] }
    }

    /// From a function of the row and the column.
    pub fn indexed(
        rows: usize,
        columns: usize,
        mut value: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        Self {
            rows,
            columns,
            data: (0..rows * columns).map(|at| value(at / columns, at % columns)).collect(),
        }
    }

    /// From a function of x and y, which run from −½ to ½ across the frame.
    pub fn sampled(rows: usize, columns: usize, value: impl Fn(f64, f64) -> f64) -> Self {
        let centred = |index: usize, size: usize| (index as f64 + 0.5) / size as f64 - 0.5;
        Self::indexed(rows, columns, |row, column| {
            value(centred(column, columns), centred(row, rows))
        })
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.data[row * self.columns + column]
    }

    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self { data: self.data.iter().map(|&value| function(value)).collect(), ..*self }
    }

    pub fn zip(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::indexed(self.rows, self.columns, |row, column| {
            function(self.at(row, column), other.at(row, column))
        })
    }

    pub fn transposed(&self) -> Self {
        Self::indexed(self.columns, self.rows, |row, column| self.at(column, row))
    }

    pub fn mirrored(&self) -> Self {
        Self::indexed(self.rows, self.columns, |row, column| {
            self.at(row, self.columns - 1 - column)
        })
    }

    pub fn sum(&self) -> f64 {
        self.data.iter().sum()
    }

    pub fn mean(&self) -> f64 {
        self.sum() / self.data.len() as f64
    }

    pub fn rms(&self) -> f64 {
        self.map(|value| value * value).mean().sqrt()
    }

    pub fn distance(&self, other: &Self) -> f64 {
        self.zip(other, |a, b| a - b).rms()
    }

    pub fn view(&self) -> Array<'_> {
        Array::new(&self.data, &[self.rows, self.columns]).unwrap()
    }

    pub fn view_mut(&mut self) -> ArrayMut<'_> {
        ArrayMut::new(&mut self.data, &[self.rows, self.columns]).unwrap()
    }
}

/// The x and y components of a vector image.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair(pub Image, pub Image);

impl Pair {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self(Image::zeros(rows, columns), Image::zeros(rows, columns))
    }

    pub fn sampled(rows: usize, columns: usize, value: impl Fn(f64, f64) -> [f64; 2]) -> Self {
        Self(
            Image::sampled(rows, columns, |x, y| value(x, y)[0]),
            Image::sampled(rows, columns, |x, y| value(x, y)[1]),
        )
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor), self.1.map(|value| value * factor))
    }

    pub fn rms(&self) -> f64 {
        self.0.rms().hypot(self.1.rms())
    }

    /// ‖self − truth‖₂ / ‖truth‖₂ over both components, with no fitted scale.
    pub fn error(&self, truth: &Self) -> f64 {
        self.0.distance(&truth.0).hypot(self.1.distance(&truth.1)) / truth.rms()
    }

    pub fn views(&self) -> [Array<'_>; 2] {
        [self.0.view(), self.1.view()]
    }

    pub fn views_mut(&mut self) -> [ArrayMut<'_>; 2] {
        [self.0.view_mut(), self.1.view_mut()]
    }
}

/// A vector field on nodes, `[z][y][x][3]`.
#[derive(Clone, Debug)]
pub struct Volume {
    pub shape: [usize; 4],
    pub data: Vec<f64>,
}

impl Volume {
    /// From a function of x, y and z, which run from −½ to ½ across the nodes.
    pub fn sampled([nz, ny, nx]: [usize; 3], value: impl Fn([f64; 3]) -> [f64; 3]) -> Self {
        let node = |at: usize| {
            [(at % nx, nx), (at / nx % ny, ny), (at / nx / ny, nz)]
                .map(|(i, n)| i as f64 / (n - 1) as f64 - 0.5)
        };
        Self {
            shape: [nz, ny, nx, 3],
            data: (0..nx * ny * nz).flat_map(|at| value(node(at))).collect(),
        }
    }

    pub fn view(&self) -> Array<'_> {
        Array::new(&self.data, &self.shape).unwrap()
    }

    /// As a magnetic field in a box, in units of `scale` tesla.
    pub fn field(&self, size: [f64; 3], scale: f64) -> Field<'_> {
        Field::new(Model::Grid(Grid::magnetic(self.view().scaled(scale).unwrap()).unwrap()), size)
    }
}
