//! The field of some parts together.

use super::forms::{self, Fields, Vector};
use super::part::{MAX_PARTS, Part, Shape, VALUES, Value};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::numeric::space::{along, dot, norm, scale};
use crate::numeric::{Real, Scalar};
use core::cell::Cell;

/// The most points that are evaluated at once.
pub(crate) const BATCH: usize = 256;

/// Parts, with values that may differ from their own.
#[derive(Clone, Copy)]
pub(crate) struct Sum<'a> {
    pub parts: &'a [Part<'a>],
    pub values: &'a [[f64; VALUES]],
}

fn centre(values: &[f64; VALUES]) -> Vector {
    [Value::CentreX, Value::CentreY, Value::CentreZ].map(|name| values[name as usize])
}

/// Adds a part's field at points from its centre. Where it has a wire, it fills their squared distances.
fn add(
    part: &Part<'_>,
    values: &[f64; VALUES],
    (points, step): (&[Vector], Vector),
    fields: &mut [Fields],
    squares: &mut [f64],
) -> Result<()> {
    use Value::*;
    let axis = scale(part.axis, 1.0 / norm(part.axis));
    let of = |name: Value| values[name as usize];
    let each = points.iter().copied().zip(&mut *fields).zip(squares);
    match part.shape {
        Shape::Loop => {
            let own = [Current, Charge, Radius, WireRadius].map(of);
            each.for_each(|((point, sum), square)| *square = forms::ring(point, axis, own, sum));
        }
        Shape::Wire(corners) => {
            let pieces = || corners.windows(2).map(|ends| [ends[0], ends[1]]);
            let length: f64 = pieces().map(|[from, to]| norm(along(to, from, -1.0))).sum();
            let own = [of(Current), of(Charge) / length, of(WireRadius)];
            for ((point, sum), square) in each {
                *square = pieces()
                    .map(|ends| forms::piece(point, ends, own, sum))
                    .fold(f64::MAX, f64::min);
            }
        }
        Shape::Column => {
            let own = [Current, Radius, Length].map(of);
            each.for_each(|((point, sum), _)| forms::column(point, (axis, step), own, &mut sum[0]));
        }
        Shape::Toroid => {
            let own = [Strength, Radius, Width, Depth].map(of);
            each.for_each(|((point, sum), _)| forms::toroid(point, axis, own, &mut sum[0]));
        }
        Shape::Sphere => each.for_each(|((point, sum), _)| {
            forms::ball(point, [Charge, Radius].map(of), &mut sum[1])
        }),
        Shape::Grid(scene) => {
            let (probes, fault) = (scene.probes::<f32>(([0.0; 3], 1.0))?, Cell::new(None));
            for ((point, sum), _) in each {
                for probe in probes.iter().filter(|probe| probe.part.contains(point)) {
                    let found = probe.at(point.map(|own| (own as f32).lane()), 1, &fault);
                    for (sum, own) in sum.as_flattened_mut().iter_mut().zip(found.as_flattened()) {
                        *sum += of(Scale) * f64::from(own.get());
                    }
                }
            }
            fault.get().map_or(Ok(()), Err)?;
        }
        Shape::Function { function, .. } => {
            let own = &mut [[[0.0; 3]; 2]; BATCH][..points.len()];
            let is_wanted = function(points, &values[..CentreX as usize], own);
            ensure(is_wanted, ErrorKind::Cancelled, "function", "it asked to stop")?;
            for (sum, own) in fields
                .as_flattened_mut()
                .as_flattened_mut()
                .iter_mut()
                .zip(own.as_flattened().as_flattened())
            {
                if !own.is_finite() {
                    return Err(Error::new(
                        ErrorKind::NotFinite,
                        "function",
                        "it gave a field that is not finite",
                    ));
                }
                *sum += own;
            }
        }
    }
    Ok(())
}

impl Sum<'_> {
    pub fn validate(parts: &[Part<'_>]) -> Result<()> {
        check::within(
            "the number of parts",
            parts.len() as f64,
            1.0..=MAX_PARTS as f64,
            "give from 1 to 8",
        )?;
        parts.iter().try_for_each(Part::validate)
    }

    /// Sets the fields at a batch of points, through which particles take a `step`. Each `nearest` becomes
    /// the squared distance from the wire whose surface is nearest, and that wire's radius.
    pub fn at(
        &self,
        points: &[Vector],
        step: Vector,
        fields: &mut [Fields],
        nearest: &mut [[f64; 2]],
    ) -> Result<()> {
        fields.fill([[0.0; 3]; 2]);
        nearest.fill([f64::MAX, 0.0]);
        let (mut own, mut squares) = ([[0.0; 3]; BATCH], [0.0; BATCH]);
        for (part, values) in self.parts.iter().zip(self.values) {
            own.iter_mut()
                .zip(points)
                .for_each(|(own, &point)| *own = along(point, centre(values), -1.0));
            add(part, values, (&own[..points.len()], step), fields, &mut squares)?;
            if matches!(part.shape, Shape::Loop | Shape::Wire(_)) {
                let radius = values[Value::WireRadius as usize];
                for (nearest, square) in nearest.iter_mut().zip(squares) {
                    if Scalar::sqrt(square) - radius < Scalar::sqrt(nearest[0]) - nearest[1] {
                        *nearest = [square, radius];
                    }
                }
            }
        }
        Ok(())
    }

    /// The least and the greatest depth along a unit `direction` at which the field is strong.
    pub fn span(&self, direction: Vector) -> [f64; 2] {
        let mut span = [f64::MAX, f64::MIN];
        for (part, values) in self.parts.iter().zip(self.values) {
            let of = |name: Value| values[name as usize];
            let cosine = (dot(part.axis, direction) / norm(part.axis)).abs().min(1.0);
            let sine = libm::sqrt(1.0 - cosine * cosine);
            let mut cover = |middle: Vector, reach: f64| {
                let depth = dot(along(centre(values), middle, 1.0), direction);
                span = [span[0].min(depth - reach), span[1].max(depth + reach)];
            };
            match part.shape {
                Shape::Loop | Shape::Sphere => cover([0.0; 3], of(Value::Radius)),
                Shape::Wire(points) => {
                    points.iter().for_each(|&point| cover(point, 5.0 * of(Value::WireRadius)))
                }
                Shape::Column => cover(
                    [0.0; 3],
                    0.5 * cosine * of(Value::Length) + 2.0 * sine * of(Value::Radius),
                ),
                Shape::Toroid => cover(
                    [0.0; 3],
                    cosine * of(Value::Depth) + sine * (of(Value::Radius) + of(Value::Width)),
                ),
                Shape::Grid(scene) => scene.parts().iter().for_each(|own| {
                    cover(own.centre, 0.5 * dot(own.size, direction.map(f64::abs)));
                }),
                Shape::Function { reach, .. } => cover([0.0; 3], reach),
            }
        }
        span
    }
}

/// The B in tesla and the E in volts a metre of some parts together, at a point in metres.
pub fn evaluate(parts: &[Part<'_>], point: [f64; 3]) -> Result<[[f64; 3]; 2]> {
    Sum::validate(parts)?;
    check::position("point", &point)?;
    let values: heapless::Vec<_, MAX_PARTS> = parts.iter().map(|part| part.values).collect();
    let mut fields = [[[0.0; 3]; 2]];
    Sum { parts, values: &values }.at(&[point], [0.0; 3], &mut fields, &mut [[0.0; 2]])?;
    Ok(fields[0])
}
