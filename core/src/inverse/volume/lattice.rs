//! The cube of nodes, and what is done to values on it. Places are over its side, from its centre.

/// The weights of a slope of the fourth order, from the nodes one and two away.
const STENCIL: [f32; 2] = [8.0 / 12.0, -1.0 / 12.0];

#[derive(Clone, Copy)]
pub(super) struct Lattice {
    /// Along each side.
    pub nodes: usize,
}

pub(super) fn add(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// Multiplies the middle axis of `[outer][from][inner]` values by a `[to][from]` matrix.
pub(super) fn along(
    matrix: &[f32],
    [from, to, inner]: [usize; 3],
    input: &[f32],
    output: &mut [f32],
) {
    for (input, output) in input.chunks_exact(from * inner).zip(output.chunks_exact_mut(to * inner))
    {
        for (weights, sums) in matrix.chunks_exact(from).zip(output.chunks_exact_mut(inner)) {
            if inner == 1 {
                sums[0] = weights.iter().zip(input).map(|(weight, value)| weight * value).sum();
                continue;
            }
            sums.fill(0.0);
            for (&weight, terms) in
                weights.iter().zip(input.chunks_exact(inner)).filter(|own| *own.0 != 0.0)
            {
                add(sums, weight, terms);
            }
        }
    }
}

impl Lattice {
    pub const fn count(self) -> usize {
        self.nodes * self.nodes * self.nodes
    }

    pub fn coordinate(self, index: usize) -> f32 {
        index as f32 / (self.nodes - 1) as f32 - 0.5
    }

    /// Each node's x, y and z, with x fastest.
    pub fn places(self) -> impl Iterator<Item = [f32; 3]> {
        let line = move || (0..self.nodes).map(move |index| self.coordinate(index));
        line().flat_map(move |z| line().flat_map(move |y| line().map(move |x| [x, y, z])))
    }

    /// The curl of three components that lie one after the other. It is its own adjoint, and its
    /// divergence by the same differences is zero.
    pub fn curl(self, input: &[f32], output: &mut [f32]) {
        output.fill(0.0);
        for (axis, stride) in [1, self.nodes, self.nodes * self.nodes].into_iter().enumerate() {
            for (to, from, sign) in [(axis + 2, axis + 1, 1.0), (axis + 1, axis + 2, -1.0)] {
                let input = input[from % 3 * self.count()..][..self.count()]
                    .chunks_exact(self.nodes * stride);
                let output = output[to % 3 * self.count()..].chunks_exact_mut(self.nodes * stride);
                for (input, output) in input.zip(output) {
                    for (weight, step) in STENCIL.into_iter().zip([stride, 2 * stride]) {
                        add(output, sign * weight, &input[step..]);
                        add(&mut output[step..], -sign * weight, input);
                    }
                }
            }
        }
    }

    /// Spreads one component along each axis by a `weight` of the distance in nodes. `spare` has room
    /// for two components.
    pub fn blur(self, values: &mut [f32], weight: &dyn Fn(usize) -> f32, spare: &mut [f32]) {
        let nodes = self.nodes;
        let (spare, matrix) = spare.split_at_mut(self.count());
        let matrix = &mut matrix[..nodes * nodes];
        matrix
            .iter_mut()
            .enumerate()
            .for_each(|(at, own)| *own = weight((at / nodes).abs_diff(at % nodes)));
        for inner in [1, nodes, nodes * nodes] {
            along(matrix, [nodes, nodes, inner], values, spare);
            values.copy_from_slice(spare);
        }
    }

    /// The first of the eight nodes round a place that is given in nodes from the corner, and how far
    /// it lies beyond that one.
    #[inline(always)]
    pub fn locate(self, place: [f32; 3]) -> (usize, [f32; 3]) {
        let place = place.map(|own| own.max(0.0).min(self.nodes as f32 - 1.0001));
        let [x, y, z] = place.map(|own| own as i32);
        let first = (z as usize * self.nodes + y as usize) * self.nodes + x as usize;
        (first, [place[0] - x as f32, place[1] - y as f32, place[2] - z as f32])
    }

    /// The four pairs of nodes round such a place: each pair's first, and their weights.
    #[inline(always)]
    pub fn pairs(self, place: [f32; 3]) -> [(usize, [f32; 2]); 4] {
        let (first, [x, y, z]) = self.locate(place);
        let plane = self.nodes * self.nodes;
        [
            (0, (1.0 - y) * (1.0 - z)),
            (self.nodes, y * (1.0 - z)),
            (plane, (1.0 - y) * z),
            (plane + self.nodes, y * z),
        ]
        .map(|(step, weight)| (first + step, [weight * (1.0 - x), weight * x]))
    }
}
