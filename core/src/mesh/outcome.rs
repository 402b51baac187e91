//! What matched beamlets give: the maps, the table and the doubts.

use super::beamlet::Pair;
use super::follow::Net;
use super::matching::Match;
use super::options::{COLUMNS, Outputs, Report, Status};
use super::surface::{BEYOND, Knot, Surface};
use crate::array::Frame;
use crate::error::Result;
use crate::numeric::Scalar;
use crate::setup::Setup;
use crate::setup::rays::Rays;
use crate::verdict::angles::Angles;
use crate::verdict::mesh::Observed;

/// A cell that is squeezed to this share of its area is about to fold.
const SQUEEZED: f32 = 0.45;
/// The fewest cells across an open window.
const WINDOW_CELLS: f32 = 3.0;

/// A rectangle about the middle of the unsupported sites in which no beamlet lands, if beamlets frame it.
fn window(net: &Net<'_>, surface: &Surface<'_>, frame: Frame) -> [usize; 4] {
    let open = net.indices().filter(|&index @ [i, j]| {
        surface.knots[j * net.side + i].support == 0.0 && net.frames(index)
    });
    let [x, y, count] = open
        .map(|index| surface.lattice.at(index.map(|part| part as f32)))
        .fold([0.0; 3], |sums, [x, y]| [sums[0] + x, sums[1] + y, sums[2] + 1.0]);
    let (pitch, size) = (Scalar::sqrt(surface.lattice.area()), [frame.columns, frame.rows]);
    let middle = [x, y].map(|sum| sum / Scalar::max(count, 1.0));
    let mut ends = [middle; 2];
    let is_clear = |[low, high]: [Pair; 2]| {
        let is_near = |place: Pair| {
            (0..2).all(|axis| {
                place[axis] > low[axis] - 1.2 * pitch && place[axis] < high[axis] + 1.2 * pitch
            })
        };
        (0..2).all(|axis| low[axis] >= 0.0 && high[axis] < size[axis] as f32)
            && !net.sites.iter().any(|site| site.flux > 0.0 && is_near(site.centre))
    };
    let mut grows = count > 0.0;
    while grows {
        grows = false;
        for (end, axis) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let mut wider = ends;
            wider[end][axis] += 0.25 * pitch * if end == 0 { -1.0 } else { 1.0 };
            if is_clear(wider) {
                (ends, grows) = (wider, true);
            }
        }
    }
    let [low, high] = ends.map(|end| end.map(|part| part as usize));
    if (0..2).all(|axis| ends[1][axis] - ends[0][axis] > WINDOW_CELLS * pitch) {
        [low[1] + 1, low[0] + 1, high[1] - low[1], high[0] - low[0]]
    } else {
        [0; 4]
    }
}

pub(super) struct Measured<'a, 'w> {
    pub frame: Frame,
    pub net: &'a Net<'w>,
    pub matched: &'a Match<'a, 'w>,
    pub surface: &'a Surface<'w>,
    /// The factor on the beamlets' variances.
    pub scatter: f32,
    /// The rays through the frame, and whether the field is corrected for their slopes.
    pub rays: Rays,
    pub is_paraxial: bool,
    pub is_electric: bool,
    /// Whether the mesh ends within the frame.
    pub has_rim: bool,
}

/// One row of the table, in pixels.
struct Row {
    index: [usize; 2],
    place: Pair,
    shift: Pair,
    variance: f32,
    status: Status,
}

impl Measured<'_, '_> {
    fn rows(&self) -> impl Iterator<Item = Row> {
        let (size, half) = (
            [self.frame.columns, self.frame.rows],
            0.75 * Scalar::sqrt(self.surface.lattice.area()),
        );
        let is_inside = move |place: Pair, margin: f32| {
            (0..2).all(|axis| {
                place[axis] > margin - 0.5 && place[axis] < size[axis] as f32 - 0.5 - margin
            })
        };
        self.net.indices().filter_map(move |index @ [i, j]| {
            let ((place, variance, is_listed), Knot { shift, support }) =
                (self.matched.hole(index), self.surface.knots[j * self.net.side + i]);
            let status = match self.net.found(index, [0, 0]) {
                Some(site) => {
                    return is_inside(place, 0.0).then_some(Row {
                        index,
                        place,
                        shift,
                        variance: variance + self.scatter * site.variance,
                        status: Status::Matched,
                    });
                }
                None if is_inside([place[0] + shift[0], place[1] + shift[1]], half) => {
                    Status::Unmatched
                }
                None => Status::Outside,
            };
            is_listed.unwrap_or(support > 0.0 && is_inside(place, half)).then_some(Row {
                index,
                place,
                shift: [0.0; 2],
                variance: 0.0,
                status,
            })
        })
    }

    fn angles(&self, deflection: f32) -> Angles {
        let shift = |[row, column]: [usize; 2]| self.surface.at([column as f32, row as f32]).shift;
        // A mesh measures the displacement itself, so unbending each pixel leaves nothing undone.
        let change = self.rays.change(self.frame, &shift);
        Angles { change, is_corrected: !self.is_paraxial, left: 0.0, deflection }
    }

    /// The path-integrated field that deflects by a radian.
    fn rigidity(&self, setup: &Setup) -> f64 {
        if self.is_electric { setup.beam.electric_rigidity() } else { setup.beam.rigidity() }
    }

    pub fn report(&self, setup: &Setup) -> Report {
        let ([along, _], pitch) =
            (self.surface.lattice.steps, Scalar::sqrt(self.surface.lattice.area()));
        let mut report = Report {
            is_ambiguous: self.matched.is_ambiguous || self.net.slipped > 0,
            is_swapped: self.matched.is_swapped,
            has_rim: self.has_rim,
            window: window(self.net, self.surface, self.frame),
            ..Report::default()
        };
        report.pitch = f64::from(pitch) * libm::sqrt(setup.pixel()[0] * setup.pixel()[1]);
        report.turn = libm::atan2(f64::from(along[1]) * setup.aspect(), along[0].into());
        let (mut squares, mut variance, mut is_folded, mut corners, mut lost) =
            (1e-20, 0.0, false, [[f32::MAX; 2], [0.0; 2]], 0.0);
        for Row { index: index @ [i, j], place, shift, variance: own, status } in self.rows() {
            report.beamlets += 1;
            if status == Status::Matched {
                let square = shift[0].squared() + shift[1].squared();
                (report.matched, squares, variance) =
                    (report.matched + 1, squares + square, variance + 2.0 * own);
                report.largest_shift =
                    report.largest_shift.max((Scalar::sqrt(square) / pitch).into());
            } else if status == Status::Unmatched {
                report.unmatched += 1;
                let is_squeezed = self
                    .net
                    .predict(index)
                    .is_some_and(|(cell, _)| cell.area() < SQUEEZED * self.surface.lattice.area());
                is_folded |= is_squeezed;
                lost += if self.surface.knots[j * self.net.side + i].support == 0.0 || is_squeezed {
                    1.0
                } else {
                    0.03
                };
                corners = [
                    [0, 1].map(|axis| corners[0][axis].min(place[axis])),
                    [0, 1].map(|axis| corners[1][axis].max(place[axis])),
                ];
            }
        }
        let (count, unit) = (
            Scalar::max(report.matched as f32, 1.0),
            (self.rigidity(setup) * setup.pixel_angle()[0]).abs(),
        );
        let (rms, noise, whole) = (
            Scalar::sqrt(squares / count),
            Scalar::sqrt(variance / count),
            [0, 0, self.frame.rows, self.frame.columns],
        );
        let [low, high] = corners.map(|[x, y]| {
            [(y as usize).min(self.frame.rows - 1), (x as usize).min(self.frame.columns - 1)]
        });
        let gap = if report.unmatched > 0 {
            [low[0], low[1], high[0] + 1 - low[0], high[1] + 1 - low[1]]
        } else {
            whole
        };
        let angles = self.angles(rms * setup.pixel_angle()[0] as f32);
        let observed = Observed {
            unit: unit * angles.factor(),
            angles,
            shape: self.frame.shape(),
            pitch,
            rms,
            noise,
            is_ambiguous: report.is_ambiguous,
            is_swapped: report.is_swapped,
            has_rim: self.has_rim,
            lost_share: lost / count,
            gap,
            is_folded,
            window: report.window,
        };
        report.diagnosis = observed.verdict();
        report
    }

    pub fn write(&self, setup: &Setup, outputs: &Outputs<'_>) -> Result<()> {
        let (shape, angles, rigidity) =
            (self.frame.shape(), setup.pixel_angle(), self.rigidity(setup));
        let maps = [
            outputs.deflection[0],
            outputs.deflection[1],
            outputs.field[0],
            outputs.field[1],
            outputs.support,
        ];
        // E deflects along itself, and B across.
        let field = if self.is_electric { angles } else { [angles[1], -angles[0]] };
        let factors = [angles[0], angles[1], rigidity * field[0], rigidity * field[1], 1.0];
        for (map, factor) in maps.iter().zip(factors) {
            map.map_or(Ok(()), |map| {
                map.reals("a map", &shape)?
                    .holds("a map", 8.0 * factor.abs() * self.frame.longest() as f64)
            })?;
        }
        let table = outputs.beamlets.map(|table| table.table("beamlets", COLUMNS)).transpose()?;
        table.map_or(Ok(()), |(table, rows)| {
            table.reals("beamlets", &[rows, COLUMNS])?.holds("beamlets", 1e12)
        })?;
        let unbends = self.angles(0.0).corrects();
        for index @ [row, column] in
            self.frame.indices().filter(|_| maps.iter().any(Option::is_some))
        {
            let Knot { shift: [x, y], support } = self.surface.at([column as f32, row as f32]);
            let [along, up] =
                if unbends { self.rays.through(index).unbend([x, y]) } else { [x, y] };
            let [first, second] = if self.is_electric { [along, up] } else { [up, along] };
            let values = if support == BEYOND {
                [x, y, f32::NAN, f32::NAN, 0.0]
            } else {
                [x, y, first, second, support]
            };
            for ((map, factor), value) in maps.iter().zip(factors).zip(values) {
                map.inspect(|map| map.set(&index, factor * f64::from(value)));
            }
        }
        let Some((table, room)) = table else { return Ok(()) };
        for (at, Row { place, shift, variance, status, .. }) in self.rows().take(room).enumerate() {
            let centred = [0, 1].map(|axis| place[axis] - 0.5 * (shape[1 - axis] - 1) as f32);
            let lengths = [centred, shift, [Scalar::sqrt(variance); 2]];
            lengths.as_flattened().iter().enumerate().for_each(|(column, &length)| {
                table.set(&[at, column], f64::from(length) * setup.pixel()[column % 2])
            });
            table.set(&[at, COLUMNS - 1], (status as i32).into());
        }
        Ok(())
    }
}
