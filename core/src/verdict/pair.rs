//! The verdict on two images of one field, each of which has been predicted from the other.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Excused, Measured, Rough};
use super::limits::{MATTERS, MOST_TAKEN};

/// Layers are misaligned beyond this many pixels, if the test fails too. Folds can pass for three
/// times as much.
const MISALIGNED: f64 = 0.3;
/// The beam is to blame where the displacements agree this many times better than the fields do.
const SHARED: f64 = 1.5;
/// Images with more noise than this agree or differ by chance.
const NOISY: f64 = 0.5;

/// What the two-energy test has measured.
pub(crate) struct Observed<'a> {
    /// Each image's own verdict, with the one that is deflected less first.
    pub images: [&'a Diagnosis; 2],
    /// Whether each surely predicts the other, and whether one surely does not.
    pub has_passed: bool,
    pub has_failed: bool,
    /// The rms difference of the two fields, and of the two displacements, over the larger's rms.
    pub field_difference: f64,
    pub displacement_difference: f64,
    /// How far the second image lies from its prediction, in pixels.
    pub moved: f64,
    /// The region that was tested.
    pub region: [usize; 4],
}

impl Observed<'_> {
    /// What only the test shows, with its cost.
    fn cause(&self) -> Option<(Kind, f32)> {
        let own = || self.images.into_iter().flat_map(Diagnosis::all);
        let is_clear = !own().any(|doubt| doubt.kind == Kind::Noise && doubt.cost > NOISY);
        let is_folded = own().any(|doubt| doubt.kind == Kind::Caustics);
        let cost = (self.field_difference as f32).clamp(MATTERS, MOST_TAKEN);
        if SHARED * self.displacement_difference < self.field_difference && is_clear && !is_folded {
            Some((Kind::Beam, 1.0))
        } else if !self.has_failed {
            None
        } else if self.moved > MISALIGNED * if is_folded { 3.0 } else { 1.0 } {
            Some((Kind::Alignment, cost))
        } else {
            own().all(|doubt| doubt.kind == Kind::Noise).then_some((Kind::Caustics, cost))
        }
    }

    /// Joins the images' doubts, and names the cause of a failed test.
    pub fn verdict(&self) -> Diagnosis {
        let [first, _] = self.images;
        let mut findings = Findings::new(first.field_rms);
        let share = |error: f64| first.share(error) as f32;
        findings.add(Kind::Noise, share(first.budget.noise), Measured);
        for (kind, error) in [(Kind::Beam, first.budget.beam), (Kind::Edge, first.budget.edge)] {
            if first.find(kind).is_none() {
                findings.add(kind, share(error), Excused);
            }
        }
        for image in self.images {
            // Folds would have failed the test.
            for doubt in
                image.all().filter(|doubt| doubt.kind != Kind::Caustics || !self.has_passed)
            {
                let is_held = image.holds(doubt.kind) && !self.has_failed;
                findings.add(doubt.kind, doubt.cost as f32, if is_held { Measured } else { Rough });
            }
        }
        if let Some((kind, cost)) = self.cause() {
            findings.add(kind, cost, Rough);
        }
        findings.add_own_error(share(first.budget.other).min(0.5 * MATTERS));
        let mut diagnosis = findings.verdict(&|kind| {
            let own = self.images.into_iter().filter_map(|image| image.find(kind));
            own.max_by(|a, b| a.cost.total_cmp(&b.cost)).map_or(self.region, |doubt| doubt.region)
        });
        diagnosis.explaining_unevenness = first.explaining_unevenness;
        diagnosis.forgotten_gain = first.forgotten_gain;
        diagnosis
    }
}
