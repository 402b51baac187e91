//! The magnetic and electric parts of a deflection.

use crate::array::{Array, ArrayMut};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::setup::Setup;
use crate::setup::rays::Rays;

pub(super) fn check_grids([first, second]: [&Setup; 2]) -> Result<()> {
    first.validate()?;
    second.validate()?;
    let remedy = "both images must have the same pixels in the object plane";
    (0..2).try_for_each(|axis| {
        check::within(
            "the ratio of the object-plane pixels",
            first.object_pixel()[axis] / second.object_pixel()[axis],
            0.999..=1.001,
            remedy,
        )
    })
}

/// Refuses two beams that an electric and a magnetic field would deflect alike.
pub(crate) fn check_speeds([first, second]: [&Setup; 2]) -> Result<()> {
    let differ = (first.beam.speed() / second.beam.speed() - 1.0).abs() > 0.02;
    ensure(
        differ,
        ErrorKind::BadEnergy,
        "energy",
        "the two beams' speeds must differ by at least 2 %",
    )
}

/// The outputs of [`separate`], in the deflections' shape.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'a> {
    /// ∫B dz along x and y, in T·m.
    pub magnetic: [ArrayMut<'a>; 2],
    /// ∫E dz along x and y, in volts.
    pub electric: [ArrayMut<'a>; 2],
}

/// Splits two deflections of one object into its magnetic and electric parts, which scale as
/// 1/p and 1/pv, along each of the first set-up's oblique rays. Returns the factor by which that magnifies the deflections' errors.
pub fn separate(
    setups: [&Setup; 2],
    deflections: [[Array<'_>; 2]; 2],
    parts: &Parts<'_>,
) -> Result<f64> {
    check_grids(setups)?;
    let ((first, frame), (second, _)) =
        (Array::pair::<f64>(deflections[0])?, Array::pair::<f64>(deflections[1])?);
    second[0].shaped("the second deflection", &frame.shape())?;
    let (speeds, rigidities) =
        (setups.map(|setup| setup.beam.speed()), setups.map(|setup| setup.beam.rigidity()));
    check_speeds(setups)?;
    let aspect = setups[0].aspect();
    let in_pixels = |index: [usize; 2]| [first[0].get(&index), first[1].get(&index) / aspect];
    let mut rays = Rays::new(setups[0], frame, false);
    if !rays.change(frame, &|index| in_pixels(index).map(|part| part as f32)).matters() {
        rays = Rays::default();
    }
    let unbend = |rays: Rays, index: [usize; 2], [x, y]: [f64; 2]| {
        let [x, y] = rays.through(index).unbend([x, y / aspect]);
        [x, y * aspect]
    };
    // On the axis, R α = ẑ × P + Q/v for each beam.
    let solve = |index: [usize; 2]| {
        let pushes = [0, 1].map(|axis| {
            [first[axis].get(&index) * rigidities[0], second[axis].get(&index) * rigidities[1]]
        });
        let electric = pushes.map(|[a, b]| (a - b) / (1.0 / speeds[0] - 1.0 / speeds[1]));
        let [x, y] = [0, 1].map(|axis| pushes[axis][0] - electric[axis] / speeds[0]);
        let [x, y] = unbend(rays, index, [x, y]);
        let electric = unbend(rays.electric(), index, electric);
        [y, -x, electric[0], electric[1]]
    };
    let peaks = frame
        .indices()
        .map(solve)
        .fold([0.0f64; 4], |peaks, values| [0, 1, 2, 3].map(|i| peaks[i].max(values[i].abs())));
    let mut outputs = [parts.magnetic[0], parts.magnetic[1], parts.electric[0], parts.electric[1]];
    for ((output, name), peak) in
        outputs.iter_mut().zip(["magnetic_x", "magnetic_y", "electric_x", "electric_y"]).zip(peaks)
    {
        *output = output.reals(name, &frame.shape())?;
        output.holds(name, peak)?;
    }
    for index in frame.indices() {
        outputs.iter().zip(solve(index)).for_each(|(output, value)| output.set(&index, value));
    }
    Ok(libm::hypot(speeds[0], speeds[1]) / (speeds[0] - speeds[1]).abs())
}
