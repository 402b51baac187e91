//! A spectrum as a few lines, which are as many as the image can tell apart.

use super::camera::{Line, MOST_LINES, Spectrum};
use crate::numeric::Scalar;

/// The mean of some lines' magnetic strengths, and their variance.
fn moments(lines: &[Line]) -> [f32; 2] {
    let mean: f32 = lines.iter().map(|line| line.share * line.strengths[0]).sum();
    [mean, lines.iter().map(|line| line.share * (line.strengths[0] - mean).squared()).sum()]
}

/// Merges lines whose strengths lie within about `resolution`. The mean and the variance are kept.
pub(crate) fn merge(lines: &[Line], resolution: f32) -> Spectrum {
    let strengths = || lines.iter().map(|line| line.strengths[0]);
    let least = strengths().fold(f32::MAX, f32::min);
    let range = strengths().fold(f32::MIN, f32::max) - least;
    let count = (1 + (range / resolution) as usize).min(MOST_LINES);
    let mut bins = [Line::default(); MOST_LINES];
    for line in lines {
        let place = (line.strengths[0] - least) / range * count as f32;
        let bin = &mut bins[(place as usize).min(count - 1)];
        bin.share += line.share;
        (0..2).for_each(|part| bin.strengths[part] += line.share * line.strengths[part]);
    }
    let filled = bins.into_iter().filter(|bin| bin.share > 0.0);
    let mut merged: Spectrum = filled
        .map(|bin| Line { strengths: bin.strengths.map(|sum| sum / bin.share), ..bin })
        .collect();
    let [mean, kept] = moments(&merged);
    if merged.len() > 1 && kept > 0.0 {
        let stretch = Scalar::sqrt(moments(lines)[1] / kept);
        merged
            .iter_mut()
            .for_each(|line| line.strengths[0] = mean + stretch * (line.strengths[0] - mean));
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::{Line, merge, moments};

    #[test]
    fn merged_lines_keep_their_flux_their_mean_and_their_variance() {
        let lines: [Line; 32] = core::array::from_fn(|at| Line {
            strengths: [1.0 + (at * at) as f32 / 961.0, 0.0],
            share: 1.0 / 32.0,
        });
        let merged = merge(&lines, 0.4);
        assert_eq!(merged.len(), 3);
        assert!((merged.iter().map(|line| line.share).sum::<f32>() - 1.0).abs() < 1e-6);
        for (kept, whole) in moments(&merged).into_iter().zip(moments(&lines)) {
            assert!((kept / whole - 1.0).abs() < 1e-5);
        }
    }
}
