//! Reconstruction and analysis.

use crate::fftw::Plan;
use crate::table::{Table, Target};
use pradkit_core::reconstruct::{self, Images, Maps, Options};
use pradkit_core::units::MM;
use pradkit_core::{Setup, analysis};
use pradkit_tests::reference::Donut;
use pradkit_tests::*;

/// An image with its buffers, which are made once as a caller would make them.
pub struct Case {
    pub setup: Setup,
    pub image: Image,
    reference: Option<Image>,
    field: Pair,
    workspace: Vec<u8>,
    steps: u32,
}

impl Case {
    fn new(setup: Setup, image: Image, reference: Option<Image>) -> Self {
        let workspace =
            dirty(reconstruct::workspace_size(image.rows, image.columns, &Options::DEFAULT));
        Self {
            field: Pair::zeros(image.rows, image.columns),
            setup,
            image,
            reference,
            workspace,
            steps: 0,
        }
    }

    /// The paper's field at 7 kG, which is in the injective regime, at 750 counts a pixel.
    pub fn turbulent(rows: usize, columns: usize) -> Self {
        Self::lit(rows, columns, |_, _| 1.0, false)
    }

    /// The same under an envelope so tight that there is no field beyond 0.45 of the side.
    pub fn compact(side: usize) -> Image {
        let options = with(paper::options(0.7, 1), |options| options.envelope = 12.0);
        let deflection = random_deflection(&paper::setup(1024), &options, [1024; 2]);
        noisy(&deposit(&paper::setup(side), &deflection, [side; 2], 750.0, None), 1)
    }

    /// The same with the image multiplied by a pattern, which may be given as the reference.
    fn lit(rows: usize, columns: usize, pattern: fn(f64, f64) -> f64, known: bool) -> Self {
        let setup = with(paper::setup(columns), |setup| {
            setup.pixel_height = setup.magnification() * MM / rows as f64
        });
        let deflection = random_deflection(&paper::setup(1024), &paper::options(0.7, 1), [1024; 2]);
        let (pattern, means) = (
            Image::sampled(rows, columns, pattern),
            deposit(&setup, &deflection, [rows, columns], 750.0, None),
        );
        Self::new(setup, noisy(&means.zip(&pattern, |a, b| a * b), 1), known.then_some(pattern))
    }

    pub fn run(&mut self) {
        let images = with(Images::new(self.image.view()), |images| {
            images.reference = self.reference.as_ref().map(Image::view)
        });
        let [x, y] = self.field.views_mut();
        let report = reconstruct::run(
            &self.setup,
            &Options::DEFAULT,
            &images,
            &Maps::field(x, y),
            &mut self.workspace,
        )
        .unwrap();
        assert!(report.converged);
        self.steps = report.iterations;
    }

    /// Times this case against another. Returns its time, and the ratio of the times a pixel.
    fn against(&mut self, table: &mut Table, job: &str, other: &mut Self) -> (f64, f64) {
        let (seconds, ratio) = table.against(job, || self.run(), || other.run());
        (seconds, ratio * other.image.data.len() as f64 / self.image.data.len() as f64)
    }
}

pub fn reconstructions(table: &mut Table) {
    let donut = Donut::load()
        .map(|donut| ("the donut, 200²", Case::new(donut.setup, donut.image, None), 20.0));
    for (name, mut case, most) in
        donut.into_iter().chain([("turbulence, 1024²", Case::turbulent(1024, 1024), 8.0)])
    {
        let plan = Plan::complex(case.image.rows, false);
        table.ratio(
            &format!("reconstruct {name}"),
            || case.run(),
            (|| plan.run(), "FFTW transforms"),
            most,
        );

        let (setup, image, options) = (case.setup, case.image.clone(), analysis::Options::DEFAULT);
        let (mut field, mut workspace) = (
            case.field.clone(),
            dirty(analysis::workspace_size(image.rows, image.columns, &options)),
        );
        let analyse = || {
            let [x, y] = field.views_mut();
            analysis::run(
                &setup,
                &options,
                &Images::new(image.view()),
                &Maps::field(x, y),
                &Default::default(),
                &mut workspace,
            )
            .unwrap();
        };
        table.ratio(
            &format!("reconstruct and analyse {name}"),
            analyse,
            (|| case.run(), "reconstructions"),
            2.0,
        );
    }
    for (rows, columns, plain) in
        [(201, 201, [256; 2]), (1009, 1009, [1024; 2]), (300, 1000, [256, 1024])]
    {
        let job = format!("reconstruct {columns} × {rows}");
        let (seconds, ratio) = Case::turbulent(rows, columns).against(
            table,
            &job,
            &mut Case::turbulent(plain[0], plain[1]),
        );
        table.row(
            &job,
            seconds,
            (ratio, &format!("× the time a pixel of {} × {}", plain[1], plain[0])),
            Target::AtMost(2.0),
        );
    }
}

pub fn growth(table: &mut Table) {
    type Pattern = fn(f64, f64) -> f64;
    let kinds: [(&str, Pattern, bool); 3] = [
        ("turbulence", |_, _| 1.0, false),
        ("an empty disc", |x, y| f64::from((x - 0.1).hypot(y) > 0.15), false),
        ("a sharp-edged beam", |x, y| if x.hypot(y) < 0.42 { 1.0 } else { 0.01 }, true),
    ];
    for (name, pattern, known) in kinds {
        let [mut small, mut large] = [256, 4096].map(|side| Case::lit(side, side, pattern, known));
        let job = format!("reconstruct {name}, 4096²");
        let (seconds, ratio) = large.against(table, &job, &mut small);
        table.row(&job, seconds, (ratio, "× the time a pixel of 256²"), Target::AtMost(3.0));
        let steps = format!("× the steps of 256² ({} and {})", large.steps, small.steps);
        table.row(
            &job,
            seconds,
            (f64::from(large.steps) / f64::from(small.steps), &steps),
            Target::AtMost(2.0),
        );
    }
}
