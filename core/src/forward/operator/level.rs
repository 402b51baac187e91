//! The nodes from whose cells the rays start.

use crate::array::Frame;

/// Lengths are in the first image's pixels in the object plane, from its centre.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub nodes: Frame,
    pub pitch: f32,
    pub aspect: f32,
}

impl Level {
    /// The x and y of the first node.
    pub fn corner(self) -> [f32; 2] {
        [self.nodes.columns, self.nodes.rows].map(|count| -0.5 * (count - 1) as f32 * self.pitch)
    }

    /// The x and y of a node.
    pub fn point(self, [row, column]: [usize; 2]) -> [f32; 2] {
        let [x, y] = self.corner();
        [x + column as f32 * self.pitch, y + row as f32 * self.pitch]
    }

    /// The column and the row at a point.
    pub fn place(self, point: [f32; 2]) -> [f64; 2] {
        let corner = self.corner();
        [0, 1].map(|axis| ((point[axis] - corner[axis]) / self.pitch).into())
    }

    /// The squared wavenumber of a cosine mode, in radians a pixel's width.
    pub fn wavenumber_squared(self, [n, m]: [usize; 2]) -> f32 {
        let step = core::f32::consts::PI / self.pitch;
        let [along, up] = [
            step * m as f32 / self.nodes.columns as f32,
            step * n as f32 / (self.nodes.rows as f32 * self.aspect),
        ];
        along * along + up * up
    }
}
