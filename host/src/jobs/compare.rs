//! `pradkit compare`.

use crate::draw::{Map, Palette, Panel};
use crate::image::{Image, outputs, workspace};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::solver::{Analysed, Rays, Solver};
use crate::load::Reading;
use crate::report::doubts::{self, Doubts, Judgement, explained};
use crate::report::records::MotionRecord;
use crate::report::units::Units;
use crate::settings::*;
use crate::words::{amount, fact, figures, listed};
use crate::write::Folder;
use anyhow::{Result, bail, ensure};
use pradkit_core::analysis::energies::Parts;
use pradkit_core::pipeline::compare::{self, Outputs};
use pradkit_core::units::EV;
use serde::Serialize;

const EXAMPLES: &str = "\
Example:
  pradkit compare dd.csv d3he.csv --energies 3.3MeV,14.7MeV --out test --source-distance 1cm \\
      --detector-distance 31cm --pixel 200um";

settings! {
    pub struct Request {
        /// Shift, turn and scale the second image on to the first
        align: bool = switch(),
        /// Also split the deflection into B and E: bx.npy and by.npy in T·m, ex.npy and ey.npy in volts
        separate: bool = switch(),
        rays: Rays = group(),
        solver: Solver = group(),
        images: Vec<Imaging> = each_image(),
        _lists: Lists = group(),
        analysed: Analysed = group(),
    }
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    pub result: &'static str,
    /// Each image's own doubts.
    pub images: [Doubts; 2],
    pub chi_squared: [f64; 2],
    pub motion: Option<MotionRecord>,
    pub aligned: bool,
    pub misfit: [f64; 2],
    pub field_difference: f64,
    pub amplification: Option<f64>,
    pub inputs: [ImageRecord; 2],
}

fn facts(outcome: &compare::Outcome) -> Vec<Vec<String>> {
    let found = &outcome.comparison;
    let percent = |share: f64| format!("{:.0} %", 100.0 * share);
    let mut facts = vec![
        fact("test", found.verdict.name()),
        fact(
            "misfits",
            format!(
                "{} and {} of the contrast",
                percent(found.misfit[0]),
                percent(found.misfit[1])
            ),
        ),
        fact(
            "χ² of each",
            format!(
                "{} and {}; noise alone gives 1",
                figures(found.chi_squared[0], 3),
                figures(found.chi_squared[1], 3)
            ),
        ),
        fact("fields differ by", percent(found.field_difference)),
    ];
    facts.extend(outcome.moved.map(|motion| fact("second image moved", doubts::placing(&motion))));
    facts.extend((!found.converged).then(|| fact("solver", "NOT converged")));
    facts.extend(outcome.amplification.map(|factor| {
        fact("B and E", format!("errors are magnified {} times", figures(factor, 2)))
    }));
    facts
}

impl Request {
    /// Runs the test, and writes its arrays. The second image is left as it was compared.
    fn test(
        &self,
        [first, second]: &mut [Loaded<'_>; 2],
        folder: &mut Folder,
    ) -> Result<(compare::Outcome, [Image; 2])> {
        let mut request = compare::Request::new([first.radiograph(), second.radiograph()]);
        request.solver = self.solver.options(self.rays.paraxial);
        let (rectangle, marks) = self.analysed.within(&first.file)?;
        request.region = rectangle;
        request.analysed = marks.map(Image::view);
        request.align = self.align;
        let [rows, columns] = first.shape();
        let mut predictions = Image::pair(rows, columns)?;
        let mut laid = Image::zeros(rows, columns)?;
        let mut parts = self
            .separate
            .then(|| anyhow::Ok([Image::pair(rows, columns)?, Image::pair(rows, columns)?]))
            .transpose()?;
        let mut wanted = Outputs::default();
        wanted.predictions = outputs(Some(&mut predictions));
        wanted.second = Some(laid.view_mut());
        wanted.parts = parts.as_mut().map(|[magnetic, electric]| Parts {
            magnetic: magnetic.each_mut().map(Image::view_mut),
            electric: electric.each_mut().map(Image::view_mut),
        });
        let outcome =
            compare::run(&request, &wanted, &mut workspace(compare::workspace_size(&request))?)?;
        second.file.image = laid;
        second.beam = outcome.beams[1];
        if outcome.is_resampled {
            second.file.note("It is resampled on to the first image's grid, centre on centre.");
        }
        for (image, stem) in predictions.iter().zip(["first_prediction", "second_prediction"]) {
            folder.image(stem, image, false)?;
        }
        parts
            .iter()
            .flatten()
            .zip(["b@", "e@"])
            .try_for_each(|(pair, stem)| folder.pair(stem, pair, false))?;
        Ok((outcome, predictions))
    }
}

impl Job for Request {
    const NAME: &str = "compare";
    const ABOUT: &str = "Test two images of one object, taken at two energies, against each other";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] =
        ["IMAGE", "Two images with the same centre; the second is resampled if its pixels differ"];
    const WITHOUT: &str = "source-radius source-fwhm source-fwhms gains centres offset";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let [first, second] = &self.images[..] else {
            bail!("give two images, not {}", self.images.len())
        };
        let _spinner = watcher.start("comparing", None);
        let reading = Reading { analysed: self.analysed.region.clone(), ..first.reading() };
        let mut images = [first.load_with(reading, None, false)?, second.load(None)?];
        let [own, other] = images.each_ref().map(|image| image.radiograph().gain);
        ensure!(
            second.detector.gain.is_none() || own == other,
            "the test takes one --gain for both images"
        );
        let (outcome, predictions) = self.test(&mut images, folder)?;
        let found = &outcome.comparison;
        let shape = images[0].shape();
        let explanation = explained(&found.diagnosis, shape);
        let mut verdict =
            explanation.verdict("", "`pradkit fit` finds one field from both images.");
        verdict.quote = format!("{} {}", verdict.quote, found.verdict.sentence());
        let facts = facts(&outcome);
        let map = |what: &str, image, Loaded { beam, .. }: &Loaded<'_>| {
            let title = format!("{what} at {}", amount(beam.setup.beam.energy / EV, "eV"));
            Panel::Map(Map::detector(&title, image, &beam.setup, Palette::Flux, "counts a pixel"))
        };
        let [first, second] = &images;
        let panels = [
            map("Seen", &first.file.image, first),
            map("Predicted", &predictions[0], first),
            verdict.panel(facts.clone()),
            map("Seen", &second.file.image, second),
            map("Predicted", &predictions[1], second),
            explanation.panel(&[]),
        ];
        folder.report("Two-energy test", 3, &panels)?;
        let summary = Summary {
            judgement: explanation.judgement(found.converged, &verdict, &[]),
            result: found.verdict.name(),
            images: found.images.each_ref().map(|own| explained(own, shape).record()),
            chi_squared: found.chi_squared,
            motion: outcome.moved.or(found.motion).map(Into::into),
            aligned: self.align,
            misfit: found.misfit,
            field_difference: found.field_difference,
            amplification: outcome.amplification,
            inputs: images.each_ref().map(Loaded::record),
        };
        let findings = ["Two-energy test".into()].into_iter().chain(listed(&facts)).collect();
        let lines = [
            first.describe(),
            second.describe(),
            findings,
            verdict.lines(),
            explanation.lines(&[]),
        ]
        .concat();
        let remarks = images.iter().flat_map(|image| idle_notes(&image.file)).collect();
        let headline = Headline::of(&found.diagnosis, found.converged, Units::SI.key())
            .with("field_difference", found.field_difference);
        Ok(Outcome::new(summary, lines, remarks).headed(headline))
    }
}
