// pradkit: proton radiography after Bott et al., J. Plasma Phys. 83 (2017).
// MIT OR Apache-2.0. Generated from ffi/src by `make -C ffi bindings`; do not edit.
//
// Units are SI. The beam runs along +z, and an image is [y][x] with row 0 at the lowest y.
//
// A struct starts with its own sizeof. Set it with the struct's _defaults function or, where every
// default is zero, with an initialiser: `pradkit_maps maps = {.size = sizeof maps};`.
// A pointer to options, to a report, to an aperture or to optional outputs may be null.
//
// A job returns a status: 0 is success, a positive one a result with a caveat, and a negative one
// an error, after which the outputs are untouched. `message`, unless it is null, receives a
// sentence that names the cause.
//
// A workspace may have any alignment and any contents. A size query returns 0 for arguments that
// its job would refuse; call the job to learn why.
//
// The library allocates nothing and has no global state, so calls that write to separate buffers
// may run at the same time.

#ifndef PRADKIT_H
#define PRADKIT_H

#include <stddef.h>
#include <stdint.h>

// Workspace sizes for static buffers. Each is at least what its size query returns; `real` is
// float or double, to match the precision.
#if defined(__x86_64__) || defined(_M_X64) || defined(__aarch64__)
#define PRADKIT_VECTOR_BYTES 64
#else
#define PRADKIT_VECTOR_BYTES 8
#endif

// What each axis adds. Lengths other than powers of two may be padded.
#define PRADKIT_AXIS_BYTES(n, real)                                                            \
  (((n) & ((n) - 1) ? 5 * (n) / 2 + 16 : (n)) * (4 * sizeof(real) + 2 * PRADKIT_VECTOR_BYTES) + \
   (n) * (8 + 8 * sizeof(real)))

// For pradkit_reconstruct with `lean` set, or with the linear or the parabolic scheme.
#define PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real)                     \
  (sizeof(real) * (4 * (size_t)(rows) * (columns) + 2 * (rows) + 9 * (columns)) + \
   PRADKIT_AXIS_BYTES(columns, real) + 2048)

// For pradkit_reconstruct with any options.
#define PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(rows, columns, real) \
  (PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real) + 10 * sizeof(real) * (rows) * (columns))

// For pradkit_assess and the spectra of images, with any method but the delta-variance.
#define PRADKIT_SPECTRUM_WORKSPACE_SIZE(rows, columns, bins, real) \
  (sizeof(real) * (4 * (size_t)(rows) * (columns) + 13 * (bins)) + \
   PRADKIT_AXIS_BYTES(rows, real) + PRADKIT_AXIS_BYTES(columns, real) + 2048)

// Bytes that hold any message, with its terminator.
#define PRADKIT_MESSAGE_SIZE 256

// Success. The message is empty, unless it names a setting that had no effect.
// Positive statuses are results with a caveat; negative ones leave outputs untouched.
#define PRADKIT_OK 0

// The outputs are written, but the solver did not converge.
#define PRADKIT_NOT_CONVERGED 1

// The image's element type could not count every particle; see the tally.
#define PRADKIT_SATURATED 2

// A stepped reconstruction has more steps to take.
#define PRADKIT_RUNNING 3

// A required pointer or array is absent.
#define PRADKIT_ERROR_NULL_POINTER -1

// The workspace is shorter than its size query asks for.
#define PRADKIT_ERROR_WORKSPACE_TOO_SMALL -2

// Extents overflow, or exceed a stated limit.
#define PRADKIT_ERROR_TOO_LARGE -3

// An output shares memory with another argument, or with itself.
#define PRADKIT_ERROR_OVERLAP -4

// An integer names no member of its enumeration.
#define PRADKIT_ERROR_UNKNOWN_ENUM -5

// An image holds a negative count.
#define PRADKIT_ERROR_NEGATIVE_COUNTS -6

// An array holds an infinity, or a NaN where none is allowed.
#define PRADKIT_ERROR_NOT_FINITE -7

// An image has no pixels or no counts.
#define PRADKIT_ERROR_EMPTY_IMAGE -8

// A length is not positive, or is absurd.
#define PRADKIT_ERROR_BAD_DISTANCE -9

// An energy is not positive, or is absurd.
#define PRADKIT_ERROR_BAD_ENERGY -10

// Some other scalar is outside its range.
#define PRADKIT_ERROR_BAD_VALUE -11

// An array has the wrong rank or extents.
#define PRADKIT_ERROR_SHAPE_MISMATCH -12

// An array's element type, alignment, strides or scale cannot be used.
#define PRADKIT_ERROR_BAD_ARRAY -13

// A struct's `size` is unset, or is that of a newer header.
#define PRADKIT_ERROR_BAD_STRUCT_SIZE -14

// Saved state, or a scene, is damaged or foreign.
#define PRADKIT_ERROR_BAD_STATE -15

// This build, processor or combination of options cannot do what was asked.
#define PRADKIT_ERROR_UNSUPPORTED -16

// A region is too small to analyse.
#define PRADKIT_ERROR_TOO_FEW_PIXELS -17

// Every pixel that matters is masked.
#define PRADKIT_ERROR_ALL_MASKED -18

// The job needs the depth of the field region.
#define PRADKIT_ERROR_MISSING_DEPTH -19

// A value would not fit the working precision or the output's element type.
#define PRADKIT_ERROR_OUT_OF_RANGE -20

// The caller's progress function asked for the work to stop.
#define PRADKIT_ERROR_CANCELLED -21

// Bits of a report's `caveats`. The solver did not converge.
#define PRADKIT_CAVEAT_NOT_CONVERGED 1

// Masked or dead pixels were filled in.
#define PRADKIT_CAVEAT_MASKED_PIXELS 2

// Some pixels in the beam have no counts.
#define PRADKIT_CAVEAT_EMPTY_PIXELS 4

// The image's edge is dark.
#define PRADKIT_CAVEAT_DARK_EDGE 8

// The field reaches the closed boundary.
#define PRADKIT_CAVEAT_EDGE_FIELD 16

// The focusing is strong enough to hide caustics.
#define PRADKIT_CAVEAT_STRONG_FOCUSING 32

// The contrast is too high for a linear method.
#define PRADKIT_CAVEAT_LINEAR_INVALID 64

// Angles exceed 0.2 rad.
#define PRADKIT_CAVEAT_LARGE_ANGLES 128

// Protons from part of the object missed the detector.
#define PRADKIT_CAVEAT_UNSEEN_PIXELS 256

// Noise holds more of the spectrum than the field does.
#define PRADKIT_CAVEAT_NOISE_DOMINATED 512

// The region spans few correlation lengths.
#define PRADKIT_CAVEAT_FEW_STRUCTURES 1024

// The image does not hold whole counts, and no gain was given.
#define PRADKIT_CAVEAT_NOT_COUNTS 2048

// The reference has dark parts.
#define PRADKIT_CAVEAT_DIM_BEAM 4096

// Element types; the first two also name precisions. `double`.
#define PRADKIT_F64 1

// `float`.
#define PRADKIT_F32 2

// `uint16_t`.
#define PRADKIT_U16 3

// `int32_t`.
#define PRADKIT_I32 4

// `int64_t`.
#define PRADKIT_I64 5

// `uint8_t`.
#define PRADKIT_U8 6

// One electronvolt, in joules.
#define PRADKIT_EV 1.602176634e-19

// One megaelectronvolt, in joules.
#define PRADKIT_MEV 1.602176634e-13

// One centimetre, in metres.
#define PRADKIT_CM 1.0e-2

// One millimetre, in metres.
#define PRADKIT_MM 1.0e-3

// One micrometre, in metres.
#define PRADKIT_UM 1.0e-6

// One gauss, in tesla.
#define PRADKIT_GAUSS 1.0e-4

// One gauss centimetre, in tesla metres.
#define PRADKIT_GAUSS_CM 1.0e-6

// One statvolt, in volts.
#define PRADKIT_STATVOLT 299.792458

// The elementary charge, in coulombs.
#define PRADKIT_ELEMENTARY_CHARGE 1.602176634e-19

// The proton's mass, in kilograms.
#define PRADKIT_PROTON_MASS 1.67262192369e-27

// The electron's mass, in kilograms.
#define PRADKIT_ELECTRON_MASS 9.1093837015e-31

// The speed of light, in metres a second.
#define PRADKIT_SPEED_OF_LIGHT 299792458.0

// The job's own choice of a `precision`, an `instruction_set` or a `method`.
#define PRADKIT_AUTO 0

// Instruction sets: plain code, for any processor.
#define PRADKIT_ISA_PORTABLE 1

// AVX2 with FMA.
#define PRADKIT_ISA_AVX2 2

// AVX-512.
#define PRADKIT_ISA_AVX512 3

// The vectors of 64-bit Arm.
#define PRADKIT_ISA_NEON 4

// Apertures: a round hole in an opaque sheet.
#define PRADKIT_APERTURE_PINHOLE 1

// A straight edge that blocks the side of positive x.
#define PRADKIT_APERTURE_EDGE 2

// A square wire mesh with a hole at its centre.
#define PRADKIT_APERTURE_MESH 3

// Schemes: a fixed-point iteration on the map from detector to object.
#define PRADKIT_SCHEME_INVERSE_MAP 0

// The paper's explicit time stepping, up to 512 pixels a side.
#define PRADKIT_SCHEME_PARABOLIC 1

// One Poisson solve, valid at low contrast.
#define PRADKIT_SCHEME_LINEAR 2

// Field kinds: the integral of B along the beam in T m, with that of j_z in A/m.
#define PRADKIT_KIND_MAGNETIC 0

// The integral of E in volts, with that of the charge density in C/m^2.
#define PRADKIT_KIND_ELECTRIC 1

// Doubts: the beam has crossed itself.
#define PRADKIT_DOUBT_CAUSTICS 0

// The field reaches the image's edge.
#define PRADKIT_DOUBT_EDGE 1

// The beam is uneven, or is not the one in the reference.
#define PRADKIT_DOUBT_BEAM 2

// Something has blocked part of the beam.
#define PRADKIT_DOUBT_SHADOW 3

// Hot pixels, scratches or dust.
#define PRADKIT_DOUBT_DEFECTS 4

// The detector under-reads where it is bright.
#define PRADKIT_DOUBT_SATURATION 5

// The reference, or a second image, is displaced.
#define PRADKIT_DOUBT_ALIGNMENT 6

// Blur has removed detail.
#define PRADKIT_DOUBT_BLUR 7

// There are too few particles.
#define PRADKIT_DOUBT_NOISE 8

// The solver stopped short.
#define PRADKIT_DOUBT_CONVERGENCE 9

// The rays are too oblique for the small angles that were assumed.
#define PRADKIT_DOUBT_ANGLES 10

// The views do not show some part of the field, or cannot tell two values apart.
#define PRADKIT_DOUBT_UNSEEN 11

// Claims: the checks have not been run.
#define PRADKIT_CLAIM_UNCHECKED 0

// No problem was found.
#define PRADKIT_CLAIM_RECOVERED 1

// Only noise stands against the field.
#define PRADKIT_CLAIM_NOISY 2

// The field is under-read, and nothing could have added to it.
#define PRADKIT_CLAIM_LOWER_BOUND 3

// It could be too strong or too weak.
#define PRADKIT_CLAIM_DOUBTFUL 4

// Flaws or noise could account for all of it.
#define PRADKIT_CLAIM_NO_FIELD 5

// There are doubts, but the error holds the cost of each. Only a `full_claim` takes this value; a
// `claim` gives PRADKIT_CLAIM_DOUBTFUL in its place.
#define PRADKIT_CLAIM_APPROXIMATE 6

// Energy spectra: all particles have the set-up's energy.
#define PRADKIT_ENERGIES_SINGLE 0

// A Gaussian about the set-up's energy.
#define PRADKIT_ENERGIES_GAUSSIAN 1

// exp(-E/temperature) between two cut-offs.
#define PRADKIT_ENERGIES_EXPONENTIAL 2

// Aims: evenly over the image's area.
#define PRADKIT_AIM_DETECTOR 0

// Evenly over a rectangle of the object's mid-plane.
#define PRADKIT_AIM_RECTANGLE 1

// Evenly in solid angle.
#define PRADKIT_AIM_CONE 2

// Routes to a deflection: the particle's true path.
#define PRADKIT_ROUTE_TRACED 0

// The undeflected ray, along which the force is integrated.
#define PRADKIT_ROUTE_STRAIGHT 1

// Fates: the particle landed on the image.
#define PRADKIT_FATE_DETECTED 0

// It crossed the detector's plane outside the image.
#define PRADKIT_FATE_MISSED 1

// The aperture stopped it.
#define PRADKIT_FATE_BLOCKED 2

// It left the field heading away from the detector's plane.
#define PRADKIT_FATE_TURNED_BACK 3

// It was still in the field at the step limit.
#define PRADKIT_FATE_TRAPPED 4

// It landed on the image, with an energy outside every window.
#define PRADKIT_FATE_FILTERED 5

// It came to rest in matter.
#define PRADKIT_FATE_STOPPED 6

// The columns of a table of hits.
#define PRADKIT_HIT_COLUMNS 8

// Windows: no taper.
#define PRADKIT_WINDOW_NONE 0

// A raised cosine over the whole region.
#define PRADKIT_WINDOW_HANN 1

// A raised cosine over the outer quarter at each edge.
#define PRADKIT_WINDOW_TUKEY 2

// Methods: Fourier modes, which are exact for periodic data.
#define PRADKIT_METHOD_FOURIER 1

// Cosine modes, which mirror the data at the edges and so leak little.
#define PRADKIT_METHOD_COSINE 2

// The delta-variance, which copes with masks at the price of resolution.
#define PRADKIT_METHOD_DELTA_VARIANCE 3

// The columns of a spectrum's table.
#define PRADKIT_SPECTRUM_COLUMNS 6

// Regimes: the contrast is small, and proportional to the current.
#define PRADKIT_REGIME_LINEAR 0

// The contrast is large, but the beam does not cross itself.
#define PRADKIT_REGIME_NONLINEAR_INJECTIVE 1

// The beam crosses itself on the way to the detector.
#define PRADKIT_REGIME_CAUSTIC 2

// The beam crosses itself inside the field.
#define PRADKIT_REGIME_DIFFUSIVE 3

// Verdicts of the two-energy test: the contrast is too near the noise to tell.
#define PRADKIT_VERDICT_INCONCLUSIVE 0

// Each image predicts the other.
#define PRADKIT_VERDICT_CONSISTENT 1

// They disagree.
#define PRADKIT_VERDICT_INCONSISTENT 2

// An assumption holds while its parameter in the plan is under this.
#define PRADKIT_ASSUMPTION_LIMIT 0.2

// Model spectra: k^-index between two cut-offs.
#define PRADKIT_SPECTRUM_POWER_LAW 0

// Randomly placed cocoons.
#define PRADKIT_SPECTRUM_COCOON 1

// A table.
#define PRADKIT_SPECTRUM_TABLE 2

// Field models: the caller's samples, interpolated trilinearly.
#define PRADKIT_MODEL_GRID 0

// Constant fields.
#define PRADKIT_MODEL_UNIFORM 1

// The paper's flux rope, B_y = (strength/pi) sech(x/width) sech(z/width).
#define PRADKIT_MODEL_FLUX_ROPE 2

// A cocoon that circles the z axis, B_phi = strength (rho/width) exp(-r^2/width^2).
#define PRADKIT_MODEL_COCOON 3

// The caller's function.
#define PRADKIT_MODEL_FUNCTION 4

// Kinds of layer: a plain sheet. A stack's film that is named as its material has this kind too.
#define PRADKIT_LAYER_FOIL 0

// A sheet of a stack that records the energy that it absorbs.
#define PRADKIT_LAYER_FILM 1

// A sheet of a stack that records tracks, as CR-39 does.
#define PRADKIT_LAYER_TRACKS 2

// What a traced aperture is made of.
#define PRADKIT_LAYER_APERTURE 3

// What the density of a scene's grids consists of.
#define PRADKIT_LAYER_MEDIUM 4

// The points of a stack's curves. They rise by equal ratios from 0.1 to 250 MeV for each proton's mass.
#define PRADKIT_CURVE_POINTS 4096

// The columns of a table of responses.
#define PRADKIT_RESPONSE_COLUMNS 5

// As a `high_pass`, it finds the band's length from the image.
#define PRADKIT_HIGH_PASS_AUTO -1.0

// What is assumed of turbulence: that it is isotropic.
#define PRADKIT_SYMMETRY_ISOTROPIC 0

// That it is symmetric about a given direction in the image.
#define PRADKIT_SYMMETRY_AXIS 1

// The same, about the direction in which the field is strongest.
#define PRADKIT_SYMMETRY_AUTO 2

// Kinds of part: a ring with a current and a charge, whose wire is opaque.
#define PRADKIT_PART_LOOP 0

// The same along a chain of straight pieces.
#define PRADKIT_PART_WIRE 1

// B = mu0 current (1 - exp(-r^2/radius^2)) / (2 pi r), over a length.
#define PRADKIT_PART_COLUMN 2

// B = strength tanh(r/width) exp(-((r - radius)/width)^2 - (z/depth)^2).
#define PRADKIT_PART_TOROID 3

// A charge whose density falls as exp(-distance^2/radius^2).
#define PRADKIT_PART_SPHERE 4

// A prepared scene, times a scale.
#define PRADKIT_PART_GRID 5

// The caller's function, whose values are the first nine.
#define PRADKIT_PART_OWN 6

// Places among a part's values, from 0: its current in amperes.
#define PRADKIT_VALUE_CURRENT 0

// Its charge, in coulombs.
#define PRADKIT_VALUE_CHARGE 1

// Its radius, in metres.
#define PRADKIT_VALUE_RADIUS 2

// That of its wire.
#define PRADKIT_VALUE_WIRE_RADIUS 3

// A column's length.
#define PRADKIT_VALUE_LENGTH 4

// A toroid's strength, in tesla.
#define PRADKIT_VALUE_STRENGTH 5

// Its width.
#define PRADKIT_VALUE_WIDTH 6

// Its depth.
#define PRADKIT_VALUE_DEPTH 7

// The factor on a grid.
#define PRADKIT_VALUE_SCALE 8

// The x of its centre, which y and z follow.
#define PRADKIT_VALUE_CENTRE 9

// What a match of statistics fixes: B_rms and the correlation length.
#define PRADKIT_EXTENT_BOTH 0

// Only B_rms^2 l_B.
#define PRADKIT_EXTENT_PRODUCT 1

// Only the lower end of `b_rms_range`.
#define PRADKIT_EXTENT_LOWER_BOUND 2

// Only its upper end.
#define PRADKIT_EXTENT_UPPER_BOUND 3

// Neither value: very different fields fit.
#define PRADKIT_EXTENT_NEITHER 4

// No Gaussian field gives such images.
#define PRADKIT_EXTENT_UNEXPLAINED 5

// The measures of each image.
#define PRADKIT_MEASURES 42

// Up to four axes over the caller's memory, slowest first: an image is [y][x], with row 0 at the
// lowest y. All zeros is an absent array. This struct never grows.
typedef struct pradkit_array {
  // The element at index zero.
  void *data;
  // PRADKIT_F64, PRADKIT_F32 and so on.
  int32_t element;
  // The axes in use.
  int32_t rank;
  // The length of each axis.
  size_t extent[4];
  // The step along each axis, in elements. It may be negative.
  ptrdiff_t stride[4];
  // The SI value of one stored unit, such as PRADKIT_GAUSS; 0 counts as 1.
  double scale;
} pradkit_array;

// The geometry and the beam. The beam runs along +z. Every default is zero.
typedef struct pradkit_setup {
  // Its sizeof.
  size_t size;
  // From the source to the object's mid-plane, in metres; INFINITY for a collimated beam. The
  // distances of foils and apertures are then from the mid-plane, and negative before it, and a
  // source's size is that of its blur on the detector.
  double source_distance;
  // From the object's mid-plane to the detector, in metres.
  double detector_distance;
  // A pixel's extent along x on the detector, in metres.
  double pixel_width;
  // The same along y; 0 for square pixels.
  double pixel_height;
  // The depth of the field region along the beam, in metres; 0 if unknown.
  double depth;
  // The kinetic energy, in joules.
  double energy;
  // The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
  double charge;
  // The rest mass, in kilograms.
  double mass;
} pradkit_setup;

// What follows from a set-up.
typedef struct pradkit_geometry {
  // Its sizeof.
  size_t size;
  // M, by which the detector enlarges the object plane.
  double magnification;
  // L, in metres: a deflection shifts a proton by L times its angle on the object's grid.
  double lever_arm;
  // A pixel's width and height in the object plane, in metres.
  double object_pixel[2];
  // The particle's speed, in m/s.
  double speed;
  // Its momentum, in kg m/s.
  double momentum;
  // p/q, in T m.
  double rigidity;
  // pv/q, in volts.
  double electric_rigidity;
} pradkit_geometry;

// An array that a call writes. It may interleave with other arguments, but share no element.
typedef pradkit_array pradkit_output;

// Choices for a reconstruction. The defaults need no tuning.
// Defaults: tolerance 0.001; the rest are zero.
// Start from `pradkit_reconstruct_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_reconstruct_options {
  // Its sizeof.
  size_t size;
  // Stop once the residual is this small.
  double tolerance;
  // A uniform flux added to the image and the reference, as a share of their mean.
  double shadow_flux;
  // A PRADKIT_SCHEME_ constant.
  int32_t scheme;
  // A PRADKIT_KIND_ constant.
  int32_t field_kind;
  // Stop after this many steps; 0 picks a limit to suit the scheme.
  int32_t max_iterations;
  // Non-zero uses under a third of the workspace, at the price of more steps.
  int32_t lean;
  // PRADKIT_F64 or PRADKIT_F32. PRADKIT_AUTO is the wider that the build has.
  int32_t precision;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
} pradkit_reconstruct_options;

// An array that a call reads.
typedef pradkit_array pradkit_input;

// The same, but it may be absent.
typedef pradkit_array pradkit_optional_input;

// The inputs of a reconstruction, all of the image's shape. Every default is zero.
typedef struct pradkit_images {
  // Its sizeof.
  size_t size;
  // Counts on the detector. NaN marks a dead pixel.
  pradkit_input image;
  // The image without the object, on any scale. Uniform if absent.
  pradkit_optional_input reference;
  // Non-zero marks a pixel to exclude.
  pradkit_optional_input mask;
  // A known deflection along x, in radians, which opens the boundary. Only the outermost pixels
  // are needed; further in, NaN or zero means unknown.
  pradkit_optional_input edge_deflection_x;
  // The same along y. Give both or neither.
  pradkit_optional_input edge_deflection_y;
  // The `next_start` of a similar image.
  pradkit_optional_input warm_start;
} pradkit_images;

// The same, but it may be absent.
typedef pradkit_array pradkit_optional_output;

// The outputs of a reconstruction, in double or float and of the image's shape. They lie on the
// object's grid: the image's, divided by the magnification. Every default is zero.
typedef struct pradkit_maps {
  // Its sizeof.
  size_t size;
  // The path-integrated field along x, in T m or volts.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The deflection along x, in radians.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // The potential whose gradient is the deflection, in metres.
  pradkit_optional_output potential;
  // The path-integrated current in A/m, or charge in C/m^2.
  pradkit_optional_output current;
  // The determinant of the mapping's Jacobian matrix.
  pradkit_optional_output jacobian;
  // The solver's state, as the `warm_start` of a similar image.
  pradkit_optional_output next_start;
} pradkit_maps;

// How a reconstruction went.
typedef struct pradkit_report {
  // Its sizeof.
  size_t size;
  // The rms change of the equation's right-hand side in the last step.
  double residual;
  // The mean of the pixels that were used.
  double mean_counts;
  // The rms deflection, in radians; known once the run is finished.
  double rms_deflection;
  // The pixels that were masked or NaN.
  int64_t masked_pixels;
  // The steps taken.
  int32_t iterations;
  // Whether the residual reached the tolerance.
  int32_t converged;
  // Whether a further step would do nothing.
  int32_t done;
  // PRADKIT_CAVEAT_ bits.
  int32_t caveats;
  // A PRADKIT_CLAIM_ constant. This and what follows are zero until the checks have run.
  int32_t claim;
  // How many doubts matter.
  int32_t doubt_count;
  // Their PRADKIT_DOUBT_ constants, worst first. `pradkit_diagnosis` says more of each.
  int32_t doubt[4];
  // The field's rms where the beam is, in T m or volts.
  double field_rms;
  // The rms error of the field from noise, the beam and the edge, and their total.
  double error[4];
} pradkit_report;

// What the checks cannot see for themselves. Every default is zero, which means unknown or none.
typedef struct pradkit_diagnose_options {
  // Its sizeof.
  size_t size;
  // The image's value for one particle. If unknown, it is judged from the pixels' scatter.
  double gain;
  // The same for the reference.
  double reference_gain;
  // The radius of a spherical source whose blur is in the image, in metres.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // The rms of the beam's unknown relative variation.
  double beam_unevenness;
  // The l of its correlation exp(-r^2/2l^2), in metres in the object plane. If unknown, a
  // quarter of the frame.
  double beam_scale;
  // The share of the pixels that were outside the detector's calibration.
  double clipped_share;
} pradkit_diagnose_options;

// The doubts and the error budget of a result.
typedef struct pradkit_diagnosis {
  // Its sizeof.
  size_t size;
  // A PRADKIT_CLAIM_ constant.
  int32_t claim;
  // How many doubts stand.
  int32_t doubt_count;
  // Their PRADKIT_DOUBT_ constants, worst first.
  int32_t doubt[16];
  // Roughly the error that each could cause, as a share of `field_rms`.
  double cost[16];
  // Four numbers for each: the first row and column where it shows, from 0, and how many of each.
  int32_t region[64];
  // The field's rms where the beam is, in T m or volts.
  double field_rms;
  // The rms error of the field from noise, the beam and the edge, and their total.
  double error[4];
  // The rms unevenness of a beam that would explain the whole result.
  double explaining_unevenness;
  // The rms of the field that a high-pass filter put down to the beam.
  double filtered_field;
  // The reference's value for one particle, if it is noisy and that was not stated; otherwise 0.
  double forgotten_gain;
  // The part of the total error that is from the method itself, and from slight flaws.
  double other_error;
  // As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
  int32_t full_claim;
  // Whether the field may be quoted, with the total as its error.
  int32_t trusted;
  // The image's variance over its mean, if no gain was stated and it is far more than that of
  // counts; otherwise 0. A spectrum needs it as the gain.
  double suspected_gain;
} pradkit_diagnosis;

// Choices for a spectrum.
// Defaults: bins 24, subtract_noise 1; the rest are zero.
// Start from `pradkit_spectrum_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_spectrum_options {
  // Its sizeof.
  size_t size;
  // The wavenumbers over which the slope is fitted, in rad/m; 0 picks an end of the resolved band.
  double band[2];
  // The image's value for one particle. With 0, whole numbers are taken as counts, and any
  // other image as free of noise.
  double gain;
  // The same for the reference, except that 0 always means free of noise.
  double reference_gain;
  // The sigma of the field's Gaussian envelope, for `b_rms_centre`.
  double envelope;
  // The rows and the columns to skip, then the rows and the columns to analyse (0 for the rest).
  int32_t region[4];
  // A PRADKIT_WINDOW_ constant.
  int32_t window;
  // PRADKIT_AUTO or a PRADKIT_METHOD_ constant.
  int32_t method;
  // The bins, up to 4096.
  int32_t bins;
  // Non-zero for bins of equal width, rather than of equal ratio.
  int32_t linear_bins;
  // Non-zero subtracts the Poisson floor.
  int32_t subtract_noise;
  // PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
  int32_t precision;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
} pradkit_spectrum_options;

// The tables of a spectrum. Every default is zero.
typedef struct pradkit_tables {
  // Its sizeof.
  size_t size;
  // [bins][6]: k in rad/m; S in T^2 m, whose integral is B_rms^2; its standard error; the Poisson
  // floor; the part of the error that is due to noise; the number of modes.
  pradkit_optional_output spectrum;
  // [n][2]: r in metres, and the mean of B(x).B(x + r) in T^2.
  pradkit_optional_output autocorrelation;
} pradkit_tables;

// What a spectrum says of an isotropic field. Fields are in tesla and lengths in metres.
typedef struct pradkit_summary {
  // Its sizeof.
  size_t size;
  // B_rms; zero if no more than the noise was found.
  double b_rms;
  // Its standard error from Poisson noise.
  double b_rms_error;
  // Its scatter from one realisation of the field to another.
  double b_rms_scatter;
  // The B_rms that the noise alone would give.
  double b_rms_noise;
  // B_rms on the axis of the stated envelope.
  double b_rms_centre;
  // A lower bound on B_rms in every regime, isotropic or not.
  double b_rms_bound;
  // l_B; zero where the noise hides it.
  double correlation_length;
  // l_Psi, the correlation length of the flux.
  double flux_length;
  // mu over the rms contrast of a linear image.
  double mu0;
  // The rms deflection that the spectrum implies, in radians.
  double rms_angle;
  // The contrast parameter.
  double mu;
  // The slope of ln S against ln k.
  double slope;
  // Its standard error.
  double slope_error;
  // The wavenumbers that were fitted, in rad/m.
  double band[2];
  // The bins that were fitted. With none, the slope and the band are zero.
  int32_t fitted_bins;
  // PRADKIT_CAVEAT_ bits.
  int32_t caveats;
} pradkit_summary;

// A magnetic field on nodes, in tesla: all of it, or its three components. Every default is zero.
typedef struct pradkit_field_inputs {
  // Its sizeof.
  size_t size;
  // [z][y][x][3].
  pradkit_optional_input magnetic;
  // [z][y][x].
  pradkit_optional_input magnetic_x;
  // [z][y][x].
  pradkit_optional_input magnetic_y;
  // [z][y][x].
  pradkit_optional_input magnetic_z;
} pradkit_field_inputs;

// Corrections and error bars for `pradkit_analyse`.
// Defaults: seed 1, deblur_steps 10; the rest are zero.
// Start from `pradkit_analysis_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_analysis_options {
  // Its sizeof.
  size_t size;
  // The radius of a spherical source whose blur is removed first, in metres.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // If positive, only the field in the band below this wavelength is found. It is in metres in the
  // object plane, from four pixels to the frame. `pradkit_recovery` has the band's own verdict.
  double high_pass;
  // The seed of the resamples.
  int64_t seed;
  // The Richardson-Lucy steps that remove the source's blur.
  int32_t deblur_steps;
  // Non-zero filters the maps to their least error.
  int32_t wiener;
  // Poisson resamples of the image, for error bars; 0, or at least 2.
  int32_t resamples;
} pradkit_analysis_options;

// What `pradkit_analyse` writes beyond the maps. Every default is zero.
typedef struct pradkit_analysis_outputs {
  // Its sizeof.
  size_t size;
  // See `pradkit_tables`.
  pradkit_optional_output spectrum;
  // See `pradkit_tables`.
  pradkit_optional_output autocorrelation;
  // The standard error of `field_x`, in T m. It needs resamples.
  pradkit_optional_output field_error_x;
  // The same of `field_y`.
  pradkit_optional_output field_error_y;
} pradkit_analysis_outputs;

// The regime that an image appears to be in, and the evidence for it.
typedef struct pradkit_assessment {
  // Its sizeof.
  size_t size;
  // A PRADKIT_REGIME_ constant.
  int32_t regime;
  // Whether caustics or diffusion are suspected, so that B_rms is only a lower bound.
  int32_t lower_bound;
  // The image's rms contrast, less the noise.
  double contrast;
  // The strongest focusing in the reconstructed map; a caustic has 1.
  double focusing;
  // The share of the region that is focused beyond 0.3.
  double disturbed_share;
  // The share of the field's energy that lies where the beam is focused beyond 0.5.
  double focused_share;
  // The same beyond 0.7.
  double strongly_focused_share;
  // The share of the bright flux that lies at a cliff, as it does along a caustic.
  double cliff_share;
} pradkit_assessment;

// A blur, and the arithmetic. Every default is zero.
typedef struct pradkit_filter_options {
  // Its sizeof.
  size_t size;
  // The radius of a spherical source, in metres.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // The delta of the diffusion kernel exp(-r^2/delta^2) on the detector, in metres.
  double diffusion_width;
  // PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
  int32_t precision;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
} pradkit_filter_options;

// A thin opaque obstacle at right angles to the beam. Lengths are in metres, in its own plane.
typedef struct pradkit_aperture {
  // Its sizeof.
  size_t size;
  // From the source along the axis.
  double distance;
  // A pinhole's radius.
  double radius;
  // The distance between a mesh's wires.
  double pitch;
  // The wires' diameter.
  double wire;
  // Its centre's offset from the axis.
  double centre[2];
  // Its rotation from x towards y, in radians.
  double angle;
  // A PRADKIT_APERTURE_ constant.
  int32_t shape;
} pradkit_aperture;

// The blur of an aperture's shadow, and what it says of the field.
typedef struct pradkit_diffusion {
  // Its sizeof.
  size_t size;
  // The delta of the kernel exp(-r^2/delta^2) on the detector, in metres.
  double width;
  // The rms deflection, in radians.
  double rms_angle;
  // D_w, in m^2/s^3.
  double diffusion_coefficient;
  // B_rms^2 l_B, in T^2 m.
  double b_squared_length;
  // The aperture's fitted centre, in metres.
  double centre[2];
  // The rms of what the fit leaves, over the image's rms contrast.
  double misfit;
  // Whether the width is over half a pixel and under half of the frame. If not, it is a limit.
  int32_t resolved;
  // The aperture's fitted angle, in radians.
  double angle;
  // The misfit that noise does not explain.
  double excess_misfit;
  // The radius of a pinhole that fits clearly better and gives another width; otherwise 0.
  double better_radius;
  // Whether the shadow is not the one described, so that the width means little.
  int32_t poor_fit;
} pradkit_diffusion;

// What is known of an image, and the remedies to apply. Every default is zero, which means none.
typedef struct pradkit_remedy_options {
  // Its sizeof.
  size_t size;
  // A uniform level to take off the image, in its own units.
  double background;
  // The same for the reference.
  double reference_background;
  // See `pradkit_diagnose_options`.
  double beam_unevenness;
  // See `pradkit_diagnose_options`.
  double beam_scale;
  // See `pradkit_diagnose_options`.
  double clipped_share;
  // Non-zero drops hot pixels, scratches and dust.
  int32_t clean;
  // Non-zero moves the reference on to the image.
  int32_t align;
  // Non-zero drops the part of the field that has no source within the frame.
  int32_t open_boundary;
  // Non-zero finds the beam's smooth part from the stated edge deflection.
  int32_t beam_from_edge;
  // The image's centre from the axis, along x and y on the detector, in metres.
  double centre[2];
  // Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
  int32_t paraxial;
} pradkit_remedy_options;

// A parallel loop. It calls `pradkit_run_job(jobs, i)` for each i from 0 to `count` - 1, on any
// threads, and returns when all are done. No job starts another loop.
typedef void (*pradkit_loop_function)(void *context, int64_t jobs, int32_t count);

// Threads that a call may use. Its results do not depend on them. Every default is zero.
typedef struct pradkit_threads {
  // Its sizeof.
  size_t size;
  // The loop. Without one, the call runs on its own thread.
  pradkit_loop_function run;
  // Its first argument.
  void *context;
  // How many threads the loop has, from 1 up. A loop needs it.
  int32_t count;
} pradkit_threads;

// Hears the share of the work that is done, from 0 to 1, on the calling thread. It returns 0 to go
// on. Anything else stops the call with PRADKIT_ERROR_CANCELLED.
typedef int32_t (*pradkit_progress_function)(void *context, double share);

// Who is told of a call's progress. Every default is zero.
typedef struct pradkit_progress {
  // Its sizeof.
  size_t size;
  // The function. Without one, nobody is told.
  pradkit_progress_function report;
  // Its first argument.
  void *context;
} pradkit_progress;

// What `pradkit_recover` writes beyond the maps. Every default is zero.
typedef struct pradkit_recovery_outputs {
  // Its sizeof.
  size_t size;
  // [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
  pradkit_optional_output spectrum_budget;
  // For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
  pradkit_optional_output doubts;
  // The image after its remedies. Excluded and cleaned pixels are NaN.
  pradkit_optional_output mended_image;
  // The beam that was assumed, on any scale.
  pradkit_optional_output beam;
} pradkit_recovery_outputs;

// What the remedies did, and the errors of B_rms.
typedef struct pradkit_recovery {
  // Its sizeof.
  size_t size;
  // The errors of B_rms from noise, the beam and the edge, and their total, in tesla.
  double b_rms_error[4];
  // The pixels that were dropped as defects.
  int64_t cleaned_pixels;
  // The pixels that were under the background.
  int64_t emptied_pixels;
  // Where the reference lay: the shift, turn and zoom of a `pradkit_motion`.
  double motion[4];
  // The rms of the estimated beam's relative variation.
  double beam_unevenness;
  // Its correlation scale, in metres in the object plane.
  double beam_scale;
  // With a `high_pass`, what may be said of the band alone: a PRADKIT_CLAIM_ constant, which may
  // be PRADKIT_CLAIM_APPROXIMATE. Without one, this and what follows are zero.
  int32_t band_claim;
  // A bit for each PRADKIT_DOUBT_ constant that stands against the band.
  int32_t band_doubts;
  // The band's rms field, in T m or volts.
  double band_field_rms;
  // Its errors from noise, the beam, the edge and all else, and their total.
  double band_error[5];
  // B_rms within the band, in tesla. It needs a depth.
  double band_b_rms;
  // Its error.
  double band_b_rms_error;
} pradkit_recovery;

// Where one image lies against another. What is at r from the fixed image's centre is at
// shift + (1 + zoom) R(turn) r from the moved one's. Every default is zero.
typedef struct pradkit_motion {
  // Its sizeof.
  size_t size;
  // Along x and y, in pixel widths.
  double shift[2];
  // From x towards y, in radians.
  double turn;
  // The enlargement, less 1.
  double zoom;
} pradkit_motion;

// Where the beam's scales end and the field's begin.
typedef struct pradkit_gap {
  // Its sizeof.
  size_t size;
  // The suggested `high_pass`, in metres in the object plane.
  double length;
  // The contrast's power at the lower of the peaks to each side, over that at the length.
  double depth;
  // Whether that is deep enough to be a gap. If not, the length is only a guess.
  int32_t clear;
} pradkit_gap;

// The result of the two-energy test.
typedef struct pradkit_comparison {
  // Its sizeof.
  size_t size;
  // For each image, the rms error of its prediction over its rms contrast, both less the noise.
  double misfit[2];
  // The rms difference of the two reconstructed fields, over the rms of the stronger.
  double field_difference;
  // A PRADKIT_VERDICT_ constant.
  int32_t verdict;
  // Whether both reconstructions converged.
  int32_t converged;
  // For each image, the squared error of its prediction over what noise alone would give.
  double chi_squared[2];
  // Where the second image lies against the first: the shift, turn and zoom of a
  // `pradkit_motion`. All are zero if the images have too little in common to tell.
  double motion[4];
  // A PRADKIT_CLAIM_ constant for the pair.
  int32_t claim;
  // How many doubts matter, of either image or of the pair.
  int32_t doubt_count;
  // Their PRADKIT_DOUBT_ constants, worst first.
  int32_t doubt[4];
  // As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
  int32_t full_claim;
} pradkit_comparison;

// The magnetic and electric parts of a deflection. Every default is zero.
typedef struct pradkit_parts {
  // Its sizeof.
  size_t size;
  // The path-integrated B along x, in T m.
  pradkit_output magnetic_x;
  // The same along y.
  pradkit_output magnetic_y;
  // The path-integrated E along x, in volts.
  pradkit_output electric_x;
  // The same along y.
  pradkit_output electric_y;
} pradkit_parts;

// One image of a fit. Every default is zero.
typedef struct pradkit_fit_image {
  // Its sizeof.
  size_t size;
  // Counts on the detector, [y][x]. NaN marks a dead pixel.
  pradkit_input image;
  // The image without the object, on any scale.
  pradkit_optional_input reference;
  // Non-zero marks a pixel to exclude.
  pradkit_optional_input mask;
  // The image's value for one particle. If 0, it is judged from the pixels' scatter.
  double gain;
  // The radius of a spherical source, in metres.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // The image's centre from the axis, along x and y on its detector, in metres.
  double centre[2];
  // The share of its pixels that were beyond a calibration's range.
  double clipped_share;
} pradkit_fit_image;

// Choices for a fit.
// Defaults: beam_unevenness 0.05, seed 1; the rest are zero.
// Start from `pradkit_fit_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_fit_options {
  // Its sizeof.
  size_t size;
  // The rms by which the beam may vary, smoothly and alike in all images. 0 takes it as known.
  double beam_unevenness;
  // The seed of the resamples.
  int64_t seed;
  // Poisson resamples of the images, for error bars; 0, or at least 2.
  int32_t resamples;
  // Non-zero fits each later image's shift against the first.
  int32_t align;
  // Non-zero fits an electric field as well.
  int32_t electric;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
  // Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
  int32_t paraxial;
} pradkit_fit_options;

// A fit's outputs, on the first image's grid divided by its magnification. Every default is zero.
typedef struct pradkit_fit_maps {
  // Its sizeof.
  size_t size;
  // The path-integrated B along x, in T m.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The standard error of `field_x`. It needs resamples.
  pradkit_optional_output field_error_x;
  // The same along y.
  pradkit_optional_output field_error_y;
  // The path-integrated E along x, in volts.
  pradkit_optional_output electric_x;
  // The same along y.
  pradkit_optional_output electric_y;
  // The deflection by B of the first image's particles, in radians. It gives the spectrum.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // The fitted beam over any reference, with a mean of 1.
  pradkit_optional_output beam;
} pradkit_fit_maps;

// How a fit stands. Until it is done, only `progress` and `evaluations` are set.
typedef struct pradkit_fit_report {
  // Its sizeof.
  size_t size;
  // Roughly the share of the work that is done.
  double progress;
  // Each image's squared error, over what its noise and the model's own error would give.
  double chi_squared[16];
  // Each image's value for one particle, as stated or as judged.
  double gain[16];
  // Each image's fitted shift along x and y, in its own pixels.
  double shift[32];
  // The rms of the fitted beam's relative variation.
  double beam_unevenness;
  // By what share another start's field differs that explains the images as well; 0 if none does.
  double ambiguity;
  // Whether the field explains every image to its noise, and no other that was found does.
  int32_t converged;
  // Whether a further step would do nothing.
  int32_t done;
  // Whether the beams are deflected too much alike to settle folds.
  int32_t close_energies;
  // The times that the images have been predicted.
  int32_t evaluations;
} pradkit_fit_report;

// What is known of a mesh. Lengths are in metres on the detector, from the image's centre. Every default is zero.
typedef struct pradkit_mesh_options {
  // Its sizeof.
  size_t size;
  // The pitch of its shadow. It is needed without a reference, and checked against one.
  double pitch;
  // One beamlet's x and y with no field, and then in the image. If all four are 0, the quiet parts
  // of the image are taken to have moved by under half a pitch.
  double beamlet[4];
  // The image's value for one particle. If 0, it is judged from the beamlets' scatter.
  double gain;
  // The image's centre from the axis, along x and y on the detector, in metres.
  double centre[2];
  // Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
  int32_t paraxial;
  // Non-zero gives the path-integrated E, in volts, in place of B.
  int32_t electric;
} pradkit_mesh_options;

// A mesh's outputs. Maps have the image's shape. Every default is zero.
typedef struct pradkit_mesh_outputs {
  // Its sizeof.
  size_t size;
  // The path-integrated B along x, in T m; or E. It is NaN outside a mesh that has a rim.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The deflection along x, in radians. It can serve as a reconstruction's edge deflection.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // 1 where matched beamlets surround a pixel, falling to 0 where the field is only filled in.
  pradkit_optional_output support;
  // [n][7]: a beamlet's x and y with no field, its shift along x and y, and their errors, in metres
  // on the detector; then 0 if it was matched, 1 if it was not, and 2 if it has left the image.
  pradkit_optional_output beamlets;
} pradkit_mesh_outputs;

// What a mesh showed.
typedef struct pradkit_mesh_report {
  // Its sizeof.
  size_t size;
  // The beamlets of the unshifted mesh, whether or not all fitted into the table.
  int64_t beamlets;
  // Those that were found in the image.
  int64_t matched;
  // Those that should have been, and were not.
  int64_t unmatched;
  // The pitch on the detector, in metres.
  double pitch;
  // The mesh's rotation from x towards y, in radians.
  double turn;
  // The largest shift, in pitches.
  double largest_shift;
  // An open window in the mesh: its first row and column from 0, its rows and its columns; or zeros.
  int32_t window[4];
  // Whether the beamlets could as well be matched a whole pitch along.
  int32_t ambiguous;
  // Whether the reference is the less even mesh, so that the two images may have been swapped.
  int64_t swapped;
  // Whether the mesh ends within the frame, as a round one does.
  int64_t rim;
} pradkit_mesh_report;

// A proposed object and exposure. A zero leaves out what depends on that member.
// Defaults: ion_charge 1.0, ion_mass 1.0, coulomb_logarithm 10.0; the rest are zero.
// Start from `pradkit_proposal_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_proposal {
  // Its sizeof.
  size_t size;
  // B_rms, in tesla.
  double b_rms;
  // l_B, in metres.
  double correlation_length;
  // The object's width, in metres; 0 for its depth.
  double width;
  // The radius of a spherical source, in metres.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // The particles expected in a pixel.
  double counts;
  // The time over which the field changes, in seconds.
  double evolution_time;
  // The length of the beam's pulse, in seconds.
  double pulse_length;
  // The plasma's electrons in a cubic metre.
  double electron_density;
  // The charge number of its ions.
  double ion_charge;
  // Their mass number.
  double ion_mass;
  // The Coulomb logarithm.
  double coulomb_logarithm;
  // The `energy`, `angle` and `blur` of the `pradkit_passage` of a foil in the beam.
  double foil[3];
} pradkit_proposal;

// What a set-up would see of a proposed field.
typedef struct pradkit_plan {
  // Its sizeof.
  size_t size;
  // The rms deflection, in radians.
  double rms_angle;
  // The contrast parameter.
  double mu;
  // The mu at which caustics are expected.
  double mu_caustic;
  // The mu at which paths cross inside the field.
  double mu_diffusive;
  // The B_rms at which caustics are expected, in tesla.
  double caustic_field;
  // The shortest resolved wavelength in the object plane, in metres.
  double resolution;
  // The Poisson floor of the spectrum, in T^2 m.
  double noise_floor;
  // The B_rms of that floor, in tesla.
  double noise_field;
  // The particles a pixel that bring that noise down to a third of B_rms.
  double counts_needed;
  // The time to cross the field, in seconds.
  double transit_time;
  // Assumptions, each 0 if it cannot be judged: the object's size over the source distance.
  double paraxial;
  // Its depth over the detector distance.
  double point_projection;
  // The rms deflection, in radians.
  double small_angles;
  // The transit time and the pulse's length, over the field's evolution time.
  double transit_share;
  // The share of the beam's energy that the plasma takes.
  double stopping;
  // The angle of Coulomb scattering, over the rms deflection.
  double scattering;
  // The angle from beam-plasma instabilities, over the rms deflection.
  double beam_instability;
  // The expected PRADKIT_REGIME_ constant.
  int32_t regime;
} pradkit_plan;

// What became of the particles. The fates add up to `launched`.
typedef struct pradkit_tally {
  // Its sizeof.
  size_t size;
  // All particles of this call.
  int64_t launched;
  // See PRADKIT_FATE_DETECTED.
  int64_t detected;
  // See PRADKIT_FATE_MISSED.
  int64_t missed;
  // See PRADKIT_FATE_BLOCKED.
  int64_t blocked;
  // See PRADKIT_FATE_TURNED_BACK.
  int64_t turned_back;
  // See PRADKIT_FATE_TRAPPED.
  int64_t trapped;
  // See PRADKIT_FATE_FILTERED.
  int64_t filtered;
  // Detected particles that the image lacks, because its element type could count no higher.
  int64_t saturated;
  // See PRADKIT_FATE_STOPPED.
  int64_t stopped;
} pradkit_tally;

// The shape of a magnetic-energy spectrum. Wavenumbers are in rad/m. Every default is zero.
typedef struct pradkit_model_spectrum {
  // Its sizeof.
  size_t size;
  // A power law's index; Golitsyn's is 11/3.
  double index;
  // Its lower cut-off.
  double k_min;
  // Its upper cut-off.
  double k_max;
  // The cocoons' radius, in metres.
  double radius;
  // [n][2]: rising k, and S on any scale.
  pradkit_optional_input table;
  // PRADKIT_SPECTRUM_POWER_LAW, _COCOON or _TABLE.
  int32_t kind;
} pradkit_model_spectrum;

// The lengths that a model spectrum implies.
typedef struct pradkit_lengths {
  // Its sizeof.
  size_t size;
  // l_B, in metres.
  double correlation_length;
  // l_Psi, in metres.
  double flux_length;
  // mu over the rms contrast of a linear image.
  double mu0;
} pradkit_lengths;

// Choices for a random field.
// Defaults: seed 1; the rest are zero.
// Start from `pradkit_random_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_random_options {
  // Its sizeof.
  size_t size;
  // The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l; 0 for a periodic field.
  double envelope;
  // The same seed and shape give the same field.
  int64_t seed;
  // PRADKIT_F64 or PRADKIT_F32; PRADKIT_AUTO is the latter.
  int32_t precision;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
  // The factors by which its structures are drawn out along x, y and z; 0 is taken as 1.
  double stretch[3];
} pradkit_random_options;

// Room for a magnetic field on nodes: all of it, or its three components. Every default is zero.
typedef struct pradkit_field_outputs {
  // Its sizeof.
  size_t size;
  // [z][y][x][3].
  pradkit_optional_output magnetic;
  // [z][y][x].
  pradkit_optional_output magnetic_x;
  // [z][y][x].
  pradkit_optional_output magnetic_y;
  // [z][y][x].
  pradkit_optional_output magnetic_z;
} pradkit_field_outputs;

// Sets B in tesla and E in V/m, which start at zero, at a position in metres. Each has three
// components. It runs on the thread that traces, under that thread's floating-point traps.
typedef void (*pradkit_field_function)(void *context,
                                       const double *position,
                                       double *magnetic,
                                       double *electric);

// A field inside a box that is aligned with the axes, and zero outside. Every default is zero.
typedef struct pradkit_field {
  // Its sizeof.
  size_t size;
  // A PRADKIT_MODEL_ constant.
  int32_t model;
  // Non-zero if a grid's samples lie at the centres of cells that fill the box, not on nodes.
  int32_t cell_centred;
  // The box's extent along x, y and z, in metres.
  double box_size[3];
  // The box's centre, in metres.
  double centre[3];
  // The longest step through it, in metres; 0 picks one.
  double step;
  // A flux rope's or a cocoon's strength, in tesla.
  double strength;
  // Its width, in metres.
  double width;
  // A uniform B, in tesla.
  double uniform_magnetic[3];
  // A uniform E, in V/m.
  double uniform_electric[3];
  // A grid's B in tesla, [z][y][x][3].
  pradkit_optional_input magnetic;
  // Or its components, each [z][y][x], and zero if absent.
  pradkit_optional_input magnetic_x;
  // [z][y][x].
  pradkit_optional_input magnetic_y;
  // [z][y][x].
  pradkit_optional_input magnetic_z;
  // A grid's E in V/m, [z][y][x][3].
  pradkit_optional_input electric;
  // Or its components, each [z][y][x], and zero if absent.
  pradkit_optional_input electric_x;
  // [z][y][x].
  pradkit_optional_input electric_y;
  // [z][y][x].
  pradkit_optional_input electric_z;
  // The function of PRADKIT_MODEL_FUNCTION.
  pradkit_field_function function;
  // Its first argument.
  void *context;
  // A grid's mass density in kg/m^3, [z][y][x]. See `pradkit_trace_matter`.
  pradkit_optional_input density;
  // The samples' rising coordinates along x, or r, where they are not evenly spaced. If all the axes
  // or the blocks are given, a `box_size` of zero takes their box.
  pradkit_optional_input axis_x;
  // The same along y, or in (r, z) along z.
  pradkit_optional_input axis_y;
  // The same along z.
  pradkit_optional_input axis_z;
  // Refined blocks, [n][6]: each leaf's least x, y and z, and then its greatest. Components are then
  // given apart, as [block][z][y][x] at the centres of cells, or in (r, z) as [block][z][r].
  pradkit_optional_input blocks;
  // Non-zero for a grid in (r, z) about the box's z axis, out to half of its width. Components are
  // along r, theta and z, each [layer][z][r]: the axisymmetric part, and then the factors on
  // cos(m theta) and sin(m theta) for each m from 1.
  int32_t cylindrical;
} pradkit_field;

// Matter in the beam. Every default is zero.
typedef struct pradkit_layer {
  // Its sizeof.
  size_t size;
  // An element's name or symbol; a formula such as "C2H4"; polystyrene, water, mylar, kapton,
  // cr-39, polyethylene, parylene, pmma, quartz or air; or in a stack HD-V2, EBT3 or EBT-XD.
  char material[32];
  // In kg/m^3; 0 for the material's own.
  double density;
  // In metres. A named film and a medium have none.
  double thickness;
  // A traced foil's distance from the source, in metres; 0 for the object's mid-plane.
  double distance;
  // The share of a medium's electrons that are free.
  double ionisation;
  // Their temperature, in joules.
  double electron_temperature;
  // [n][2]: your own stopping powers for protons, as rising energies in joules and J m^2/kg.
  pradkit_optional_input stopping_table;
  // A PRADKIT_LAYER_ constant.
  int32_t kind;
} pradkit_layer;

// What a foil does to a beam.
typedef struct pradkit_passage {
  // Its sizeof.
  size_t size;
  // The mean energy behind it, in joules; 0 if the beam stops.
  double energy;
  // The standard deviation of that energy.
  double energy_spread;
  // The rms angle of scattering along one axis, in radians.
  double angle;
  // The standard deviation of the blur that this makes on the detector, in metres.
  double blur;
  // The `source_fwhm` that blurs as much. Add it to a source's own in quadrature.
  double source_fwhm;
  // The beam's range in the material, in metres.
  double range;
  // Its stopping power on entry, in joules a metre.
  double stopping_power;
  // The energy with which the beam crosses the field, in joules. Reconstruct with this one.
  double energy_at_field;
} pradkit_passage;

// Where a film lies in its scan, in pixels.
typedef struct pradkit_outline {
  // Its sizeof.
  size_t size;
  // Its centre from the scan's, along x and y.
  double centre[2];
  // Its width and height.
  double sides[2];
  // Its rotation from x towards y, in radians.
  double turn;
} pradkit_outline;

// One exposure. Lengths are in metres, energies in joules and angles in radians.
// Defaults: seed 1, direction {0.0, 0.0, 1.0}, up {0.0, 1.0, 0.0}, step_scale 1.0; the rest are zero.
// Start from `pradkit_shot_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_shot {
  // Its sizeof.
  size_t size;
  // The particles in the whole run, over all calls.
  int64_t protons;
  // The seed of the run.
  int64_t seed;
  // The radius of a uniformly emitting sphere.
  double source_radius;
  // Or the full width at half maximum of a Gaussian source.
  double source_fwhm;
  // The standard deviation of Gaussian energies.
  double energy_spread;
  // The energy over which an exponential spectrum falls e-fold.
  double temperature;
  // Its lower cut-off.
  double lowest_energy;
  // Its upper cut-off.
  double highest_energy;
  // The width and height of PRADKIT_AIM_RECTANGLE.
  double aim_size[2];
  // The half-angle of PRADKIT_AIM_CONE.
  double half_angle;
  // Where the beam's axis meets the mid-plane.
  double centre[3];
  // The beam's axis, of any length.
  double direction[3];
  // The image's y axis is the part of this that is at right angles to the beam.
  double up[3];
  // The image's centre, from the axis along its x and y.
  double detector_offset[2];
  // The detector's rotation about its x axis, then about its y axis.
  double detector_tilt[2];
  // A factor on the automatic step.
  double step_scale;
  // A PRADKIT_ENERGIES_ constant.
  int32_t energies;
  // A PRADKIT_AIM_ constant.
  int32_t aim;
  // Steps after which a particle is trapped; 0 allows about 20 crossings of every field.
  int32_t max_steps;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
} pradkit_shot;

// The arrays of an exposure. Every default is zero.
typedef struct pradkit_exposure {
  // Its sizeof.
  size_t size;
  // Counts, [y][x] or [window][y][x], which the call adds to. Clear them first.
  pradkit_output image;
  // [count][8]: x and y where a particle's first line of flight meets the mid-plane; x and y on
  // the detector; its deflection along x and y; its final energy; its PRADKIT_FATE_ constant.
  pradkit_optional_output hits;
  // [protons][6], in place of the source: a position, then gamma times the velocity in m/s.
  pradkit_optional_input particles;
  // [n][2], up to 64: the lowest and highest energy that each layer of the image counts.
  pradkit_optional_input windows;
} pradkit_exposure;

// The caller's particles and the fields at them, each [n][3]. Every default is zero.
typedef struct pradkit_particles {
  // Its sizeof.
  size_t size;
  // Gamma times the velocity, in m/s.
  pradkit_output momenta;
  // In metres. If absent, only the momenta change.
  pradkit_optional_output positions;
  // B, in tesla.
  pradkit_optional_input magnetic;
  // E, in V/m.
  pradkit_optional_input electric;
} pradkit_particles;

// Choices for an image from a deflection.
// Defaults: seed 1; the rest are zero.
// Start from `pradkit_mapping_options_defaults`, since a zeroed struct lacks these.
typedef struct pradkit_mapping_options {
  // Its sizeof.
  size_t size;
  // The width and height that the deflection's grid spans in the object plane, in metres; 0 for
  // what the image sees.
  double grid_size[2];
  // The seed of the noise, or of the sampled protons.
  int64_t seed;
  // Non-zero makes `pradkit_deposit` draw Poisson counts about its result.
  int32_t noise;
  // PRADKIT_AUTO or a PRADKIT_ISA_ constant.
  int32_t instruction_set;
} pradkit_mapping_options;

// How near a deflection is to having caustics.
typedef struct pradkit_caustics {
  // Its sizeof.
  size_t size;
  // The strongest focusing. Caustics begin when the field is multiplied by its reciprocal.
  double focusing;
  // The least determinant of the mapping.
  double least_jacobian;
  // The share of the object in which the beam has crossed itself.
  double folded_share;
  // The pieces of caustic curve that there are, whether or not all fitted into `curves`.
  int64_t segments;
} pradkit_caustics;

// An image, with how it was taken. Lengths are in metres. Every default is zero.
typedef struct pradkit_radiograph {
  // Its sizeof.
  size_t size;
  // Counts on the detector, [y][x]. NaN marks a dead pixel.
  pradkit_input image;
  // The image without the object, on any scale.
  pradkit_optional_input reference;
  // Non-zero marks a pixel to exclude.
  pradkit_optional_input mask;
  // From the source to the object's mid-plane; INFINITY for a collimated beam.
  double source_distance;
  // From the object's mid-plane to the detector.
  double detector_distance;
  // A pixel's extent along x on the detector.
  double pixel_width;
  // The same along y; 0 for square pixels.
  double pixel_height;
  // The image's centre from the axis, along x and y on the detector.
  double centre[2];
  // The beam's axis in the object's frame; zeros for +z.
  double direction[3];
  // The image's y axis in that frame; zeros for +y.
  double up[3];
  // The kinetic energy, in joules. With a spectrum it is only a nominal one.
  double energy;
  // [n][2]: rising energies in joules, and their shares of the signal.
  pradkit_optional_input spectrum;
  // The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
  double charge;
  // The rest mass, in kilograms.
  double mass;
  // The radius of a spherical source.
  double source_radius;
  // Or the full width at half maximum of a Gaussian one.
  double source_fwhm;
  // Up to 8 foils across the beam.
  const struct pradkit_layer *foils;
  // How many.
  size_t foil_count;
  // The image's value for one particle; 0 if unknown.
  double gain;
  // The same for a reference that has noise of its own.
  double reference_gain;
  // The share of the pixels that were beyond a calibration's range.
  double clipped_share;
  // What the image should have been, from a job that predicts it.
  pradkit_optional_output prediction;
  // Non-zero for a source that emits alike in all directions.
  int64_t isotropic;
  // Receives the image as it would have been with no field, from a fit that finds its beam.
  pradkit_optional_output fitted_beam;
} pradkit_radiograph;

// What `pradkit reconstruct` takes and writes. Maps have the image's shape, and lie on its grid
// divided by the magnification. Every default is zero.
typedef struct pradkit_reconstruct_request {
  // Its sizeof.
  size_t size;
  // The image, and how it was taken.
  const struct pradkit_radiograph *radiograph;
  // Choices for the solver, if the usual ones will not do. An automatic precision is single
  // above 2048^2 pixels, and double if that fails.
  const struct pradkit_reconstruct_options *solver_options;
  // Likewise for the spectrum. Their gains stand in where the radiograph has none.
  const struct pradkit_spectrum_options *spectrum_options;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // Who is told of its progress.
  const struct pradkit_progress *progress;
  // The field's depth along the beam, in metres, which adds the spectrum, B_rms and the regime.
  double depth;
  // Only the field below this length in the object plane is found, in metres; or
  // PRADKIT_HIGH_PASS_AUTO.
  double high_pass;
  // A uniform level to take off the image, in its own units.
  double background;
  // The same for the reference.
  double reference_background;
  // The rms of the beam's unknown relative variation.
  double beam_unevenness;
  // The scale of that variation, in metres in the object plane; 0 for a quarter of the frame.
  double beam_scale;
  // The seed of the resamples; 0 is taken as 1.
  int64_t seed;
  // Poisson resamples of the image, for error bars; 0, or at least 2.
  int32_t resamples;
  // The steps that remove the blur of the source and the foils; 0 for the usual 10, and -1 for
  // none.
  int32_t deblur_steps;
  // Non-zero puts the deflection down to an electric field, in volts.
  int32_t electric;
  // Non-zero takes every ray as parallel to the axis.
  int32_t paraxial;
  // Non-zero drops hot pixels, scratches and dust.
  int32_t clean;
  // Non-zero moves the reference on to the image.
  int32_t align;
  // Non-zero drops the part of the field that has no source within the frame.
  int32_t open_boundary;
  // Non-zero finds the beam's smooth part from the stated edge deflection.
  int32_t beam_from_edge;
  // Non-zero filters the noise out of the maps.
  int32_t wiener;
  // Non-zero takes the spectrum straight from the image, as the linear regime allows.
  int32_t spectrum_from_flux;
  // Non-zero marks where there is no field. The beam is estimated from there.
  pradkit_optional_input field_free;
  // Non-zero marks the pixels whose spectrum is wanted, where they fill no rectangle.
  pradkit_optional_input analysed;
  // A known deflection along x at the image's edge, in radians.
  pradkit_optional_input edge_deflection_x;
  // The same along y.
  pradkit_optional_input edge_deflection_y;
  // The path-integrated B along x, in T m.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The standard error of `field_x`. It needs resamples.
  pradkit_optional_output field_error_x;
  // The same along y.
  pradkit_optional_output field_error_y;
  // The deflection along x, in radians.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // The potential whose gradient is the deflection, in metres.
  pradkit_optional_output potential;
  // The path-integrated current along the beam, in A/m; or the charge, in C/m^2.
  pradkit_optional_output current;
  // The mapping's Jacobian.
  pradkit_optional_output jacobian;
  // The beam that was assumed, on any scale.
  pradkit_optional_output beam;
  // For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
  pradkit_optional_output doubts;
  // The image after its remedies. Excluded and cleaned pixels are NaN.
  pradkit_optional_output mended_image;
  // The spectrum, as in `pradkit_tables`.
  pradkit_optional_output spectrum;
  // The autocorrelation function, likewise.
  pradkit_optional_output autocorrelation;
  // [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
  pradkit_optional_output spectrum_budget;
  // What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
  int64_t symmetry;
  // The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
  double symmetry_axis;
  // The power of the field in a unit area of wavenumbers, in T^2 m^4. Give it odd sides, up to the analysed
  // region's. Its middle is k = 0, and its step is 2 pi over that region's side.
  pradkit_optional_output spectrum_2d;
} pradkit_reconstruct_request;

// The verdict on a field, and the figures that go with it. What a job does not make is zero.
typedef struct pradkit_result {
  // Its sizeof.
  size_t size;
  // A PRADKIT_CLAIM_ constant, which may be PRADKIT_CLAIM_APPROXIMATE.
  int32_t claim;
  // Whether the field may be quoted, with the total as its error.
  int32_t trusted;
  // Whether the solver converged.
  int32_t converged;
  // How many doubts matter.
  int32_t doubt_count;
  // Their PRADKIT_DOUBT_ constants, worst first.
  int32_t doubt[16];
  // Roughly the error that each could cause, as a share of `field_rms`.
  double cost[16];
  // Four numbers for each: the first row and column where it shows, from 0, and how many of each.
  int32_t region[64];
  // The field's rms, in T m or volts.
  double field_rms;
  // Its rms errors from noise, the beam, the edge and all else, and their total.
  double error[5];
  // With a depth, B_rms in tesla.
  double b_rms;
  // Its whole error.
  double b_rms_error;
  // The scatter of B_rms between realisations of the field.
  double b_rms_scatter;
  // In metres.
  double correlation_length;
  // The contrast parameter.
  double mu;
  // The spectrum's slope, where one was fitted.
  double slope;
  // Its error.
  double slope_error;
  // A reconstruction's PRADKIT_REGIME_ constant.
  int32_t regime;
  // Whether B_rms is only a lower bound.
  int32_t lower_bound;
  // The length of the band that the maps hold, in metres. All of the above then speaks of that band.
  double high_pass;
  // Or else, where the beam is in doubt, the length of a band that was tried.
  double suggested_high_pass;
  // The claim of the whole field, whatever the maps hold.
  int32_t whole_claim;
  // The claim that the suggested band would have.
  int32_t suggested_claim;
  // A comparison's PRADKIT_VERDICT_ constant.
  int32_t verdict;
  // The solver's steps, or the times that a fit has predicted the images.
  int32_t iterations;
  // Each image's squared error, over what its noise and the method's own error would give.
  double chi_squared[16];
  // Each image's fitted shift along x and y, in its own pixels.
  double shift[32];
  // Where an aligned reference or second image lay: the shift, turn and zoom of a `pradkit_motion`.
  double motion[4];
  // The rms of the estimated beam's relative variation.
  double beam_unevenness;
  // The pixels that were dropped as defects.
  int64_t cleaned_pixels;
  // A mesh's beamlets, and so the rows of their table; then those that were matched, and were not.
  int64_t beamlets[3];
  // The pitch of its shadow on the detector, in metres.
  double pitch;
  // The factor by which a split into B and E magnifies errors.
  double amplification;
  // In a fit, the field in each image over that in the first.
  double strength[16];
  // In a volume with an axis: the largest current within any ring, in amperes.
  double peak_current;
  // The largest flux through one, in webers.
  double poloidal_flux;
  // The flux through the half-plane.
  double toroidal_flux;
  // In any volume, the direction of the further view that would show most.
  double next_view[3];
  // With a depth, the field's rms along the direction in which it is strongest, over that across.
  double anisotropy;
  // That direction, in radians from +x towards +y.
  double anisotropy_angle;
  // The ratio that one isotropic field in a hundred exceeds.
  double chance_anisotropy;
  // The correlation lengths along and across that direction, in metres.
  double anisotropy_lengths[2];
  // Whether the ratio is beyond chance, so that an isotropic B_rms does not hold.
  int32_t anisotropic;
  // Of statistics, a PRADKIT_EXTENT_ constant.
  int32_t extent;
  // Their B_rms, two errors below its best value and two above.
  double b_rms_range[2];
  // The error of their correlation length.
  double correlation_length_error;
  // The correlation between that and the error of B_rms.
  double error_correlation;
  // B_rms^2 l_B and its error, in T^2 m.
  double b_squared_length[2];
  // The envelope's sigma and its error.
  double envelope[2];
  // How odd the images' measures are, where simulated ones give 1.
  double misfit;
} pradkit_result;

// What `pradkit fit` takes and writes. Maps lie on the first image's grid, divided by its
// magnification. Every default is zero.
typedef struct pradkit_fit_request {
  // Its sizeof.
  size_t size;
  // Up to 16 images along one axis.
  const struct pradkit_radiograph *radiographs;
  // How many.
  size_t radiograph_count;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // Who is told of its progress.
  const struct pradkit_progress *progress;
  // The field's depth along the beam, in metres, which adds the spectrum and B_rms.
  double depth;
  // The rms by which the beam may vary smoothly; 0 for the usual, and -1 to take it as known.
  double beam_unevenness;
  // The seed of the resamples; 0 is taken as 1.
  int64_t seed;
  // Poisson resamples of the images, for error bars; 0, or at least 2.
  int32_t resamples;
  // Non-zero fits each later image's shift against the first.
  int32_t align;
  // Non-zero fits an electric field as well.
  int32_t electric;
  // Non-zero takes every ray as parallel to the axis.
  int32_t paraxial;
  // The path-integrated B along x, in T m.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The standard error of `field_x`. It needs resamples.
  pradkit_optional_output field_error_x;
  // The same along y.
  pradkit_optional_output field_error_y;
  // The path-integrated E along x, in volts.
  pradkit_optional_output electric_x;
  // The same along y.
  pradkit_optional_output electric_y;
  // The deflection by B of the first image's particles, in radians.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // The fitted beam over any reference, with a mean of 1.
  pradkit_optional_output beam;
  // The spectrum in 24 bins, as in `pradkit_tables`.
  pradkit_optional_output spectrum;
  // Non-zero gives each image a smooth beam of its own. One image alone always has that.
  int32_t separate_beams;
  // Non-zero fits the field's strength in each image.
  int32_t evolving;
  // Non-zero says that `applied_field` is known, even if it is zero.
  int64_t knows_applied_field;
  // A uniform path-integrated B along x and y from currents beyond the frame, in T m.
  double applied_field[2];
  // The size of the field's whole error, in T m. A fit of one shared beam has none.
  pradkit_optional_output field_error;
  // What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
  int64_t symmetry;
  // The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
  double symmetry_axis;
  // As in `pradkit_reconstruct_request`.
  pradkit_optional_output spectrum_2d;
} pradkit_fit_request;

// What `pradkit compare` takes and writes. Maps and predictions lie on the first image's grid.
// Every default is zero.
typedef struct pradkit_compare_request {
  // Its sizeof.
  size_t size;
  // Two images with the same centre. The second is resampled if its pixels differ.
  const struct pradkit_radiograph *radiographs;
  // It must be 2.
  size_t radiograph_count;
  // Choices for the solver, if the usual ones will not do.
  const struct pradkit_reconstruct_options *solver_options;
  // The rows and the columns to skip, then the rows and the columns to compare (0 for the rest).
  int32_t region[4];
  // Non-zero shifts, turns and scales the second image on to the first.
  int32_t align;
  // Non-zero takes every ray as parallel to the axis.
  int32_t paraxial;
  // Non-zero marks the pixels of the region that count, unless all do.
  pradkit_optional_input analysed;
  // The magnetic part along x, in T m. Give all four of these parts, or none.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The electric part along x, in volts.
  pradkit_optional_output electric_x;
  // The same along y.
  pradkit_optional_output electric_y;
} pradkit_compare_request;

// What `pradkit mesh` takes and writes. Every default is zero.
typedef struct pradkit_mesh_request {
  // Its sizeof.
  size_t size;
  // The image. Its reference is a shot with no field, or an x-ray image, on the same pixels.
  const struct pradkit_radiograph *radiograph;
  // The pitch of the mesh's shadow on the detector, in metres. It is needed without a reference.
  double pitch;
  // See `pradkit_mesh_options`.
  double beamlet[4];
  // Non-zero gives the path-integrated E, in volts, in place of B.
  int32_t electric;
  // Non-zero takes every ray as parallel to the axis.
  int32_t paraxial;
  // The path-integrated B along x, in T m.
  pradkit_optional_output field_x;
  // The same along y.
  pradkit_optional_output field_y;
  // The deflection along x, in radians.
  pradkit_optional_output deflection_x;
  // The same along y.
  pradkit_optional_output deflection_y;
  // See `pradkit_mesh_outputs`.
  pradkit_optional_output support;
  // See `pradkit_mesh_outputs`.
  pradkit_optional_output beamlets;
} pradkit_mesh_request;

// A film's scan, and its calibration as it was measured. Every default is zero.
typedef struct pradkit_film_request {
  // Its sizeof.
  size_t size;
  // The scanner's values, [y][x], which fall as the film darkens.
  pradkit_input scan;
  // [n][2], in any order: a response, and the dose or the particles that cause it. Neighbours
  // are pooled until the film darkens with dose.
  pradkit_input calibration;
  // The scan's value at an optical density of zero, if the responses are densities. If 0, they
  // are the scanner's own values.
  double white;
  // Each pixel's dose, in the calibration's unit.
  pradkit_output dose;
} pradkit_film_request;

// How a scan lay within its calibration.
typedef struct pradkit_film_result {
  // Its sizeof.
  size_t size;
  // The share of the pixels that are darker than it reaches. They become NaN.
  double dark_share;
  // The share that are lighter. They take its first row.
  double light_share;
  // The share that are clipped in a way that matters, for a `pradkit_radiograph`.
  double clipped_share;
} pradkit_film_result;

// One scanned film of a stack. Every default is zero.
typedef struct pradkit_film {
  // Its sizeof.
  size_t size;
  // Its dose in grays over the whole scan, [y][x].
  pradkit_input dose;
  // The scanner's values, from which the film is found on the scanner's bed. Without them it
  // fills the scan.
  pradkit_optional_input scan;
  // The scanner's largest value.
  double full_scale;
  // By how much it is to be turned from x towards y, in radians, once its edges are upright.
  double turn;
} pradkit_film;

// What `pradkit stack` takes and writes, for its scans. Every default is zero.
typedef struct pradkit_stack_request {
  // Its sizeof.
  size_t size;
  // Up to 64 films, front first.
  const struct pradkit_film *films;
  // How many.
  size_t film_count;
  // Their rows of what `pradkit_stack_respond` gives.
  pradkit_input responses;
  // And of its curves.
  pradkit_input curves;
  // The side of the scans' square pixels, in metres.
  double pixel;
  // The particles' charge, in coulombs. With this and the mass both 0, they are protons.
  double charge;
  // Their rest mass, in kilograms.
  double mass;
  // Non-zero moves each film on to the one before by what they show, once they lie edge on edge.
  int64_t align;
  // [film][y][x], in grays. A call with no outputs gives the rows and the columns.
  pradkit_optional_output doses;
  // Likewise, the particles a pixel that stop in each film or before the next.
  pradkit_optional_output particles;
  // [film][32][2]: each film's spectrum, for a `pradkit_radiograph`.
  pradkit_optional_output spectra;
} pradkit_stack_request;

// How a stack's films were laid.
typedef struct pradkit_stack_result {
  // Its sizeof.
  size_t size;
  // The rows that all the films share.
  int64_t rows;
  // And the columns.
  int64_t columns;
  // The share of the pixels in which the faster particles' dose exceeds all.
  double emptied_share;
  // A bit for each film that what it shows was to place, and could not.
  int64_t unmatched;
} pradkit_stack_result;

// A field, and one thing to read off it. Places are in metres from the axis, in the object plane.
// Every default is zero.
typedef struct pradkit_measure_request {
  // Its sizeof.
  size_t size;
  // The image on whose grid the field lies.
  const struct pradkit_radiograph *radiograph;
  // The path-integrated field along x.
  pradkit_input field_x;
  // The same along y.
  pradkit_input field_y;
  // The standard error of `field_x`, where there is a map of it.
  pradkit_optional_input field_error_x;
  // The same along y.
  pradkit_optional_input field_error_y;
  // The field's rms, as its `pradkit_result` gives it.
  double field_rms;
  // And its errors.
  double error[5];
  // The x and y of a lineout's start, and of its end.
  double segment[4];
  // [n][8], at even steps along it: the distance, x and y, the field along x and y, along the
  // segment and to its left, and the error of any of those four.
  pradkit_optional_output lineout;
  // The x and y of a profile's centre, and its radius.
  double circle[3];
  // [n][7], for even rings: the radius; the mean outward field, and that from x towards y; their
  // error; the scatter about them; and the current within the ring and its error, in A m.
  pradkit_optional_output profile;
  // [n][2]: the corners of a path, along which the field is integrated.
  pradkit_optional_input path;
  // Non-zero goes back from its last corner to its first.
  int64_t closed;
} pradkit_measure_request;

// The integrals along a path.
typedef struct pradkit_measure_result {
  // Its sizeof.
  size_t size;
  // The flux across it, to its left, in webers.
  double flux;
  // Its error.
  double flux_error;
  // If it is closed, the current along the beam within it, integrated over the depth, in A m.
  double current;
  // Its error.
  double current_error;
} pradkit_measure_result;

// Sets B in tesla and E in V/m, which start at zero, at a position in metres from a part's centre,
// for its nine values. It runs on any of the call's threads, with floating-point traps off.
typedef void (*pradkit_part_function)(void *context,
                                      const double *position,
                                      const double *values,
                                      double *magnetic,
                                      double *electric);

// One part of a model. Every default is zero.
typedef struct pradkit_part {
  // Its sizeof.
  size_t size;
  // A PRADKIT_PART_ constant.
  int64_t kind;
  // Currents and fields turn right-handed about this; 0 for the z axis.
  double axis[3];
  // By the PRADKIT_VALUE_ constants: each fixed, or the guess of a free one.
  double values[12];
  // Non-zero for each that is fitted. A free centre moves in each direction that the images show.
  int32_t free[12];
  // [n][3], up to 256: a wire's corners, from its centre.
  pradkit_optional_input points;
  // A grid's storage, from `pradkit_scene_prepare` in single precision.
  const void *scene;
  // Its bytes.
  size_t scene_size;
  // That of PRADKIT_PART_OWN.
  pradkit_part_function function;
  // Its first argument.
  void *context;
  // About how far from the centre that function's field is strong, in metres.
  double reach;
} pradkit_part;

// What `pradkit model` takes and writes. Every default is zero.
typedef struct pradkit_model_request {
  // Its sizeof.
  size_t size;
  // Up to 16 images, along any directions.
  const struct pradkit_radiograph *radiographs;
  // How many.
  size_t radiograph_count;
  // Up to 8 parts, with up to 16 free values.
  const struct pradkit_part *parts;
  // How many.
  size_t part_count;
  // A mesh that every image was taken through.
  const struct pradkit_aperture *aperture;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // Who is told of its progress.
  const struct pradkit_progress *progress;
  // 0 does the whole job. To own the loop, give 1, 2 and so on with one workspace, for as long as
  // the status is PRADKIT_RUNNING.
  int64_t step;
  // The rms of each beam's ripples; 0 for the usual, and -1 to take the beams as known.
  double beam_unevenness;
  // [parts][12]: the fitted values.
  pradkit_optional_output values;
  // Their standard errors, likewise.
  pradkit_optional_output errors;
  // [16][16]: the correlations of the free values, in their order. A centre is two or three.
  pradkit_optional_output correlations;
} pradkit_model_request;

// What `pradkit simulate --model` takes and writes. Every default is zero.
typedef struct pradkit_model_image_request {
  // Its sizeof.
  size_t size;
  // How the image is taken. Its `prediction` receives it, and its `image` is not read.
  const struct pradkit_radiograph *radiograph;
  // Up to 8 parts.
  const struct pradkit_part *parts;
  // How many.
  size_t part_count;
  // A mesh in the beam.
  const struct pradkit_aperture *aperture;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // The particles in a pixel with no field.
  double flux;
} pradkit_model_image_request;

// What `pradkit volume` takes and writes. The result's field and errors are in tesla. Every default
// is zero.
typedef struct pradkit_volume_request {
  // Its sizeof.
  size_t size;
  // Up to 16 images with no caustics.
  const struct pradkit_radiograph *radiographs;
  // How many.
  size_t radiograph_count;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // Who is told of its progress.
  const struct pradkit_progress *progress;
  // As in `pradkit_model_request`.
  int64_t step;
  // The side of a cube about the origin, whose inscribed sphere holds the field, in metres.
  double side;
  // The nodes along it, from 17 to 129; 0 for 33.
  int64_t nodes;
  // A line through the origin about which the field is symmetric; 0 for none.
  double axis[3];
  // The angle by which that may be wrong, in radians.
  double axis_error;
  // B in tesla, [z][y][x][3].
  pradkit_optional_output magnetic;
  // About an axis, [nodes][(nodes + 1) / 2][5], in z and r: B along r, theta and z; the current
  // within that ring; and the flux through it.
  pradkit_optional_output section;
} pradkit_volume_request;

// What `pradkit statistics` takes and writes. A radiograph's `prediction` receives its image through
// another field of the same statistics. The result's field and errors are B_rms's. Every default is zero.
typedef struct pradkit_statistics_request {
  // Its sizeof.
  size_t size;
  // Up to 4 images of one region along one axis, each at least 32 pixels a side.
  const struct pradkit_radiograph *radiographs;
  // How many.
  size_t radiograph_count;
  // Threads that the call may use.
  const struct pradkit_threads *threads;
  // Who is told of its progress.
  const struct pradkit_progress *progress;
  // The field's depth along the beam, in metres.
  double depth;
  // The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l of the first frame; 0 to fit
  // it, and -1 for a field that fills the frame.
  double envelope;
  // The p of the spectrum's k^-p; 0 to fit it, and -1 for a flat spectrum.
  double index;
  // The rms by which each beam may vary smoothly; 0 for a tenth, and -1 to take it as known.
  double beam_unevenness;
  // The seed of the simulated fields; 0 is taken as 1.
  int64_t seed;
  // [images][PRADKIT_MEASURES][3]: each measure, and its mean and scatter among the simulated images.
  pradkit_optional_output measures;
} pradkit_statistics_request;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.2.0".
const char *pradkit_version(void);

// The name of a status's constant, or "unknown".
const char *pradkit_status_name(int32_t status);

// The sentence for the lowest bit of `caveats`, or "". To print them all:
// `for (int32_t c = report.caveats; c; c &= c - 1) puts(pradkit_caveat_text(c));`
const char *pradkit_caveat_text(int32_t caveats);

// An absent array.
pradkit_array pradkit_array_none(void);

// A row-major image or table of `double`. A lineout has one row.
pradkit_array pradkit_array_f64(const double *data, size_t rows, size_t columns);

// The same of `float`.
pradkit_array pradkit_array_f32(const float *data, size_t rows, size_t columns);

// The same of any element type.
pradkit_array pradkit_array_2d(const void *data,
                                      int32_t element,
                                      size_t rows,
                                      size_t columns);

// A row-major [z][y][x] array.
pradkit_array pradkit_array_3d(const void *data,
                                      int32_t element,
                                      size_t nz,
                                      size_t ny,
                                      size_t nx);

// A row-major [z][y][x][3] field.
pradkit_array pradkit_array_vectors(const void *data,
                                           int32_t element,
                                           size_t nz,
                                           size_t ny,
                                           size_t nx);

// The same elements with the order of the axes reversed, for data stored as [x][y].
pradkit_array pradkit_array_transposed(pradkit_array array);

// The same elements in units of `scale`.
pradkit_array pradkit_array_scaled(pradkit_array array, double scale);

// `length` elements from `start` along `axis`, as when guard cells are left out. A window that
// does not fit gives an array that every call refuses.
pradkit_array pradkit_array_window(pradkit_array array,
                                          int32_t axis,
                                          size_t start,
                                          size_t length);

// Checks a set-up, and gives what follows from it.
int32_t pradkit_describe(const struct pradkit_setup *setup,
                         struct pradkit_geometry *geometry,
                         char *message,
                         size_t message_size);

// Writes the undisturbed flux of a source that emits alike in all directions, to serve as a
// reference. It is the cube of the cosine of each ray's angle. The image's centre lies at `centre_x`
// and `centre_y` from the axis, in metres on the detector.
int32_t pradkit_isotropic_beam(const struct pradkit_setup *setup,
                               double centre_x,
                               double centre_y,
                               pradkit_output beam,
                               char *message,
                               size_t message_size);

// Runs one job of a parallel loop. Call it only from within that loop.
void pradkit_run_job(int64_t jobs, int32_t index);

// The bytes of workspace, or of state, for an image of `rows` by `columns`.
size_t pradkit_reconstruct_workspace_size(size_t rows,
                                          size_t columns,
                                          const struct pradkit_reconstruct_options *options);

// Reconstructs an image and checks the result, in one call.
int32_t pradkit_reconstruct(const struct pradkit_setup *setup,
                            const struct pradkit_reconstruct_options *options,
                            const struct pradkit_images *images,
                            const struct pradkit_maps *maps,
                            struct pradkit_report *report,
                            void *workspace,
                            size_t workspace_size,
                            char *message,
                            size_t message_size);

// Starts a reconstruction that the caller steps; the images are not needed afterwards. Between
// calls `state` holds no address, so its bytes may be copied, or saved and loaded.
int32_t pradkit_reconstruct_init(const struct pradkit_setup *setup,
                                 const struct pradkit_reconstruct_options *options,
                                 const struct pradkit_images *images,
                                 void *state,
                                 size_t state_size,
                                 char *message,
                                 size_t message_size);

// Takes up to `steps` steps. It returns PRADKIT_RUNNING until the run is done.
int32_t pradkit_reconstruct_step(int32_t steps,
                                 struct pradkit_report *report,
                                 void *state,
                                 size_t state_size,
                                 char *message,
                                 size_t message_size);

// Ends a stepped run, done or not, and writes its maps. It may be called again for further maps.
int32_t pradkit_reconstruct_finish(const struct pradkit_maps *maps,
                                   struct pradkit_report *report,
                                   void *state,
                                   size_t state_size,
                                   char *message,
                                   size_t message_size);

// A doubt's short name.
const char *pradkit_doubt_name(int32_t doubt);

// What was seen, and what it does to the field.
const char *pradkit_doubt_text(int32_t doubt);

// What would settle a doubt.
const char *pradkit_doubt_remedy(int32_t doubt);

// The verdict that goes with a claim.
const char *pradkit_claim_text(int32_t claim);

// Checks a stepped run, given the set-up and the images that it began with. It uses the state
// up, so call `pradkit_reconstruct_finish` for every map first.
int32_t pradkit_reconstruct_diagnose(const struct pradkit_setup *setup,
                                     const struct pradkit_diagnose_options *options,
                                     const struct pradkit_images *images,
                                     struct pradkit_diagnosis *diagnosis,
                                     void *state,
                                     size_t state_size,
                                     char *message,
                                     size_t message_size);

// The bytes of workspace for the spectrum of an image, and for `pradkit_assess`.
size_t pradkit_spectrum_workspace_size(size_t rows,
                                       size_t columns,
                                       const struct pradkit_spectrum_options *options);

// The spectrum from a deflection, in radians on the object's grid, that is taken as exact. For a
// reconstructed one use `pradkit_assess`, which knows of the noise.
int32_t pradkit_spectrum_from_deflection(const struct pradkit_setup *setup,
                                         const struct pradkit_spectrum_options *options,
                                         pradkit_input deflection_x,
                                         pradkit_input deflection_y,
                                         pradkit_optional_input mask,
                                         const struct pradkit_tables *tables,
                                         struct pradkit_summary *summary,
                                         void *workspace,
                                         size_t workspace_size,
                                         char *message,
                                         size_t message_size);

// The spectrum straight from the image, valid in the linear regime.
int32_t pradkit_spectrum_from_flux(const struct pradkit_setup *setup,
                                   const struct pradkit_spectrum_options *options,
                                   const struct pradkit_images *images,
                                   const struct pradkit_tables *tables,
                                   struct pradkit_summary *summary,
                                   void *workspace,
                                   size_t workspace_size,
                                   char *message,
                                   size_t message_size);

// The bytes of workspace for `pradkit_spectrum_from_field`.
size_t pradkit_spectrum_from_field_workspace_size(size_t nz,
                                                  size_t ny,
                                                  size_t nx,
                                                  const struct pradkit_spectrum_options *options);

// The spectrum of a periodic field on nodes that span a box, whose sides are in metres.
int32_t pradkit_spectrum_from_field(const struct pradkit_spectrum_options *options,
                                    double box_x,
                                    double box_y,
                                    double box_z,
                                    const struct pradkit_field_inputs *inputs,
                                    const struct pradkit_tables *tables,
                                    struct pradkit_summary *summary,
                                    void *workspace,
                                    size_t workspace_size,
                                    char *message,
                                    size_t message_size);

// A regime's short name.
const char *pradkit_regime_name(int32_t regime);

// What finding an image in a regime means for its result.
const char *pradkit_regime_verdict(int32_t regime);

// The bytes of workspace for `pradkit_analyse`.
size_t pradkit_analyse_workspace_size(size_t rows,
                                      size_t columns,
                                      const struct pradkit_reconstruct_options *reconstruct_options,
                                      const struct pradkit_spectrum_options *spectrum_options,
                                      const struct pradkit_analysis_options *analysis_options);

// Takes an image to its field, spectrum and regime. The set-up must have a depth. The
// reconstruction's precision and instruction set are used throughout.
int32_t pradkit_analyse(const struct pradkit_setup *setup,
                        const struct pradkit_reconstruct_options *reconstruct_options,
                        const struct pradkit_spectrum_options *spectrum_options,
                        const struct pradkit_analysis_options *analysis_options,
                        const struct pradkit_images *images,
                        const struct pradkit_maps *maps,
                        const struct pradkit_analysis_outputs *outputs,
                        struct pradkit_report *report,
                        struct pradkit_summary *summary,
                        struct pradkit_assessment *assessment,
                        void *workspace,
                        size_t workspace_size,
                        char *message,
                        size_t message_size);

// Judges a deflection that was reconstructed from `images`: its spectrum less the Poisson floor,
// B_rms and the regime. `pradkit_spectrum_workspace_size` sizes its workspace.
int32_t pradkit_assess(const struct pradkit_setup *setup,
                       const struct pradkit_spectrum_options *options,
                       const struct pradkit_images *images,
                       pradkit_input deflection_x,
                       pradkit_input deflection_y,
                       const struct pradkit_tables *tables,
                       struct pradkit_summary *summary,
                       struct pradkit_assessment *assessment,
                       void *workspace,
                       size_t workspace_size,
                       char *message,
                       size_t message_size);

// The bytes of workspace for `pradkit_fit_diffusion`.
size_t pradkit_fit_diffusion_workspace_size(size_t rows, size_t columns);

// Fits the blurred shadow of an aperture. With no aperture, the images' reference is taken as the
// shadow with no field. Of the options, the source and the instruction set are used.
int32_t pradkit_fit_diffusion(const struct pradkit_setup *setup,
                              const struct pradkit_filter_options *options,
                              const struct pradkit_aperture *aperture,
                              const struct pradkit_images *images,
                              struct pradkit_diffusion *diffusion,
                              void *workspace,
                              size_t workspace_size,
                              char *message,
                              size_t message_size);

// The bytes of workspace for `pradkit_recover`, with a field-free region or without.
size_t pradkit_recover_workspace_size(size_t rows,
                                      size_t columns,
                                      const struct pradkit_reconstruct_options *reconstruct_options,
                                      const struct pradkit_spectrum_options *spectrum_options,
                                      const struct pradkit_analysis_options *analysis_options,
                                      const struct pradkit_remedy_options *remedy_options,
                                      const struct pradkit_threads *threads);

// `pradkit_analyse` with remedies, threads and progress. Without a depth it gives the field and
// its doubts, but no spectrum. In `field_free`, non-zero marks where there is no field, and the
// beam is estimated from there.
int32_t pradkit_recover(const struct pradkit_setup *setup,
                        const struct pradkit_reconstruct_options *reconstruct_options,
                        const struct pradkit_spectrum_options *spectrum_options,
                        const struct pradkit_analysis_options *analysis_options,
                        const struct pradkit_remedy_options *remedy_options,
                        const struct pradkit_threads *threads,
                        const struct pradkit_progress *progress,
                        const struct pradkit_images *images,
                        pradkit_optional_input field_free,
                        const struct pradkit_maps *maps,
                        const struct pradkit_analysis_outputs *outputs,
                        const struct pradkit_recovery_outputs *recovery_outputs,
                        struct pradkit_report *report,
                        struct pradkit_diagnosis *diagnosis,
                        struct pradkit_summary *summary,
                        struct pradkit_assessment *assessment,
                        struct pradkit_recovery *recovery,
                        void *workspace,
                        size_t workspace_size,
                        char *message,
                        size_t message_size);

// The bytes of workspace for `pradkit_register`.
size_t pradkit_register_workspace_size(size_t rows, size_t columns);

// Finds where `moved` lies against `fixed`, up to a sixth of the frame away.
int32_t pradkit_register(const struct pradkit_setup *setup,
                         pradkit_input fixed,
                         pradkit_input moved,
                         struct pradkit_motion *motion,
                         void *workspace,
                         size_t workspace_size,
                         char *message,
                         size_t message_size);

// The bytes of workspace for `pradkit_register_turned`.
size_t pradkit_register_turned_workspace_size(size_t rows, size_t columns);

// `pradkit_register` for films that were cut and laid by hand. They may lie a quarter of the frame
// apart, and be turned by up to `most_turn` radians either way.
int32_t pradkit_register_turned(const struct pradkit_setup *setup,
                                pradkit_input fixed,
                                pradkit_input moved,
                                double most_turn,
                                struct pradkit_motion *motion,
                                void *workspace,
                                size_t workspace_size,
                                char *message,
                                size_t message_size);

// Undoes a motion, and keeps the flux. The result may have another shape, and is NaN where the
// image does not reach.
int32_t pradkit_move_image(const struct pradkit_setup *setup,
                           const struct pradkit_motion *motion,
                           pradkit_input image,
                           pradkit_output moved,
                           char *message,
                           size_t message_size);

// The bytes of workspace for `pradkit_find_gap`.
size_t pradkit_find_gap_workspace_size(size_t rows, size_t columns);

// Suggests the length of a band, from the image, any reference and any mask. Give it to
// `pradkit_recover` as the `high_pass`.
int32_t pradkit_find_gap(const struct pradkit_setup *setup,
                         const struct pradkit_images *images,
                         struct pradkit_gap *gap,
                         void *workspace,
                         size_t workspace_size,
                         char *message,
                         size_t message_size);

// What a verdict of the two-energy test means.
const char *pradkit_verdict_text(int32_t verdict);

// The bytes of workspace for `pradkit_compare_energies`.
size_t pradkit_compare_energies_workspace_size(size_t rows,
                                               size_t columns,
                                               const struct pradkit_reconstruct_options *reconstruct_options);

// The paper's two-energy test: reconstructs each image, predicts the other, and compares. The
// spectrum's options give the gains and the region.
int32_t pradkit_compare_energies(const struct pradkit_setup *first_setup,
                                 const struct pradkit_setup *second_setup,
                                 const struct pradkit_reconstruct_options *reconstruct_options,
                                 const struct pradkit_spectrum_options *spectrum_options,
                                 const struct pradkit_images *first_images,
                                 const struct pradkit_images *second_images,
                                 pradkit_optional_output first_prediction,
                                 pradkit_optional_output second_prediction,
                                 struct pradkit_comparison *comparison,
                                 void *workspace,
                                 size_t workspace_size,
                                 char *message,
                                 size_t message_size);

// Splits two deflections of one object into its magnetic and electric parts. `amplification`
// receives the factor by which that magnifies their errors.
int32_t pradkit_separate_fields(const struct pradkit_setup *first_setup,
                                const struct pradkit_setup *second_setup,
                                pradkit_input first_deflection_x,
                                pradkit_input first_deflection_y,
                                pradkit_input second_deflection_x,
                                pradkit_input second_deflection_y,
                                const struct pradkit_parts *parts,
                                double *amplification,
                                char *message,
                                size_t message_size);

// The bytes of workspace, or of state, for a fit to these images. Only their shapes are used.
size_t pradkit_fit_workspace_size(const struct pradkit_fit_image *exposures,
                                  size_t exposure_count,
                                  const struct pradkit_fit_options *options);

// Fits one field to 2 to 16 images, each with its own set-up, in one call. The field is taken not
// to change between the particles' arrivals. A fit that fails still writes its maps, and returns
// PRADKIT_NOT_CONVERGED.
int32_t pradkit_fit(const struct pradkit_setup *setups,
                    const struct pradkit_fit_image *exposures,
                    size_t exposure_count,
                    const struct pradkit_fit_options *options,
                    const struct pradkit_threads *threads,
                    const struct pradkit_fit_maps *maps,
                    struct pradkit_fit_report *report,
                    struct pradkit_diagnosis *diagnosis,
                    void *workspace,
                    size_t workspace_size,
                    char *message,
                    size_t message_size);

// Starts a fit that the caller steps; the images are not needed afterwards. Between calls `state`
// may be copied, but only this version of the library can take it up.
int32_t pradkit_fit_init(const struct pradkit_setup *setups,
                         const struct pradkit_fit_image *exposures,
                         size_t exposure_count,
                         const struct pradkit_fit_options *options,
                         void *state,
                         size_t state_size,
                         char *message,
                         size_t message_size);

// Takes one of a dozen or more steps. It returns PRADKIT_RUNNING until the fit is done.
int32_t pradkit_fit_step(const struct pradkit_threads *threads,
                         struct pradkit_fit_report *report,
                         void *state,
                         size_t state_size,
                         char *message,
                         size_t message_size);

// Takes any steps that are left, and writes the maps. It may be called again for further maps.
int32_t pradkit_fit_finish(const struct pradkit_fit_maps *maps,
                           struct pradkit_fit_report *report,
                           struct pradkit_diagnosis *diagnosis,
                           void *state,
                           size_t state_size,
                           char *message,
                           size_t message_size);

// Writes what one of the images, counted from 0, should have been, in its own shape and units.
int32_t pradkit_fit_predict(int32_t image,
                            pradkit_output prediction,
                            void *state,
                            size_t state_size,
                            char *message,
                            size_t message_size);

// The bytes of workspace for `pradkit_mesh`.
size_t pradkit_mesh_workspace_size(size_t rows, size_t columns);

// Finds a mesh's beamlets, matches them to the unshifted mesh, and gives the field. The reference is
// a shot with no field or an x-ray image, on the same pixels.
int32_t pradkit_mesh(const struct pradkit_setup *setup,
                     const struct pradkit_mesh_options *options,
                     const struct pradkit_images *images,
                     const struct pradkit_mesh_outputs *outputs,
                     struct pradkit_mesh_report *report,
                     struct pradkit_diagnosis *diagnosis,
                     void *workspace,
                     size_t workspace_size,
                     char *message,
                     size_t message_size);

// Forecasts what the set-up, which must have a depth, would see.
int32_t pradkit_forecast(const struct pradkit_setup *setup,
                         const struct pradkit_proposal *proposal,
                         struct pradkit_plan *plan,
                         char *message,
                         size_t message_size);

// The bytes of workspace for a blur, a deblur or an estimate of the source.
size_t pradkit_filter_workspace_size(size_t rows,
                                     size_t columns,
                                     const struct pradkit_filter_options *options);

// Blurs an image by the source and by diffusion, conserving flux. `widths` adds a delta, in
// metres, for the protons that start in each pixel.
int32_t pradkit_blur(const struct pradkit_setup *setup,
                     const struct pradkit_filter_options *options,
                     pradkit_input image,
                     pradkit_optional_input widths,
                     pradkit_output result,
                     void *workspace,
                     size_t workspace_size,
                     char *message,
                     size_t message_size);

// Removes a blur by `steps` Richardson-Lucy steps. Ten suit most images.
int32_t pradkit_deblur(const struct pradkit_setup *setup,
                       const struct pradkit_filter_options *options,
                       pradkit_input image,
                       int32_t steps,
                       pradkit_output result,
                       void *workspace,
                       size_t workspace_size,
                       char *message,
                       size_t message_size);

// Estimates an unknown source profile, for use as the reference: the part of the image that is
// smoother than `wavelength` (metres, in the object plane).
int32_t pradkit_estimate_source(const struct pradkit_setup *setup,
                                const struct pradkit_filter_options *options,
                                pradkit_input image,
                                pradkit_optional_input mask,
                                double wavelength,
                                pradkit_output result,
                                void *workspace,
                                size_t workspace_size,
                                char *message,
                                size_t message_size);

// Draws each pixel of `counts` from a Poisson distribution with the given mean.
int32_t pradkit_add_noise(pradkit_input means,
                          int64_t seed,
                          pradkit_output counts,
                          char *message,
                          size_t message_size);

// Adds hits to an image that is centred on the axis. `hits` is [n][2]: x and y on the detector,
// in metres.
int32_t pradkit_bin_hits(const struct pradkit_setup *setup,
                         pradkit_input hits,
                         pradkit_output image,
                         struct pradkit_tally *tally,
                         char *message,
                         size_t message_size);

// Converts a film's scan to particles a pixel. The optical density is log10(white / value), and
// `calibration` is [n][2]: rising densities, and the particles that cause each. A pixel that is
// darker than its last row becomes NaN.
int32_t pradkit_convert_film(pradkit_input scan,
                             double white,
                             pradkit_input calibration,
                             pradkit_output counts,
                             char *message,
                             size_t message_size);

// A model's l_B, l_Psi and mu0, in closed form.
int32_t pradkit_model_lengths(const struct pradkit_model_spectrum *model,
                              struct pradkit_lengths *lengths,
                              char *message,
                              size_t message_size);

// A model's S(k) for a field whose rms is 1, in metres.
int32_t pradkit_model_density(const struct pradkit_model_spectrum *model,
                              double k,
                              double *density,
                              char *message,
                              size_t message_size);

// The bytes of workspace for `pradkit_random_field`.
size_t pradkit_random_field_workspace_size(size_t nz,
                                           size_t ny,
                                           size_t nx,
                                           const struct pradkit_random_options *options);

// Draws a Gaussian solenoidal field of `b_rms` tesla, on nodes that span a box whose sides are in
// metres.
int32_t pradkit_random_field(const struct pradkit_model_spectrum *model,
                             const struct pradkit_random_options *options,
                             double b_rms,
                             double box_x,
                             double box_y,
                             double box_z,
                             const struct pradkit_field_outputs *outputs,
                             void *workspace,
                             size_t workspace_size,
                             char *message,
                             size_t message_size);

// The bytes of workspace for `pradkit_random_deflection`.
size_t pradkit_random_deflection_workspace_size(size_t rows,
                                                size_t columns,
                                                const struct pradkit_random_options *options);

// Draws the deflection, in radians on the object's grid, that a slab of random field of the
// set-up's depth would cause.
int32_t pradkit_random_deflection(const struct pradkit_setup *setup,
                                  const struct pradkit_model_spectrum *model,
                                  const struct pradkit_random_options *options,
                                  double b_rms,
                                  pradkit_output deflection_x,
                                  pradkit_output deflection_y,
                                  void *workspace,
                                  size_t workspace_size,
                                  char *message,
                                  size_t message_size);

// The bytes of storage for a scene of up to 16 fields: three reals for each node of B and of E.
size_t pradkit_scene_size(const struct pradkit_field *fields,
                          size_t field_count,
                          int32_t precision);

// Checks the fields and copies them into `scene`, which threads may then share but which must not
// move. Particles are pushed in `precision`; PRADKIT_AUTO is PRADKIT_F32, which is several times
// faster and enough for imaging.
int32_t pradkit_scene_prepare(const struct pradkit_field *fields,
                              size_t field_count,
                              int32_t precision,
                              void *scene,
                              size_t scene_size,
                              char *message,
                              size_t message_size);

// Writes the scene's total B and E, each [n][3], at `points`, which is [n][3] in metres.
int32_t pradkit_scene_evaluate(const void *scene,
                               size_t scene_size,
                               pradkit_input points,
                               pradkit_optional_output magnetic,
                               pradkit_optional_output electric,
                               char *message,
                               size_t message_size);

// Finds what one foil does to the set-up's beam, on average.
int32_t pradkit_foil_passage(const struct pradkit_setup *setup,
                             const struct pradkit_layer *foil,
                             struct pradkit_passage *passage,
                             char *message,
                             size_t message_size);

// Finds the response of each of a stack's up to 128 layers that records. Of the set-up, only the
// species and the source's distance are used. `responses` is [n][5]: the energy that it picks out,
// that energy's full width at half height and the least that marks it, in joules; the time at which
// those particles cross the object; and its recording mass in kg/m^2. `curves` is [n][4096]: the
// joules that a particle leaves in a film, or its chance of a track.
int32_t pradkit_stack_respond(const struct pradkit_setup *setup,
                              const struct pradkit_layer *layers,
                              size_t layer_count,
                              pradkit_output responses,
                              pradkit_optional_output curves,
                              char *message,
                              size_t message_size);

// Adds a table of hits to `images`, which is [layer][y][x] of 64 bits, with a layer for each of the
// curves. A film gains whole electronvolts, and a track detector tracks.
int32_t pradkit_stack_expose(const struct pradkit_setup *setup,
                             pradkit_input curves,
                             pradkit_input hits,
                             pradkit_output images,
                             char *message,
                             size_t message_size);

// Turns up to 64 films' `doses`, [film][y][x] in grays, into the particles a pixel that stop in each
// or before the next. Of the set-up, the species and the pixel are used. `emptied` receives the share
// of the pixels in which the faster particles' dose exceeds all.
int32_t pradkit_stack_unfold(const struct pradkit_setup *setup,
                             pradkit_input responses,
                             pradkit_input curves,
                             pradkit_input doses,
                             pradkit_output particles,
                             double *emptied,
                             char *message,
                             size_t message_size);

// Finds a rectangle of film in a scan, given the value of the scanner's `white` bed. Its centre and
// turn, as a `pradkit_motion`, let `pradkit_move_image` cut it out.
int32_t pradkit_find_film(pradkit_input scan,
                          double white,
                          struct pradkit_outline *outline,
                          char *message,
                          size_t message_size);

// The bytes of workspace for one call that traces, whatever the number of particles.
size_t pradkit_trace_workspace_size(void);

// Traces `count` of the shot's particles from index `first`, and adds them to the image. Any split
// among threads or ranks gives the same counts. If a field's function gives a value that is not
// finite, the call fails and the outputs hold the particles traced until then.
int32_t pradkit_trace(const void *scene,
                      size_t scene_size,
                      const struct pradkit_setup *setup,
                      const struct pradkit_shot *shot,
                      const struct pradkit_aperture *aperture,
                      int64_t first,
                      int64_t count,
                      const struct pradkit_exposure *exposure,
                      struct pradkit_tally *tally,
                      void *workspace,
                      size_t workspace_size,
                      char *message,
                      size_t message_size);

// `pradkit_trace` through matter: up to 8 foils, the aperture's material, and the medium of the
// scene's density. It slows, straggles and scatters the particles.
int32_t pradkit_trace_matter(const void *scene,
                             size_t scene_size,
                             const struct pradkit_setup *setup,
                             const struct pradkit_shot *shot,
                             const struct pradkit_aperture *aperture,
                             const struct pradkit_layer *layers,
                             size_t layer_count,
                             int64_t first,
                             int64_t count,
                             const struct pradkit_exposure *exposure,
                             struct pradkit_tally *tally,
                             void *workspace,
                             size_t workspace_size,
                             char *message,
                             size_t message_size);

// The bytes of workspace for `pradkit_simulate`.
size_t pradkit_simulate_workspace_size(const struct pradkit_field *fields, size_t field_count);

// Prepares a scene and traces the whole shot through it, in one call and on one thread.
int32_t pradkit_simulate(const struct pradkit_field *fields,
                         size_t field_count,
                         const struct pradkit_setup *setup,
                         const struct pradkit_shot *shot,
                         const struct pradkit_aperture *aperture,
                         const struct pradkit_exposure *exposure,
                         struct pradkit_tally *tally,
                         void *workspace,
                         size_t workspace_size,
                         char *message,
                         size_t message_size);

// Writes the deflection, in radians, of a particle that is aimed at each pixel of the object's
// grid. `route` is a PRADKIT_ROUTE_ constant. Of `view`, only the direction and the step are used.
// A particle that is trapped or turned back leaves zero, and is counted in the tally.
int32_t pradkit_trace_deflection(const void *scene,
                                 size_t scene_size,
                                 const struct pradkit_setup *setup,
                                 const struct pradkit_shot *view,
                                 int32_t route,
                                 pradkit_output deflection_x,
                                 pradkit_output deflection_y,
                                 struct pradkit_tally *tally,
                                 void *workspace,
                                 size_t workspace_size,
                                 char *message,
                                 size_t message_size);

// `pradkit_trace_deflection` for a part of the grid, so that threads or ranks can share it. The
// outputs hold the rows from `first_row` on, counted from 0, of a grid that has `rows`.
int32_t pradkit_trace_deflection_rows(const void *scene,
                                      size_t scene_size,
                                      const struct pradkit_setup *setup,
                                      const struct pradkit_shot *view,
                                      int32_t route,
                                      size_t first_row,
                                      size_t rows,
                                      pradkit_output deflection_x,
                                      pradkit_output deflection_y,
                                      struct pradkit_tally *tally,
                                      void *workspace,
                                      size_t workspace_size,
                                      char *message,
                                      size_t message_size);

// One relativistic Boris step of `time_step` seconds: the momenta go from half a step before the
// positions to half a step after, and then the positions advance. A charge and a mass that are
// both 0 stand for protons.
int32_t pradkit_boris_push(double charge,
                           double mass,
                           double time_step,
                           const struct pradkit_particles *particles,
                           char *message,
                           size_t message_size);

// The bytes of workspace for `pradkit_deposit` or `pradkit_sample`.
size_t pradkit_mapping_workspace_size(size_t deflection_rows,
                                      size_t deflection_columns,
                                      size_t image_rows,
                                      size_t image_columns);

// Writes the image of a deflection, in radians on a grid of its own, by spreading each mapped
// cell's flux exactly, right through caustics. `reference` is the beam's brightness on that grid.
// `landed` receives the share of the flux that lands on the image.
int32_t pradkit_deposit(const struct pradkit_setup *setup,
                        const struct pradkit_mapping_options *options,
                        int64_t protons,
                        pradkit_input deflection_x,
                        pradkit_input deflection_y,
                        pradkit_optional_input reference,
                        pradkit_output image,
                        double *landed,
                        void *workspace,
                        size_t workspace_size,
                        char *message,
                        size_t message_size);

// The bytes of workspace for `pradkit_deposit_on`.
size_t pradkit_deposit_on_workspace_size(size_t deflection_rows,
                                         size_t deflection_columns,
                                         size_t image_rows,
                                         size_t image_columns,
                                         const struct pradkit_threads *threads);

// `pradkit_deposit` on the caller's threads.
int32_t pradkit_deposit_on(const struct pradkit_setup *setup,
                           const struct pradkit_mapping_options *options,
                           const struct pradkit_threads *threads,
                           int64_t protons,
                           pradkit_input deflection_x,
                           pradkit_input deflection_y,
                           pradkit_optional_input reference,
                           pradkit_output image,
                           double *landed,
                           void *workspace,
                           size_t workspace_size,
                           char *message,
                           size_t message_size);

// Adds `count` of the `protons`, from index `first`, to the image. Each starts at a random point
// and takes the deflection there. Any split gives the same counts.
int32_t pradkit_sample(const struct pradkit_setup *setup,
                       const struct pradkit_mapping_options *options,
                       int64_t protons,
                       int64_t first,
                       int64_t count,
                       pradkit_input deflection_x,
                       pradkit_input deflection_y,
                       pradkit_optional_input reference,
                       pradkit_output image,
                       struct pradkit_tally *tally,
                       void *workspace,
                       size_t workspace_size,
                       char *message,
                       size_t message_size);

// The bytes of workspace for `pradkit_find_caustics`.
size_t pradkit_find_caustics_workspace_size(size_t rows, size_t columns);

// Finds the Jacobian determinant and the caustics of a deflection on the object's grid. `curves`
// is [n][4]: pieces from (x, y) to (x, y) on the detector, in metres.
int32_t pradkit_find_caustics(const struct pradkit_setup *setup,
                              pradkit_input deflection_x,
                              pradkit_input deflection_y,
                              pradkit_optional_output jacobian,
                              pradkit_optional_output curves,
                              struct pradkit_caustics *caustics,
                              void *workspace,
                              size_t workspace_size,
                              char *message,
                              size_t message_size);

// The bytes of workspace for `pradkit_run_reconstruct`.
size_t pradkit_run_reconstruct_workspace_size(const struct pradkit_reconstruct_request *request);

// Turns an image into its field, with its doubts and its error, as `pradkit reconstruct` does.
int32_t pradkit_run_reconstruct(const struct pradkit_reconstruct_request *request,
                                struct pradkit_result *result,
                                void *workspace,
                                size_t workspace_size,
                                char *message,
                                size_t message_size);

// The bytes of workspace for `pradkit_run_fit`.
size_t pradkit_run_fit_workspace_size(const struct pradkit_fit_request *request);

// Fits one field to the images, as `pradkit fit` does. A fit that fails still writes its maps, and
// returns PRADKIT_NOT_CONVERGED.
int32_t pradkit_run_fit(const struct pradkit_fit_request *request,
                        struct pradkit_result *result,
                        void *workspace,
                        size_t workspace_size,
                        char *message,
                        size_t message_size);

// The bytes of workspace for `pradkit_run_compare`.
size_t pradkit_run_compare_workspace_size(const struct pradkit_compare_request *request);

// Tests two images of one object against each other, as `pradkit compare` does.
int32_t pradkit_run_compare(const struct pradkit_compare_request *request,
                            struct pradkit_result *result,
                            void *workspace,
                            size_t workspace_size,
                            char *message,
                            size_t message_size);

// The bytes of workspace for `pradkit_run_mesh`.
size_t pradkit_run_mesh_workspace_size(const struct pradkit_mesh_request *request);

// Measures a field from the shifts of a mesh's beamlets, as `pradkit mesh` does.
int32_t pradkit_run_mesh(const struct pradkit_mesh_request *request,
                         struct pradkit_result *result,
                         void *workspace,
                         size_t workspace_size,
                         char *message,
                         size_t message_size);

// The bytes of workspace for `pradkit_run_film`.
size_t pradkit_run_film_workspace_size(const struct pradkit_film_request *request);

// Turns a scan into its dose, as the command's `--calibration` does.
int32_t pradkit_run_film(const struct pradkit_film_request *request,
                         struct pradkit_film_result *result,
                         void *workspace,
                         size_t workspace_size,
                         char *message,
                         size_t message_size);

// The bytes of workspace for `pradkit_run_stack`.
size_t pradkit_run_stack_workspace_size(const struct pradkit_stack_request *request);

// Cuts a stack's films out, lays them on each other and unfolds them, as `pradkit stack` does.
int32_t pradkit_run_stack(const struct pradkit_stack_request *request,
                          struct pradkit_stack_result *result,
                          void *workspace,
                          size_t workspace_size,
                          char *message,
                          size_t message_size);

// Reads a lineout, a radial profile, a flux or a current off a field, with its error.
int32_t pradkit_measure(const struct pradkit_measure_request *request,
                        struct pradkit_measure_result *result,
                        char *message,
                        size_t message_size);

// The bytes of workspace for `pradkit_run_model`.
size_t pradkit_run_model_workspace_size(const struct pradkit_model_request *request);

// Fits a model's free values, as `pradkit model` does. One that does not explain the images is still
// written, and returns PRADKIT_NOT_CONVERGED.
int32_t pradkit_run_model(const struct pradkit_model_request *request,
                          struct pradkit_result *result,
                          void *workspace,
                          size_t workspace_size,
                          char *message,
                          size_t message_size);

// The bytes of workspace for `pradkit_run_model_image`.
size_t pradkit_run_model_image_workspace_size(const struct pradkit_model_image_request *request);

// Makes a model's mean image in an even beam. `pradkit_blur` and `pradkit_add_noise` add the source's
// blur and the counting noise.
int32_t pradkit_run_model_image(const struct pradkit_model_image_request *request,
                                void *workspace,
                                size_t workspace_size,
                                char *message,
                                size_t message_size);

// The bytes of workspace for `pradkit_run_volume`.
size_t pradkit_run_volume_workspace_size(const struct pradkit_volume_request *request);

// Finds a field in three dimensions, as `pradkit volume` does. One that does not explain the images is
// still written, and returns PRADKIT_NOT_CONVERGED.
int32_t pradkit_run_volume(const struct pradkit_volume_request *request,
                           struct pradkit_result *result,
                           void *workspace,
                           size_t workspace_size,
                           char *message,
                           size_t message_size);

// The bytes of workspace for `pradkit_run_statistics`.
size_t pradkit_run_statistics_workspace_size(const struct pradkit_statistics_request *request);

// Finds B_rms and the correlation length from the images' statistics, as `pradkit statistics` does.
// Images that no Gaussian field explains return PRADKIT_NOT_CONVERGED.
int32_t pradkit_run_statistics(const struct pradkit_statistics_request *request,
                               struct pradkit_result *result,
                               void *workspace,
                               size_t workspace_size,
                               char *message,
                               size_t message_size);

// Each of these fills a struct with its defaults: pass its address and its sizeof.
int32_t pradkit_setup_defaults(pradkit_setup *value, size_t size);
int32_t pradkit_geometry_defaults(pradkit_geometry *value, size_t size);
int32_t pradkit_reconstruct_options_defaults(pradkit_reconstruct_options *value, size_t size);
int32_t pradkit_images_defaults(pradkit_images *value, size_t size);
int32_t pradkit_maps_defaults(pradkit_maps *value, size_t size);
int32_t pradkit_report_defaults(pradkit_report *value, size_t size);
int32_t pradkit_diagnose_options_defaults(pradkit_diagnose_options *value, size_t size);
int32_t pradkit_diagnosis_defaults(pradkit_diagnosis *value, size_t size);
int32_t pradkit_spectrum_options_defaults(pradkit_spectrum_options *value, size_t size);
int32_t pradkit_tables_defaults(pradkit_tables *value, size_t size);
int32_t pradkit_summary_defaults(pradkit_summary *value, size_t size);
int32_t pradkit_field_inputs_defaults(pradkit_field_inputs *value, size_t size);
int32_t pradkit_analysis_options_defaults(pradkit_analysis_options *value, size_t size);
int32_t pradkit_analysis_outputs_defaults(pradkit_analysis_outputs *value, size_t size);
int32_t pradkit_assessment_defaults(pradkit_assessment *value, size_t size);
int32_t pradkit_filter_options_defaults(pradkit_filter_options *value, size_t size);
int32_t pradkit_aperture_defaults(pradkit_aperture *value, size_t size);
int32_t pradkit_diffusion_defaults(pradkit_diffusion *value, size_t size);
int32_t pradkit_remedy_options_defaults(pradkit_remedy_options *value, size_t size);
int32_t pradkit_threads_defaults(pradkit_threads *value, size_t size);
int32_t pradkit_progress_defaults(pradkit_progress *value, size_t size);
int32_t pradkit_recovery_outputs_defaults(pradkit_recovery_outputs *value, size_t size);
int32_t pradkit_recovery_defaults(pradkit_recovery *value, size_t size);
int32_t pradkit_motion_defaults(pradkit_motion *value, size_t size);
int32_t pradkit_gap_defaults(pradkit_gap *value, size_t size);
int32_t pradkit_comparison_defaults(pradkit_comparison *value, size_t size);
int32_t pradkit_parts_defaults(pradkit_parts *value, size_t size);
int32_t pradkit_fit_image_defaults(pradkit_fit_image *value, size_t size);
int32_t pradkit_fit_options_defaults(pradkit_fit_options *value, size_t size);
int32_t pradkit_fit_maps_defaults(pradkit_fit_maps *value, size_t size);
int32_t pradkit_fit_report_defaults(pradkit_fit_report *value, size_t size);
int32_t pradkit_mesh_options_defaults(pradkit_mesh_options *value, size_t size);
int32_t pradkit_mesh_outputs_defaults(pradkit_mesh_outputs *value, size_t size);
int32_t pradkit_mesh_report_defaults(pradkit_mesh_report *value, size_t size);
int32_t pradkit_proposal_defaults(pradkit_proposal *value, size_t size);
int32_t pradkit_plan_defaults(pradkit_plan *value, size_t size);
int32_t pradkit_tally_defaults(pradkit_tally *value, size_t size);
int32_t pradkit_model_spectrum_defaults(pradkit_model_spectrum *value, size_t size);
int32_t pradkit_lengths_defaults(pradkit_lengths *value, size_t size);
int32_t pradkit_random_options_defaults(pradkit_random_options *value, size_t size);
int32_t pradkit_field_outputs_defaults(pradkit_field_outputs *value, size_t size);
int32_t pradkit_field_defaults(pradkit_field *value, size_t size);
int32_t pradkit_layer_defaults(pradkit_layer *value, size_t size);
int32_t pradkit_passage_defaults(pradkit_passage *value, size_t size);
int32_t pradkit_outline_defaults(pradkit_outline *value, size_t size);
int32_t pradkit_shot_defaults(pradkit_shot *value, size_t size);
int32_t pradkit_exposure_defaults(pradkit_exposure *value, size_t size);
int32_t pradkit_particles_defaults(pradkit_particles *value, size_t size);
int32_t pradkit_mapping_options_defaults(pradkit_mapping_options *value, size_t size);
int32_t pradkit_caustics_defaults(pradkit_caustics *value, size_t size);
int32_t pradkit_radiograph_defaults(pradkit_radiograph *value, size_t size);
int32_t pradkit_reconstruct_request_defaults(pradkit_reconstruct_request *value, size_t size);
int32_t pradkit_result_defaults(pradkit_result *value, size_t size);
int32_t pradkit_fit_request_defaults(pradkit_fit_request *value, size_t size);
int32_t pradkit_compare_request_defaults(pradkit_compare_request *value, size_t size);
int32_t pradkit_mesh_request_defaults(pradkit_mesh_request *value, size_t size);
int32_t pradkit_film_request_defaults(pradkit_film_request *value, size_t size);
int32_t pradkit_film_result_defaults(pradkit_film_result *value, size_t size);
int32_t pradkit_film_defaults(pradkit_film *value, size_t size);
int32_t pradkit_stack_request_defaults(pradkit_stack_request *value, size_t size);
int32_t pradkit_stack_result_defaults(pradkit_stack_result *value, size_t size);
int32_t pradkit_measure_request_defaults(pradkit_measure_request *value, size_t size);
int32_t pradkit_measure_result_defaults(pradkit_measure_result *value, size_t size);
int32_t pradkit_part_defaults(pradkit_part *value, size_t size);
int32_t pradkit_model_request_defaults(pradkit_model_request *value, size_t size);
int32_t pradkit_model_image_request_defaults(pradkit_model_image_request *value, size_t size);
int32_t pradkit_volume_request_defaults(pradkit_volume_request *value, size_t size);
int32_t pradkit_statistics_request_defaults(pradkit_statistics_request *value, size_t size);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PRADKIT_H */
