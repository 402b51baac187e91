//! `pradkit statistics`.

mod findings;
mod picture;

use crate::image::{Image, workspace};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::imaging::{ImageRecord, Imaging, Loaded, idle_notes};
use crate::jobs::shared::lists::Lists;
use crate::jobs::shared::predictions;
use crate::jobs::watch::{Watcher, watched};
use crate::quantity::{number, positive_length, share};
use crate::report::doubts::Judgement;
use crate::settings::*;
use crate::words::listed;
use anyhow::{Result, ensure};
use pradkit_core::ArrayMut;
use pradkit_core::pipeline::statistics::{self, MAX_IMAGES, MEASURES, Outputs};
use pradkit_core::verdict::{Claim, Extent};
use serde::Serialize;

const EXAMPLES: &str = "\
Examples:
  pradkit statistics d3he.csv dd.csv --energies 14.7MeV,3MeV --out result --source-distance 1cm \\
      --detector-distance 31cm --pixel 200um --depth 1mm
  pradkit statistics --shot shot.toml --depth 1mm --envelope 3 --index 11/3 --out result

The field is taken to be Gaussian and isotropic, and strongest about the middle of the frame.";

settings! {
    pub struct Request {
        /// The field's depth along the beam
        pub depth: f64 = value("LENGTH", positive_length).required(),
        /// The σ of the field's envelope exp(-4σx²/l²) along each side l of the frame; 0 if it fills the frame [default: fitted]
        pub envelope: Option<f64> = value("SIGMA", number),
        /// The p of its spectrum k^-p [default: fitted between 1.5 and 4.5]
        pub index: Option<f64> = value("P", number),
        /// The rms by which each beam may vary smoothly, beyond any reference
        pub beam_unevenness: f64 = value("SHARE", share).or("10%"),
        /// The seed of the simulated fields
        pub seed: u64 = value("N", whole).or("1"),
        pub images: Vec<Imaging> = each_image(),
        _lists: Lists = group(),
    }
}

#[derive(Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub judgement: Judgement,
    /// What the images fix.
    pub extent: &'static str,
    pub regime: &'static str,
    pub lower_bound: bool,
    pub b_rms_tesla: f64,
    pub b_rms_error_tesla: f64,
    /// Two errors below the best value, and two above.
    pub b_rms_range_tesla: [f64; 2],
    pub correlation_length_m: f64,
    pub correlation_length_error_m: f64,
    /// Between the errors of those two.
    pub correlation: f64,
    pub b_squared_length_tesla2_m: f64,
    pub b_squared_length_error_tesla2_m: f64,
    pub index: f64,
    pub index_error: f64,
    pub envelope: f64,
    pub envelope_error: f64,
    pub mu: f64,
    pub misfit: f64,
    pub inputs: Vec<ImageRecord>,
}

/// Runs the match.
pub(super) fn solve(
    request: &statistics::Request<'_>,
    outputs: &Outputs<'_>,
    watcher: &dyn Watcher,
) -> Result<statistics::Outcome> {
    let mut room = workspace(statistics::workspace_size(request, rayon::current_num_threads()))?;
    Ok(watched(watcher, "simulating", |control| {
        statistics::run(request, outputs, control, &mut room)
    })?)
}

impl Job for Request {
    const NAME: &str = "statistics";
    const ABOUT: &str =
        "Find the strength and scale of turbulence, even where no field can be recovered";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Together;
    const IMAGE_HELP: [&str; 2] =
        ["IMAGE", "Up to 4 images of one region, best at very different energies"];
    const WITHOUT: &str = "reference-gain";

    type Summary = Summary;

    fn run(&self, Context { folder, watcher }: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let count = self.images.len();
        ensure!(count > 0, "give the images, or a --shot that names them");
        ensure!(
            count <= MAX_IMAGES,
            "there are {count} images, but statistics take at most {MAX_IMAGES}"
        );
        let images =
            self.images.iter().map(|own| own.load(Some(self.depth))).collect::<Result<Vec<_>>>()?;
        let radiographs: Vec<_> = images.iter().map(Loaded::radiograph).collect();
        let mut request = statistics::Request::new(&radiographs);
        request.envelope = self.envelope;
        request.index = self.index;
        request.beam_unevenness = self.beam_unevenness;
        request.seed = self.seed;
        let shape = [count, MEASURES, 3];
        let mut measures = Image::zeros(count * MEASURES, 3)?;
        let mut examples = predictions::blank(&images)?;
        let found = {
            let mut outputs = Outputs::default();
            outputs.measures = Some(ArrayMut::new(&mut measures.data, &shape)?);
            predictions::lend(&mut examples, &mut outputs.examples);
            solve(&request, &outputs, *watcher)?
        };
        folder.npy("measures.npy", &shape, measures.data[..].into())?;
        for (image, number) in examples.iter().zip(1..) {
            folder.image(&format!("example_{number}"), image, false)?;
        }

        let explanation = findings::explanation(&found, images[0].shape());
        let (facts, verdict) = (findings::facts(&found), findings::verdict(&found, count));
        if folder.draws() {
            let words = [verdict.panel(facts.clone()), explanation.panel(&[])];
            picture::draw(folder, (&images, &examples), (&found, &measures), words)?;
        }
        let lines = images
            .iter()
            .flat_map(Loaded::describe)
            .chain(listed(&facts))
            .chain(verdict.lines())
            .chain(explanation.lines(&[]))
            .collect();
        let converged = found.extent != Extent::Unexplained;
        let summary = Summary {
            judgement: explanation.judgement(converged, &verdict, &[]),
            extent: found.extent.name(),
            regime: found.regime.name(),
            lower_bound: found.diagnosis.claim == Claim::LowerBound,
            b_rms_tesla: found.b_rms.value,
            b_rms_error_tesla: found.b_rms.error,
            b_rms_range_tesla: found.b_rms_range,
            correlation_length_m: found.correlation_length.value,
            correlation_length_error_m: found.correlation_length.error,
            correlation: found.correlation,
            b_squared_length_tesla2_m: found.product.value,
            b_squared_length_error_tesla2_m: found.product.error,
            index: found.index.value,
            index_error: found.index.error,
            envelope: found.envelope.value,
            envelope_error: found.envelope.error,
            mu: found.mu,
            misfit: found.misfit,
            inputs: images.iter().map(Loaded::record).collect(),
        };
        let headline =
            Headline { figures: Vec::new(), ..Headline::of(&found.diagnosis, converged, "tesla") }
                .with("b_rms_tesla", found.b_rms.value)
                .with("b_rms_error_tesla", found.b_rms.error)
                .with("correlation_length_m", found.correlation_length.value)
                .with("correlation_length_error_m", found.correlation_length.error);
        let remarks = images.iter().flat_map(|image| idle_notes(&image.file)).collect();
        Ok(Outcome::new(summary, lines, remarks).headed(headline))
    }
}
