//! The reasons to distrust a result.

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
    /// The rays are too oblique, or too far deflected, for the small angles that were assumed.
    Angles,
    /// The views do not show some part of the field, or cannot tell two values apart.
    Unseen,
}

impl Kind {
    /// The first ten kinds, in the order of their discriminants. [`Self::every`] has the rest too.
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

    /// How many kinds there are.
    pub(crate) const COUNT: usize = Self::Unseen as usize + 1;

    /// Every kind, in the order of their discriminants.
    pub fn every() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().chain([Self::Angles, Self::Unseen])
    }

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
            Self::Angles => "angles",
            Self::Unseen => "unseen",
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
                "The solver stopped short, was eased by shadow flux, or took a strong contrast as linear, so the field is inexact."
            }
            Self::Angles => {
                "Some rays are far from the axis, and the field was found as if their angles were small."
            }
            Self::Unseen => "The views do not fix some part of the field.",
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
            Self::Convergence => {
                "Allow more steps, use the default scheme, and add no shadow flux."
            }
            Self::Angles => "Let oblique rays be corrected, or use a narrower frame.",
            Self::Unseen => "Add a view from another direction.",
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
