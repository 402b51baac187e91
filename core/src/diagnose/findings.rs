//! What the checks say: the doubts, the error budget and what may be claimed.

/// A reason to distrust a result. Each discriminant is the C ABI's constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The beam has crossed itself.
    #[default]
    Caustics,
    /// The field reaches the image's edge.
    Edge,
    /// The beam is uneven, or is not the one in the reference.
    Beam,
    /// Something has blocked part of the beam.
    Shadow,
    /// Hot pixels, scratches or dust.
    Defects,
    /// The detector under-reads where it is bright.
    Saturation,
    /// The reference, or a second image, is displaced.
    Alignment,
    /// Blur has removed detail.
    Blur,
    /// There are too few particles.
    Noise,
    /// The solver stopped short.
    Convergence,
}

impl Kind {
    /// Every kind, in the order of their discriminants.
    pub const ALL: [Self; 10] = [
        Self::Caustics,
        Self::Edge,
        Self::Beam,
        Self::Shadow,
        Self::Defects,
        Self::Saturation,
        Self::Alignment,
        Self::Blur,
        Self::Noise,
        Self::Convergence,
    ];

    /// Its code, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Caustics => "caustics",
            Self::Edge => "edge",
            Self::Beam => "beam",
            Self::Shadow => "shadow",
            Self::Defects => "defects",
            Self::Saturation => "saturation",
            Self::Alignment => "alignment",
            Self::Blur => "blur",
            Self::Noise => "noise",
            Self::Convergence => "convergence",
        }
    }

    /// What was seen, and what it does to the field.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Caustics => {
                "The beam crosses itself, or comes so near it that one image cannot tell, so the field may be under-read."
            }
            Self::Edge => {
                "The field reaches the image's edge, and the image cannot show how many protons crossed it."
            }
            Self::Beam => {
                "The beam's own profile is not known well enough, and any unevenness in it reads as field."
            }
            Self::Shadow => {
                "A sharp dark patch has no bright rim to hold its missing protons, so it looks like a shadow, which reads as field."
            }
            Self::Defects => {
                "Spots or lines gain or lose flux with no trace around them, as hot pixels, scratches and dust do. They read as field."
            }
            Self::Saturation => {
                "The detector seems to be out of its range in places, so the contrast is cut short."
            }
            Self::Alignment => "The images are displaced against each other, which reads as field.",
            Self::Blur => {
                "Blur has removed fine detail, so the field is under-read and caustics could be hidden."
            }
            Self::Noise => "Counting noise makes up a good part of the field.",
            Self::Convergence => {
                "The solver stopped short, or was eased by shadow flux, so the field is approximate."
            }
        }
    }

    /// What would settle it, in the library's terms.
    pub const fn remedy(self) -> &'static str {
        match self {
            Self::Caustics => "Use faster particles, or fit images at two energies.",
            Self::Edge => "State the edge's deflection, open the boundary, or use a wider frame.",
            Self::Beam => "Give a reference from the same shot, or mark a field-free region.",
            Self::Shadow => "Mask it, or give a reference that has it too.",
            Self::Defects => "Ask for cleaning, or mask them.",
            Self::Saturation => {
                "Use a less exposed layer or channel, or a calibration that reaches further."
            }
            Self::Alignment => "Ask for alignment.",
            Self::Blur => "State the source's size, or use a smaller source.",
            Self::Noise => "Use more particles, or the Wiener filter.",
            Self::Convergence => "Allow more steps, and add little or no shadow flux.",
        }
    }

    /// Its bit in a map of doubts.
    pub const fn bit(self) -> u16 {
        1 << self as u16
    }

    /// Whether the flaw can make the result stronger than the truth.
    pub const fn adds_field(self) -> bool {
        matches!(self, Self::Edge | Self::Beam | Self::Shadow | Self::Defects | Self::Alignment)
    }
}

/// One doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// What is wrong.
    pub kind: Kind,
    /// Roughly the error that it could cause, as a share of the result's rms. It stops at 1.
    pub cost: f64,
    /// Where on the image it is plainest: the first row, the first column, the rows and the columns.
    pub region: [usize; 4],
}

/// The rms over the image of the magnitude of the field's error, by cause, in the field's unit.
/// The costs of other doubts are too rough to be added in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// From counting particles.
    pub noise: f64,
    /// From the beam's unevenness: as stated, as estimated, or as the image's rim shows it.
    pub beam: f64,
    /// From protons that crossed the image's edge.
    pub edge: f64,
    /// The root of the sum of their squares.
    pub total: f64,
}

impl Budget {
    /// A budget from its parts.
    pub fn new(noise: f64, beam: f64, edge: f64) -> Self {
        Self { noise, beam, edge, total: libm::sqrt(noise * noise + beam * beam + edge * edge) }
    }
}

/// What may be said of a result. Each discriminant is the C ABI's constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The checks have not been run.
    #[default]
    Unchecked,
    /// No doubt stands.
    Recovered,
    /// Only noise stands against it.
    Noisy,
    /// The field is under-read, and nothing could have added to it.
    LowerBound,
    /// It could be too strong or too weak.
    Doubtful,
    /// Flaws or noise could account for all of it.
    NoField,
}

impl Claim {
    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Unchecked => "unchecked",
            Self::Recovered => "recovered",
            Self::Noisy => "noisy",
            Self::LowerBound => "lower-bound",
            Self::Doubtful => "doubtful",
            Self::NoField => "no-field",
        }
    }

    /// The verdict.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Unchecked => "The result has not been checked.",
            Self::Recovered => {
                "No doubt stands, so the field is recovered to within its error budget. One image cannot reveal fog, or a beam that is uneven only behind the field."
            }
            Self::Noisy => {
                "Only noise stands against this field, so it holds to within its error budget. Its finest detail is noise."
            }
            Self::LowerBound => {
                "The field is at least this strong, since it may be under-read and nothing was seen that could have added to it. Do not trust its shape or its spectrum."
            }
            Self::Doubtful => {
                "Do not rely on this field until its doubts are settled: the true one could be weaker or stronger."
            }
            Self::NoField => {
                "This image establishes no field: flaws or noise could account for all that it reads as."
            }
        }
    }
}

/// A doubt as it is kept: small, since reports lie on the stack of firmware.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Entry {
    kind: Kind,
    cost: f32,
    /// The first row and column, then the last.
    corners: [u16; 4],
}

impl Entry {
    fn doubt(&self) -> Doubt {
        let [top, left, bottom, right] = self.corners.map(usize::from);
        Doubt {
            kind: self.kind,
            cost: self.cost.into(),
            region: [top, left, bottom + 1 - top, right + 1 - left],
        }
    }
}

/// The most doubts that matter at once, besides noise.
const MOST_SHOWN: usize = 3;
/// A doubt that costs under this share of the worst can wait until that is settled.
const MINOR_SHARE: f32 = 0.2;
/// Where a flaw that adds field costs this share of the result, none is established.
const ALL_OF_IT: f64 = 0.7;

/// The outcome of the checks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    entries: [Entry; Kind::ALL.len()],
    count: u8,
    /// What may be said of the result.
    pub claim: Claim,
    /// The field's rms where the beam is, in its own unit. Costs are shares of this.
    pub field_rms: f64,
    /// The error budget.
    pub budget: Budget,
    /// The rms unevenness of a beam that would explain the whole result, at the stated beam scale.
    pub explaining_unevenness: f64,
    /// The rms of the field that a high-pass filter put down to the beam. It is part of the beam's budget.
    pub filtered_field: f64,
    /// The reference's value for one particle, if it is noisy and that was not stated; otherwise 0.
    pub forgotten_gain: f64,
}

impl Diagnosis {
    /// Adds a doubt in its place, or raises the cost of one of its kind, and judges the claim anew.
    pub(crate) fn raise(&mut self, doubt: Doubt) {
        let [row, column, rows, columns] = doubt.region;
        let corners = [row, column, row + rows - 1, column + columns - 1].map(|index| index as u16);
        let entry = Entry { kind: doubt.kind, cost: doubt.cost.min(1.0) as f32, corners };
        let count = usize::from(self.count);
        let mut at =
            self.entries[..count].iter().position(|old| old.kind == entry.kind).unwrap_or(count);
        if at == count {
            self.count += 1;
        } else if self.entries[at].cost >= entry.cost {
            return;
        }
        while at > 0 && self.entries[at - 1].cost < entry.cost {
            self.entries[at] = self.entries[at - 1];
            at -= 1;
        }
        self.entries[at] = entry;
        self.judge();
    }

    /// The same budget, for doubts to be raised afresh.
    pub(crate) fn without_doubts(self) -> Self {
        Self { entries: Default::default(), count: 0, ..self }
    }

    pub(crate) fn judge(&mut self) {
        let is_all = |doubt: Doubt| {
            doubt.cost >= ALL_OF_IT && (doubt.kind.adds_field() || doubt.kind == Kind::Noise)
        };
        let unbounded = |doubt: Doubt| {
            doubt.kind.adds_field() || matches!(doubt.kind, Kind::Saturation | Kind::Convergence)
        };
        self.claim = if self.count == 0 {
            Claim::Recovered
        } else if self.all().any(is_all) {
            Claim::NoField
        } else if self.all().all(|doubt| doubt.kind == Kind::Noise) {
            Claim::Noisy
        } else if self.all().any(unbounded) {
            Claim::Doubtful
        } else {
            Claim::LowerBound
        };
    }

    /// Every doubt that stands, worst first.
    pub fn all(&self) -> impl Iterator<Item = Doubt> + '_ {
        self.entries[..self.count.into()].iter().map(Entry::doubt)
    }

    /// The few that matter, worst first: up to three that are near the worst, and perhaps noise.
    pub fn doubts(&self) -> impl Iterator<Item = Doubt> + '_ {
        let worst =
            self.all().find(|doubt| doubt.kind != Kind::Noise).map_or(0.0, |doubt| doubt.cost);
        let mut shown = 0;
        self.all().filter(move |doubt| {
            shown += usize::from(doubt.kind != Kind::Noise);
            doubt.cost >= f64::from(MINOR_SHARE) * worst
                && (shown <= MOST_SHOWN || doubt.kind == Kind::Noise)
        })
    }

    /// The doubt of this kind, if it stands.
    pub fn find(&self, kind: Kind) -> Option<Doubt> {
        self.all().find(|doubt| doubt.kind == kind)
    }
}
