! pradkit: proton radiography after Bott et al., J. Plasma Phys. 83 (2017).
! MIT OR Apache-2.0. Generated from ffi/src by `make -C ffi bindings`; do not edit.
!
! Compile this Fortran 2018 file with your program, and link libpradkit.
!
! Units are SI, and the beam runs along +z. The comments give shapes in C's order, so reverse them:
! [y][x] is image(nx, ny), and [z][y][x][3] is b(3, nx, ny, nz).
!
! An array may be any section or component, of reals, integers or logicals; 8-bit and 16-bit
! integers are read as unsigned. Its companion `<name>_scale` gives the SI value of one unit, such
! as PRADKIT_GAUSS.
! Pass optional arguments by keyword. Without `workspace`, a call allocates its own. Without
! `status`, an error stops the program with its message. Types start with their defaults.
module pradkit
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: pradkit_view, pradkit_field_function, pradkit_loop_function, pradkit_progress_function
  public :: pradkit_part_function

  abstract interface
    ! Sets B in tesla and E in V/m, which start at zero, at a position in metres.
    subroutine pradkit_field_function(context, position, magnetic, electric) bind(c)
      import :: c_ptr, c_double
      type(c_ptr), value :: context
      real(c_double), intent(in) :: position(3)
      real(c_double), intent(inout) :: magnetic(3), electric(3)
    end subroutine

    ! The same for a part of a model, at a position from its centre and for its values.
    subroutine pradkit_part_function(context, position, values, magnetic, electric) bind(c)
      import :: c_ptr, c_double
      type(c_ptr), value :: context
      real(c_double), intent(in) :: position(3), values(9)
      real(c_double), intent(inout) :: magnetic(3), electric(3)
    end subroutine

    ! Calls pradkit_run_job(jobs, i) for each i from 0 to count - 1, on any threads.
    subroutine pradkit_loop_function(context, jobs, count) bind(c)
      import :: c_ptr, c_int32_t, c_int64_t
      type(c_ptr), value :: context
      integer(c_int64_t), value :: jobs
      integer(c_int32_t), value :: count
    end subroutine

    ! Hears the share of the work that is done. Any answer but 0 stops the call.
    function pradkit_progress_function(context, share) result(answer) bind(c)
      import :: c_ptr, c_double, c_int32_t
      type(c_ptr), value :: context
      real(c_double), value :: share
      integer(c_int32_t) :: answer
    end function
  end interface

  ! The address of an array that has no elements to point to.
  real(c_double), target :: nowhere = 0

  ! Bytes that hold any message, with its terminator.
  integer(c_int32_t), parameter, public :: PRADKIT_MESSAGE_SIZE = 256
  ! Success. The message is empty, unless it names a setting that had no effect.
  ! Positive statuses are results with a caveat; negative ones leave outputs untouched.
  integer(c_int32_t), parameter, public :: PRADKIT_OK = 0
  ! The outputs are written, but the solver did not converge.
  integer(c_int32_t), parameter, public :: PRADKIT_NOT_CONVERGED = 1
  ! The image's element type could not count every particle; see the tally.
  integer(c_int32_t), parameter, public :: PRADKIT_SATURATED = 2
  ! A stepped reconstruction has more steps to take.
  integer(c_int32_t), parameter, public :: PRADKIT_RUNNING = 3
  ! A required pointer or array is absent.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_NULL_POINTER = -1
  ! The workspace is shorter than its size query asks for.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_WORKSPACE_TOO_SMALL = -2
  ! Extents overflow, or exceed a stated limit.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_TOO_LARGE = -3
  ! An output shares memory with another argument, or with itself.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_OVERLAP = -4
  ! An integer names no member of its enumeration.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_UNKNOWN_ENUM = -5
  ! An image holds a negative count.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_NEGATIVE_COUNTS = -6
  ! An array holds an infinity, or a NaN where none is allowed.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_NOT_FINITE = -7
  ! An image has no pixels or no counts.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_EMPTY_IMAGE = -8
  ! A length is not positive, or is absurd.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_DISTANCE = -9
  ! An energy is not positive, or is absurd.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_ENERGY = -10
  ! Some other scalar is outside its range.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_VALUE = -11
  ! An array has the wrong rank or extents.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_SHAPE_MISMATCH = -12
  ! An array's element type, alignment, strides or scale cannot be used.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_ARRAY = -13
  ! A struct's `size` is unset, or is that of a newer header.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_STRUCT_SIZE = -14
  ! Saved state, or a scene, is damaged or foreign.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_BAD_STATE = -15
  ! This build, processor or combination of options cannot do what was asked.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_UNSUPPORTED = -16
  ! A region is too small to analyse.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_TOO_FEW_PIXELS = -17
  ! Every pixel that matters is masked.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_ALL_MASKED = -18
  ! The job needs the depth of the field region.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_MISSING_DEPTH = -19
  ! A value would not fit the working precision or the output's element type.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_OUT_OF_RANGE = -20
  ! The caller's progress function asked for the work to stop.
  integer(c_int32_t), parameter, public :: PRADKIT_ERROR_CANCELLED = -21
  ! Bits of a report's `caveats`. The solver did not converge.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_NOT_CONVERGED = 1
  ! Masked or dead pixels were filled in.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_MASKED_PIXELS = 2
  ! Some pixels in the beam have no counts.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_EMPTY_PIXELS = 4
  ! The image's edge is dark.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_DARK_EDGE = 8
  ! The field reaches the closed boundary.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_EDGE_FIELD = 16
  ! The focusing is strong enough to hide caustics.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_STRONG_FOCUSING = 32
  ! The contrast is too high for a linear method.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_LINEAR_INVALID = 64
  ! Angles exceed 0.2 rad.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_LARGE_ANGLES = 128
  ! Protons from part of the object missed the detector.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_UNSEEN_PIXELS = 256
  ! Noise holds more of the spectrum than the field does.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_NOISE_DOMINATED = 512
  ! The region spans few correlation lengths.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_FEW_STRUCTURES = 1024
  ! The image does not hold whole counts, and no gain was given.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_NOT_COUNTS = 2048
  ! The reference has dark parts.
  integer(c_int32_t), parameter, public :: PRADKIT_CAVEAT_DIM_BEAM = 4096
  ! Element types; the first two also name precisions. `double`.
  integer(c_int32_t), parameter, public :: PRADKIT_F64 = 1
  ! `float`.
  integer(c_int32_t), parameter, public :: PRADKIT_F32 = 2
  ! `uint16_t`.
  integer(c_int32_t), parameter, public :: PRADKIT_U16 = 3
  ! `int32_t`.
  integer(c_int32_t), parameter, public :: PRADKIT_I32 = 4
  ! `int64_t`.
  integer(c_int32_t), parameter, public :: PRADKIT_I64 = 5
  ! `uint8_t`.
  integer(c_int32_t), parameter, public :: PRADKIT_U8 = 6
  ! One electronvolt, in joules.
  real(c_double), parameter, public :: PRADKIT_EV = 1.602176634e-19_c_double
  ! One megaelectronvolt, in joules.
  real(c_double), parameter, public :: PRADKIT_MEV = 1.602176634e-13_c_double
  ! One centimetre, in metres.
  real(c_double), parameter, public :: PRADKIT_CM = 1.0e-2_c_double
  ! One millimetre, in metres.
  real(c_double), parameter, public :: PRADKIT_MM = 1.0e-3_c_double
  ! One micrometre, in metres.
  real(c_double), parameter, public :: PRADKIT_UM = 1.0e-6_c_double
  ! One gauss, in tesla.
  real(c_double), parameter, public :: PRADKIT_GAUSS = 1.0e-4_c_double
  ! One gauss centimetre, in tesla metres.
  real(c_double), parameter, public :: PRADKIT_GAUSS_CM = 1.0e-6_c_double
  ! One statvolt, in volts.
  real(c_double), parameter, public :: PRADKIT_STATVOLT = 299.792458_c_double
  ! The elementary charge, in coulombs.
  real(c_double), parameter, public :: PRADKIT_ELEMENTARY_CHARGE = 1.602176634e-19_c_double
  ! The proton's mass, in kilograms.
  real(c_double), parameter, public :: PRADKIT_PROTON_MASS = 1.67262192369e-27_c_double
  ! The electron's mass, in kilograms.
  real(c_double), parameter, public :: PRADKIT_ELECTRON_MASS = 9.1093837015e-31_c_double
  ! The speed of light, in metres a second.
  real(c_double), parameter, public :: PRADKIT_SPEED_OF_LIGHT = 299792458.0_c_double
  ! The job's own choice of a `precision`, an `instruction_set` or a `method`.
  integer(c_int32_t), parameter, public :: PRADKIT_AUTO = 0
  ! Instruction sets: plain code, for any processor.
  integer(c_int32_t), parameter, public :: PRADKIT_ISA_PORTABLE = 1
  ! AVX2 with FMA.
  integer(c_int32_t), parameter, public :: PRADKIT_ISA_AVX2 = 2
  ! AVX-512.
  integer(c_int32_t), parameter, public :: PRADKIT_ISA_AVX512 = 3
  ! The vectors of 64-bit Arm.
  integer(c_int32_t), parameter, public :: PRADKIT_ISA_NEON = 4
  ! Apertures: a round hole in an opaque sheet.
  integer(c_int32_t), parameter, public :: PRADKIT_APERTURE_PINHOLE = 1
  ! A straight edge that blocks the side of positive x.
  integer(c_int32_t), parameter, public :: PRADKIT_APERTURE_EDGE = 2
  ! A square wire mesh with a hole at its centre.
  integer(c_int32_t), parameter, public :: PRADKIT_APERTURE_MESH = 3
  ! Schemes: a fixed-point iteration on the map from detector to object.
  integer(c_int32_t), parameter, public :: PRADKIT_SCHEME_INVERSE_MAP = 0
  ! The paper's explicit time stepping, up to 512 pixels a side.
  integer(c_int32_t), parameter, public :: PRADKIT_SCHEME_PARABOLIC = 1
  ! One Poisson solve, valid at low contrast.
  integer(c_int32_t), parameter, public :: PRADKIT_SCHEME_LINEAR = 2
  ! Field kinds: the integral of B along the beam in T m, with that of j_z in A/m.
  integer(c_int32_t), parameter, public :: PRADKIT_KIND_MAGNETIC = 0
  ! The integral of E in volts, with that of the charge density in C/m^2.
  integer(c_int32_t), parameter, public :: PRADKIT_KIND_ELECTRIC = 1
  ! Doubts: the beam has crossed itself.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_CAUSTICS = 0
  ! The field reaches the image's edge.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_EDGE = 1
  ! The beam is uneven, or is not the one in the reference.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_BEAM = 2
  ! Something has blocked part of the beam.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_SHADOW = 3
  ! Hot pixels, scratches or dust.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_DEFECTS = 4
  ! The detector under-reads where it is bright.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_SATURATION = 5
  ! The reference, or a second image, is displaced.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_ALIGNMENT = 6
  ! Blur has removed detail.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_BLUR = 7
  ! There are too few particles.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_NOISE = 8
  ! The solver stopped short.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_CONVERGENCE = 9
  ! The rays are too oblique for the small angles that were assumed.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_ANGLES = 10
  ! The views do not show some part of the field, or cannot tell two values apart.
  integer(c_int32_t), parameter, public :: PRADKIT_DOUBT_UNSEEN = 11
  ! Claims: the checks have not been run.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_UNCHECKED = 0
  ! No problem was found.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_RECOVERED = 1
  ! Only noise stands against the field.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_NOISY = 2
  ! The field is under-read, and nothing could have added to it.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_LOWER_BOUND = 3
  ! It could be too strong or too weak.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_DOUBTFUL = 4
  ! Flaws or noise could account for all of it.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_NO_FIELD = 5
  ! There are doubts, but the error holds the cost of each. Only a `full_claim` takes this value; a
  ! `claim` gives PRADKIT_CLAIM_DOUBTFUL in its place.
  integer(c_int32_t), parameter, public :: PRADKIT_CLAIM_APPROXIMATE = 6
  ! Energy spectra: all particles have the set-up's energy.
  integer(c_int32_t), parameter, public :: PRADKIT_ENERGIES_SINGLE = 0
  ! A Gaussian about the set-up's energy.
  integer(c_int32_t), parameter, public :: PRADKIT_ENERGIES_GAUSSIAN = 1
  ! exp(-E/temperature) between two cut-offs.
  integer(c_int32_t), parameter, public :: PRADKIT_ENERGIES_EXPONENTIAL = 2
  ! Aims: evenly over the image's area.
  integer(c_int32_t), parameter, public :: PRADKIT_AIM_DETECTOR = 0
  ! Evenly over a rectangle of the object's mid-plane.
  integer(c_int32_t), parameter, public :: PRADKIT_AIM_RECTANGLE = 1
  ! Evenly in solid angle.
  integer(c_int32_t), parameter, public :: PRADKIT_AIM_CONE = 2
  ! Routes to a deflection: the particle's true path.
  integer(c_int32_t), parameter, public :: PRADKIT_ROUTE_TRACED = 0
  ! The undeflected ray, along which the force is integrated.
  integer(c_int32_t), parameter, public :: PRADKIT_ROUTE_STRAIGHT = 1
  ! Fates: the particle landed on the image.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_DETECTED = 0
  ! It crossed the detector's plane outside the image.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_MISSED = 1
  ! The aperture stopped it.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_BLOCKED = 2
  ! It left the field heading away from the detector's plane.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_TURNED_BACK = 3
  ! It was still in the field at the step limit.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_TRAPPED = 4
  ! It landed on the image, with an energy outside every window.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_FILTERED = 5
  ! It came to rest in matter.
  integer(c_int32_t), parameter, public :: PRADKIT_FATE_STOPPED = 6
  ! The columns of a table of hits.
  integer(c_int32_t), parameter, public :: PRADKIT_HIT_COLUMNS = 8
  ! Windows: no taper.
  integer(c_int32_t), parameter, public :: PRADKIT_WINDOW_NONE = 0
  ! A raised cosine over the whole region.
  integer(c_int32_t), parameter, public :: PRADKIT_WINDOW_HANN = 1
  ! A raised cosine over the outer quarter at each edge.
  integer(c_int32_t), parameter, public :: PRADKIT_WINDOW_TUKEY = 2
  ! Methods: Fourier modes, which are exact for periodic data.
  integer(c_int32_t), parameter, public :: PRADKIT_METHOD_FOURIER = 1
  ! Cosine modes, which mirror the data at the edges and so leak little.
  integer(c_int32_t), parameter, public :: PRADKIT_METHOD_COSINE = 2
  ! The delta-variance, which copes with masks at the price of resolution.
  integer(c_int32_t), parameter, public :: PRADKIT_METHOD_DELTA_VARIANCE = 3
  ! The columns of a spectrum's table.
  integer(c_int32_t), parameter, public :: PRADKIT_SPECTRUM_COLUMNS = 6
  ! Regimes: the contrast is small, and proportional to the current.
  integer(c_int32_t), parameter, public :: PRADKIT_REGIME_LINEAR = 0
  ! The contrast is large, but the beam does not cross itself.
  integer(c_int32_t), parameter, public :: PRADKIT_REGIME_NONLINEAR_INJECTIVE = 1
  ! The beam crosses itself on the way to the detector.
  integer(c_int32_t), parameter, public :: PRADKIT_REGIME_CAUSTIC = 2
  ! The beam crosses itself inside the field.
  integer(c_int32_t), parameter, public :: PRADKIT_REGIME_DIFFUSIVE = 3
  ! Verdicts of the two-energy test: the contrast is too near the noise to tell.
  integer(c_int32_t), parameter, public :: PRADKIT_VERDICT_INCONCLUSIVE = 0
  ! Each image predicts the other.
  integer(c_int32_t), parameter, public :: PRADKIT_VERDICT_CONSISTENT = 1
  ! They disagree.
  integer(c_int32_t), parameter, public :: PRADKIT_VERDICT_INCONSISTENT = 2
  ! An assumption holds while its parameter in the plan is under this.
  real(c_double), parameter, public :: PRADKIT_ASSUMPTION_LIMIT = 0.2_c_double
  ! Model spectra: k^-index between two cut-offs.
  integer(c_int32_t), parameter, public :: PRADKIT_SPECTRUM_POWER_LAW = 0
  ! Randomly placed cocoons.
  integer(c_int32_t), parameter, public :: PRADKIT_SPECTRUM_COCOON = 1
  ! A table.
  integer(c_int32_t), parameter, public :: PRADKIT_SPECTRUM_TABLE = 2
  ! Field models: the caller's samples, interpolated trilinearly.
  integer(c_int32_t), parameter, public :: PRADKIT_MODEL_GRID = 0
  ! Constant fields.
  integer(c_int32_t), parameter, public :: PRADKIT_MODEL_UNIFORM = 1
  ! The paper's flux rope, B_y = (strength/pi) sech(x/width) sech(z/width).
  integer(c_int32_t), parameter, public :: PRADKIT_MODEL_FLUX_ROPE = 2
  ! A cocoon that circles the z axis, B_phi = strength (rho/width) exp(-r^2/width^2).
  integer(c_int32_t), parameter, public :: PRADKIT_MODEL_COCOON = 3
  ! The caller's function.
  integer(c_int32_t), parameter, public :: PRADKIT_MODEL_FUNCTION = 4
  ! Kinds of layer: a plain sheet. A stack's film that is named as its material has this kind too.
  integer(c_int32_t), parameter, public :: PRADKIT_LAYER_FOIL = 0
  ! A sheet of a stack that records the energy that it absorbs.
  integer(c_int32_t), parameter, public :: PRADKIT_LAYER_FILM = 1
  ! A sheet of a stack that records tracks, as CR-39 does.
  integer(c_int32_t), parameter, public :: PRADKIT_LAYER_TRACKS = 2
  ! What a traced aperture is made of.
  integer(c_int32_t), parameter, public :: PRADKIT_LAYER_APERTURE = 3
  ! What the density of a scene's grids consists of.
  integer(c_int32_t), parameter, public :: PRADKIT_LAYER_MEDIUM = 4
  ! The points of a stack's curves. They rise by equal ratios from 0.1 to 250 MeV for each proton's mass.
  integer(c_int32_t), parameter, public :: PRADKIT_CURVE_POINTS = 4096
  ! The columns of a table of responses.
  integer(c_int32_t), parameter, public :: PRADKIT_RESPONSE_COLUMNS = 5
  ! As a `high_pass`, it finds the band's length from the image.
  real(c_double), parameter, public :: PRADKIT_HIGH_PASS_AUTO = -1.0_c_double
  ! What is assumed of turbulence: that it is isotropic.
  integer(c_int32_t), parameter, public :: PRADKIT_SYMMETRY_ISOTROPIC = 0
  ! That it is symmetric about a given direction in the image.
  integer(c_int32_t), parameter, public :: PRADKIT_SYMMETRY_AXIS = 1
  ! The same, about the direction in which the field is strongest.
  integer(c_int32_t), parameter, public :: PRADKIT_SYMMETRY_AUTO = 2
  ! Kinds of part: a ring with a current and a charge, whose wire is opaque.
  integer(c_int32_t), parameter, public :: PRADKIT_PART_LOOP = 0
  ! The same along a chain of straight pieces.
  integer(c_int32_t), parameter, public :: PRADKIT_PART_WIRE = 1
  ! B = mu0 current (1 - exp(-r^2/radius^2)) / (2 pi r), over a length.
  integer(c_int32_t), parameter, public :: PRADKIT_PART_COLUMN = 2
  ! B = strength tanh(r/width) exp(-((r - radius)/width)^2 - (z/depth)^2).
  integer(c_int32_t), parameter, public :: PRADKIT_PART_TOROID = 3
  ! A charge whose density falls as exp(-distance^2/radius^2).
  integer(c_int32_t), parameter, public :: PRADKIT_PART_SPHERE = 4
  ! A prepared scene, times a scale.
  integer(c_int32_t), parameter, public :: PRADKIT_PART_GRID = 5
  ! The caller's function, whose values are the first nine.
  integer(c_int32_t), parameter, public :: PRADKIT_PART_OWN = 6
  ! Places among a part's values, from 0: its current in amperes.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_CURRENT = 0
  ! Its charge, in coulombs.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_CHARGE = 1
  ! Its radius, in metres.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_RADIUS = 2
  ! That of its wire.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_WIRE_RADIUS = 3
  ! A column's length.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_LENGTH = 4
  ! A toroid's strength, in tesla.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_STRENGTH = 5
  ! Its width.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_WIDTH = 6
  ! Its depth.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_DEPTH = 7
  ! The factor on a grid.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_SCALE = 8
  ! The x of its centre, which y and z follow.
  integer(c_int32_t), parameter, public :: PRADKIT_VALUE_CENTRE = 9
  ! What a match of statistics fixes: B_rms and the correlation length.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_BOTH = 0
  ! Only B_rms^2 l_B.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_PRODUCT = 1
  ! Only the lower end of `b_rms_range`.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_LOWER_BOUND = 2
  ! Only its upper end.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_UPPER_BOUND = 3
  ! Neither value: very different fields fit.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_NEITHER = 4
  ! No Gaussian field gives such images.
  integer(c_int32_t), parameter, public :: PRADKIT_EXTENT_UNEXPLAINED = 5
  ! The measures of each image.
  integer(c_int32_t), parameter, public :: PRADKIT_MEASURES = 42

  ! Up to four axes over the caller's memory, slowest first: an image is [y][x], with row 0 at the
  ! lowest y. All zeros is an absent array. This struct never grows.
  type, public, bind(c) :: pradkit_array
    ! The element at index zero.
    type(c_ptr) :: data = c_null_ptr
    ! PRADKIT_F64, PRADKIT_F32 and so on.
    integer(c_int32_t) :: element = 0
    ! The axes in use.
    integer(c_int32_t) :: rank = 0
    ! The length of each axis.
    integer(c_size_t) :: extent(4) = [0, 0, 0, 0]
    ! The step along each axis, in elements. It may be negative.
    integer(c_ptrdiff_t) :: stride(4) = [0, 0, 0, 0]
    ! The SI value of one stored unit, such as PRADKIT_GAUSS; 0 counts as 1.
    real(c_double) :: scale = 0.0_c_double
  end type

  ! The geometry and the beam. The beam runs along +z. Every default is zero.
  type, public, bind(c) :: pradkit_setup
    integer(c_size_t) :: size = 0
    ! From the source to the object's mid-plane, in metres; INFINITY for a collimated beam. The
    ! distances of foils and apertures are then from the mid-plane, and negative before it, and a
    ! source's size is that of its blur on the detector.
    real(c_double) :: source_distance = 0.0_c_double
    ! From the object's mid-plane to the detector, in metres.
    real(c_double) :: detector_distance = 0.0_c_double
    ! A pixel's extent along x on the detector, in metres.
    real(c_double) :: pixel_width = 0.0_c_double
    ! The same along y; 0 for square pixels.
    real(c_double) :: pixel_height = 0.0_c_double
    ! The depth of the field region along the beam, in metres; 0 if unknown.
    real(c_double) :: depth = 0.0_c_double
    ! The kinetic energy, in joules.
    real(c_double) :: energy = 0.0_c_double
    ! The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
    real(c_double) :: charge = 0.0_c_double
    ! The rest mass, in kilograms.
    real(c_double) :: mass = 0.0_c_double
  end type

  ! What follows from a set-up.
  type, public, bind(c) :: pradkit_geometry
    integer(c_size_t) :: size = 0
    ! M, by which the detector enlarges the object plane.
    real(c_double) :: magnification = 0.0_c_double
    ! L, in metres: a deflection shifts a proton by L times its angle on the object's grid.
    real(c_double) :: lever_arm = 0.0_c_double
    ! A pixel's width and height in the object plane, in metres.
    real(c_double) :: object_pixel(2) = [0.0_c_double, 0.0_c_double]
    ! The particle's speed, in m/s.
    real(c_double) :: speed = 0.0_c_double
    ! Its momentum, in kg m/s.
    real(c_double) :: momentum = 0.0_c_double
    ! p/q, in T m.
    real(c_double) :: rigidity = 0.0_c_double
    ! pv/q, in volts.
    real(c_double) :: electric_rigidity = 0.0_c_double
  end type

  ! Choices for a reconstruction. The defaults need no tuning.
  type, public, bind(c) :: pradkit_reconstruct_options
    integer(c_size_t) :: size = 0
    ! Stop once the residual is this small.
    real(c_double) :: tolerance = 0.001_c_double
    ! A uniform flux added to the image and the reference, as a share of their mean.
    real(c_double) :: shadow_flux = 0.0_c_double
    ! A PRADKIT_SCHEME_ constant.
    integer(c_int32_t) :: scheme = 0
    ! A PRADKIT_KIND_ constant.
    integer(c_int32_t) :: field_kind = 0
    ! Stop after this many steps; 0 picks a limit to suit the scheme.
    integer(c_int32_t) :: max_iterations = 0
    ! Non-zero uses under a third of the workspace, at the price of more steps.
    integer(c_int32_t) :: lean = 0
    ! PRADKIT_F64 or PRADKIT_F32. PRADKIT_AUTO is the wider that the build has.
    integer(c_int32_t) :: precision = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
  end type

  ! The inputs of a reconstruction, all of the image's shape. Every default is zero.
  type, public, bind(c) :: pradkit_images
    integer(c_size_t) :: size = 0
    ! Counts on the detector. NaN marks a dead pixel.
    type(pradkit_array) :: image = pradkit_array()
    ! The image without the object, on any scale. Uniform if absent.
    type(pradkit_array) :: reference = pradkit_array()
    ! Non-zero marks a pixel to exclude.
    type(pradkit_array) :: mask = pradkit_array()
    ! A known deflection along x, in radians, which opens the boundary. Only the outermost pixels
    ! are needed; further in, NaN or zero means unknown.
    type(pradkit_array) :: edge_deflection_x = pradkit_array()
    ! The same along y. Give both or neither.
    type(pradkit_array) :: edge_deflection_y = pradkit_array()
    ! The `next_start` of a similar image.
    type(pradkit_array) :: warm_start = pradkit_array()
  end type

  ! The outputs of a reconstruction, in double or float and of the image's shape. They lie on the
  ! object's grid: the image's, divided by the magnification. Every default is zero.
  type, public, bind(c) :: pradkit_maps
    integer(c_size_t) :: size = 0
    ! The path-integrated field along x, in T m or volts.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The deflection along x, in radians.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! The potential whose gradient is the deflection, in metres.
    type(pradkit_array) :: potential = pradkit_array()
    ! The path-integrated current in A/m, or charge in C/m^2.
    type(pradkit_array) :: current = pradkit_array()
    ! The determinant of the mapping's Jacobian matrix.
    type(pradkit_array) :: jacobian = pradkit_array()
    ! The solver's state, as the `warm_start` of a similar image.
    type(pradkit_array) :: next_start = pradkit_array()
  end type

  ! How a reconstruction went.
  type, public, bind(c) :: pradkit_report
    integer(c_size_t) :: size = 0
    ! The rms change of the equation's right-hand side in the last step.
    real(c_double) :: residual = 0.0_c_double
    ! The mean of the pixels that were used.
    real(c_double) :: mean_counts = 0.0_c_double
    ! The rms deflection, in radians; known once the run is finished.
    real(c_double) :: rms_deflection = 0.0_c_double
    ! The pixels that were masked or NaN.
    integer(c_int64_t) :: masked_pixels = 0
    ! The steps taken.
    integer(c_int32_t) :: iterations = 0
    ! Whether the residual reached the tolerance.
    integer(c_int32_t) :: converged = 0
    ! Whether a further step would do nothing.
    integer(c_int32_t) :: done = 0
    ! PRADKIT_CAVEAT_ bits.
    integer(c_int32_t) :: caveats = 0
    ! A PRADKIT_CLAIM_ constant. This and what follows are zero until the checks have run.
    integer(c_int32_t) :: claim = 0
    ! How many doubts matter.
    integer(c_int32_t) :: doubt_count = 0
    ! Their PRADKIT_DOUBT_ constants, worst first. `pradkit_diagnosis` says more of each.
    integer(c_int32_t) :: doubt(4) = [0, 0, 0, 0]
    ! The field's rms where the beam is, in T m or volts.
    real(c_double) :: field_rms = 0.0_c_double
    ! The rms error of the field from noise, the beam and the edge, and their total.
    real(c_double) :: error(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
  end type

  ! What the checks cannot see for themselves. Every default is zero, which means unknown or none.
  type, public, bind(c) :: pradkit_diagnose_options
    integer(c_size_t) :: size = 0
    ! The image's value for one particle. If unknown, it is judged from the pixels' scatter.
    real(c_double) :: gain = 0.0_c_double
    ! The same for the reference.
    real(c_double) :: reference_gain = 0.0_c_double
    ! The radius of a spherical source whose blur is in the image, in metres.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The rms of the beam's unknown relative variation.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! The l of its correlation exp(-r^2/2l^2), in metres in the object plane. If unknown, a
    ! quarter of the frame.
    real(c_double) :: beam_scale = 0.0_c_double
    ! The share of the pixels that were outside the detector's calibration.
    real(c_double) :: clipped_share = 0.0_c_double
  end type

  ! The doubts and the error budget of a result.
  type, public, bind(c) :: pradkit_diagnosis
    integer(c_size_t) :: size = 0
    ! A PRADKIT_CLAIM_ constant.
    integer(c_int32_t) :: claim = 0
    ! How many doubts stand.
    integer(c_int32_t) :: doubt_count = 0
    ! Their PRADKIT_DOUBT_ constants, worst first.
    integer(c_int32_t) :: doubt(16) = 0
    ! Roughly the error that each could cause, as a share of `field_rms`.
    real(c_double) :: cost(16) = 0.0_c_double
    ! Four numbers for each: the first row and column where it shows, from 0, and how many of each.
    integer(c_int32_t) :: region(64) = 0
    ! The field's rms where the beam is, in T m or volts.
    real(c_double) :: field_rms = 0.0_c_double
    ! The rms error of the field from noise, the beam and the edge, and their total.
    real(c_double) :: error(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The rms unevenness of a beam that would explain the whole result.
    real(c_double) :: explaining_unevenness = 0.0_c_double
    ! The rms of the field that a high-pass filter put down to the beam.
    real(c_double) :: filtered_field = 0.0_c_double
    ! The reference's value for one particle, if it is noisy and that was not stated; otherwise 0.
    real(c_double) :: forgotten_gain = 0.0_c_double
    ! The part of the total error that is from the method itself, and from slight flaws.
    real(c_double) :: other_error = 0.0_c_double
    ! As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
    integer(c_int32_t) :: full_claim = 0
    ! Whether the field may be quoted, with the total as its error.
    integer(c_int32_t) :: trusted = 0
    ! The image's variance over its mean, if no gain was stated and it is far more than that of
    ! counts; otherwise 0. A spectrum needs it as the gain.
    real(c_double) :: suspected_gain = 0.0_c_double
  end type

  ! Choices for a spectrum.
  type, public, bind(c) :: pradkit_spectrum_options
    integer(c_size_t) :: size = 0
    ! The wavenumbers over which the slope is fitted, in rad/m; 0 picks an end of the resolved band.
    real(c_double) :: band(2) = [0.0_c_double, 0.0_c_double]
    ! The image's value for one particle. With 0, whole numbers are taken as counts, and any
    ! other image as free of noise.
    real(c_double) :: gain = 0.0_c_double
    ! The same for the reference, except that 0 always means free of noise.
    real(c_double) :: reference_gain = 0.0_c_double
    ! The sigma of the field's Gaussian envelope, for `b_rms_centre`.
    real(c_double) :: envelope = 0.0_c_double
    ! The rows and the columns to skip, then the rows and the columns to analyse (0 for the rest).
    integer(c_int32_t) :: region(4) = [0, 0, 0, 0]
    ! A PRADKIT_WINDOW_ constant.
    integer(c_int32_t) :: window = 0
    ! PRADKIT_AUTO or a PRADKIT_METHOD_ constant.
    integer(c_int32_t) :: method = 0
    ! The bins, up to 4096.
    integer(c_int32_t) :: bins = 24
    ! Non-zero for bins of equal width, rather than of equal ratio.
    integer(c_int32_t) :: linear_bins = 0
    ! Non-zero subtracts the Poisson floor.
    integer(c_int32_t) :: subtract_noise = 1
    ! PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
    integer(c_int32_t) :: precision = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
  end type

  ! The tables of a spectrum. Every default is zero.
  type, public, bind(c) :: pradkit_tables
    integer(c_size_t) :: size = 0
    ! [bins][6]: k in rad/m; S in T^2 m, whose integral is B_rms^2; its standard error; the Poisson
    ! floor; the part of the error that is due to noise; the number of modes.
    type(pradkit_array) :: spectrum = pradkit_array()
    ! [n][2]: r in metres, and the mean of B(x).B(x + r) in T^2.
    type(pradkit_array) :: autocorrelation = pradkit_array()
  end type

  ! What a spectrum says of an isotropic field. Fields are in tesla and lengths in metres.
  type, public, bind(c) :: pradkit_summary
    integer(c_size_t) :: size = 0
    ! B_rms; zero if no more than the noise was found.
    real(c_double) :: b_rms = 0.0_c_double
    ! Its standard error from Poisson noise.
    real(c_double) :: b_rms_error = 0.0_c_double
    ! Its scatter from one realisation of the field to another.
    real(c_double) :: b_rms_scatter = 0.0_c_double
    ! The B_rms that the noise alone would give.
    real(c_double) :: b_rms_noise = 0.0_c_double
    ! B_rms on the axis of the stated envelope.
    real(c_double) :: b_rms_centre = 0.0_c_double
    ! A lower bound on B_rms in every regime, isotropic or not.
    real(c_double) :: b_rms_bound = 0.0_c_double
    ! l_B; zero where the noise hides it.
    real(c_double) :: correlation_length = 0.0_c_double
    ! l_Psi, the correlation length of the flux.
    real(c_double) :: flux_length = 0.0_c_double
    ! mu over the rms contrast of a linear image.
    real(c_double) :: mu0 = 0.0_c_double
    ! The rms deflection that the spectrum implies, in radians.
    real(c_double) :: rms_angle = 0.0_c_double
    ! The contrast parameter.
    real(c_double) :: mu = 0.0_c_double
    ! The slope of ln S against ln k.
    real(c_double) :: slope = 0.0_c_double
    ! Its standard error.
    real(c_double) :: slope_error = 0.0_c_double
    ! The wavenumbers that were fitted, in rad/m.
    real(c_double) :: band(2) = [0.0_c_double, 0.0_c_double]
    ! The bins that were fitted. With none, the slope and the band are zero.
    integer(c_int32_t) :: fitted_bins = 0
    ! PRADKIT_CAVEAT_ bits.
    integer(c_int32_t) :: caveats = 0
  end type

  ! A magnetic field on nodes, in tesla: all of it, or its three components. Every default is zero.
  type, public, bind(c) :: pradkit_field_inputs
    integer(c_size_t) :: size = 0
    ! [z][y][x][3].
    type(pradkit_array) :: magnetic = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_x = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_y = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_z = pradkit_array()
  end type

  ! Corrections and error bars for `pradkit_analyse`.
  type, public, bind(c) :: pradkit_analysis_options
    integer(c_size_t) :: size = 0
    ! The radius of a spherical source whose blur is removed first, in metres.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! If positive, only the field in the band below this wavelength is found. It is in metres in the
    ! object plane, from four pixels to the frame. `pradkit_recovery` has the band's own verdict.
    real(c_double) :: high_pass = 0.0_c_double
    ! The seed of the resamples.
    integer(c_int64_t) :: seed = 1
    ! The Richardson-Lucy steps that remove the source's blur.
    integer(c_int32_t) :: deblur_steps = 10
    ! Non-zero filters the maps to their least error.
    integer(c_int32_t) :: wiener = 0
    ! Poisson resamples of the image, for error bars; 0, or at least 2.
    integer(c_int32_t) :: resamples = 0
  end type

  ! What `pradkit_analyse` writes beyond the maps. Every default is zero.
  type, public, bind(c) :: pradkit_analysis_outputs
    integer(c_size_t) :: size = 0
    ! See `pradkit_tables`.
    type(pradkit_array) :: spectrum = pradkit_array()
    ! See `pradkit_tables`.
    type(pradkit_array) :: autocorrelation = pradkit_array()
    ! The standard error of `field_x`, in T m. It needs resamples.
    type(pradkit_array) :: field_error_x = pradkit_array()
    ! The same of `field_y`.
    type(pradkit_array) :: field_error_y = pradkit_array()
  end type

  ! The regime that an image appears to be in, and the evidence for it.
  type, public, bind(c) :: pradkit_assessment
    integer(c_size_t) :: size = 0
    ! A PRADKIT_REGIME_ constant.
    integer(c_int32_t) :: regime = 0
    ! Whether caustics or diffusion are suspected, so that B_rms is only a lower bound.
    integer(c_int32_t) :: lower_bound = 0
    ! The image's rms contrast, less the noise.
    real(c_double) :: contrast = 0.0_c_double
    ! The strongest focusing in the reconstructed map; a caustic has 1.
    real(c_double) :: focusing = 0.0_c_double
    ! The share of the region that is focused beyond 0.3.
    real(c_double) :: disturbed_share = 0.0_c_double
    ! The share of the field's energy that lies where the beam is focused beyond 0.5.
    real(c_double) :: focused_share = 0.0_c_double
    ! The same beyond 0.7.
    real(c_double) :: strongly_focused_share = 0.0_c_double
    ! The share of the bright flux that lies at a cliff, as it does along a caustic.
    real(c_double) :: cliff_share = 0.0_c_double
  end type

  ! A blur, and the arithmetic. Every default is zero.
  type, public, bind(c) :: pradkit_filter_options
    integer(c_size_t) :: size = 0
    ! The radius of a spherical source, in metres.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The delta of the diffusion kernel exp(-r^2/delta^2) on the detector, in metres.
    real(c_double) :: diffusion_width = 0.0_c_double
    ! PRADKIT_AUTO, PRADKIT_F64 or PRADKIT_F32.
    integer(c_int32_t) :: precision = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
  end type

  ! A thin opaque obstacle at right angles to the beam. Lengths are in metres, in its own plane.
  type, public, bind(c) :: pradkit_aperture
    integer(c_size_t) :: size = 0
    ! From the source along the axis.
    real(c_double) :: distance = 0.0_c_double
    ! A pinhole's radius.
    real(c_double) :: radius = 0.0_c_double
    ! The distance between a mesh's wires.
    real(c_double) :: pitch = 0.0_c_double
    ! The wires' diameter.
    real(c_double) :: wire = 0.0_c_double
    ! Its centre's offset from the axis.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! Its rotation from x towards y, in radians.
    real(c_double) :: angle = 0.0_c_double
    ! A PRADKIT_APERTURE_ constant.
    integer(c_int32_t) :: shape = 0
  end type

  ! The blur of an aperture's shadow, and what it says of the field.
  type, public, bind(c) :: pradkit_diffusion
    integer(c_size_t) :: size = 0
    ! The delta of the kernel exp(-r^2/delta^2) on the detector, in metres.
    real(c_double) :: width = 0.0_c_double
    ! The rms deflection, in radians.
    real(c_double) :: rms_angle = 0.0_c_double
    ! D_w, in m^2/s^3.
    real(c_double) :: diffusion_coefficient = 0.0_c_double
    ! B_rms^2 l_B, in T^2 m.
    real(c_double) :: b_squared_length = 0.0_c_double
    ! The aperture's fitted centre, in metres.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! The rms of what the fit leaves, over the image's rms contrast.
    real(c_double) :: misfit = 0.0_c_double
    ! Whether the width is over half a pixel and under half of the frame. If not, it is a limit.
    integer(c_int32_t) :: resolved = 0
    ! The aperture's fitted angle, in radians.
    real(c_double) :: angle = 0.0_c_double
    ! The misfit that noise does not explain.
    real(c_double) :: excess_misfit = 0.0_c_double
    ! The radius of a pinhole that fits clearly better and gives another width; otherwise 0.
    real(c_double) :: better_radius = 0.0_c_double
    ! Whether the shadow is not the one described, so that the width means little.
    integer(c_int32_t) :: poor_fit = 0
  end type

  ! What is known of an image, and the remedies to apply. Every default is zero, which means none.
  type, public, bind(c) :: pradkit_remedy_options
    integer(c_size_t) :: size = 0
    ! A uniform level to take off the image, in its own units.
    real(c_double) :: background = 0.0_c_double
    ! The same for the reference.
    real(c_double) :: reference_background = 0.0_c_double
    ! See `pradkit_diagnose_options`.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! See `pradkit_diagnose_options`.
    real(c_double) :: beam_scale = 0.0_c_double
    ! See `pradkit_diagnose_options`.
    real(c_double) :: clipped_share = 0.0_c_double
    ! Non-zero drops hot pixels, scratches and dust.
    integer(c_int32_t) :: clean = 0
    ! Non-zero moves the reference on to the image.
    integer(c_int32_t) :: align = 0
    ! Non-zero drops the part of the field that has no source within the frame.
    integer(c_int32_t) :: open_boundary = 0
    ! Non-zero finds the beam's smooth part from the stated edge deflection.
    integer(c_int32_t) :: beam_from_edge = 0
    ! The image's centre from the axis, along x and y on the detector, in metres.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    integer(c_int32_t) :: paraxial = 0
  end type

  ! Threads that a call may use. Its results do not depend on them. Every default is zero.
  type, public, bind(c) :: pradkit_threads
    integer(c_size_t) :: size = 0
    ! The loop. Without one, the call runs on its own thread.
    type(c_funptr) :: run = c_null_funptr
    ! Its first argument.
    type(c_ptr) :: context = c_null_ptr
    ! How many threads the loop has, from 1 up. A loop needs it.
    integer(c_int32_t) :: count = 0
  end type

  ! Who is told of a call's progress. Every default is zero.
  type, public, bind(c) :: pradkit_progress
    integer(c_size_t) :: size = 0
    ! The function. Without one, nobody is told.
    type(c_funptr) :: report = c_null_funptr
    ! Its first argument.
    type(c_ptr) :: context = c_null_ptr
  end type

  ! What `pradkit_recover` writes beyond the maps. Every default is zero.
  type, public, bind(c) :: pradkit_recovery_outputs
    integer(c_size_t) :: size = 0
    ! [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
    type(pradkit_array) :: spectrum_budget = pradkit_array()
    ! For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
    type(pradkit_array) :: doubts = pradkit_array()
    ! The image after its remedies. Excluded and cleaned pixels are NaN.
    type(pradkit_array) :: mended_image = pradkit_array()
    ! The beam that was assumed, on any scale.
    type(pradkit_array) :: beam = pradkit_array()
  end type

  ! What the remedies did, and the errors of B_rms.
  type, public, bind(c) :: pradkit_recovery
    integer(c_size_t) :: size = 0
    ! The errors of B_rms from noise, the beam and the edge, and their total, in tesla.
    real(c_double) :: b_rms_error(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The pixels that were dropped as defects.
    integer(c_int64_t) :: cleaned_pixels = 0
    ! The pixels that were under the background.
    integer(c_int64_t) :: emptied_pixels = 0
    ! Where the reference lay: the shift, turn and zoom of a `pradkit_motion`.
    real(c_double) :: motion(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The rms of the estimated beam's relative variation.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! Its correlation scale, in metres in the object plane.
    real(c_double) :: beam_scale = 0.0_c_double
    ! With a `high_pass`, what may be said of the band alone: a PRADKIT_CLAIM_ constant, which may
    ! be PRADKIT_CLAIM_APPROXIMATE. Without one, this and what follows are zero.
    integer(c_int32_t) :: band_claim = 0
    ! A bit for each PRADKIT_DOUBT_ constant that stands against the band.
    integer(c_int32_t) :: band_doubts = 0
    ! The band's rms field, in T m or volts.
    real(c_double) :: band_field_rms = 0.0_c_double
    ! Its errors from noise, the beam, the edge and all else, and their total.
    real(c_double) :: band_error(5) = 0.0_c_double
    ! B_rms within the band, in tesla. It needs a depth.
    real(c_double) :: band_b_rms = 0.0_c_double
    ! Its error.
    real(c_double) :: band_b_rms_error = 0.0_c_double
  end type

  ! Where one image lies against another. What is at r from the fixed image's centre is at
  ! shift + (1 + zoom) R(turn) r from the moved one's. Every default is zero.
  type, public, bind(c) :: pradkit_motion
    integer(c_size_t) :: size = 0
    ! Along x and y, in pixel widths.
    real(c_double) :: shift(2) = [0.0_c_double, 0.0_c_double]
    ! From x towards y, in radians.
    real(c_double) :: turn = 0.0_c_double
    ! The enlargement, less 1.
    real(c_double) :: zoom = 0.0_c_double
  end type

  ! Where the beam's scales end and the field's begin.
  type, public, bind(c) :: pradkit_gap
    integer(c_size_t) :: size = 0
    ! The suggested `high_pass`, in metres in the object plane.
    real(c_double) :: length = 0.0_c_double
    ! The contrast's power at the lower of the peaks to each side, over that at the length.
    real(c_double) :: depth = 0.0_c_double
    ! Whether that is deep enough to be a gap. If not, the length is only a guess.
    integer(c_int32_t) :: clear = 0
  end type

  ! The result of the two-energy test.
  type, public, bind(c) :: pradkit_comparison
    integer(c_size_t) :: size = 0
    ! For each image, the rms error of its prediction over its rms contrast, both less the noise.
    real(c_double) :: misfit(2) = [0.0_c_double, 0.0_c_double]
    ! The rms difference of the two reconstructed fields, over the rms of the stronger.
    real(c_double) :: field_difference = 0.0_c_double
    ! A PRADKIT_VERDICT_ constant.
    integer(c_int32_t) :: verdict = 0
    ! Whether both reconstructions converged.
    integer(c_int32_t) :: converged = 0
    ! For each image, the squared error of its prediction over what noise alone would give.
    real(c_double) :: chi_squared(2) = [0.0_c_double, 0.0_c_double]
    ! Where the second image lies against the first: the shift, turn and zoom of a
    ! `pradkit_motion`. All are zero if the images have too little in common to tell.
    real(c_double) :: motion(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! A PRADKIT_CLAIM_ constant for the pair.
    integer(c_int32_t) :: claim = 0
    ! How many doubts matter, of either image or of the pair.
    integer(c_int32_t) :: doubt_count = 0
    ! Their PRADKIT_DOUBT_ constants, worst first.
    integer(c_int32_t) :: doubt(4) = [0, 0, 0, 0]
    ! As `claim`, but it may be PRADKIT_CLAIM_APPROXIMATE.
    integer(c_int32_t) :: full_claim = 0
  end type

  ! The magnetic and electric parts of a deflection. Every default is zero.
  type, public, bind(c) :: pradkit_parts
    integer(c_size_t) :: size = 0
    ! The path-integrated B along x, in T m.
    type(pradkit_array) :: magnetic_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: magnetic_y = pradkit_array()
    ! The path-integrated E along x, in volts.
    type(pradkit_array) :: electric_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: electric_y = pradkit_array()
  end type

  ! One image of a fit. Every default is zero.
  type, public, bind(c) :: pradkit_fit_image
    integer(c_size_t) :: size = 0
    ! Counts on the detector, [y][x]. NaN marks a dead pixel.
    type(pradkit_array) :: image = pradkit_array()
    ! The image without the object, on any scale.
    type(pradkit_array) :: reference = pradkit_array()
    ! Non-zero marks a pixel to exclude.
    type(pradkit_array) :: mask = pradkit_array()
    ! The image's value for one particle. If 0, it is judged from the pixels' scatter.
    real(c_double) :: gain = 0.0_c_double
    ! The radius of a spherical source, in metres.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The image's centre from the axis, along x and y on its detector, in metres.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! The share of its pixels that were beyond a calibration's range.
    real(c_double) :: clipped_share = 0.0_c_double
  end type

  ! Choices for a fit.
  type, public, bind(c) :: pradkit_fit_options
    integer(c_size_t) :: size = 0
    ! The rms by which the beam may vary, smoothly and alike in all images. 0 takes it as known.
    real(c_double) :: beam_unevenness = 0.05_c_double
    ! The seed of the resamples.
    integer(c_int64_t) :: seed = 1
    ! Poisson resamples of the images, for error bars; 0, or at least 2.
    integer(c_int32_t) :: resamples = 0
    ! Non-zero fits each later image's shift against the first.
    integer(c_int32_t) :: align = 0
    ! Non-zero fits an electric field as well.
    integer(c_int32_t) :: electric = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
    ! Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    integer(c_int32_t) :: paraxial = 0
  end type

  ! A fit's outputs, on the first image's grid divided by its magnification. Every default is zero.
  type, public, bind(c) :: pradkit_fit_maps
    integer(c_size_t) :: size = 0
    ! The path-integrated B along x, in T m.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The standard error of `field_x`. It needs resamples.
    type(pradkit_array) :: field_error_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_error_y = pradkit_array()
    ! The path-integrated E along x, in volts.
    type(pradkit_array) :: electric_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: electric_y = pradkit_array()
    ! The deflection by B of the first image's particles, in radians. It gives the spectrum.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! The fitted beam over any reference, with a mean of 1.
    type(pradkit_array) :: beam = pradkit_array()
  end type

  ! How a fit stands. Until it is done, only `progress` and `evaluations` are set.
  type, public, bind(c) :: pradkit_fit_report
    integer(c_size_t) :: size = 0
    ! Roughly the share of the work that is done.
    real(c_double) :: progress = 0.0_c_double
    ! Each image's squared error, over what its noise and the model's own error would give.
    real(c_double) :: chi_squared(16) = 0.0_c_double
    ! Each image's value for one particle, as stated or as judged.
    real(c_double) :: gain(16) = 0.0_c_double
    ! Each image's fitted shift along x and y, in its own pixels.
    real(c_double) :: shift(32) = 0.0_c_double
    ! The rms of the fitted beam's relative variation.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! By what share another start's field differs that explains the images as well; 0 if none does.
    real(c_double) :: ambiguity = 0.0_c_double
    ! Whether the field explains every image to its noise, and no other that was found does.
    integer(c_int32_t) :: converged = 0
    ! Whether a further step would do nothing.
    integer(c_int32_t) :: done = 0
    ! Whether the beams are deflected too much alike to settle folds.
    integer(c_int32_t) :: close_energies = 0
    ! The times that the images have been predicted.
    integer(c_int32_t) :: evaluations = 0
  end type

  ! What is known of a mesh. Lengths are in metres on the detector, from the image's centre. Every default is zero.
  type, public, bind(c) :: pradkit_mesh_options
    integer(c_size_t) :: size = 0
    ! The pitch of its shadow. It is needed without a reference, and checked against one.
    real(c_double) :: pitch = 0.0_c_double
    ! One beamlet's x and y with no field, and then in the image. If all four are 0, the quiet parts
    ! of the image are taken to have moved by under half a pitch.
    real(c_double) :: beamlet(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The image's value for one particle. If 0, it is judged from the beamlets' scatter.
    real(c_double) :: gain = 0.0_c_double
    ! The image's centre from the axis, along x and y on the detector, in metres.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! Non-zero takes every ray as parallel to the axis. Otherwise the field is that along each oblique ray.
    integer(c_int32_t) :: paraxial = 0
    ! Non-zero gives the path-integrated E, in volts, in place of B.
    integer(c_int32_t) :: electric = 0
  end type

  ! A mesh's outputs. Maps have the image's shape. Every default is zero.
  type, public, bind(c) :: pradkit_mesh_outputs
    integer(c_size_t) :: size = 0
    ! The path-integrated B along x, in T m; or E. It is NaN outside a mesh that has a rim.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The deflection along x, in radians. It can serve as a reconstruction's edge deflection.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! 1 where matched beamlets surround a pixel, falling to 0 where the field is only filled in.
    type(pradkit_array) :: support = pradkit_array()
    ! [n][7]: a beamlet's x and y with no field, its shift along x and y, and their errors, in metres
    ! on the detector; then 0 if it was matched, 1 if it was not, and 2 if it has left the image.
    type(pradkit_array) :: beamlets = pradkit_array()
  end type

  ! What a mesh showed.
  type, public, bind(c) :: pradkit_mesh_report
    integer(c_size_t) :: size = 0
    ! The beamlets of the unshifted mesh, whether or not all fitted into the table.
    integer(c_int64_t) :: beamlets = 0
    ! Those that were found in the image.
    integer(c_int64_t) :: matched = 0
    ! Those that should have been, and were not.
    integer(c_int64_t) :: unmatched = 0
    ! The pitch on the detector, in metres.
    real(c_double) :: pitch = 0.0_c_double
    ! The mesh's rotation from x towards y, in radians.
    real(c_double) :: turn = 0.0_c_double
    ! The largest shift, in pitches.
    real(c_double) :: largest_shift = 0.0_c_double
    ! An open window in the mesh: its first row and column from 0, its rows and its columns; or zeros.
    integer(c_int32_t) :: window(4) = [0, 0, 0, 0]
    ! Whether the beamlets could as well be matched a whole pitch along.
    integer(c_int32_t) :: ambiguous = 0
    ! Whether the reference is the less even mesh, so that the two images may have been swapped.
    integer(c_int64_t) :: swapped = 0
    ! Whether the mesh ends within the frame, as a round one does.
    integer(c_int64_t) :: rim = 0
  end type

  ! A proposed object and exposure. A zero leaves out what depends on that member.
  type, public, bind(c) :: pradkit_proposal
    integer(c_size_t) :: size = 0
    ! B_rms, in tesla.
    real(c_double) :: b_rms = 0.0_c_double
    ! l_B, in metres.
    real(c_double) :: correlation_length = 0.0_c_double
    ! The object's width, in metres; 0 for its depth.
    real(c_double) :: width = 0.0_c_double
    ! The radius of a spherical source, in metres.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The particles expected in a pixel.
    real(c_double) :: counts = 0.0_c_double
    ! The time over which the field changes, in seconds.
    real(c_double) :: evolution_time = 0.0_c_double
    ! The length of the beam's pulse, in seconds.
    real(c_double) :: pulse_length = 0.0_c_double
    ! The plasma's electrons in a cubic metre.
    real(c_double) :: electron_density = 0.0_c_double
    ! The charge number of its ions.
    real(c_double) :: ion_charge = 1.0_c_double
    ! Their mass number.
    real(c_double) :: ion_mass = 1.0_c_double
    ! The Coulomb logarithm.
    real(c_double) :: coulomb_logarithm = 10.0_c_double
    ! The `energy`, `angle` and `blur` of the `pradkit_passage` of a foil in the beam.
    real(c_double) :: foil(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
  end type

  ! What a set-up would see of a proposed field.
  type, public, bind(c) :: pradkit_plan
    integer(c_size_t) :: size = 0
    ! The rms deflection, in radians.
    real(c_double) :: rms_angle = 0.0_c_double
    ! The contrast parameter.
    real(c_double) :: mu = 0.0_c_double
    ! The mu at which caustics are expected.
    real(c_double) :: mu_caustic = 0.0_c_double
    ! The mu at which paths cross inside the field.
    real(c_double) :: mu_diffusive = 0.0_c_double
    ! The B_rms at which caustics are expected, in tesla.
    real(c_double) :: caustic_field = 0.0_c_double
    ! The shortest resolved wavelength in the object plane, in metres.
    real(c_double) :: resolution = 0.0_c_double
    ! The Poisson floor of the spectrum, in T^2 m.
    real(c_double) :: noise_floor = 0.0_c_double
    ! The B_rms of that floor, in tesla.
    real(c_double) :: noise_field = 0.0_c_double
    ! The particles a pixel that bring that noise down to a third of B_rms.
    real(c_double) :: counts_needed = 0.0_c_double
    ! The time to cross the field, in seconds.
    real(c_double) :: transit_time = 0.0_c_double
    ! Assumptions, each 0 if it cannot be judged: the object's size over the source distance.
    real(c_double) :: paraxial = 0.0_c_double
    ! Its depth over the detector distance.
    real(c_double) :: point_projection = 0.0_c_double
    ! The rms deflection, in radians.
    real(c_double) :: small_angles = 0.0_c_double
    ! The transit time and the pulse's length, over the field's evolution time.
    real(c_double) :: transit_share = 0.0_c_double
    ! The share of the beam's energy that the plasma takes.
    real(c_double) :: stopping = 0.0_c_double
    ! The angle of Coulomb scattering, over the rms deflection.
    real(c_double) :: scattering = 0.0_c_double
    ! The angle from beam-plasma instabilities, over the rms deflection.
    real(c_double) :: beam_instability = 0.0_c_double
    ! The expected PRADKIT_REGIME_ constant.
    integer(c_int32_t) :: regime = 0
  end type

  ! What became of the particles. The fates add up to `launched`.
  type, public, bind(c) :: pradkit_tally
    integer(c_size_t) :: size = 0
    ! All particles of this call.
    integer(c_int64_t) :: launched = 0
    ! See PRADKIT_FATE_DETECTED.
    integer(c_int64_t) :: detected = 0
    ! See PRADKIT_FATE_MISSED.
    integer(c_int64_t) :: missed = 0
    ! See PRADKIT_FATE_BLOCKED.
    integer(c_int64_t) :: blocked = 0
    ! See PRADKIT_FATE_TURNED_BACK.
    integer(c_int64_t) :: turned_back = 0
    ! See PRADKIT_FATE_TRAPPED.
    integer(c_int64_t) :: trapped = 0
    ! See PRADKIT_FATE_FILTERED.
    integer(c_int64_t) :: filtered = 0
    ! Detected particles that the image lacks, because its element type could count no higher.
    integer(c_int64_t) :: saturated = 0
    ! See PRADKIT_FATE_STOPPED.
    integer(c_int64_t) :: stopped = 0
  end type

  ! The shape of a magnetic-energy spectrum. Wavenumbers are in rad/m. Every default is zero.
  type, public, bind(c) :: pradkit_model_spectrum
    integer(c_size_t) :: size = 0
    ! A power law's index; Golitsyn's is 11/3.
    real(c_double) :: index = 0.0_c_double
    ! Its lower cut-off.
    real(c_double) :: k_min = 0.0_c_double
    ! Its upper cut-off.
    real(c_double) :: k_max = 0.0_c_double
    ! The cocoons' radius, in metres.
    real(c_double) :: radius = 0.0_c_double
    ! [n][2]: rising k, and S on any scale.
    type(pradkit_array) :: table = pradkit_array()
    ! PRADKIT_SPECTRUM_POWER_LAW, _COCOON or _TABLE.
    integer(c_int32_t) :: kind = 0
  end type

  ! The lengths that a model spectrum implies.
  type, public, bind(c) :: pradkit_lengths
    integer(c_size_t) :: size = 0
    ! l_B, in metres.
    real(c_double) :: correlation_length = 0.0_c_double
    ! l_Psi, in metres.
    real(c_double) :: flux_length = 0.0_c_double
    ! mu over the rms contrast of a linear image.
    real(c_double) :: mu0 = 0.0_c_double
  end type

  ! Choices for a random field.
  type, public, bind(c) :: pradkit_random_options
    integer(c_size_t) :: size = 0
    ! The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l; 0 for a periodic field.
    real(c_double) :: envelope = 0.0_c_double
    ! The same seed and shape give the same field.
    integer(c_int64_t) :: seed = 1
    ! PRADKIT_F64 or PRADKIT_F32; PRADKIT_AUTO is the latter.
    integer(c_int32_t) :: precision = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
    ! The factors by which its structures are drawn out along x, y and z; 0 is taken as 1.
    real(c_double) :: stretch(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
  end type

  ! Room for a magnetic field on nodes: all of it, or its three components. Every default is zero.
  type, public, bind(c) :: pradkit_field_outputs
    integer(c_size_t) :: size = 0
    ! [z][y][x][3].
    type(pradkit_array) :: magnetic = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_x = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_y = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_z = pradkit_array()
  end type

  ! A field inside a box that is aligned with the axes, and zero outside. Every default is zero.
  type, public, bind(c) :: pradkit_field
    integer(c_size_t) :: size = 0
    ! A PRADKIT_MODEL_ constant.
    integer(c_int32_t) :: model = 0
    ! Non-zero if a grid's samples lie at the centres of cells that fill the box, not on nodes.
    integer(c_int32_t) :: cell_centred = 0
    ! The box's extent along x, y and z, in metres.
    real(c_double) :: box_size(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The box's centre, in metres.
    real(c_double) :: centre(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The longest step through it, in metres; 0 picks one.
    real(c_double) :: step = 0.0_c_double
    ! A flux rope's or a cocoon's strength, in tesla.
    real(c_double) :: strength = 0.0_c_double
    ! Its width, in metres.
    real(c_double) :: width = 0.0_c_double
    ! A uniform B, in tesla.
    real(c_double) :: uniform_magnetic(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! A uniform E, in V/m.
    real(c_double) :: uniform_electric(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! A grid's B in tesla, [z][y][x][3].
    type(pradkit_array) :: magnetic = pradkit_array()
    ! Or its components, each [z][y][x], and zero if absent.
    type(pradkit_array) :: magnetic_x = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_y = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: magnetic_z = pradkit_array()
    ! A grid's E in V/m, [z][y][x][3].
    type(pradkit_array) :: electric = pradkit_array()
    ! Or its components, each [z][y][x], and zero if absent.
    type(pradkit_array) :: electric_x = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: electric_y = pradkit_array()
    ! [z][y][x].
    type(pradkit_array) :: electric_z = pradkit_array()
    ! The function of PRADKIT_MODEL_FUNCTION.
    type(c_funptr) :: function = c_null_funptr
    ! Its first argument.
    type(c_ptr) :: context = c_null_ptr
    ! A grid's mass density in kg/m^3, [z][y][x]. See `pradkit_trace_matter`.
    type(pradkit_array) :: density = pradkit_array()
    ! The samples' rising coordinates along x, or r, where they are not evenly spaced. If all the axes
    ! or the blocks are given, a `box_size` of zero takes their box.
    type(pradkit_array) :: axis_x = pradkit_array()
    ! The same along y, or in (r, z) along z.
    type(pradkit_array) :: axis_y = pradkit_array()
    ! The same along z.
    type(pradkit_array) :: axis_z = pradkit_array()
    ! Refined blocks, [n][6]: each leaf's least x, y and z, and then its greatest. Components are then
    ! given apart, as [block][z][y][x] at the centres of cells, or in (r, z) as [block][z][r].
    type(pradkit_array) :: blocks = pradkit_array()
    ! Non-zero for a grid in (r, z) about the box's z axis, out to half of its width. Components are
    ! along r, theta and z, each [layer][z][r]: the axisymmetric part, and then the factors on
    ! cos(m theta) and sin(m theta) for each m from 1.
    integer(c_int32_t) :: cylindrical = 0
  end type

  ! Matter in the beam. Every default is zero.
  type, public, bind(c) :: pradkit_layer
    integer(c_size_t) :: size = 0
    ! An element's name or symbol; a formula such as "C2H4"; polystyrene, water, mylar, kapton,
    ! cr-39, polyethylene, parylene, pmma, quartz or air; or in a stack HD-V2, EBT3 or EBT-XD.
    character(kind=c_char) :: material(32) = c_null_char
    ! In kg/m^3; 0 for the material's own.
    real(c_double) :: density = 0.0_c_double
    ! In metres. A named film and a medium have none.
    real(c_double) :: thickness = 0.0_c_double
    ! A traced foil's distance from the source, in metres; 0 for the object's mid-plane.
    real(c_double) :: distance = 0.0_c_double
    ! The share of a medium's electrons that are free.
    real(c_double) :: ionisation = 0.0_c_double
    ! Their temperature, in joules.
    real(c_double) :: electron_temperature = 0.0_c_double
    ! [n][2]: your own stopping powers for protons, as rising energies in joules and J m^2/kg.
    type(pradkit_array) :: stopping_table = pradkit_array()
    ! A PRADKIT_LAYER_ constant.
    integer(c_int32_t) :: kind = 0
  end type

  ! What a foil does to a beam.
  type, public, bind(c) :: pradkit_passage
    integer(c_size_t) :: size = 0
    ! The mean energy behind it, in joules; 0 if the beam stops.
    real(c_double) :: energy = 0.0_c_double
    ! The standard deviation of that energy.
    real(c_double) :: energy_spread = 0.0_c_double
    ! The rms angle of scattering along one axis, in radians.
    real(c_double) :: angle = 0.0_c_double
    ! The standard deviation of the blur that this makes on the detector, in metres.
    real(c_double) :: blur = 0.0_c_double
    ! The `source_fwhm` that blurs as much. Add it to a source's own in quadrature.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The beam's range in the material, in metres.
    real(c_double) :: range = 0.0_c_double
    ! Its stopping power on entry, in joules a metre.
    real(c_double) :: stopping_power = 0.0_c_double
    ! The energy with which the beam crosses the field, in joules. Reconstruct with this one.
    real(c_double) :: energy_at_field = 0.0_c_double
  end type

  ! Where a film lies in its scan, in pixels.
  type, public, bind(c) :: pradkit_outline
    integer(c_size_t) :: size = 0
    ! Its centre from the scan's, along x and y.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! Its width and height.
    real(c_double) :: sides(2) = [0.0_c_double, 0.0_c_double]
    ! Its rotation from x towards y, in radians.
    real(c_double) :: turn = 0.0_c_double
  end type

  ! One exposure. Lengths are in metres, energies in joules and angles in radians.
  type, public, bind(c) :: pradkit_shot
    integer(c_size_t) :: size = 0
    ! The particles in the whole run, over all calls.
    integer(c_int64_t) :: protons = 0
    ! The seed of the run.
    integer(c_int64_t) :: seed = 1
    ! The radius of a uniformly emitting sphere.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian source.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! The standard deviation of Gaussian energies.
    real(c_double) :: energy_spread = 0.0_c_double
    ! The energy over which an exponential spectrum falls e-fold.
    real(c_double) :: temperature = 0.0_c_double
    ! Its lower cut-off.
    real(c_double) :: lowest_energy = 0.0_c_double
    ! Its upper cut-off.
    real(c_double) :: highest_energy = 0.0_c_double
    ! The width and height of PRADKIT_AIM_RECTANGLE.
    real(c_double) :: aim_size(2) = [0.0_c_double, 0.0_c_double]
    ! The half-angle of PRADKIT_AIM_CONE.
    real(c_double) :: half_angle = 0.0_c_double
    ! Where the beam's axis meets the mid-plane.
    real(c_double) :: centre(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The beam's axis, of any length.
    real(c_double) :: direction(3) = [0.0_c_double, 0.0_c_double, 1.0_c_double]
    ! The image's y axis is the part of this that is at right angles to the beam.
    real(c_double) :: up(3) = [0.0_c_double, 1.0_c_double, 0.0_c_double]
    ! The image's centre, from the axis along its x and y.
    real(c_double) :: detector_offset(2) = [0.0_c_double, 0.0_c_double]
    ! The detector's rotation about its x axis, then about its y axis.
    real(c_double) :: detector_tilt(2) = [0.0_c_double, 0.0_c_double]
    ! A factor on the automatic step.
    real(c_double) :: step_scale = 1.0_c_double
    ! A PRADKIT_ENERGIES_ constant.
    integer(c_int32_t) :: energies = 0
    ! A PRADKIT_AIM_ constant.
    integer(c_int32_t) :: aim = 0
    ! Steps after which a particle is trapped; 0 allows about 20 crossings of every field.
    integer(c_int32_t) :: max_steps = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
  end type

  ! The arrays of an exposure. Every default is zero.
  type, public, bind(c) :: pradkit_exposure
    integer(c_size_t) :: size = 0
    ! Counts, [y][x] or [window][y][x], which the call adds to. Clear them first.
    type(pradkit_array) :: image = pradkit_array()
    ! [count][8]: x and y where a particle's first line of flight meets the mid-plane; x and y on
    ! the detector; its deflection along x and y; its final energy; its PRADKIT_FATE_ constant.
    type(pradkit_array) :: hits = pradkit_array()
    ! [protons][6], in place of the source: a position, then gamma times the velocity in m/s.
    type(pradkit_array) :: particles = pradkit_array()
    ! [n][2], up to 64: the lowest and highest energy that each layer of the image counts.
    type(pradkit_array) :: windows = pradkit_array()
  end type

  ! The caller's particles and the fields at them, each [n][3]. Every default is zero.
  type, public, bind(c) :: pradkit_particles
    integer(c_size_t) :: size = 0
    ! Gamma times the velocity, in m/s.
    type(pradkit_array) :: momenta = pradkit_array()
    ! In metres. If absent, only the momenta change.
    type(pradkit_array) :: positions = pradkit_array()
    ! B, in tesla.
    type(pradkit_array) :: magnetic = pradkit_array()
    ! E, in V/m.
    type(pradkit_array) :: electric = pradkit_array()
  end type

  ! Choices for an image from a deflection.
  type, public, bind(c) :: pradkit_mapping_options
    integer(c_size_t) :: size = 0
    ! The width and height that the deflection's grid spans in the object plane, in metres; 0 for
    ! what the image sees.
    real(c_double) :: grid_size(2) = [0.0_c_double, 0.0_c_double]
    ! The seed of the noise, or of the sampled protons.
    integer(c_int64_t) :: seed = 1
    ! Non-zero makes `pradkit_deposit` draw Poisson counts about its result.
    integer(c_int32_t) :: noise = 0
    ! PRADKIT_AUTO or a PRADKIT_ISA_ constant.
    integer(c_int32_t) :: instruction_set = 0
  end type

  ! How near a deflection is to having caustics.
  type, public, bind(c) :: pradkit_caustics
    integer(c_size_t) :: size = 0
    ! The strongest focusing. Caustics begin when the field is multiplied by its reciprocal.
    real(c_double) :: focusing = 0.0_c_double
    ! The least determinant of the mapping.
    real(c_double) :: least_jacobian = 0.0_c_double
    ! The share of the object in which the beam has crossed itself.
    real(c_double) :: folded_share = 0.0_c_double
    ! The pieces of caustic curve that there are, whether or not all fitted into `curves`.
    integer(c_int64_t) :: segments = 0
  end type

  ! An image, with how it was taken. Lengths are in metres. Every default is zero.
  type, public, bind(c) :: pradkit_radiograph
    integer(c_size_t) :: size = 0
    ! Counts on the detector, [y][x]. NaN marks a dead pixel.
    type(pradkit_array) :: image = pradkit_array()
    ! The image without the object, on any scale.
    type(pradkit_array) :: reference = pradkit_array()
    ! Non-zero marks a pixel to exclude.
    type(pradkit_array) :: mask = pradkit_array()
    ! From the source to the object's mid-plane; INFINITY for a collimated beam.
    real(c_double) :: source_distance = 0.0_c_double
    ! From the object's mid-plane to the detector.
    real(c_double) :: detector_distance = 0.0_c_double
    ! A pixel's extent along x on the detector.
    real(c_double) :: pixel_width = 0.0_c_double
    ! The same along y; 0 for square pixels.
    real(c_double) :: pixel_height = 0.0_c_double
    ! The image's centre from the axis, along x and y on the detector.
    real(c_double) :: centre(2) = [0.0_c_double, 0.0_c_double]
    ! The beam's axis in the object's frame; zeros for +z.
    real(c_double) :: direction(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The image's y axis in that frame; zeros for +y.
    real(c_double) :: up(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The kinetic energy, in joules. With a spectrum it is only a nominal one.
    real(c_double) :: energy = 0.0_c_double
    ! [n][2]: rising energies in joules, and their shares of the signal.
    type(pradkit_array) :: spectrum = pradkit_array()
    ! The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
    real(c_double) :: charge = 0.0_c_double
    ! The rest mass, in kilograms.
    real(c_double) :: mass = 0.0_c_double
    ! The radius of a spherical source.
    real(c_double) :: source_radius = 0.0_c_double
    ! Or the full width at half maximum of a Gaussian one.
    real(c_double) :: source_fwhm = 0.0_c_double
    ! Up to 8 foils across the beam.
    type(c_ptr) :: foils = c_null_ptr
    ! How many.
    integer(c_size_t) :: foil_count = 0
    ! The image's value for one particle; 0 if unknown.
    real(c_double) :: gain = 0.0_c_double
    ! The same for a reference that has noise of its own.
    real(c_double) :: reference_gain = 0.0_c_double
    ! The share of the pixels that were beyond a calibration's range.
    real(c_double) :: clipped_share = 0.0_c_double
    ! What the image should have been, from a job that predicts it.
    type(pradkit_array) :: prediction = pradkit_array()
    ! Non-zero for a source that emits alike in all directions.
    integer(c_int64_t) :: isotropic = 0
    ! Receives the image as it would have been with no field, from a fit that finds its beam.
    type(pradkit_array) :: fitted_beam = pradkit_array()
  end type

  ! What `pradkit reconstruct` takes and writes. Maps have the image's shape, and lie on its grid
  ! divided by the magnification. Every default is zero.
  type, public, bind(c) :: pradkit_reconstruct_request
    integer(c_size_t) :: size = 0
    ! The image, and how it was taken.
    type(c_ptr) :: radiograph = c_null_ptr
    ! Choices for the solver, if the usual ones will not do. An automatic precision is single
    ! above 2048^2 pixels, and double if that fails.
    type(c_ptr) :: solver_options = c_null_ptr
    ! Likewise for the spectrum. Their gains stand in where the radiograph has none.
    type(c_ptr) :: spectrum_options = c_null_ptr
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! Who is told of its progress.
    type(c_ptr) :: progress = c_null_ptr
    ! The field's depth along the beam, in metres, which adds the spectrum, B_rms and the regime.
    real(c_double) :: depth = 0.0_c_double
    ! Only the field below this length in the object plane is found, in metres; or
    ! PRADKIT_HIGH_PASS_AUTO.
    real(c_double) :: high_pass = 0.0_c_double
    ! A uniform level to take off the image, in its own units.
    real(c_double) :: background = 0.0_c_double
    ! The same for the reference.
    real(c_double) :: reference_background = 0.0_c_double
    ! The rms of the beam's unknown relative variation.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! The scale of that variation, in metres in the object plane; 0 for a quarter of the frame.
    real(c_double) :: beam_scale = 0.0_c_double
    ! The seed of the resamples; 0 is taken as 1.
    integer(c_int64_t) :: seed = 0
    ! Poisson resamples of the image, for error bars; 0, or at least 2.
    integer(c_int32_t) :: resamples = 0
    ! The steps that remove the blur of the source and the foils; 0 for the usual 10, and -1 for
    ! none.
    integer(c_int32_t) :: deblur_steps = 0
    ! Non-zero puts the deflection down to an electric field, in volts.
    integer(c_int32_t) :: electric = 0
    ! Non-zero takes every ray as parallel to the axis.
    integer(c_int32_t) :: paraxial = 0
    ! Non-zero drops hot pixels, scratches and dust.
    integer(c_int32_t) :: clean = 0
    ! Non-zero moves the reference on to the image.
    integer(c_int32_t) :: align = 0
    ! Non-zero drops the part of the field that has no source within the frame.
    integer(c_int32_t) :: open_boundary = 0
    ! Non-zero finds the beam's smooth part from the stated edge deflection.
    integer(c_int32_t) :: beam_from_edge = 0
    ! Non-zero filters the noise out of the maps.
    integer(c_int32_t) :: wiener = 0
    ! Non-zero takes the spectrum straight from the image, as the linear regime allows.
    integer(c_int32_t) :: spectrum_from_flux = 0
    ! Non-zero marks where there is no field. The beam is estimated from there.
    type(pradkit_array) :: field_free = pradkit_array()
    ! Non-zero marks the pixels whose spectrum is wanted, where they fill no rectangle.
    type(pradkit_array) :: analysed = pradkit_array()
    ! A known deflection along x at the image's edge, in radians.
    type(pradkit_array) :: edge_deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: edge_deflection_y = pradkit_array()
    ! The path-integrated B along x, in T m.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The standard error of `field_x`. It needs resamples.
    type(pradkit_array) :: field_error_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_error_y = pradkit_array()
    ! The deflection along x, in radians.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! The potential whose gradient is the deflection, in metres.
    type(pradkit_array) :: potential = pradkit_array()
    ! The path-integrated current along the beam, in A/m; or the charge, in C/m^2.
    type(pradkit_array) :: current = pradkit_array()
    ! The mapping's Jacobian.
    type(pradkit_array) :: jacobian = pradkit_array()
    ! The beam that was assumed, on any scale.
    type(pradkit_array) :: beam = pradkit_array()
    ! For each pixel, a bit for each PRADKIT_DOUBT_ constant that shows there.
    type(pradkit_array) :: doubts = pradkit_array()
    ! The image after its remedies. Excluded and cleaned pixels are NaN.
    type(pradkit_array) :: mended_image = pradkit_array()
    ! The spectrum, as in `pradkit_tables`.
    type(pradkit_array) :: spectrum = pradkit_array()
    ! The autocorrelation function, likewise.
    type(pradkit_array) :: autocorrelation = pradkit_array()
    ! [bins][5]: k, and the errors of S from noise, the beam and the edge, and their total.
    type(pradkit_array) :: spectrum_budget = pradkit_array()
    ! What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
    integer(c_int64_t) :: symmetry = 0
    ! The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
    real(c_double) :: symmetry_axis = 0.0_c_double
    ! The power of the field in a unit area of wavenumbers, in T^2 m^4. Give it odd sides, up to the analysed
    ! region's. Its middle is k = 0, and its step is 2 pi over that region's side.
    type(pradkit_array) :: spectrum_2d = pradkit_array()
  end type

  ! The verdict on a field, and the figures that go with it. What a job does not make is zero.
  type, public, bind(c) :: pradkit_result
    integer(c_size_t) :: size = 0
    ! A PRADKIT_CLAIM_ constant, which may be PRADKIT_CLAIM_APPROXIMATE.
    integer(c_int32_t) :: claim = 0
    ! Whether the field may be quoted, with the total as its error.
    integer(c_int32_t) :: trusted = 0
    ! Whether the solver converged.
    integer(c_int32_t) :: converged = 0
    ! How many doubts matter.
    integer(c_int32_t) :: doubt_count = 0
    ! Their PRADKIT_DOUBT_ constants, worst first.
    integer(c_int32_t) :: doubt(16) = 0
    ! Roughly the error that each could cause, as a share of `field_rms`.
    real(c_double) :: cost(16) = 0.0_c_double
    ! Four numbers for each: the first row and column where it shows, from 0, and how many of each.
    integer(c_int32_t) :: region(64) = 0
    ! The field's rms, in T m or volts.
    real(c_double) :: field_rms = 0.0_c_double
    ! Its rms errors from noise, the beam, the edge and all else, and their total.
    real(c_double) :: error(5) = 0.0_c_double
    ! With a depth, B_rms in tesla.
    real(c_double) :: b_rms = 0.0_c_double
    ! Its whole error.
    real(c_double) :: b_rms_error = 0.0_c_double
    ! The scatter of B_rms between realisations of the field.
    real(c_double) :: b_rms_scatter = 0.0_c_double
    ! In metres.
    real(c_double) :: correlation_length = 0.0_c_double
    ! The contrast parameter.
    real(c_double) :: mu = 0.0_c_double
    ! The spectrum's slope, where one was fitted.
    real(c_double) :: slope = 0.0_c_double
    ! Its error.
    real(c_double) :: slope_error = 0.0_c_double
    ! A reconstruction's PRADKIT_REGIME_ constant.
    integer(c_int32_t) :: regime = 0
    ! Whether B_rms is only a lower bound.
    integer(c_int32_t) :: lower_bound = 0
    ! The length of the band that the maps hold, in metres. All of the above then speaks of that band.
    real(c_double) :: high_pass = 0.0_c_double
    ! Or else, where the beam is in doubt, the length of a band that was tried.
    real(c_double) :: suggested_high_pass = 0.0_c_double
    ! The claim of the whole field, whatever the maps hold.
    integer(c_int32_t) :: whole_claim = 0
    ! The claim that the suggested band would have.
    integer(c_int32_t) :: suggested_claim = 0
    ! A comparison's PRADKIT_VERDICT_ constant.
    integer(c_int32_t) :: verdict = 0
    ! The solver's steps, or the times that a fit has predicted the images.
    integer(c_int32_t) :: iterations = 0
    ! Each image's squared error, over what its noise and the method's own error would give.
    real(c_double) :: chi_squared(16) = 0.0_c_double
    ! Each image's fitted shift along x and y, in its own pixels.
    real(c_double) :: shift(32) = 0.0_c_double
    ! Where an aligned reference or second image lay: the shift, turn and zoom of a `pradkit_motion`.
    real(c_double) :: motion(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The rms of the estimated beam's relative variation.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! The pixels that were dropped as defects.
    integer(c_int64_t) :: cleaned_pixels = 0
    ! A mesh's beamlets, and so the rows of their table; then those that were matched, and were not.
    integer(c_int64_t) :: beamlets(3) = [0, 0, 0]
    ! The pitch of its shadow on the detector, in metres.
    real(c_double) :: pitch = 0.0_c_double
    ! The factor by which a split into B and E magnifies errors.
    real(c_double) :: amplification = 0.0_c_double
    ! In a fit, the field in each image over that in the first.
    real(c_double) :: strength(16) = 0.0_c_double
    ! In a volume with an axis: the largest current within any ring, in amperes.
    real(c_double) :: peak_current = 0.0_c_double
    ! The largest flux through one, in webers.
    real(c_double) :: poloidal_flux = 0.0_c_double
    ! The flux through the half-plane.
    real(c_double) :: toroidal_flux = 0.0_c_double
    ! In any volume, the direction of the further view that would show most.
    real(c_double) :: next_view(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! With a depth, the field's rms along the direction in which it is strongest, over that across.
    real(c_double) :: anisotropy = 0.0_c_double
    ! That direction, in radians from +x towards +y.
    real(c_double) :: anisotropy_angle = 0.0_c_double
    ! The ratio that one isotropic field in a hundred exceeds.
    real(c_double) :: chance_anisotropy = 0.0_c_double
    ! The correlation lengths along and across that direction, in metres.
    real(c_double) :: anisotropy_lengths(2) = [0.0_c_double, 0.0_c_double]
    ! Whether the ratio is beyond chance, so that an isotropic B_rms does not hold.
    integer(c_int32_t) :: anisotropic = 0
    ! Of statistics, a PRADKIT_EXTENT_ constant.
    integer(c_int32_t) :: extent = 0
    ! Their B_rms, two errors below its best value and two above.
    real(c_double) :: b_rms_range(2) = [0.0_c_double, 0.0_c_double]
    ! The error of their correlation length.
    real(c_double) :: correlation_length_error = 0.0_c_double
    ! The correlation between that and the error of B_rms.
    real(c_double) :: error_correlation = 0.0_c_double
    ! B_rms^2 l_B and its error, in T^2 m.
    real(c_double) :: b_squared_length(2) = [0.0_c_double, 0.0_c_double]
    ! The envelope's sigma and its error.
    real(c_double) :: envelope(2) = [0.0_c_double, 0.0_c_double]
    ! How odd the images' measures are, where simulated ones give 1.
    real(c_double) :: misfit = 0.0_c_double
  end type

  ! What `pradkit fit` takes and writes. Maps lie on the first image's grid, divided by its
  ! magnification. Every default is zero.
  type, public, bind(c) :: pradkit_fit_request
    integer(c_size_t) :: size = 0
    ! Up to 16 images along one axis.
    type(c_ptr) :: radiographs = c_null_ptr
    ! How many.
    integer(c_size_t) :: radiograph_count = 0
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! Who is told of its progress.
    type(c_ptr) :: progress = c_null_ptr
    ! The field's depth along the beam, in metres, which adds the spectrum and B_rms.
    real(c_double) :: depth = 0.0_c_double
    ! The rms by which the beam may vary smoothly; 0 for the usual, and -1 to take it as known.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! The seed of the resamples; 0 is taken as 1.
    integer(c_int64_t) :: seed = 0
    ! Poisson resamples of the images, for error bars; 0, or at least 2.
    integer(c_int32_t) :: resamples = 0
    ! Non-zero fits each later image's shift against the first.
    integer(c_int32_t) :: align = 0
    ! Non-zero fits an electric field as well.
    integer(c_int32_t) :: electric = 0
    ! Non-zero takes every ray as parallel to the axis.
    integer(c_int32_t) :: paraxial = 0
    ! The path-integrated B along x, in T m.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The standard error of `field_x`. It needs resamples.
    type(pradkit_array) :: field_error_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_error_y = pradkit_array()
    ! The path-integrated E along x, in volts.
    type(pradkit_array) :: electric_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: electric_y = pradkit_array()
    ! The deflection by B of the first image's particles, in radians.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! The fitted beam over any reference, with a mean of 1.
    type(pradkit_array) :: beam = pradkit_array()
    ! The spectrum in 24 bins, as in `pradkit_tables`.
    type(pradkit_array) :: spectrum = pradkit_array()
    ! Non-zero gives each image a smooth beam of its own. One image alone always has that.
    integer(c_int32_t) :: separate_beams = 0
    ! Non-zero fits the field's strength in each image.
    integer(c_int32_t) :: evolving = 0
    ! Non-zero says that `applied_field` is known, even if it is zero.
    integer(c_int64_t) :: knows_applied_field = 0
    ! A uniform path-integrated B along x and y from currents beyond the frame, in T m.
    real(c_double) :: applied_field(2) = [0.0_c_double, 0.0_c_double]
    ! The size of the field's whole error, in T m. A fit of one shared beam has none.
    type(pradkit_array) :: field_error = pradkit_array()
    ! What B_rms assumes: a PRADKIT_SYMMETRY_ constant.
    integer(c_int64_t) :: symmetry = 0
    ! The axis of PRADKIT_SYMMETRY_AXIS, in radians from +x towards +y.
    real(c_double) :: symmetry_axis = 0.0_c_double
    ! As in `pradkit_reconstruct_request`.
    type(pradkit_array) :: spectrum_2d = pradkit_array()
  end type

  ! What `pradkit compare` takes and writes. Maps and predictions lie on the first image's grid.
  ! Every default is zero.
  type, public, bind(c) :: pradkit_compare_request
    integer(c_size_t) :: size = 0
    ! Two images with the same centre. The second is resampled if its pixels differ.
    type(c_ptr) :: radiographs = c_null_ptr
    ! It must be 2.
    integer(c_size_t) :: radiograph_count = 0
    ! Choices for the solver, if the usual ones will not do.
    type(c_ptr) :: solver_options = c_null_ptr
    ! The rows and the columns to skip, then the rows and the columns to compare (0 for the rest).
    integer(c_int32_t) :: region(4) = [0, 0, 0, 0]
    ! Non-zero shifts, turns and scales the second image on to the first.
    integer(c_int32_t) :: align = 0
    ! Non-zero takes every ray as parallel to the axis.
    integer(c_int32_t) :: paraxial = 0
    ! Non-zero marks the pixels of the region that count, unless all do.
    type(pradkit_array) :: analysed = pradkit_array()
    ! The magnetic part along x, in T m. Give all four of these parts, or none.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The electric part along x, in volts.
    type(pradkit_array) :: electric_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: electric_y = pradkit_array()
  end type

  ! What `pradkit mesh` takes and writes. Every default is zero.
  type, public, bind(c) :: pradkit_mesh_request
    integer(c_size_t) :: size = 0
    ! The image. Its reference is a shot with no field, or an x-ray image, on the same pixels.
    type(c_ptr) :: radiograph = c_null_ptr
    ! The pitch of the mesh's shadow on the detector, in metres. It is needed without a reference.
    real(c_double) :: pitch = 0.0_c_double
    ! See `pradkit_mesh_options`.
    real(c_double) :: beamlet(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! Non-zero gives the path-integrated E, in volts, in place of B.
    integer(c_int32_t) :: electric = 0
    ! Non-zero takes every ray as parallel to the axis.
    integer(c_int32_t) :: paraxial = 0
    ! The path-integrated B along x, in T m.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The deflection along x, in radians.
    type(pradkit_array) :: deflection_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: deflection_y = pradkit_array()
    ! See `pradkit_mesh_outputs`.
    type(pradkit_array) :: support = pradkit_array()
    ! See `pradkit_mesh_outputs`.
    type(pradkit_array) :: beamlets = pradkit_array()
  end type

  ! A film's scan, and its calibration as it was measured. Every default is zero.
  type, public, bind(c) :: pradkit_film_request
    integer(c_size_t) :: size = 0
    ! The scanner's values, [y][x], which fall as the film darkens.
    type(pradkit_array) :: scan = pradkit_array()
    ! [n][2], in any order: a response, and the dose or the particles that cause it. Neighbours
    ! are pooled until the film darkens with dose.
    type(pradkit_array) :: calibration = pradkit_array()
    ! The scan's value at an optical density of zero, if the responses are densities. If 0, they
    ! are the scanner's own values.
    real(c_double) :: white = 0.0_c_double
    ! Each pixel's dose, in the calibration's unit.
    type(pradkit_array) :: dose = pradkit_array()
  end type

  ! How a scan lay within its calibration.
  type, public, bind(c) :: pradkit_film_result
    integer(c_size_t) :: size = 0
    ! The share of the pixels that are darker than it reaches. They become NaN.
    real(c_double) :: dark_share = 0.0_c_double
    ! The share that are lighter. They take its first row.
    real(c_double) :: light_share = 0.0_c_double
    ! The share that are clipped in a way that matters, for a `pradkit_radiograph`.
    real(c_double) :: clipped_share = 0.0_c_double
  end type

  ! One scanned film of a stack. Every default is zero.
  type, public, bind(c) :: pradkit_film
    integer(c_size_t) :: size = 0
    ! Its dose in grays over the whole scan, [y][x].
    type(pradkit_array) :: dose = pradkit_array()
    ! The scanner's values, from which the film is found on the scanner's bed. Without them it
    ! fills the scan.
    type(pradkit_array) :: scan = pradkit_array()
    ! The scanner's largest value.
    real(c_double) :: full_scale = 0.0_c_double
    ! By how much it is to be turned from x towards y, in radians, once its edges are upright.
    real(c_double) :: turn = 0.0_c_double
  end type

  ! What `pradkit stack` takes and writes, for its scans. Every default is zero.
  type, public, bind(c) :: pradkit_stack_request
    integer(c_size_t) :: size = 0
    ! Up to 64 films, front first.
    type(c_ptr) :: films = c_null_ptr
    ! How many.
    integer(c_size_t) :: film_count = 0
    ! Their rows of what `pradkit_stack_respond` gives.
    type(pradkit_array) :: responses = pradkit_array()
    ! And of its curves.
    type(pradkit_array) :: curves = pradkit_array()
    ! The side of the scans' square pixels, in metres.
    real(c_double) :: pixel = 0.0_c_double
    ! The particles' charge, in coulombs. With this and the mass both 0, they are protons.
    real(c_double) :: charge = 0.0_c_double
    ! Their rest mass, in kilograms.
    real(c_double) :: mass = 0.0_c_double
    ! Non-zero moves each film on to the one before by what they show, once they lie edge on edge.
    integer(c_int64_t) :: align = 0
    ! [film][y][x], in grays. A call with no outputs gives the rows and the columns.
    type(pradkit_array) :: doses = pradkit_array()
    ! Likewise, the particles a pixel that stop in each film or before the next.
    type(pradkit_array) :: particles = pradkit_array()
    ! [film][32][2]: each film's spectrum, for a `pradkit_radiograph`.
    type(pradkit_array) :: spectra = pradkit_array()
  end type

  ! How a stack's films were laid.
  type, public, bind(c) :: pradkit_stack_result
    integer(c_size_t) :: size = 0
    ! The rows that all the films share.
    integer(c_int64_t) :: rows = 0
    ! And the columns.
    integer(c_int64_t) :: columns = 0
    ! The share of the pixels in which the faster particles' dose exceeds all.
    real(c_double) :: emptied_share = 0.0_c_double
    ! A bit for each film that what it shows was to place, and could not.
    integer(c_int64_t) :: unmatched = 0
  end type

  ! A field, and one thing to read off it. Places are in metres from the axis, in the object plane.
  ! Every default is zero.
  type, public, bind(c) :: pradkit_measure_request
    integer(c_size_t) :: size = 0
    ! The image on whose grid the field lies.
    type(c_ptr) :: radiograph = c_null_ptr
    ! The path-integrated field along x.
    type(pradkit_array) :: field_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_y = pradkit_array()
    ! The standard error of `field_x`, where there is a map of it.
    type(pradkit_array) :: field_error_x = pradkit_array()
    ! The same along y.
    type(pradkit_array) :: field_error_y = pradkit_array()
    ! The field's rms, as its `pradkit_result` gives it.
    real(c_double) :: field_rms = 0.0_c_double
    ! And its errors.
    real(c_double) :: error(5) = 0.0_c_double
    ! The x and y of a lineout's start, and of its end.
    real(c_double) :: segment(4) = [0.0_c_double, 0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! [n][8], at even steps along it: the distance, x and y, the field along x and y, along the
    ! segment and to its left, and the error of any of those four.
    type(pradkit_array) :: lineout = pradkit_array()
    ! The x and y of a profile's centre, and its radius.
    real(c_double) :: circle(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! [n][7], for even rings: the radius; the mean outward field, and that from x towards y; their
    ! error; the scatter about them; and the current within the ring and its error, in A m.
    type(pradkit_array) :: profile = pradkit_array()
    ! [n][2]: the corners of a path, along which the field is integrated.
    type(pradkit_array) :: path = pradkit_array()
    ! Non-zero goes back from its last corner to its first.
    integer(c_int64_t) :: closed = 0
  end type

  ! The integrals along a path.
  type, public, bind(c) :: pradkit_measure_result
    integer(c_size_t) :: size = 0
    ! The flux across it, to its left, in webers.
    real(c_double) :: flux = 0.0_c_double
    ! Its error.
    real(c_double) :: flux_error = 0.0_c_double
    ! If it is closed, the current along the beam within it, integrated over the depth, in A m.
    real(c_double) :: current = 0.0_c_double
    ! Its error.
    real(c_double) :: current_error = 0.0_c_double
  end type

  ! One part of a model. Every default is zero.
  type, public, bind(c) :: pradkit_part
    integer(c_size_t) :: size = 0
    ! A PRADKIT_PART_ constant.
    integer(c_int64_t) :: kind = 0
    ! Currents and fields turn right-handed about this; 0 for the z axis.
    real(c_double) :: axis(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! By the PRADKIT_VALUE_ constants: each fixed, or the guess of a free one.
    real(c_double) :: values(12) = 0.0_c_double
    ! Non-zero for each that is fitted. A free centre moves in each direction that the images show.
    integer(c_int32_t) :: free(12) = 0
    ! [n][3], up to 256: a wire's corners, from its centre.
    type(pradkit_array) :: points = pradkit_array()
    ! A grid's storage, from `pradkit_scene_prepare` in single precision.
    type(c_ptr) :: scene = c_null_ptr
    ! Its bytes.
    integer(c_size_t) :: scene_size = 0
    ! That of PRADKIT_PART_OWN.
    type(c_funptr) :: function = c_null_funptr
    ! Its first argument.
    type(c_ptr) :: context = c_null_ptr
    ! About how far from the centre that function's field is strong, in metres.
    real(c_double) :: reach = 0.0_c_double
  end type

  ! What `pradkit model` takes and writes. Every default is zero.
  type, public, bind(c) :: pradkit_model_request
    integer(c_size_t) :: size = 0
    ! Up to 16 images, along any directions.
    type(c_ptr) :: radiographs = c_null_ptr
    ! How many.
    integer(c_size_t) :: radiograph_count = 0
    ! Up to 8 parts, with up to 16 free values.
    type(c_ptr) :: parts = c_null_ptr
    ! How many.
    integer(c_size_t) :: part_count = 0
    ! A mesh that every image was taken through.
    type(c_ptr) :: aperture = c_null_ptr
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! Who is told of its progress.
    type(c_ptr) :: progress = c_null_ptr
    ! 0 does the whole job. To own the loop, give 1, 2 and so on with one workspace, for as long as
    ! the status is PRADKIT_RUNNING.
    integer(c_int64_t) :: step = 0
    ! The rms of each beam's ripples; 0 for the usual, and -1 to take the beams as known.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! [parts][12]: the fitted values.
    type(pradkit_array) :: values = pradkit_array()
    ! Their standard errors, likewise.
    type(pradkit_array) :: errors = pradkit_array()
    ! [16][16]: the correlations of the free values, in their order. A centre is two or three.
    type(pradkit_array) :: correlations = pradkit_array()
  end type

  ! What `pradkit simulate --model` takes and writes. Every default is zero.
  type, public, bind(c) :: pradkit_model_image_request
    integer(c_size_t) :: size = 0
    ! How the image is taken. Its `prediction` receives it, and its `image` is not read.
    type(c_ptr) :: radiograph = c_null_ptr
    ! Up to 8 parts.
    type(c_ptr) :: parts = c_null_ptr
    ! How many.
    integer(c_size_t) :: part_count = 0
    ! A mesh in the beam.
    type(c_ptr) :: aperture = c_null_ptr
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! The particles in a pixel with no field.
    real(c_double) :: flux = 0.0_c_double
  end type

  ! What `pradkit volume` takes and writes. The result's field and errors are in tesla. Every default
  ! is zero.
  type, public, bind(c) :: pradkit_volume_request
    integer(c_size_t) :: size = 0
    ! Up to 16 images with no caustics.
    type(c_ptr) :: radiographs = c_null_ptr
    ! How many.
    integer(c_size_t) :: radiograph_count = 0
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! Who is told of its progress.
    type(c_ptr) :: progress = c_null_ptr
    ! As in `pradkit_model_request`.
    integer(c_int64_t) :: step = 0
    ! The side of a cube about the origin, whose inscribed sphere holds the field, in metres.
    real(c_double) :: side = 0.0_c_double
    ! The nodes along it, from 17 to 129; 0 for 33.
    integer(c_int64_t) :: nodes = 0
    ! A line through the origin about which the field is symmetric; 0 for none.
    real(c_double) :: axis(3) = [0.0_c_double, 0.0_c_double, 0.0_c_double]
    ! The angle by which that may be wrong, in radians.
    real(c_double) :: axis_error = 0.0_c_double
    ! B in tesla, [z][y][x][3].
    type(pradkit_array) :: magnetic = pradkit_array()
    ! About an axis, [nodes][(nodes + 1) / 2][5], in z and r: B along r, theta and z; the current
    ! within that ring; and the flux through it.
    type(pradkit_array) :: section = pradkit_array()
  end type

  ! What `pradkit statistics` takes and writes. A radiograph's `prediction` receives its image through
  ! another field of the same statistics. The result's field and errors are B_rms's. Every default is zero.
  type, public, bind(c) :: pradkit_statistics_request
    integer(c_size_t) :: size = 0
    ! Up to 4 images of one region along one axis, each at least 32 pixels a side.
    type(c_ptr) :: radiographs = c_null_ptr
    ! How many.
    integer(c_size_t) :: radiograph_count = 0
    ! Threads that the call may use.
    type(c_ptr) :: threads = c_null_ptr
    ! Who is told of its progress.
    type(c_ptr) :: progress = c_null_ptr
    ! The field's depth along the beam, in metres.
    real(c_double) :: depth = 0.0_c_double
    ! The sigma of the envelope exp(-4 sigma x^2/l^2) along each side l of the first frame; 0 to fit
    ! it, and -1 for a field that fills the frame.
    real(c_double) :: envelope = 0.0_c_double
    ! The p of the spectrum's k^-p; 0 to fit it, and -1 for a flat spectrum.
    real(c_double) :: index = 0.0_c_double
    ! The rms by which each beam may vary smoothly; 0 for a tenth, and -1 to take it as known.
    real(c_double) :: beam_unevenness = 0.0_c_double
    ! The seed of the simulated fields; 0 is taken as 1.
    integer(c_int64_t) :: seed = 0
    ! [images][PRADKIT_MEASURES][3]: each measure, and its mean and scatter among the simulated images.
    type(pradkit_array) :: measures = pradkit_array()
  end type

  public :: pradkit_name, pradkit_version, pradkit_status_name, pradkit_caveat_text, &
      pradkit_describe, pradkit_isotropic_beam, pradkit_run_job, &
      pradkit_reconstruct_workspace_size, pradkit_reconstruct, pradkit_reconstruct_init, &
      pradkit_reconstruct_step, pradkit_reconstruct_finish, pradkit_doubt_name, &
      pradkit_doubt_text, pradkit_doubt_remedy, pradkit_claim_text, pradkit_reconstruct_diagnose, &
      pradkit_spectrum_workspace_size, pradkit_spectrum_from_deflection, &
      pradkit_spectrum_from_flux, pradkit_spectrum_from_field_workspace_size, &
      pradkit_spectrum_from_field, pradkit_regime_name, pradkit_regime_verdict, &
      pradkit_analyse_workspace_size, pradkit_analyse, pradkit_assess, &
      pradkit_fit_diffusion_workspace_size, pradkit_fit_diffusion, &
      pradkit_recover_workspace_size, pradkit_recover, pradkit_register_workspace_size, &
      pradkit_register, pradkit_register_turned_workspace_size, pradkit_register_turned, &
      pradkit_move_image, pradkit_find_gap_workspace_size, pradkit_find_gap, &
      pradkit_verdict_text, pradkit_compare_energies_workspace_size, pradkit_compare_energies, &
      pradkit_separate_fields, pradkit_fit_workspace_size, pradkit_fit, pradkit_fit_init, &
      pradkit_fit_step, pradkit_fit_finish, pradkit_fit_predict, pradkit_mesh_workspace_size, &
      pradkit_mesh, pradkit_forecast, pradkit_filter_workspace_size, pradkit_blur, &
      pradkit_deblur, pradkit_estimate_source, pradkit_add_noise, pradkit_bin_hits, &
      pradkit_convert_film, pradkit_model_lengths, pradkit_model_density, &
      pradkit_random_field_workspace_size, pradkit_random_field, &
      pradkit_random_deflection_workspace_size, pradkit_random_deflection, pradkit_scene_size, &
      pradkit_scene_prepare, pradkit_scene_evaluate, pradkit_foil_passage, pradkit_stack_respond, &
      pradkit_stack_expose, pradkit_stack_unfold, pradkit_find_film, &
      pradkit_trace_workspace_size, pradkit_trace, pradkit_trace_matter, &
      pradkit_simulate_workspace_size, pradkit_simulate, pradkit_trace_deflection, &
      pradkit_trace_deflection_rows, pradkit_boris_push, pradkit_mapping_workspace_size, &
      pradkit_deposit, pradkit_deposit_on_workspace_size, pradkit_deposit_on, pradkit_sample, &
      pradkit_find_caustics_workspace_size, pradkit_find_caustics, &
      pradkit_run_reconstruct_workspace_size, pradkit_run_reconstruct, &
      pradkit_run_fit_workspace_size, pradkit_run_fit, pradkit_run_compare_workspace_size, &
      pradkit_run_compare, pradkit_run_mesh_workspace_size, pradkit_run_mesh, &
      pradkit_run_film_workspace_size, pradkit_run_film, pradkit_run_stack_workspace_size, &
      pradkit_run_stack, pradkit_measure, pradkit_run_model_workspace_size, pradkit_run_model, &
      pradkit_run_model_image_workspace_size, pradkit_run_model_image, &
      pradkit_run_volume_workspace_size, pradkit_run_volume, &
      pradkit_run_statistics_workspace_size, pradkit_run_statistics

  interface
    function raw_version() &
        bind(c, name='pradkit_version') result(outcome)
      import
      type(c_ptr) :: outcome
    end function
    function raw_status_name(status) &
        bind(c, name='pradkit_status_name') result(outcome)
      import
      integer(c_int32_t), value :: status
      type(c_ptr) :: outcome
    end function
    function raw_caveat_text(caveats) &
        bind(c, name='pradkit_caveat_text') result(outcome)
      import
      integer(c_int32_t), value :: caveats
      type(c_ptr) :: outcome
    end function
    function raw_describe(setup, geometry, message, message_size) &
        bind(c, name='pradkit_describe') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_geometry), optional :: geometry
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_isotropic_beam(setup, centre_x, centre_y, beam, message, message_size) &
        bind(c, name='pradkit_isotropic_beam') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      real(c_double), value :: centre_x
      real(c_double), value :: centre_y
      type(pradkit_array), value :: beam
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    subroutine raw_run_job(jobs, index) &
        bind(c, name='pradkit_run_job')
      import
      integer(c_int64_t), value :: jobs
      integer(c_int32_t), value :: index
    end subroutine
    function raw_reconstruct_workspace_size(rows, columns, options) &
        bind(c, name='pradkit_reconstruct_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_reconstruct_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_reconstruct(setup, options, images, maps, report, workspace, workspace_size, &
        message, message_size) &
        bind(c, name='pradkit_reconstruct') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_reconstruct_options), optional :: options
      type(pradkit_images), optional :: images
      type(pradkit_maps), optional :: maps
      type(pradkit_report), optional :: report
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_reconstruct_init(setup, options, images, state, state_size, message, &
        message_size) &
        bind(c, name='pradkit_reconstruct_init') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_reconstruct_options), optional :: options
      type(pradkit_images), optional :: images
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_reconstruct_step(steps, report, state, state_size, message, message_size) &
        bind(c, name='pradkit_reconstruct_step') result(outcome)
      import
      integer(c_int32_t), value :: steps
      type(pradkit_report), optional :: report
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_reconstruct_finish(maps, report, state, state_size, message, message_size) &
        bind(c, name='pradkit_reconstruct_finish') result(outcome)
      import
      type(pradkit_maps), optional :: maps
      type(pradkit_report), optional :: report
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_doubt_name(doubt) &
        bind(c, name='pradkit_doubt_name') result(outcome)
      import
      integer(c_int32_t), value :: doubt
      type(c_ptr) :: outcome
    end function
    function raw_doubt_text(doubt) &
        bind(c, name='pradkit_doubt_text') result(outcome)
      import
      integer(c_int32_t), value :: doubt
      type(c_ptr) :: outcome
    end function
    function raw_doubt_remedy(doubt) &
        bind(c, name='pradkit_doubt_remedy') result(outcome)
      import
      integer(c_int32_t), value :: doubt
      type(c_ptr) :: outcome
    end function
    function raw_claim_text(claim) &
        bind(c, name='pradkit_claim_text') result(outcome)
      import
      integer(c_int32_t), value :: claim
      type(c_ptr) :: outcome
    end function
    function raw_reconstruct_diagnose(setup, options, images, diagnosis, state, state_size, &
        message, message_size) &
        bind(c, name='pradkit_reconstruct_diagnose') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_diagnose_options), optional :: options
      type(pradkit_images), optional :: images
      type(pradkit_diagnosis), optional :: diagnosis
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_spectrum_workspace_size(rows, columns, options) &
        bind(c, name='pradkit_spectrum_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_spectrum_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_spectrum_from_deflection(setup, options, deflection_x, deflection_y, mask, &
        tables, summary, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_spectrum_from_deflection') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_spectrum_options), optional :: options
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_array), value :: mask
      type(pradkit_tables), optional :: tables
      type(pradkit_summary), optional :: summary
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_spectrum_from_flux(setup, options, images, tables, summary, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_spectrum_from_flux') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_spectrum_options), optional :: options
      type(pradkit_images), optional :: images
      type(pradkit_tables), optional :: tables
      type(pradkit_summary), optional :: summary
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_spectrum_from_field_workspace_size(nz, ny, nx, options) &
        bind(c, name='pradkit_spectrum_from_field_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: nz
      integer(c_size_t), value :: ny
      integer(c_size_t), value :: nx
      type(pradkit_spectrum_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_spectrum_from_field(options, box_x, box_y, box_z, inputs, tables, summary, &
        workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_spectrum_from_field') result(outcome)
      import
      type(pradkit_spectrum_options), optional :: options
      real(c_double), value :: box_x
      real(c_double), value :: box_y
      real(c_double), value :: box_z
      type(pradkit_field_inputs), optional :: inputs
      type(pradkit_tables), optional :: tables
      type(pradkit_summary), optional :: summary
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_regime_name(regime) &
        bind(c, name='pradkit_regime_name') result(outcome)
      import
      integer(c_int32_t), value :: regime
      type(c_ptr) :: outcome
    end function
    function raw_regime_verdict(regime) &
        bind(c, name='pradkit_regime_verdict') result(outcome)
      import
      integer(c_int32_t), value :: regime
      type(c_ptr) :: outcome
    end function
    function raw_analyse_workspace_size(rows, columns, reconstruct_options, spectrum_options, &
        analysis_options) &
        bind(c, name='pradkit_analyse_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      type(pradkit_spectrum_options), optional :: spectrum_options
      type(pradkit_analysis_options), optional :: analysis_options
      integer(c_size_t) :: outcome
    end function
    function raw_analyse(setup, reconstruct_options, spectrum_options, analysis_options, images, &
        maps, outputs, report, summary, assessment, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_analyse') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      type(pradkit_spectrum_options), optional :: spectrum_options
      type(pradkit_analysis_options), optional :: analysis_options
      type(pradkit_images), optional :: images
      type(pradkit_maps), optional :: maps
      type(pradkit_analysis_outputs), optional :: outputs
      type(pradkit_report), optional :: report
      type(pradkit_summary), optional :: summary
      type(pradkit_assessment), optional :: assessment
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_assess(setup, options, images, deflection_x, deflection_y, tables, summary, &
        assessment, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_assess') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_spectrum_options), optional :: options
      type(pradkit_images), optional :: images
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_tables), optional :: tables
      type(pradkit_summary), optional :: summary
      type(pradkit_assessment), optional :: assessment
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_diffusion_workspace_size(rows, columns) &
        bind(c, name='pradkit_fit_diffusion_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_fit_diffusion(setup, options, aperture, images, diffusion, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_fit_diffusion') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_filter_options), optional :: options
      type(pradkit_aperture), optional :: aperture
      type(pradkit_images), optional :: images
      type(pradkit_diffusion), optional :: diffusion
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_recover_workspace_size(rows, columns, reconstruct_options, spectrum_options, &
        analysis_options, remedy_options, threads) &
        bind(c, name='pradkit_recover_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      type(pradkit_spectrum_options), optional :: spectrum_options
      type(pradkit_analysis_options), optional :: analysis_options
      type(pradkit_remedy_options), optional :: remedy_options
      type(pradkit_threads), optional :: threads
      integer(c_size_t) :: outcome
    end function
    function raw_recover(setup, reconstruct_options, spectrum_options, analysis_options, &
        remedy_options, threads, progress, images, field_free, maps, outputs, recovery_outputs, &
        report, diagnosis, summary, assessment, recovery, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_recover') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      type(pradkit_spectrum_options), optional :: spectrum_options
      type(pradkit_analysis_options), optional :: analysis_options
      type(pradkit_remedy_options), optional :: remedy_options
      type(pradkit_threads), optional :: threads
      type(pradkit_progress), optional :: progress
      type(pradkit_images), optional :: images
      type(pradkit_array), value :: field_free
      type(pradkit_maps), optional :: maps
      type(pradkit_analysis_outputs), optional :: outputs
      type(pradkit_recovery_outputs), optional :: recovery_outputs
      type(pradkit_report), optional :: report
      type(pradkit_diagnosis), optional :: diagnosis
      type(pradkit_summary), optional :: summary
      type(pradkit_assessment), optional :: assessment
      type(pradkit_recovery), optional :: recovery
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_register_workspace_size(rows, columns) &
        bind(c, name='pradkit_register_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_register(setup, fixed, moved, motion, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_register') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: fixed
      type(pradkit_array), value :: moved
      type(pradkit_motion), optional :: motion
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_register_turned_workspace_size(rows, columns) &
        bind(c, name='pradkit_register_turned_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_register_turned(setup, fixed, moved, most_turn, motion, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_register_turned') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: fixed
      type(pradkit_array), value :: moved
      real(c_double), value :: most_turn
      type(pradkit_motion), optional :: motion
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_move_image(setup, motion, image, moved, message, message_size) &
        bind(c, name='pradkit_move_image') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_motion), optional :: motion
      type(pradkit_array), value :: image
      type(pradkit_array), value :: moved
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_find_gap_workspace_size(rows, columns) &
        bind(c, name='pradkit_find_gap_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_find_gap(setup, images, gap, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_find_gap') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_images), optional :: images
      type(pradkit_gap), optional :: gap
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_verdict_text(verdict) &
        bind(c, name='pradkit_verdict_text') result(outcome)
      import
      integer(c_int32_t), value :: verdict
      type(c_ptr) :: outcome
    end function
    function raw_compare_energies_workspace_size(rows, columns, reconstruct_options) &
        bind(c, name='pradkit_compare_energies_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      integer(c_size_t) :: outcome
    end function
    function raw_compare_energies(first_setup, second_setup, reconstruct_options, &
        spectrum_options, first_images, second_images, first_prediction, second_prediction, &
        comparison, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_compare_energies') result(outcome)
      import
      type(pradkit_setup), optional :: first_setup
      type(pradkit_setup), optional :: second_setup
      type(pradkit_reconstruct_options), optional :: reconstruct_options
      type(pradkit_spectrum_options), optional :: spectrum_options
      type(pradkit_images), optional :: first_images
      type(pradkit_images), optional :: second_images
      type(pradkit_array), value :: first_prediction
      type(pradkit_array), value :: second_prediction
      type(pradkit_comparison), optional :: comparison
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_separate_fields(first_setup, second_setup, first_deflection_x, &
        first_deflection_y, second_deflection_x, second_deflection_y, parts, amplification, &
        message, message_size) &
        bind(c, name='pradkit_separate_fields') result(outcome)
      import
      type(pradkit_setup), optional :: first_setup
      type(pradkit_setup), optional :: second_setup
      type(pradkit_array), value :: first_deflection_x
      type(pradkit_array), value :: first_deflection_y
      type(pradkit_array), value :: second_deflection_x
      type(pradkit_array), value :: second_deflection_y
      type(pradkit_parts), optional :: parts
      real(c_double), optional :: amplification
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_workspace_size(exposures, exposure_count, options) &
        bind(c, name='pradkit_fit_workspace_size') result(outcome)
      import
      type(pradkit_fit_image) :: exposures(*)
      integer(c_size_t), value :: exposure_count
      type(pradkit_fit_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_fit(setups, exposures, exposure_count, options, threads, maps, report, &
        diagnosis, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_fit') result(outcome)
      import
      type(pradkit_setup) :: setups(*)
      type(pradkit_fit_image) :: exposures(*)
      integer(c_size_t), value :: exposure_count
      type(pradkit_fit_options), optional :: options
      type(pradkit_threads), optional :: threads
      type(pradkit_fit_maps), optional :: maps
      type(pradkit_fit_report), optional :: report
      type(pradkit_diagnosis), optional :: diagnosis
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_init(setups, exposures, exposure_count, options, state, state_size, message, &
        message_size) &
        bind(c, name='pradkit_fit_init') result(outcome)
      import
      type(pradkit_setup) :: setups(*)
      type(pradkit_fit_image) :: exposures(*)
      integer(c_size_t), value :: exposure_count
      type(pradkit_fit_options), optional :: options
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_step(threads, report, state, state_size, message, message_size) &
        bind(c, name='pradkit_fit_step') result(outcome)
      import
      type(pradkit_threads), optional :: threads
      type(pradkit_fit_report), optional :: report
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_finish(maps, report, diagnosis, state, state_size, message, message_size) &
        bind(c, name='pradkit_fit_finish') result(outcome)
      import
      type(pradkit_fit_maps), optional :: maps
      type(pradkit_fit_report), optional :: report
      type(pradkit_diagnosis), optional :: diagnosis
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_fit_predict(image, prediction, state, state_size, message, message_size) &
        bind(c, name='pradkit_fit_predict') result(outcome)
      import
      integer(c_int32_t), value :: image
      type(pradkit_array), value :: prediction
      integer(c_int8_t) :: state(*)
      integer(c_size_t), value :: state_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_mesh_workspace_size(rows, columns) &
        bind(c, name='pradkit_mesh_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_mesh(setup, options, images, outputs, report, diagnosis, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_mesh') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_mesh_options), optional :: options
      type(pradkit_images), optional :: images
      type(pradkit_mesh_outputs), optional :: outputs
      type(pradkit_mesh_report), optional :: report
      type(pradkit_diagnosis), optional :: diagnosis
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_forecast(setup, proposal, plan, message, message_size) &
        bind(c, name='pradkit_forecast') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_proposal), optional :: proposal
      type(pradkit_plan), optional :: plan
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_filter_workspace_size(rows, columns, options) &
        bind(c, name='pradkit_filter_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_filter_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_blur(setup, options, image, widths, result, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_blur') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_filter_options), optional :: options
      type(pradkit_array), value :: image
      type(pradkit_array), value :: widths
      type(pradkit_array), value :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_deblur(setup, options, image, steps, result, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_deblur') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_filter_options), optional :: options
      type(pradkit_array), value :: image
      integer(c_int32_t), value :: steps
      type(pradkit_array), value :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_estimate_source(setup, options, image, mask, wavelength, result, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_estimate_source') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_filter_options), optional :: options
      type(pradkit_array), value :: image
      type(pradkit_array), value :: mask
      real(c_double), value :: wavelength
      type(pradkit_array), value :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_add_noise(means, seed, counts, message, message_size) &
        bind(c, name='pradkit_add_noise') result(outcome)
      import
      type(pradkit_array), value :: means
      integer(c_int64_t), value :: seed
      type(pradkit_array), value :: counts
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_bin_hits(setup, hits, image, tally, message, message_size) &
        bind(c, name='pradkit_bin_hits') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: hits
      type(pradkit_array), value :: image
      type(pradkit_tally), optional :: tally
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_convert_film(scan, white, calibration, counts, message, message_size) &
        bind(c, name='pradkit_convert_film') result(outcome)
      import
      type(pradkit_array), value :: scan
      real(c_double), value :: white
      type(pradkit_array), value :: calibration
      type(pradkit_array), value :: counts
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_model_lengths(model, lengths, message, message_size) &
        bind(c, name='pradkit_model_lengths') result(outcome)
      import
      type(pradkit_model_spectrum), optional :: model
      type(pradkit_lengths), optional :: lengths
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_model_density(model, k, density, message, message_size) &
        bind(c, name='pradkit_model_density') result(outcome)
      import
      type(pradkit_model_spectrum), optional :: model
      real(c_double), value :: k
      real(c_double), optional :: density
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_random_field_workspace_size(nz, ny, nx, options) &
        bind(c, name='pradkit_random_field_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: nz
      integer(c_size_t), value :: ny
      integer(c_size_t), value :: nx
      type(pradkit_random_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_random_field(model, options, b_rms, box_x, box_y, box_z, outputs, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_random_field') result(outcome)
      import
      type(pradkit_model_spectrum), optional :: model
      type(pradkit_random_options), optional :: options
      real(c_double), value :: b_rms
      real(c_double), value :: box_x
      real(c_double), value :: box_y
      real(c_double), value :: box_z
      type(pradkit_field_outputs), optional :: outputs
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_random_deflection_workspace_size(rows, columns, options) &
        bind(c, name='pradkit_random_deflection_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      type(pradkit_random_options), optional :: options
      integer(c_size_t) :: outcome
    end function
    function raw_random_deflection(setup, model, options, b_rms, deflection_x, deflection_y, &
        workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_random_deflection') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_model_spectrum), optional :: model
      type(pradkit_random_options), optional :: options
      real(c_double), value :: b_rms
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_scene_size(fields, field_count, precision) &
        bind(c, name='pradkit_scene_size') result(outcome)
      import
      type(pradkit_field) :: fields(*)
      integer(c_size_t), value :: field_count
      integer(c_int32_t), value :: precision
      integer(c_size_t) :: outcome
    end function
    function raw_scene_prepare(fields, field_count, precision, scene, scene_size, message, &
        message_size) &
        bind(c, name='pradkit_scene_prepare') result(outcome)
      import
      type(pradkit_field) :: fields(*)
      integer(c_size_t), value :: field_count
      integer(c_int32_t), value :: precision
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_scene_evaluate(scene, scene_size, points, magnetic, electric, message, &
        message_size) &
        bind(c, name='pradkit_scene_evaluate') result(outcome)
      import
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      type(pradkit_array), value :: points
      type(pradkit_array), value :: magnetic
      type(pradkit_array), value :: electric
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_foil_passage(setup, foil, passage, message, message_size) &
        bind(c, name='pradkit_foil_passage') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_layer), optional :: foil
      type(pradkit_passage), optional :: passage
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_stack_respond(setup, layers, layer_count, responses, curves, message, &
        message_size) &
        bind(c, name='pradkit_stack_respond') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_layer) :: layers(*)
      integer(c_size_t), value :: layer_count
      type(pradkit_array), value :: responses
      type(pradkit_array), value :: curves
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_stack_expose(setup, curves, hits, images, message, message_size) &
        bind(c, name='pradkit_stack_expose') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: curves
      type(pradkit_array), value :: hits
      type(pradkit_array), value :: images
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_stack_unfold(setup, responses, curves, doses, particles, emptied, message, &
        message_size) &
        bind(c, name='pradkit_stack_unfold') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: responses
      type(pradkit_array), value :: curves
      type(pradkit_array), value :: doses
      type(pradkit_array), value :: particles
      real(c_double), optional :: emptied
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_find_film(scan, white, outline, message, message_size) &
        bind(c, name='pradkit_find_film') result(outcome)
      import
      type(pradkit_array), value :: scan
      real(c_double), value :: white
      type(pradkit_outline), optional :: outline
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_trace_workspace_size() &
        bind(c, name='pradkit_trace_workspace_size') result(outcome)
      import
      integer(c_size_t) :: outcome
    end function
    function raw_trace(scene, scene_size, setup, shot, aperture, first, count, exposure, tally, &
        workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_trace') result(outcome)
      import
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      type(pradkit_setup), optional :: setup
      type(pradkit_shot), optional :: shot
      type(pradkit_aperture), optional :: aperture
      integer(c_int64_t), value :: first
      integer(c_int64_t), value :: count
      type(pradkit_exposure), optional :: exposure
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_trace_matter(scene, scene_size, setup, shot, aperture, layers, layer_count, &
        first, count, exposure, tally, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_trace_matter') result(outcome)
      import
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      type(pradkit_setup), optional :: setup
      type(pradkit_shot), optional :: shot
      type(pradkit_aperture), optional :: aperture
      type(pradkit_layer) :: layers(*)
      integer(c_size_t), value :: layer_count
      integer(c_int64_t), value :: first
      integer(c_int64_t), value :: count
      type(pradkit_exposure), optional :: exposure
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_simulate_workspace_size(fields, field_count) &
        bind(c, name='pradkit_simulate_workspace_size') result(outcome)
      import
      type(pradkit_field) :: fields(*)
      integer(c_size_t), value :: field_count
      integer(c_size_t) :: outcome
    end function
    function raw_simulate(fields, field_count, setup, shot, aperture, exposure, tally, workspace, &
        workspace_size, message, message_size) &
        bind(c, name='pradkit_simulate') result(outcome)
      import
      type(pradkit_field) :: fields(*)
      integer(c_size_t), value :: field_count
      type(pradkit_setup), optional :: setup
      type(pradkit_shot), optional :: shot
      type(pradkit_aperture), optional :: aperture
      type(pradkit_exposure), optional :: exposure
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_trace_deflection(scene, scene_size, setup, view, route, deflection_x, &
        deflection_y, tally, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_trace_deflection') result(outcome)
      import
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      type(pradkit_setup), optional :: setup
      type(pradkit_shot), optional :: view
      integer(c_int32_t), value :: route
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_trace_deflection_rows(scene, scene_size, setup, view, route, first_row, rows, &
        deflection_x, deflection_y, tally, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_trace_deflection_rows') result(outcome)
      import
      integer(c_int8_t) :: scene(*)
      integer(c_size_t), value :: scene_size
      type(pradkit_setup), optional :: setup
      type(pradkit_shot), optional :: view
      integer(c_int32_t), value :: route
      integer(c_size_t), value :: first_row
      integer(c_size_t), value :: rows
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_boris_push(charge, mass, time_step, particles, message, message_size) &
        bind(c, name='pradkit_boris_push') result(outcome)
      import
      real(c_double), value :: charge
      real(c_double), value :: mass
      real(c_double), value :: time_step
      type(pradkit_particles), optional :: particles
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_mapping_workspace_size(deflection_rows, deflection_columns, image_rows, &
        image_columns) &
        bind(c, name='pradkit_mapping_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: deflection_rows
      integer(c_size_t), value :: deflection_columns
      integer(c_size_t), value :: image_rows
      integer(c_size_t), value :: image_columns
      integer(c_size_t) :: outcome
    end function
    function raw_deposit(setup, options, protons, deflection_x, deflection_y, reference, image, &
        landed, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_deposit') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_mapping_options), optional :: options
      integer(c_int64_t), value :: protons
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_array), value :: reference
      type(pradkit_array), value :: image
      real(c_double), optional :: landed
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_deposit_on_workspace_size(deflection_rows, deflection_columns, image_rows, &
        image_columns, threads) &
        bind(c, name='pradkit_deposit_on_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: deflection_rows
      integer(c_size_t), value :: deflection_columns
      integer(c_size_t), value :: image_rows
      integer(c_size_t), value :: image_columns
      type(pradkit_threads), optional :: threads
      integer(c_size_t) :: outcome
    end function
    function raw_deposit_on(setup, options, threads, protons, deflection_x, deflection_y, &
        reference, image, landed, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_deposit_on') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_mapping_options), optional :: options
      type(pradkit_threads), optional :: threads
      integer(c_int64_t), value :: protons
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_array), value :: reference
      type(pradkit_array), value :: image
      real(c_double), optional :: landed
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_sample(setup, options, protons, first, count, deflection_x, deflection_y, &
        reference, image, tally, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_sample') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_mapping_options), optional :: options
      integer(c_int64_t), value :: protons
      integer(c_int64_t), value :: first
      integer(c_int64_t), value :: count
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_array), value :: reference
      type(pradkit_array), value :: image
      type(pradkit_tally), optional :: tally
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_find_caustics_workspace_size(rows, columns) &
        bind(c, name='pradkit_find_caustics_workspace_size') result(outcome)
      import
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: columns
      integer(c_size_t) :: outcome
    end function
    function raw_find_caustics(setup, deflection_x, deflection_y, jacobian, curves, caustics, &
        workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_find_caustics') result(outcome)
      import
      type(pradkit_setup), optional :: setup
      type(pradkit_array), value :: deflection_x
      type(pradkit_array), value :: deflection_y
      type(pradkit_array), value :: jacobian
      type(pradkit_array), value :: curves
      type(pradkit_caustics), optional :: caustics
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_reconstruct_workspace_size(request) &
        bind(c, name='pradkit_run_reconstruct_workspace_size') result(outcome)
      import
      type(pradkit_reconstruct_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_reconstruct(request, result, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_run_reconstruct') result(outcome)
      import
      type(pradkit_reconstruct_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_fit_workspace_size(request) &
        bind(c, name='pradkit_run_fit_workspace_size') result(outcome)
      import
      type(pradkit_fit_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_fit(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_fit') result(outcome)
      import
      type(pradkit_fit_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_compare_workspace_size(request) &
        bind(c, name='pradkit_run_compare_workspace_size') result(outcome)
      import
      type(pradkit_compare_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_compare(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_compare') result(outcome)
      import
      type(pradkit_compare_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_mesh_workspace_size(request) &
        bind(c, name='pradkit_run_mesh_workspace_size') result(outcome)
      import
      type(pradkit_mesh_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_mesh(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_mesh') result(outcome)
      import
      type(pradkit_mesh_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_film_workspace_size(request) &
        bind(c, name='pradkit_run_film_workspace_size') result(outcome)
      import
      type(pradkit_film_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_film(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_film') result(outcome)
      import
      type(pradkit_film_request), optional :: request
      type(pradkit_film_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_stack_workspace_size(request) &
        bind(c, name='pradkit_run_stack_workspace_size') result(outcome)
      import
      type(pradkit_stack_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_stack(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_stack') result(outcome)
      import
      type(pradkit_stack_request), optional :: request
      type(pradkit_stack_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_measure(request, result, message, message_size) &
        bind(c, name='pradkit_measure') result(outcome)
      import
      type(pradkit_measure_request), optional :: request
      type(pradkit_measure_result), optional :: result
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_model_workspace_size(request) &
        bind(c, name='pradkit_run_model_workspace_size') result(outcome)
      import
      type(pradkit_model_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_model(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_model') result(outcome)
      import
      type(pradkit_model_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_model_image_workspace_size(request) &
        bind(c, name='pradkit_run_model_image_workspace_size') result(outcome)
      import
      type(pradkit_model_image_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_model_image(request, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_model_image') result(outcome)
      import
      type(pradkit_model_image_request), optional :: request
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_volume_workspace_size(request) &
        bind(c, name='pradkit_run_volume_workspace_size') result(outcome)
      import
      type(pradkit_volume_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_volume(request, result, workspace, workspace_size, message, message_size) &
        bind(c, name='pradkit_run_volume') result(outcome)
      import
      type(pradkit_volume_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    function raw_run_statistics_workspace_size(request) &
        bind(c, name='pradkit_run_statistics_workspace_size') result(outcome)
      import
      type(pradkit_statistics_request), optional :: request
      integer(c_size_t) :: outcome
    end function
    function raw_run_statistics(request, result, workspace, workspace_size, message, &
        message_size) &
        bind(c, name='pradkit_run_statistics') result(outcome)
      import
      type(pradkit_statistics_request), optional :: request
      type(pradkit_result), optional :: result
      integer(c_int8_t) :: workspace(*)
      integer(c_size_t), value :: workspace_size
      character(kind=c_char) :: message(*)
      integer(c_size_t), value :: message_size
      integer(c_int32_t) :: outcome
    end function
    subroutine raw_fortran_describe(array, model, reals, integers, element, view) &
        bind(c, name='pradkit_fortran_describe')
      import
      type(*), intent(in), target :: array(..), model(..), reals(..), integers(..)
      integer(c_int32_t), value :: element
      type(pradkit_array), intent(inout) :: view
    end subroutine
  end interface

contains

  ! The library's version, such as "0.2.0".
  recursive function pradkit_version() result(outcome)
    character(len=:), allocatable :: outcome
    outcome = string(raw_version())
  end function

  ! The name of a status's constant, or "unknown".
  recursive function pradkit_status_name(status) result(outcome)
    integer(c_int32_t), intent(in) :: status
    character(len=:), allocatable :: outcome
    outcome = string(raw_status_name(status))
  end function

  ! The sentence for the lowest bit of `caveats`, or "".
  recursive function pradkit_caveat_text(caveats) result(outcome)
    integer(c_int32_t), intent(in) :: caveats
    character(len=:), allocatable :: outcome
    outcome = string(raw_caveat_text(caveats))
  end function

  ! Checks a set-up, and gives what follows from it.
  recursive subroutine pradkit_describe(setup, geometry, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_geometry), intent(out), optional :: geometry
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_geometry) :: geometry_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    geometry_c%size = c_sizeof(geometry_c)
    outcome = raw_describe(setup_c, geometry_c, text, len(text, c_size_t))
    if (present(geometry)) geometry = geometry_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Writes the undisturbed flux of a source that emits alike in all directions, to serve as a
  ! reference. It is the cube of the cosine of each ray's angle. The image's centre lies at `centre_x`
  ! and `centre_y` from the axis, in metres on the detector.
  recursive subroutine pradkit_isotropic_beam(setup, centre_x, centre_y, beam, beam_scale, &
      status, message)
    type(pradkit_setup), intent(in) :: setup
    real(c_double), intent(in) :: centre_x
    real(c_double), intent(in) :: centre_y
    type(*), intent(inout), target :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: beam_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    beam_c = pradkit_view(beam, beam_scale)
    outcome = raw_isotropic_beam(setup_c, centre_x, centre_y, beam_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Runs one job of a parallel loop. Call it only from within that loop.
  recursive subroutine pradkit_run_job(jobs, index)
    integer(c_int64_t), intent(in) :: jobs
    integer(c_int32_t), intent(in) :: index
    call raw_run_job(jobs, index)
  end subroutine

  ! The bytes of workspace, or of state, for an image of `rows` by `columns`.
  recursive function pradkit_reconstruct_workspace_size(rows, columns, options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_reconstruct_options), intent(in), optional :: options
    type(pradkit_reconstruct_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_reconstruct_workspace_size(int(rows, c_size_t), int(columns, c_size_t), &
        options_c)
  end function

  ! Reconstructs an image and checks the result, in one call.
  recursive subroutine pradkit_reconstruct(setup, image, options, image_scale, reference, &
      reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, field_x, &
      field_x_scale, field_y, field_y_scale, deflection_x, deflection_x_scale, deflection_y, &
      deflection_y_scale, potential, potential_scale, current, current_scale, jacobian, &
      jacobian_scale, next_start, next_start_scale, report, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_reconstruct_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: next_start(..)
    real(c_double), intent(in), optional :: next_start_scale
    type(pradkit_report), intent(out), optional :: report
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_reconstruct_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    type(pradkit_maps) :: maps_c
    type(pradkit_report) :: report_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%potential = pradkit_view(potential, potential_scale)
    maps_c%current = pradkit_view(current, current_scale)
    maps_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    maps_c%next_start = pradkit_view(next_start, next_start_scale)
    report_c%size = c_sizeof(report_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_reconstruct_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), options_c))
      room => owned
    end if
    outcome = raw_reconstruct(setup_c, options_c, images_c, maps_c, report_c, room, size(room, &
        kind=c_size_t), text, len(text, c_size_t))
    if (present(report)) report = report_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Starts a reconstruction that the caller steps; the images are not needed afterwards. Between
  ! calls `state` holds no address, so its bytes may be copied, or saved and loaded.
  recursive subroutine pradkit_reconstruct_init(setup, image, state, options, image_scale, &
      reference, reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_reconstruct_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    integer(c_int8_t), intent(inout), allocatable :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_reconstruct_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    call reserve(state, raw_reconstruct_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), options_c))
    outcome = raw_reconstruct_init(setup_c, options_c, images_c, state, size(state, &
        kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Takes up to `steps` steps. It returns PRADKIT_RUNNING until the run is done.
  recursive subroutine pradkit_reconstruct_step(steps, state, report, status, message)
    integer(c_int32_t), intent(in) :: steps
    type(pradkit_report), intent(out), optional :: report
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_report) :: report_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    report_c%size = c_sizeof(report_c)
    outcome = raw_reconstruct_step(steps, report_c, state, size(state, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(report)) report = report_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Ends a stepped run, done or not, and writes its maps. It may be called again for further maps.
  recursive subroutine pradkit_reconstruct_finish(state, field_x, field_x_scale, field_y, &
      field_y_scale, deflection_x, deflection_x_scale, deflection_y, deflection_y_scale, &
      potential, potential_scale, current, current_scale, jacobian, jacobian_scale, next_start, &
      next_start_scale, report, status, message)
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: next_start(..)
    real(c_double), intent(in), optional :: next_start_scale
    type(pradkit_report), intent(out), optional :: report
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_maps) :: maps_c
    type(pradkit_report) :: report_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%potential = pradkit_view(potential, potential_scale)
    maps_c%current = pradkit_view(current, current_scale)
    maps_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    maps_c%next_start = pradkit_view(next_start, next_start_scale)
    report_c%size = c_sizeof(report_c)
    outcome = raw_reconstruct_finish(maps_c, report_c, state, size(state, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(report)) report = report_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! A doubt's short name.
  recursive function pradkit_doubt_name(doubt) result(outcome)
    integer(c_int32_t), intent(in) :: doubt
    character(len=:), allocatable :: outcome
    outcome = string(raw_doubt_name(doubt))
  end function

  ! What was seen, and what it does to the field.
  recursive function pradkit_doubt_text(doubt) result(outcome)
    integer(c_int32_t), intent(in) :: doubt
    character(len=:), allocatable :: outcome
    outcome = string(raw_doubt_text(doubt))
  end function

  ! What would settle a doubt.
  recursive function pradkit_doubt_remedy(doubt) result(outcome)
    integer(c_int32_t), intent(in) :: doubt
    character(len=:), allocatable :: outcome
    outcome = string(raw_doubt_remedy(doubt))
  end function

  ! The verdict that goes with a claim.
  recursive function pradkit_claim_text(claim) result(outcome)
    integer(c_int32_t), intent(in) :: claim
    character(len=:), allocatable :: outcome
    outcome = string(raw_claim_text(claim))
  end function

  ! Checks a stepped run, given the set-up and the images that it began with. It uses the state
  ! up, so call `pradkit_reconstruct_finish` for every map first.
  recursive subroutine pradkit_reconstruct_diagnose(setup, image, state, options, image_scale, &
      reference, reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, diagnosis, &
      status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_diagnose_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(pradkit_diagnosis), intent(out), optional :: diagnosis
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_diagnose_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    type(pradkit_diagnosis) :: diagnosis_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    diagnosis_c%size = c_sizeof(diagnosis_c)
    outcome = raw_reconstruct_diagnose(setup_c, options_c, images_c, diagnosis_c, state, &
        size(state, kind=c_size_t), text, len(text, c_size_t))
    if (present(diagnosis)) diagnosis = diagnosis_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for the spectrum of an image, and for `pradkit_assess`.
  recursive function pradkit_spectrum_workspace_size(rows, columns, options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_spectrum_options), intent(in), optional :: options
    type(pradkit_spectrum_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_spectrum_workspace_size(int(rows, c_size_t), int(columns, c_size_t), options_c)
  end function

  ! The spectrum from a deflection, in radians on the object's grid, that is taken as exact. For a
  ! reconstructed one use `pradkit_assess`, which knows of the noise.
  recursive subroutine pradkit_spectrum_from_deflection(setup, deflection_x, deflection_y, &
      options, deflection_x_scale, deflection_y_scale, mask, mask_scale, spectrum, &
      spectrum_scale, autocorrelation, autocorrelation_scale, summary, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_spectrum_options), intent(in), optional :: options
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(pradkit_summary), intent(out), optional :: summary
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_spectrum_options), allocatable :: options_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_array) :: mask_c
    type(pradkit_tables) :: tables_c
    type(pradkit_summary) :: summary_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    mask_c = pradkit_view(mask, mask_scale)
    tables_c%size = c_sizeof(tables_c)
    tables_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    tables_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    summary_c%size = c_sizeof(summary_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_spectrum_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0), options_c))
      room => owned
    end if
    outcome = raw_spectrum_from_deflection(setup_c, options_c, deflection_x_c, deflection_y_c, &
        mask_c, tables_c, summary_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(summary)) summary = summary_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The spectrum straight from the image, valid in the linear regime.
  recursive subroutine pradkit_spectrum_from_flux(setup, image, options, image_scale, reference, &
      reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, spectrum, &
      spectrum_scale, autocorrelation, autocorrelation_scale, summary, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_spectrum_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(pradkit_summary), intent(out), optional :: summary
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_spectrum_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    type(pradkit_tables) :: tables_c
    type(pradkit_summary) :: summary_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    tables_c%size = c_sizeof(tables_c)
    tables_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    tables_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    summary_c%size = c_sizeof(summary_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_spectrum_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), options_c))
      room => owned
    end if
    outcome = raw_spectrum_from_flux(setup_c, options_c, images_c, tables_c, summary_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(summary)) summary = summary_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_spectrum_from_field`.
  recursive function pradkit_spectrum_from_field_workspace_size(nz, ny, nx, &
      options) result(outcome)
    integer, intent(in) :: nz
    integer, intent(in) :: ny
    integer, intent(in) :: nx
    type(pradkit_spectrum_options), intent(in), optional :: options
    type(pradkit_spectrum_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_spectrum_from_field_workspace_size(int(nz, c_size_t), int(ny, c_size_t), &
        int(nx, c_size_t), options_c)
  end function

  ! The spectrum of a periodic field on nodes that span a box, whose sides are in metres.
  recursive subroutine pradkit_spectrum_from_field(box_x, box_y, box_z, options, magnetic, &
      magnetic_scale, magnetic_x, magnetic_x_scale, magnetic_y, magnetic_y_scale, magnetic_z, &
      magnetic_z_scale, spectrum, spectrum_scale, autocorrelation, autocorrelation_scale, &
      summary, workspace, status, message)
    type(pradkit_spectrum_options), intent(in), optional :: options
    real(c_double), intent(in) :: box_x
    real(c_double), intent(in) :: box_y
    real(c_double), intent(in) :: box_z
    type(*), intent(in), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(in), target, optional :: magnetic_x(..)
    real(c_double), intent(in), optional :: magnetic_x_scale
    type(*), intent(in), target, optional :: magnetic_y(..)
    real(c_double), intent(in), optional :: magnetic_y_scale
    type(*), intent(in), target, optional :: magnetic_z(..)
    real(c_double), intent(in), optional :: magnetic_z_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(pradkit_summary), intent(out), optional :: summary
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_spectrum_options), allocatable :: options_c
    type(pradkit_field_inputs) :: inputs_c
    type(pradkit_tables) :: tables_c
    type(pradkit_summary) :: summary_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    inputs_c%size = c_sizeof(inputs_c)
    inputs_c%magnetic = pradkit_view(magnetic, magnetic_scale)
    inputs_c%magnetic_x = pradkit_view(magnetic_x, magnetic_x_scale)
    inputs_c%magnetic_y = pradkit_view(magnetic_y, magnetic_y_scale)
    inputs_c%magnetic_z = pradkit_view(magnetic_z, magnetic_z_scale)
    tables_c%size = c_sizeof(tables_c)
    tables_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    tables_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    summary_c%size = c_sizeof(summary_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_spectrum_from_field_workspace_size(nodes(inputs_c%magnetic, &
        inputs_c%magnetic_x, 2), nodes(inputs_c%magnetic, inputs_c%magnetic_x, 1), &
        nodes(inputs_c%magnetic, inputs_c%magnetic_x, 0), options_c))
      room => owned
    end if
    outcome = raw_spectrum_from_field(options_c, box_x, box_y, box_z, inputs_c, tables_c, &
        summary_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(summary)) summary = summary_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! A regime's short name.
  recursive function pradkit_regime_name(regime) result(outcome)
    integer(c_int32_t), intent(in) :: regime
    character(len=:), allocatable :: outcome
    outcome = string(raw_regime_name(regime))
  end function

  ! What finding an image in a regime means for its result.
  recursive function pradkit_regime_verdict(regime) result(outcome)
    integer(c_int32_t), intent(in) :: regime
    character(len=:), allocatable :: outcome
    outcome = string(raw_regime_verdict(regime))
  end function

  ! The bytes of workspace for `pradkit_analyse`.
  recursive function pradkit_analyse_workspace_size(rows, columns, reconstruct_options, &
      spectrum_options, analysis_options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_analysis_options), intent(in), optional :: analysis_options
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    type(pradkit_spectrum_options), allocatable :: spectrum_options_c
    type(pradkit_analysis_options), allocatable :: analysis_options_c
    integer(c_size_t) :: outcome
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    if (present(spectrum_options)) spectrum_options_c = spectrum_options
    if (present(spectrum_options)) spectrum_options_c%size = c_sizeof(spectrum_options_c)
    if (present(analysis_options)) analysis_options_c = analysis_options
    if (present(analysis_options)) analysis_options_c%size = c_sizeof(analysis_options_c)
    outcome = raw_analyse_workspace_size(int(rows, c_size_t), int(columns, c_size_t), &
        reconstruct_options_c, spectrum_options_c, analysis_options_c)
  end function

  ! Takes an image to its field, spectrum and regime. The set-up must have a depth. The
  ! reconstruction's precision and instruction set are used throughout.
  recursive subroutine pradkit_analyse(setup, image, reconstruct_options, spectrum_options, &
      analysis_options, image_scale, reference, reference_scale, mask, mask_scale, &
      edge_deflection_x, edge_deflection_x_scale, edge_deflection_y, edge_deflection_y_scale, &
      warm_start, warm_start_scale, field_x, field_x_scale, field_y, field_y_scale, deflection_x, &
      deflection_x_scale, deflection_y, deflection_y_scale, potential, potential_scale, current, &
      current_scale, jacobian, jacobian_scale, next_start, next_start_scale, spectrum, &
      spectrum_scale, autocorrelation, autocorrelation_scale, field_error_x, field_error_x_scale, &
      field_error_y, field_error_y_scale, report, summary, assessment, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_analysis_options), intent(in), optional :: analysis_options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: next_start(..)
    real(c_double), intent(in), optional :: next_start_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(pradkit_report), intent(out), optional :: report
    type(pradkit_summary), intent(out), optional :: summary
    type(pradkit_assessment), intent(out), optional :: assessment
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    type(pradkit_spectrum_options), allocatable :: spectrum_options_c
    type(pradkit_analysis_options), allocatable :: analysis_options_c
    type(pradkit_images) :: images_c
    type(pradkit_maps) :: maps_c
    type(pradkit_analysis_outputs) :: outputs_c
    type(pradkit_report) :: report_c
    type(pradkit_summary) :: summary_c
    type(pradkit_assessment) :: assessment_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    if (present(spectrum_options)) spectrum_options_c = spectrum_options
    if (present(spectrum_options)) spectrum_options_c%size = c_sizeof(spectrum_options_c)
    if (present(analysis_options)) analysis_options_c = analysis_options
    if (present(analysis_options)) analysis_options_c%size = c_sizeof(analysis_options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%potential = pradkit_view(potential, potential_scale)
    maps_c%current = pradkit_view(current, current_scale)
    maps_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    maps_c%next_start = pradkit_view(next_start, next_start_scale)
    outputs_c%size = c_sizeof(outputs_c)
    outputs_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    outputs_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    outputs_c%field_error_x = pradkit_view(field_error_x, field_error_x_scale)
    outputs_c%field_error_y = pradkit_view(field_error_y, field_error_y_scale)
    report_c%size = c_sizeof(report_c)
    summary_c%size = c_sizeof(summary_c)
    assessment_c%size = c_sizeof(assessment_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_analyse_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), reconstruct_options_c, spectrum_options_c, analysis_options_c))
      room => owned
    end if
    outcome = raw_analyse(setup_c, reconstruct_options_c, spectrum_options_c, analysis_options_c, &
        images_c, maps_c, outputs_c, report_c, summary_c, assessment_c, room, size(room, &
        kind=c_size_t), text, len(text, c_size_t))
    if (present(report)) report = report_c
    if (present(summary)) summary = summary_c
    if (present(assessment)) assessment = assessment_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Judges a deflection that was reconstructed from `images`: its spectrum less the Poisson floor,
  ! B_rms and the regime. `pradkit_spectrum_workspace_size` sizes its workspace.
  recursive subroutine pradkit_assess(setup, image, deflection_x, deflection_y, options, &
      image_scale, reference, reference_scale, mask, mask_scale, edge_deflection_x, &
      edge_deflection_x_scale, edge_deflection_y, edge_deflection_y_scale, warm_start, &
      warm_start_scale, deflection_x_scale, deflection_y_scale, spectrum, spectrum_scale, &
      autocorrelation, autocorrelation_scale, summary, assessment, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_spectrum_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(pradkit_summary), intent(out), optional :: summary
    type(pradkit_assessment), intent(out), optional :: assessment
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_spectrum_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_tables) :: tables_c
    type(pradkit_summary) :: summary_c
    type(pradkit_assessment) :: assessment_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    tables_c%size = c_sizeof(tables_c)
    tables_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    tables_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    summary_c%size = c_sizeof(summary_c)
    assessment_c%size = c_sizeof(assessment_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_spectrum_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), options_c))
      room => owned
    end if
    outcome = raw_assess(setup_c, options_c, images_c, deflection_x_c, deflection_y_c, tables_c, &
        summary_c, assessment_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(summary)) summary = summary_c
    if (present(assessment)) assessment = assessment_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_fit_diffusion`.
  recursive function pradkit_fit_diffusion_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_fit_diffusion_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! Fits the blurred shadow of an aperture. With no aperture, the images' reference is taken as the
  ! shadow with no field. Of the options, the source and the instruction set are used.
  recursive subroutine pradkit_fit_diffusion(setup, image, options, aperture, image_scale, &
      reference, reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, diffusion, &
      workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_filter_options), intent(in), optional :: options
    type(pradkit_aperture), intent(in), optional :: aperture
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(pradkit_diffusion), intent(out), optional :: diffusion
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_filter_options), allocatable :: options_c
    type(pradkit_aperture), allocatable :: aperture_c
    type(pradkit_images) :: images_c
    type(pradkit_diffusion) :: diffusion_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    if (present(aperture)) aperture_c = aperture
    if (present(aperture)) aperture_c%size = c_sizeof(aperture_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    diffusion_c%size = c_sizeof(diffusion_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_fit_diffusion_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0)))
      room => owned
    end if
    outcome = raw_fit_diffusion(setup_c, options_c, aperture_c, images_c, diffusion_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(diffusion)) diffusion = diffusion_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_recover`, with a field-free region or without.
  recursive function pradkit_recover_workspace_size(rows, columns, reconstruct_options, &
      spectrum_options, analysis_options, remedy_options, threads) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_analysis_options), intent(in), optional :: analysis_options
    type(pradkit_remedy_options), intent(in), optional :: remedy_options
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    type(pradkit_spectrum_options), allocatable :: spectrum_options_c
    type(pradkit_analysis_options), allocatable :: analysis_options_c
    type(pradkit_remedy_options), allocatable :: remedy_options_c
    type(pradkit_threads), allocatable :: threads_c
    integer(c_size_t) :: outcome
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    if (present(spectrum_options)) spectrum_options_c = spectrum_options
    if (present(spectrum_options)) spectrum_options_c%size = c_sizeof(spectrum_options_c)
    if (present(analysis_options)) analysis_options_c = analysis_options
    if (present(analysis_options)) analysis_options_c%size = c_sizeof(analysis_options_c)
    if (present(remedy_options)) remedy_options_c = remedy_options
    if (present(remedy_options)) remedy_options_c%size = c_sizeof(remedy_options_c)
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    outcome = raw_recover_workspace_size(int(rows, c_size_t), int(columns, c_size_t), &
        reconstruct_options_c, spectrum_options_c, analysis_options_c, remedy_options_c, &
        threads_c)
  end function

  ! `pradkit_analyse` with remedies, threads and progress. Without a depth it gives the field and
  ! its doubts, but no spectrum. In `field_free`, non-zero marks where there is no field, and the
  ! beam is estimated from there.
  recursive subroutine pradkit_recover(setup, image, reconstruct_options, spectrum_options, &
      analysis_options, remedy_options, threads, progress, image_scale, reference, &
      reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, field_free, &
      field_free_scale, field_x, field_x_scale, field_y, field_y_scale, deflection_x, &
      deflection_x_scale, deflection_y, deflection_y_scale, potential, potential_scale, current, &
      current_scale, jacobian, jacobian_scale, next_start, next_start_scale, spectrum, &
      spectrum_scale, autocorrelation, autocorrelation_scale, field_error_x, field_error_x_scale, &
      field_error_y, field_error_y_scale, spectrum_budget, spectrum_budget_scale, doubts, &
      doubts_scale, mended_image, mended_image_scale, beam, beam_scale, report, diagnosis, &
      summary, assessment, recovery, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_analysis_options), intent(in), optional :: analysis_options
    type(pradkit_remedy_options), intent(in), optional :: remedy_options
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(in), target, optional :: field_free(..)
    real(c_double), intent(in), optional :: field_free_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: next_start(..)
    real(c_double), intent(in), optional :: next_start_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: spectrum_budget(..)
    real(c_double), intent(in), optional :: spectrum_budget_scale
    type(*), intent(inout), target, optional :: doubts(..)
    real(c_double), intent(in), optional :: doubts_scale
    type(*), intent(inout), target, optional :: mended_image(..)
    real(c_double), intent(in), optional :: mended_image_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(pradkit_report), intent(out), optional :: report
    type(pradkit_diagnosis), intent(out), optional :: diagnosis
    type(pradkit_summary), intent(out), optional :: summary
    type(pradkit_assessment), intent(out), optional :: assessment
    type(pradkit_recovery), intent(out), optional :: recovery
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    type(pradkit_spectrum_options), allocatable :: spectrum_options_c
    type(pradkit_analysis_options), allocatable :: analysis_options_c
    type(pradkit_remedy_options), allocatable :: remedy_options_c
    type(pradkit_threads), allocatable :: threads_c
    type(pradkit_progress), allocatable :: progress_c
    type(pradkit_images) :: images_c
    type(pradkit_array) :: field_free_c
    type(pradkit_maps) :: maps_c
    type(pradkit_analysis_outputs) :: outputs_c
    type(pradkit_recovery_outputs) :: recovery_outputs_c
    type(pradkit_report) :: report_c
    type(pradkit_diagnosis) :: diagnosis_c
    type(pradkit_summary) :: summary_c
    type(pradkit_assessment) :: assessment_c
    type(pradkit_recovery) :: recovery_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    if (present(spectrum_options)) spectrum_options_c = spectrum_options
    if (present(spectrum_options)) spectrum_options_c%size = c_sizeof(spectrum_options_c)
    if (present(analysis_options)) analysis_options_c = analysis_options
    if (present(analysis_options)) analysis_options_c%size = c_sizeof(analysis_options_c)
    if (present(remedy_options)) remedy_options_c = remedy_options
    if (present(remedy_options)) remedy_options_c%size = c_sizeof(remedy_options_c)
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    if (present(progress)) progress_c = progress
    if (present(progress)) progress_c%size = c_sizeof(progress_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    field_free_c = pradkit_view(field_free, field_free_scale)
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%potential = pradkit_view(potential, potential_scale)
    maps_c%current = pradkit_view(current, current_scale)
    maps_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    maps_c%next_start = pradkit_view(next_start, next_start_scale)
    outputs_c%size = c_sizeof(outputs_c)
    outputs_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    outputs_c%autocorrelation = pradkit_view(autocorrelation, autocorrelation_scale)
    outputs_c%field_error_x = pradkit_view(field_error_x, field_error_x_scale)
    outputs_c%field_error_y = pradkit_view(field_error_y, field_error_y_scale)
    recovery_outputs_c%size = c_sizeof(recovery_outputs_c)
    recovery_outputs_c%spectrum_budget = pradkit_view(spectrum_budget, spectrum_budget_scale)
    recovery_outputs_c%doubts = pradkit_view(doubts, doubts_scale)
    recovery_outputs_c%mended_image = pradkit_view(mended_image, mended_image_scale)
    recovery_outputs_c%beam = pradkit_view(beam, beam_scale)
    report_c%size = c_sizeof(report_c)
    diagnosis_c%size = c_sizeof(diagnosis_c)
    summary_c%size = c_sizeof(summary_c)
    assessment_c%size = c_sizeof(assessment_c)
    recovery_c%size = c_sizeof(recovery_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_recover_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0), reconstruct_options_c, spectrum_options_c, analysis_options_c, &
        remedy_options_c, threads_c))
      room => owned
    end if
    outcome = raw_recover(setup_c, reconstruct_options_c, spectrum_options_c, analysis_options_c, &
        remedy_options_c, threads_c, progress_c, images_c, field_free_c, maps_c, outputs_c, &
        recovery_outputs_c, report_c, diagnosis_c, summary_c, assessment_c, recovery_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(report)) report = report_c
    if (present(diagnosis)) diagnosis = diagnosis_c
    if (present(summary)) summary = summary_c
    if (present(assessment)) assessment = assessment_c
    if (present(recovery)) recovery = recovery_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_register`.
  recursive function pradkit_register_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_register_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! Finds where `moved` lies against `fixed`, up to a sixth of the frame away.
  recursive subroutine pradkit_register(setup, fixed, moved, fixed_scale, moved_scale, motion, &
      workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: fixed(..)
    real(c_double), intent(in), optional :: fixed_scale
    type(*), intent(in), target :: moved(..)
    real(c_double), intent(in), optional :: moved_scale
    type(pradkit_motion), intent(out), optional :: motion
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: fixed_c
    type(pradkit_array) :: moved_c
    type(pradkit_motion) :: motion_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    fixed_c = pradkit_view(fixed, fixed_scale)
    moved_c = pradkit_view(moved, moved_scale)
    motion_c%size = c_sizeof(motion_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_register_workspace_size(side(fixed_c, 1), side(fixed_c, 0)))
      room => owned
    end if
    outcome = raw_register(setup_c, fixed_c, moved_c, motion_c, room, size(room, kind=c_size_t), &
        text, len(text, c_size_t))
    if (present(motion)) motion = motion_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_register_turned`.
  recursive function pradkit_register_turned_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_register_turned_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! `pradkit_register` for films that were cut and laid by hand. They may lie a quarter of the frame
  ! apart, and be turned by up to `most_turn` radians either way.
  recursive subroutine pradkit_register_turned(setup, fixed, moved, most_turn, fixed_scale, &
      moved_scale, motion, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: fixed(..)
    real(c_double), intent(in), optional :: fixed_scale
    type(*), intent(in), target :: moved(..)
    real(c_double), intent(in), optional :: moved_scale
    real(c_double), intent(in) :: most_turn
    type(pradkit_motion), intent(out), optional :: motion
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: fixed_c
    type(pradkit_array) :: moved_c
    type(pradkit_motion) :: motion_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    fixed_c = pradkit_view(fixed, fixed_scale)
    moved_c = pradkit_view(moved, moved_scale)
    motion_c%size = c_sizeof(motion_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_register_turned_workspace_size(side(fixed_c, 1), side(fixed_c, 0)))
      room => owned
    end if
    outcome = raw_register_turned(setup_c, fixed_c, moved_c, most_turn, motion_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(motion)) motion = motion_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Undoes a motion, and keeps the flux. The result may have another shape, and is NaN where the
  ! image does not reach.
  recursive subroutine pradkit_move_image(setup, motion, image, moved, image_scale, moved_scale, &
      status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_motion), intent(in) :: motion
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(inout), target :: moved(..)
    real(c_double), intent(in), optional :: moved_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_motion) :: motion_c
    type(pradkit_array) :: image_c
    type(pradkit_array) :: moved_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    motion_c = motion
    motion_c%size = c_sizeof(motion_c)
    image_c = pradkit_view(image, image_scale)
    moved_c = pradkit_view(moved, moved_scale)
    outcome = raw_move_image(setup_c, motion_c, image_c, moved_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_find_gap`.
  recursive function pradkit_find_gap_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_find_gap_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! Suggests the length of a band, from the image, any reference and any mask. Give it to
  ! `pradkit_recover` as the `high_pass`.
  recursive subroutine pradkit_find_gap(setup, image, image_scale, reference, reference_scale, &
      mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, edge_deflection_y, &
      edge_deflection_y_scale, warm_start, warm_start_scale, gap, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(pradkit_gap), intent(out), optional :: gap
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_images) :: images_c
    type(pradkit_gap) :: gap_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    gap_c%size = c_sizeof(gap_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_find_gap_workspace_size(side(images_c%image, 1), &
        side(images_c%image, 0)))
      room => owned
    end if
    outcome = raw_find_gap(setup_c, images_c, gap_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(gap)) gap = gap_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! What a verdict of the two-energy test means.
  recursive function pradkit_verdict_text(verdict) result(outcome)
    integer(c_int32_t), intent(in) :: verdict
    character(len=:), allocatable :: outcome
    outcome = string(raw_verdict_text(verdict))
  end function

  ! The bytes of workspace for `pradkit_compare_energies`.
  recursive function pradkit_compare_energies_workspace_size(rows, columns, &
      reconstruct_options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    integer(c_size_t) :: outcome
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    outcome = raw_compare_energies_workspace_size(int(rows, c_size_t), int(columns, c_size_t), &
        reconstruct_options_c)
  end function

  ! The paper's two-energy test: reconstructs each image, predicts the other, and compares. The
  ! spectrum's options give the gains and the region.
  recursive subroutine pradkit_compare_energies(first_setup, second_setup, first_image, &
      second_image, reconstruct_options, spectrum_options, first_image_scale, first_reference, &
      first_reference_scale, first_mask, first_mask_scale, first_edge_deflection_x, &
      first_edge_deflection_x_scale, first_edge_deflection_y, first_edge_deflection_y_scale, &
      first_warm_start, first_warm_start_scale, second_image_scale, second_reference, &
      second_reference_scale, second_mask, second_mask_scale, second_edge_deflection_x, &
      second_edge_deflection_x_scale, second_edge_deflection_y, second_edge_deflection_y_scale, &
      second_warm_start, second_warm_start_scale, first_prediction, first_prediction_scale, &
      second_prediction, second_prediction_scale, comparison, workspace, status, message)
    type(pradkit_setup), intent(in) :: first_setup
    type(pradkit_setup), intent(in) :: second_setup
    type(pradkit_reconstruct_options), intent(in), optional :: reconstruct_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(*), intent(in), target :: first_image(..)
    real(c_double), intent(in), optional :: first_image_scale
    type(*), intent(in), target, optional :: first_reference(..)
    real(c_double), intent(in), optional :: first_reference_scale
    type(*), intent(in), target, optional :: first_mask(..)
    real(c_double), intent(in), optional :: first_mask_scale
    type(*), intent(in), target, optional :: first_edge_deflection_x(..)
    real(c_double), intent(in), optional :: first_edge_deflection_x_scale
    type(*), intent(in), target, optional :: first_edge_deflection_y(..)
    real(c_double), intent(in), optional :: first_edge_deflection_y_scale
    type(*), intent(in), target, optional :: first_warm_start(..)
    real(c_double), intent(in), optional :: first_warm_start_scale
    type(*), intent(in), target :: second_image(..)
    real(c_double), intent(in), optional :: second_image_scale
    type(*), intent(in), target, optional :: second_reference(..)
    real(c_double), intent(in), optional :: second_reference_scale
    type(*), intent(in), target, optional :: second_mask(..)
    real(c_double), intent(in), optional :: second_mask_scale
    type(*), intent(in), target, optional :: second_edge_deflection_x(..)
    real(c_double), intent(in), optional :: second_edge_deflection_x_scale
    type(*), intent(in), target, optional :: second_edge_deflection_y(..)
    real(c_double), intent(in), optional :: second_edge_deflection_y_scale
    type(*), intent(in), target, optional :: second_warm_start(..)
    real(c_double), intent(in), optional :: second_warm_start_scale
    type(*), intent(inout), target, optional :: first_prediction(..)
    real(c_double), intent(in), optional :: first_prediction_scale
    type(*), intent(inout), target, optional :: second_prediction(..)
    real(c_double), intent(in), optional :: second_prediction_scale
    type(pradkit_comparison), intent(out), optional :: comparison
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: first_setup_c
    type(pradkit_setup) :: second_setup_c
    type(pradkit_reconstruct_options), allocatable :: reconstruct_options_c
    type(pradkit_spectrum_options), allocatable :: spectrum_options_c
    type(pradkit_images) :: first_images_c
    type(pradkit_images) :: second_images_c
    type(pradkit_array) :: first_prediction_c
    type(pradkit_array) :: second_prediction_c
    type(pradkit_comparison) :: comparison_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    first_setup_c = first_setup
    first_setup_c%size = c_sizeof(first_setup_c)
    second_setup_c = second_setup
    second_setup_c%size = c_sizeof(second_setup_c)
    if (present(reconstruct_options)) reconstruct_options_c = reconstruct_options
    if (present(reconstruct_options)) reconstruct_options_c%size = c_sizeof(reconstruct_options_c)
    if (present(spectrum_options)) spectrum_options_c = spectrum_options
    if (present(spectrum_options)) spectrum_options_c%size = c_sizeof(spectrum_options_c)
    first_images_c%size = c_sizeof(first_images_c)
    first_images_c%image = pradkit_view(first_image, first_image_scale)
    first_images_c%reference = pradkit_view(first_reference, first_reference_scale)
    first_images_c%mask = pradkit_view(first_mask, first_mask_scale)
    first_images_c%edge_deflection_x = pradkit_view(first_edge_deflection_x, &
        first_edge_deflection_x_scale)
    first_images_c%edge_deflection_y = pradkit_view(first_edge_deflection_y, &
        first_edge_deflection_y_scale)
    first_images_c%warm_start = pradkit_view(first_warm_start, first_warm_start_scale)
    second_images_c%size = c_sizeof(second_images_c)
    second_images_c%image = pradkit_view(second_image, second_image_scale)
    second_images_c%reference = pradkit_view(second_reference, second_reference_scale)
    second_images_c%mask = pradkit_view(second_mask, second_mask_scale)
    second_images_c%edge_deflection_x = pradkit_view(second_edge_deflection_x, &
        second_edge_deflection_x_scale)
    second_images_c%edge_deflection_y = pradkit_view(second_edge_deflection_y, &
        second_edge_deflection_y_scale)
    second_images_c%warm_start = pradkit_view(second_warm_start, second_warm_start_scale)
    first_prediction_c = pradkit_view(first_prediction, first_prediction_scale)
    second_prediction_c = pradkit_view(second_prediction, second_prediction_scale)
    comparison_c%size = c_sizeof(comparison_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_compare_energies_workspace_size(side(first_images_c%image, 1), &
        side(first_images_c%image, 0), reconstruct_options_c))
      room => owned
    end if
    outcome = raw_compare_energies(first_setup_c, second_setup_c, reconstruct_options_c, &
        spectrum_options_c, first_images_c, second_images_c, first_prediction_c, &
        second_prediction_c, comparison_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(comparison)) comparison = comparison_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Splits two deflections of one object into its magnetic and electric parts. `amplification`
  ! receives the factor by which that magnifies their errors.
  recursive subroutine pradkit_separate_fields(first_setup, second_setup, first_deflection_x, &
      first_deflection_y, second_deflection_x, second_deflection_y, magnetic_x, magnetic_y, &
      electric_x, electric_y, first_deflection_x_scale, first_deflection_y_scale, &
      second_deflection_x_scale, second_deflection_y_scale, magnetic_x_scale, magnetic_y_scale, &
      electric_x_scale, electric_y_scale, amplification, status, message)
    type(pradkit_setup), intent(in) :: first_setup
    type(pradkit_setup), intent(in) :: second_setup
    type(*), intent(in), target :: first_deflection_x(..)
    real(c_double), intent(in), optional :: first_deflection_x_scale
    type(*), intent(in), target :: first_deflection_y(..)
    real(c_double), intent(in), optional :: first_deflection_y_scale
    type(*), intent(in), target :: second_deflection_x(..)
    real(c_double), intent(in), optional :: second_deflection_x_scale
    type(*), intent(in), target :: second_deflection_y(..)
    real(c_double), intent(in), optional :: second_deflection_y_scale
    type(*), intent(inout), target :: magnetic_x(..)
    real(c_double), intent(in), optional :: magnetic_x_scale
    type(*), intent(inout), target :: magnetic_y(..)
    real(c_double), intent(in), optional :: magnetic_y_scale
    type(*), intent(inout), target :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    real(c_double), intent(inout), optional :: amplification
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: first_setup_c
    type(pradkit_setup) :: second_setup_c
    type(pradkit_array) :: first_deflection_x_c
    type(pradkit_array) :: first_deflection_y_c
    type(pradkit_array) :: second_deflection_x_c
    type(pradkit_array) :: second_deflection_y_c
    type(pradkit_parts) :: parts_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    first_setup_c = first_setup
    first_setup_c%size = c_sizeof(first_setup_c)
    second_setup_c = second_setup
    second_setup_c%size = c_sizeof(second_setup_c)
    first_deflection_x_c = pradkit_view(first_deflection_x, first_deflection_x_scale)
    first_deflection_y_c = pradkit_view(first_deflection_y, first_deflection_y_scale)
    second_deflection_x_c = pradkit_view(second_deflection_x, second_deflection_x_scale)
    second_deflection_y_c = pradkit_view(second_deflection_y, second_deflection_y_scale)
    parts_c%size = c_sizeof(parts_c)
    parts_c%magnetic_x = pradkit_view(magnetic_x, magnetic_x_scale)
    parts_c%magnetic_y = pradkit_view(magnetic_y, magnetic_y_scale)
    parts_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    parts_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    outcome = raw_separate_fields(first_setup_c, second_setup_c, first_deflection_x_c, &
        first_deflection_y_c, second_deflection_x_c, second_deflection_y_c, parts_c, &
        amplification, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace, or of state, for a fit to these images. Only their shapes are used.
  recursive function pradkit_fit_workspace_size(exposures, options) result(outcome)
    type(pradkit_fit_image), intent(in) :: exposures(:)
    type(pradkit_fit_options), intent(in), optional :: options
    type(pradkit_fit_image) :: exposures_c(size(exposures))
    type(pradkit_fit_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    exposures_c = exposures
    exposures_c%size = storage_size(exposures_c) / 8
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_fit_workspace_size(exposures_c, size(exposures_c, kind=c_size_t), options_c)
  end function

  ! Fits one field to 2 to 16 images, each with its own set-up, in one call. The field is taken not
  ! to change between the particles' arrivals. A fit that fails still writes its maps, and returns
  ! PRADKIT_NOT_CONVERGED.
  recursive subroutine pradkit_fit(setups, exposures, options, threads, field_x, field_x_scale, &
      field_y, field_y_scale, field_error_x, field_error_x_scale, field_error_y, &
      field_error_y_scale, electric_x, electric_x_scale, electric_y, electric_y_scale, &
      deflection_x, deflection_x_scale, deflection_y, deflection_y_scale, beam, beam_scale, &
      report, diagnosis, workspace, status, message)
    type(pradkit_setup), intent(in) :: setups(:)
    type(pradkit_fit_image), intent(in) :: exposures(:)
    type(pradkit_fit_options), intent(in), optional :: options
    type(pradkit_threads), intent(in), optional :: threads
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(pradkit_fit_report), intent(out), optional :: report
    type(pradkit_diagnosis), intent(out), optional :: diagnosis
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setups_c(size(setups))
    type(pradkit_fit_image) :: exposures_c(size(exposures))
    type(pradkit_fit_options), allocatable :: options_c
    type(pradkit_threads), allocatable :: threads_c
    type(pradkit_fit_maps) :: maps_c
    type(pradkit_fit_report) :: report_c
    type(pradkit_diagnosis) :: diagnosis_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setups_c = setups
    setups_c%size = storage_size(setups_c) / 8
    exposures_c = exposures
    exposures_c%size = storage_size(exposures_c) / 8
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%field_error_x = pradkit_view(field_error_x, field_error_x_scale)
    maps_c%field_error_y = pradkit_view(field_error_y, field_error_y_scale)
    maps_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    maps_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%beam = pradkit_view(beam, beam_scale)
    report_c%size = c_sizeof(report_c)
    diagnosis_c%size = c_sizeof(diagnosis_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_fit_workspace_size(exposures_c, size(exposures, kind=c_size_t), &
        options_c))
      room => owned
    end if
    outcome = raw_fit(setups_c, exposures_c, merge(size(exposures, kind=c_size_t), 0_c_size_t, &
        size(setups) == size(exposures)), options_c, threads_c, maps_c, report_c, diagnosis_c, &
        room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(report)) report = report_c
    if (present(diagnosis)) diagnosis = diagnosis_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Starts a fit that the caller steps; the images are not needed afterwards. Between calls `state`
  ! may be copied, but only this version of the library can take it up.
  recursive subroutine pradkit_fit_init(setups, exposures, state, options, status, message)
    type(pradkit_setup), intent(in) :: setups(:)
    type(pradkit_fit_image), intent(in) :: exposures(:)
    type(pradkit_fit_options), intent(in), optional :: options
    integer(c_int8_t), intent(inout), allocatable :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setups_c(size(setups))
    type(pradkit_fit_image) :: exposures_c(size(exposures))
    type(pradkit_fit_options), allocatable :: options_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setups_c = setups
    setups_c%size = storage_size(setups_c) / 8
    exposures_c = exposures
    exposures_c%size = storage_size(exposures_c) / 8
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    call reserve(state, raw_fit_workspace_size(exposures_c, size(exposures, kind=c_size_t), &
        options_c))
    outcome = raw_fit_init(setups_c, exposures_c, merge(size(exposures, kind=c_size_t), &
        0_c_size_t, size(setups) == size(exposures)), options_c, state, size(state, &
        kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Takes one of a dozen or more steps. It returns PRADKIT_RUNNING until the fit is done.
  recursive subroutine pradkit_fit_step(state, threads, report, status, message)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_fit_report), intent(out), optional :: report
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_threads), allocatable :: threads_c
    type(pradkit_fit_report) :: report_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    report_c%size = c_sizeof(report_c)
    outcome = raw_fit_step(threads_c, report_c, state, size(state, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(report)) report = report_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Takes any steps that are left, and writes the maps. It may be called again for further maps.
  recursive subroutine pradkit_fit_finish(state, field_x, field_x_scale, field_y, field_y_scale, &
      field_error_x, field_error_x_scale, field_error_y, field_error_y_scale, electric_x, &
      electric_x_scale, electric_y, electric_y_scale, deflection_x, deflection_x_scale, &
      deflection_y, deflection_y_scale, beam, beam_scale, report, diagnosis, status, message)
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(pradkit_fit_report), intent(out), optional :: report
    type(pradkit_diagnosis), intent(out), optional :: diagnosis
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_fit_maps) :: maps_c
    type(pradkit_fit_report) :: report_c
    type(pradkit_diagnosis) :: diagnosis_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    maps_c%size = c_sizeof(maps_c)
    maps_c%field_x = pradkit_view(field_x, field_x_scale)
    maps_c%field_y = pradkit_view(field_y, field_y_scale)
    maps_c%field_error_x = pradkit_view(field_error_x, field_error_x_scale)
    maps_c%field_error_y = pradkit_view(field_error_y, field_error_y_scale)
    maps_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    maps_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    maps_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    maps_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    maps_c%beam = pradkit_view(beam, beam_scale)
    report_c%size = c_sizeof(report_c)
    diagnosis_c%size = c_sizeof(diagnosis_c)
    outcome = raw_fit_finish(maps_c, report_c, diagnosis_c, state, size(state, kind=c_size_t), &
        text, len(text, c_size_t))
    if (present(report)) report = report_c
    if (present(diagnosis)) diagnosis = diagnosis_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Writes what one of the images, counted from 0, should have been, in its own shape and units.
  recursive subroutine pradkit_fit_predict(image, prediction, state, prediction_scale, status, &
      message)
    integer(c_int32_t), intent(in) :: image
    type(*), intent(inout), target :: prediction(..)
    real(c_double), intent(in), optional :: prediction_scale
    integer(c_int8_t), intent(inout), contiguous :: state(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_array) :: prediction_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    prediction_c = pradkit_view(prediction, prediction_scale)
    outcome = raw_fit_predict(image, prediction_c, state, size(state, kind=c_size_t), text, &
        len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_mesh`.
  recursive function pradkit_mesh_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_mesh_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! Finds a mesh's beamlets, matches them to the unshifted mesh, and gives the field. The reference is
  ! a shot with no field or an x-ray image, on the same pixels.
  recursive subroutine pradkit_mesh(setup, image, options, image_scale, reference, &
      reference_scale, mask, mask_scale, edge_deflection_x, edge_deflection_x_scale, &
      edge_deflection_y, edge_deflection_y_scale, warm_start, warm_start_scale, field_x, &
      field_x_scale, field_y, field_y_scale, deflection_x, deflection_x_scale, deflection_y, &
      deflection_y_scale, support, support_scale, beamlets, beamlets_scale, report, diagnosis, &
      workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_mesh_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(in), target, optional :: warm_start(..)
    real(c_double), intent(in), optional :: warm_start_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: support(..)
    real(c_double), intent(in), optional :: support_scale
    type(*), intent(inout), target, optional :: beamlets(..)
    real(c_double), intent(in), optional :: beamlets_scale
    type(pradkit_mesh_report), intent(out), optional :: report
    type(pradkit_diagnosis), intent(out), optional :: diagnosis
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_mesh_options), allocatable :: options_c
    type(pradkit_images) :: images_c
    type(pradkit_mesh_outputs) :: outputs_c
    type(pradkit_mesh_report) :: report_c
    type(pradkit_diagnosis) :: diagnosis_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    images_c%size = c_sizeof(images_c)
    images_c%image = pradkit_view(image, image_scale)
    images_c%reference = pradkit_view(reference, reference_scale)
    images_c%mask = pradkit_view(mask, mask_scale)
    images_c%edge_deflection_x = pradkit_view(edge_deflection_x, edge_deflection_x_scale)
    images_c%edge_deflection_y = pradkit_view(edge_deflection_y, edge_deflection_y_scale)
    images_c%warm_start = pradkit_view(warm_start, warm_start_scale)
    outputs_c%size = c_sizeof(outputs_c)
    outputs_c%field_x = pradkit_view(field_x, field_x_scale)
    outputs_c%field_y = pradkit_view(field_y, field_y_scale)
    outputs_c%deflection_x = pradkit_view(deflection_x, deflection_x_scale)
    outputs_c%deflection_y = pradkit_view(deflection_y, deflection_y_scale)
    outputs_c%support = pradkit_view(support, support_scale)
    outputs_c%beamlets = pradkit_view(beamlets, beamlets_scale)
    report_c%size = c_sizeof(report_c)
    diagnosis_c%size = c_sizeof(diagnosis_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_mesh_workspace_size(side(images_c%image, 1), side(images_c%image, &
        0)))
      room => owned
    end if
    outcome = raw_mesh(setup_c, options_c, images_c, outputs_c, report_c, diagnosis_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(report)) report = report_c
    if (present(diagnosis)) diagnosis = diagnosis_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Forecasts what the set-up, which must have a depth, would see.
  recursive subroutine pradkit_forecast(setup, proposal, plan, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_proposal), intent(in) :: proposal
    type(pradkit_plan), intent(out), optional :: plan
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_proposal) :: proposal_c
    type(pradkit_plan) :: plan_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    proposal_c = proposal
    proposal_c%size = c_sizeof(proposal_c)
    plan_c%size = c_sizeof(plan_c)
    outcome = raw_forecast(setup_c, proposal_c, plan_c, text, len(text, c_size_t))
    if (present(plan)) plan = plan_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for a blur, a deblur or an estimate of the source.
  recursive function pradkit_filter_workspace_size(rows, columns, options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_filter_options), intent(in), optional :: options
    type(pradkit_filter_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_filter_workspace_size(int(rows, c_size_t), int(columns, c_size_t), options_c)
  end function

  ! Blurs an image by the source and by diffusion, conserving flux. `widths` adds a delta, in
  ! metres, for the protons that start in each pixel.
  recursive subroutine pradkit_blur(setup, image, result, options, image_scale, widths, &
      widths_scale, result_scale, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_filter_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: widths(..)
    real(c_double), intent(in), optional :: widths_scale
    type(*), intent(inout), target :: result(..)
    real(c_double), intent(in), optional :: result_scale
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_filter_options), allocatable :: options_c
    type(pradkit_array) :: image_c
    type(pradkit_array) :: widths_c
    type(pradkit_array) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    image_c = pradkit_view(image, image_scale)
    widths_c = pradkit_view(widths, widths_scale)
    result_c = pradkit_view(result, result_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_filter_workspace_size(side(image_c, 1), side(image_c, 0), &
        options_c))
      room => owned
    end if
    outcome = raw_blur(setup_c, options_c, image_c, widths_c, result_c, room, size(room, &
        kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Removes a blur by `steps` Richardson-Lucy steps. Ten suit most images.
  recursive subroutine pradkit_deblur(setup, image, steps, result, options, image_scale, &
      result_scale, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_filter_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    integer(c_int32_t), intent(in) :: steps
    type(*), intent(inout), target :: result(..)
    real(c_double), intent(in), optional :: result_scale
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_filter_options), allocatable :: options_c
    type(pradkit_array) :: image_c
    type(pradkit_array) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    image_c = pradkit_view(image, image_scale)
    result_c = pradkit_view(result, result_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_filter_workspace_size(side(image_c, 1), side(image_c, 0), &
        options_c))
      room => owned
    end if
    outcome = raw_deblur(setup_c, options_c, image_c, steps, result_c, room, size(room, &
        kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Estimates an unknown source profile, for use as the reference: the part of the image that is
  ! smoother than `wavelength` (metres, in the object plane).
  recursive subroutine pradkit_estimate_source(setup, image, wavelength, result, options, &
      image_scale, mask, mask_scale, result_scale, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_filter_options), intent(in), optional :: options
    type(*), intent(in), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(in), target, optional :: mask(..)
    real(c_double), intent(in), optional :: mask_scale
    real(c_double), intent(in) :: wavelength
    type(*), intent(inout), target :: result(..)
    real(c_double), intent(in), optional :: result_scale
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_filter_options), allocatable :: options_c
    type(pradkit_array) :: image_c
    type(pradkit_array) :: mask_c
    type(pradkit_array) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    image_c = pradkit_view(image, image_scale)
    mask_c = pradkit_view(mask, mask_scale)
    result_c = pradkit_view(result, result_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_filter_workspace_size(side(image_c, 1), side(image_c, 0), &
        options_c))
      room => owned
    end if
    outcome = raw_estimate_source(setup_c, options_c, image_c, mask_c, wavelength, result_c, &
        room, size(room, kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Draws each pixel of `counts` from a Poisson distribution with the given mean.
  recursive subroutine pradkit_add_noise(means, seed, counts, means_scale, counts_scale, status, &
      message)
    type(*), intent(in), target :: means(..)
    real(c_double), intent(in), optional :: means_scale
    integer(c_int64_t), intent(in) :: seed
    type(*), intent(inout), target :: counts(..)
    real(c_double), intent(in), optional :: counts_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_array) :: means_c
    type(pradkit_array) :: counts_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    means_c = pradkit_view(means, means_scale)
    counts_c = pradkit_view(counts, counts_scale)
    outcome = raw_add_noise(means_c, seed, counts_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Adds hits to an image that is centred on the axis. `hits` is [n][2]: x and y on the detector,
  ! in metres.
  recursive subroutine pradkit_bin_hits(setup, hits, image, hits_scale, image_scale, tally, &
      status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: hits(..)
    real(c_double), intent(in), optional :: hits_scale
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: hits_c
    type(pradkit_array) :: image_c
    type(pradkit_tally) :: tally_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    hits_c = pradkit_view(hits, hits_scale)
    image_c = pradkit_view(image, image_scale)
    tally_c%size = c_sizeof(tally_c)
    outcome = raw_bin_hits(setup_c, hits_c, image_c, tally_c, text, len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Converts a film's scan to particles a pixel. The optical density is log10(white / value), and
  ! `calibration` is [n][2]: rising densities, and the particles that cause each. A pixel that is
  ! darker than its last row becomes NaN.
  recursive subroutine pradkit_convert_film(scan, white, calibration, counts, scan_scale, &
      calibration_scale, counts_scale, status, message)
    type(*), intent(in), target :: scan(..)
    real(c_double), intent(in), optional :: scan_scale
    real(c_double), intent(in) :: white
    type(*), intent(in), target :: calibration(..)
    real(c_double), intent(in), optional :: calibration_scale
    type(*), intent(inout), target :: counts(..)
    real(c_double), intent(in), optional :: counts_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_array) :: scan_c
    type(pradkit_array) :: calibration_c
    type(pradkit_array) :: counts_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    scan_c = pradkit_view(scan, scan_scale)
    calibration_c = pradkit_view(calibration, calibration_scale)
    counts_c = pradkit_view(counts, counts_scale)
    outcome = raw_convert_film(scan_c, white, calibration_c, counts_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! A model's l_B, l_Psi and mu0, in closed form.
  recursive subroutine pradkit_model_lengths(model, lengths, status, message)
    type(pradkit_model_spectrum), intent(in) :: model
    type(pradkit_lengths), intent(out), optional :: lengths
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_model_spectrum) :: model_c
    type(pradkit_lengths) :: lengths_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    model_c = model
    model_c%size = c_sizeof(model_c)
    lengths_c%size = c_sizeof(lengths_c)
    outcome = raw_model_lengths(model_c, lengths_c, text, len(text, c_size_t))
    if (present(lengths)) lengths = lengths_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! A model's S(k) for a field whose rms is 1, in metres.
  recursive subroutine pradkit_model_density(model, k, density, status, message)
    type(pradkit_model_spectrum), intent(in) :: model
    real(c_double), intent(in) :: k
    real(c_double), intent(inout), optional :: density
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_model_spectrum) :: model_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    model_c = model
    model_c%size = c_sizeof(model_c)
    outcome = raw_model_density(model_c, k, density, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_random_field`.
  recursive function pradkit_random_field_workspace_size(nz, ny, nx, options) result(outcome)
    integer, intent(in) :: nz
    integer, intent(in) :: ny
    integer, intent(in) :: nx
    type(pradkit_random_options), intent(in), optional :: options
    type(pradkit_random_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_random_field_workspace_size(int(nz, c_size_t), int(ny, c_size_t), int(nx, &
        c_size_t), options_c)
  end function

  ! Draws a Gaussian solenoidal field of `b_rms` tesla, on nodes that span a box whose sides are in
  ! metres.
  recursive subroutine pradkit_random_field(model, b_rms, box_x, box_y, box_z, options, magnetic, &
      magnetic_scale, magnetic_x, magnetic_x_scale, magnetic_y, magnetic_y_scale, magnetic_z, &
      magnetic_z_scale, workspace, status, message)
    type(pradkit_model_spectrum), intent(in) :: model
    type(pradkit_random_options), intent(in), optional :: options
    real(c_double), intent(in) :: b_rms
    real(c_double), intent(in) :: box_x
    real(c_double), intent(in) :: box_y
    real(c_double), intent(in) :: box_z
    type(*), intent(inout), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(inout), target, optional :: magnetic_x(..)
    real(c_double), intent(in), optional :: magnetic_x_scale
    type(*), intent(inout), target, optional :: magnetic_y(..)
    real(c_double), intent(in), optional :: magnetic_y_scale
    type(*), intent(inout), target, optional :: magnetic_z(..)
    real(c_double), intent(in), optional :: magnetic_z_scale
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_model_spectrum) :: model_c
    type(pradkit_random_options), allocatable :: options_c
    type(pradkit_field_outputs) :: outputs_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    model_c = model
    model_c%size = c_sizeof(model_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outputs_c%size = c_sizeof(outputs_c)
    outputs_c%magnetic = pradkit_view(magnetic, magnetic_scale)
    outputs_c%magnetic_x = pradkit_view(magnetic_x, magnetic_x_scale)
    outputs_c%magnetic_y = pradkit_view(magnetic_y, magnetic_y_scale)
    outputs_c%magnetic_z = pradkit_view(magnetic_z, magnetic_z_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_random_field_workspace_size(nodes(outputs_c%magnetic, &
        outputs_c%magnetic_x, 2), nodes(outputs_c%magnetic, outputs_c%magnetic_x, 1), &
        nodes(outputs_c%magnetic, outputs_c%magnetic_x, 0), options_c))
      room => owned
    end if
    outcome = raw_random_field(model_c, options_c, b_rms, box_x, box_y, box_z, outputs_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_random_deflection`.
  recursive function pradkit_random_deflection_workspace_size(rows, columns, &
      options) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    type(pradkit_random_options), intent(in), optional :: options
    type(pradkit_random_options), allocatable :: options_c
    integer(c_size_t) :: outcome
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    outcome = raw_random_deflection_workspace_size(int(rows, c_size_t), int(columns, c_size_t), &
        options_c)
  end function

  ! Draws the deflection, in radians on the object's grid, that a slab of random field of the
  ! set-up's depth would cause.
  recursive subroutine pradkit_random_deflection(setup, model, b_rms, deflection_x, deflection_y, &
      options, deflection_x_scale, deflection_y_scale, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_model_spectrum), intent(in) :: model
    type(pradkit_random_options), intent(in), optional :: options
    real(c_double), intent(in) :: b_rms
    type(*), intent(inout), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_model_spectrum) :: model_c
    type(pradkit_random_options), allocatable :: options_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    model_c = model
    model_c%size = c_sizeof(model_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_random_deflection_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0), options_c))
      room => owned
    end if
    outcome = raw_random_deflection(setup_c, model_c, options_c, b_rms, deflection_x_c, &
        deflection_y_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of storage for a scene of up to 16 fields: three reals for each node of B and of E.
  recursive function pradkit_scene_size(fields, precision) result(outcome)
    type(pradkit_field), intent(in) :: fields(:)
    integer(c_int32_t), intent(in), optional :: precision
    type(pradkit_field) :: fields_c(size(fields))
    integer(c_int32_t) :: precision_c
    integer(c_size_t) :: outcome
    fields_c = fields
    fields_c%size = storage_size(fields_c) / 8
    precision_c = PRADKIT_AUTO
    if (present(precision)) precision_c = precision
    outcome = raw_scene_size(fields_c, size(fields_c, kind=c_size_t), precision_c)
  end function

  ! Checks the fields and copies them into `scene`, which threads may then share but which must not
  ! move. Particles are pushed in `precision`; PRADKIT_AUTO is PRADKIT_F32, which is several times
  ! faster and enough for imaging.
  recursive subroutine pradkit_scene_prepare(fields, scene, precision, status, message)
    type(pradkit_field), intent(in) :: fields(:)
    integer(c_int32_t), intent(in), optional :: precision
    integer(c_int8_t), intent(inout), allocatable :: scene(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_field) :: fields_c(size(fields))
    integer(c_int32_t) :: precision_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    fields_c = fields
    fields_c%size = storage_size(fields_c) / 8
    precision_c = PRADKIT_AUTO
    if (present(precision)) precision_c = precision
    call reserve(scene, raw_scene_size(fields_c, size(fields, kind=c_size_t), precision_c))
    outcome = raw_scene_prepare(fields_c, size(fields_c, kind=c_size_t), precision_c, scene, &
        size(scene, kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Writes the scene's total B and E, each [n][3], at `points`, which is [n][3] in metres.
  recursive subroutine pradkit_scene_evaluate(scene, points, points_scale, magnetic, &
      magnetic_scale, electric, electric_scale, status, message)
    integer(c_int8_t), intent(in), contiguous :: scene(:)
    type(*), intent(in), target :: points(..)
    real(c_double), intent(in), optional :: points_scale
    type(*), intent(inout), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(inout), target, optional :: electric(..)
    real(c_double), intent(in), optional :: electric_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_array) :: points_c
    type(pradkit_array) :: magnetic_c
    type(pradkit_array) :: electric_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    points_c = pradkit_view(points, points_scale)
    magnetic_c = pradkit_view(magnetic, magnetic_scale)
    electric_c = pradkit_view(electric, electric_scale)
    outcome = raw_scene_evaluate(scene, size(scene, kind=c_size_t), points_c, magnetic_c, &
        electric_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Finds what one foil does to the set-up's beam, on average.
  recursive subroutine pradkit_foil_passage(setup, foil, passage, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_layer), intent(in) :: foil
    type(pradkit_passage), intent(out), optional :: passage
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_layer) :: foil_c
    type(pradkit_passage) :: passage_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    foil_c = foil
    foil_c%size = c_sizeof(foil_c)
    passage_c%size = c_sizeof(passage_c)
    outcome = raw_foil_passage(setup_c, foil_c, passage_c, text, len(text, c_size_t))
    if (present(passage)) passage = passage_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Finds the response of each of a stack's up to 128 layers that records. Of the set-up, only the
  ! species and the source's distance are used. `responses` is [n][5]: the energy that it picks out,
  ! that energy's full width at half height and the least that marks it, in joules; the time at which
  ! those particles cross the object; and its recording mass in kg/m^2. `curves` is [n][4096]: the
  ! joules that a particle leaves in a film, or its chance of a track.
  recursive subroutine pradkit_stack_respond(setup, layers, responses, responses_scale, curves, &
      curves_scale, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_layer), intent(in) :: layers(:)
    type(*), intent(inout), target :: responses(..)
    real(c_double), intent(in), optional :: responses_scale
    type(*), intent(inout), target, optional :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_layer) :: layers_c(size(layers))
    type(pradkit_array) :: responses_c
    type(pradkit_array) :: curves_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    layers_c = layers
    layers_c%size = storage_size(layers_c) / 8
    responses_c = pradkit_view(responses, responses_scale)
    curves_c = pradkit_view(curves, curves_scale)
    outcome = raw_stack_respond(setup_c, layers_c, size(layers_c, kind=c_size_t), responses_c, &
        curves_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Adds a table of hits to `images`, which is [layer][y][x] of 64 bits, with a layer for each of the
  ! curves. A film gains whole electronvolts, and a track detector tracks.
  recursive subroutine pradkit_stack_expose(setup, curves, hits, images, curves_scale, &
      hits_scale, images_scale, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    type(*), intent(in), target :: hits(..)
    real(c_double), intent(in), optional :: hits_scale
    type(*), intent(inout), target :: images(..)
    real(c_double), intent(in), optional :: images_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: curves_c
    type(pradkit_array) :: hits_c
    type(pradkit_array) :: images_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    curves_c = pradkit_view(curves, curves_scale)
    hits_c = pradkit_view(hits, hits_scale)
    images_c = pradkit_view(images, images_scale)
    outcome = raw_stack_expose(setup_c, curves_c, hits_c, images_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Turns up to 64 films' `doses`, [film][y][x] in grays, into the particles a pixel that stop in each
  ! or before the next. Of the set-up, the species and the pixel are used. `emptied` receives the share
  ! of the pixels in which the faster particles' dose exceeds all.
  recursive subroutine pradkit_stack_unfold(setup, responses, curves, doses, particles, &
      responses_scale, curves_scale, doses_scale, particles_scale, emptied, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: responses(..)
    real(c_double), intent(in), optional :: responses_scale
    type(*), intent(in), target :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    type(*), intent(in), target :: doses(..)
    real(c_double), intent(in), optional :: doses_scale
    type(*), intent(inout), target :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    real(c_double), intent(inout), optional :: emptied
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: responses_c
    type(pradkit_array) :: curves_c
    type(pradkit_array) :: doses_c
    type(pradkit_array) :: particles_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    responses_c = pradkit_view(responses, responses_scale)
    curves_c = pradkit_view(curves, curves_scale)
    doses_c = pradkit_view(doses, doses_scale)
    particles_c = pradkit_view(particles, particles_scale)
    outcome = raw_stack_unfold(setup_c, responses_c, curves_c, doses_c, particles_c, emptied, &
        text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Finds a rectangle of film in a scan, given the value of the scanner's `white` bed. Its centre and
  ! turn, as a `pradkit_motion`, let `pradkit_move_image` cut it out.
  recursive subroutine pradkit_find_film(scan, white, scan_scale, outline, status, message)
    type(*), intent(in), target :: scan(..)
    real(c_double), intent(in), optional :: scan_scale
    real(c_double), intent(in) :: white
    type(pradkit_outline), intent(out), optional :: outline
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_array) :: scan_c
    type(pradkit_outline) :: outline_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    scan_c = pradkit_view(scan, scan_scale)
    outline_c%size = c_sizeof(outline_c)
    outcome = raw_find_film(scan_c, white, outline_c, text, len(text, c_size_t))
    if (present(outline)) outline = outline_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for one call that traces, whatever the number of particles.
  recursive function pradkit_trace_workspace_size() result(outcome)
    integer(c_size_t) :: outcome
    outcome = raw_trace_workspace_size()
  end function

  ! Traces `count` of the shot's particles from index `first`, and adds them to the image. Any split
  ! among threads or ranks gives the same counts. If a field's function gives a value that is not
  ! finite, the call fails and the outputs hold the particles traced until then.
  recursive subroutine pradkit_trace(scene, setup, shot, first, count, image, aperture, &
      image_scale, hits, hits_scale, particles, particles_scale, windows, windows_scale, tally, &
      workspace, status, message)
    integer(c_int8_t), intent(in), contiguous :: scene(:)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_shot), intent(in) :: shot
    type(pradkit_aperture), intent(in), optional :: aperture
    integer(c_int64_t), intent(in) :: first
    integer(c_int64_t), intent(in) :: count
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(inout), target, optional :: hits(..)
    real(c_double), intent(in), optional :: hits_scale
    type(*), intent(in), target, optional :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    type(*), intent(in), target, optional :: windows(..)
    real(c_double), intent(in), optional :: windows_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_shot) :: shot_c
    type(pradkit_aperture), allocatable :: aperture_c
    type(pradkit_exposure) :: exposure_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    shot_c = shot
    shot_c%size = c_sizeof(shot_c)
    if (present(aperture)) aperture_c = aperture
    if (present(aperture)) aperture_c%size = c_sizeof(aperture_c)
    exposure_c%size = c_sizeof(exposure_c)
    exposure_c%image = pradkit_view(image, image_scale)
    exposure_c%hits = pradkit_view(hits, hits_scale)
    exposure_c%particles = pradkit_view(particles, particles_scale)
    exposure_c%windows = pradkit_view(windows, windows_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_trace_workspace_size())
      room => owned
    end if
    outcome = raw_trace(scene, size(scene, kind=c_size_t), setup_c, shot_c, aperture_c, first, &
        count, exposure_c, tally_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! `pradkit_trace` through matter: up to 8 foils, the aperture's material, and the medium of the
  ! scene's density. It slows, straggles and scatters the particles.
  recursive subroutine pradkit_trace_matter(scene, setup, shot, layers, first, count, image, &
      aperture, image_scale, hits, hits_scale, particles, particles_scale, windows, &
      windows_scale, tally, workspace, status, message)
    integer(c_int8_t), intent(in), contiguous :: scene(:)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_shot), intent(in) :: shot
    type(pradkit_aperture), intent(in), optional :: aperture
    type(pradkit_layer), intent(in) :: layers(:)
    integer(c_int64_t), intent(in) :: first
    integer(c_int64_t), intent(in) :: count
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(inout), target, optional :: hits(..)
    real(c_double), intent(in), optional :: hits_scale
    type(*), intent(in), target, optional :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    type(*), intent(in), target, optional :: windows(..)
    real(c_double), intent(in), optional :: windows_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_shot) :: shot_c
    type(pradkit_aperture), allocatable :: aperture_c
    type(pradkit_layer) :: layers_c(size(layers))
    type(pradkit_exposure) :: exposure_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    shot_c = shot
    shot_c%size = c_sizeof(shot_c)
    if (present(aperture)) aperture_c = aperture
    if (present(aperture)) aperture_c%size = c_sizeof(aperture_c)
    layers_c = layers
    layers_c%size = storage_size(layers_c) / 8
    exposure_c%size = c_sizeof(exposure_c)
    exposure_c%image = pradkit_view(image, image_scale)
    exposure_c%hits = pradkit_view(hits, hits_scale)
    exposure_c%particles = pradkit_view(particles, particles_scale)
    exposure_c%windows = pradkit_view(windows, windows_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_trace_workspace_size())
      room => owned
    end if
    outcome = raw_trace_matter(scene, size(scene, kind=c_size_t), setup_c, shot_c, aperture_c, &
        layers_c, size(layers_c, kind=c_size_t), first, count, exposure_c, tally_c, room, &
        size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_simulate`.
  recursive function pradkit_simulate_workspace_size(fields) result(outcome)
    type(pradkit_field), intent(in) :: fields(:)
    type(pradkit_field) :: fields_c(size(fields))
    integer(c_size_t) :: outcome
    fields_c = fields
    fields_c%size = storage_size(fields_c) / 8
    outcome = raw_simulate_workspace_size(fields_c, size(fields_c, kind=c_size_t))
  end function

  ! Prepares a scene and traces the whole shot through it, in one call and on one thread.
  recursive subroutine pradkit_simulate(fields, setup, shot, image, aperture, image_scale, hits, &
      hits_scale, particles, particles_scale, windows, windows_scale, tally, workspace, status, &
      message)
    type(pradkit_field), intent(in) :: fields(:)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_shot), intent(in) :: shot
    type(pradkit_aperture), intent(in), optional :: aperture
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(*), intent(inout), target, optional :: hits(..)
    real(c_double), intent(in), optional :: hits_scale
    type(*), intent(in), target, optional :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    type(*), intent(in), target, optional :: windows(..)
    real(c_double), intent(in), optional :: windows_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_field) :: fields_c(size(fields))
    type(pradkit_setup) :: setup_c
    type(pradkit_shot) :: shot_c
    type(pradkit_aperture), allocatable :: aperture_c
    type(pradkit_exposure) :: exposure_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    fields_c = fields
    fields_c%size = storage_size(fields_c) / 8
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    shot_c = shot
    shot_c%size = c_sizeof(shot_c)
    if (present(aperture)) aperture_c = aperture
    if (present(aperture)) aperture_c%size = c_sizeof(aperture_c)
    exposure_c%size = c_sizeof(exposure_c)
    exposure_c%image = pradkit_view(image, image_scale)
    exposure_c%hits = pradkit_view(hits, hits_scale)
    exposure_c%particles = pradkit_view(particles, particles_scale)
    exposure_c%windows = pradkit_view(windows, windows_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_simulate_workspace_size(fields_c, size(fields, kind=c_size_t)))
      room => owned
    end if
    outcome = raw_simulate(fields_c, size(fields_c, kind=c_size_t), setup_c, shot_c, aperture_c, &
        exposure_c, tally_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Writes the deflection, in radians, of a particle that is aimed at each pixel of the object's
  ! grid. `route` is a PRADKIT_ROUTE_ constant. Of `view`, only the direction and the step are used.
  ! A particle that is trapped or turned back leaves zero, and is counted in the tally.
  recursive subroutine pradkit_trace_deflection(scene, setup, route, deflection_x, deflection_y, &
      view, deflection_x_scale, deflection_y_scale, tally, workspace, status, message)
    integer(c_int8_t), intent(in), contiguous :: scene(:)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_shot), intent(in), optional :: view
    integer(c_int32_t), intent(in) :: route
    type(*), intent(inout), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_shot), allocatable :: view_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(view)) view_c = view
    if (present(view)) view_c%size = c_sizeof(view_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_trace_workspace_size())
      room => owned
    end if
    outcome = raw_trace_deflection(scene, size(scene, kind=c_size_t), setup_c, view_c, route, &
        deflection_x_c, deflection_y_c, tally_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! `pradkit_trace_deflection` for a part of the grid, so that threads or ranks can share it. The
  ! outputs hold the rows from `first_row` on, counted from 0, of a grid that has `rows`.
  recursive subroutine pradkit_trace_deflection_rows(scene, setup, route, first_row, rows, &
      deflection_x, deflection_y, view, deflection_x_scale, deflection_y_scale, tally, workspace, &
      status, message)
    integer(c_int8_t), intent(in), contiguous :: scene(:)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_shot), intent(in), optional :: view
    integer(c_int32_t), intent(in) :: route
    integer, intent(in) :: first_row
    integer, intent(in) :: rows
    type(*), intent(inout), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_shot), allocatable :: view_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(view)) view_c = view
    if (present(view)) view_c%size = c_sizeof(view_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_trace_workspace_size())
      room => owned
    end if
    outcome = raw_trace_deflection_rows(scene, size(scene, kind=c_size_t), setup_c, view_c, &
        route, int(first_row, c_size_t), int(rows, c_size_t), deflection_x_c, deflection_y_c, &
        tally_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! One relativistic Boris step of `time_step` seconds: the momenta go from half a step before the
  ! positions to half a step after, and then the positions advance. A charge and a mass that are
  ! both 0 stand for protons.
  recursive subroutine pradkit_boris_push(charge, mass, time_step, momenta, momenta_scale, &
      positions, positions_scale, magnetic, magnetic_scale, electric, electric_scale, status, &
      message)
    real(c_double), intent(in) :: charge
    real(c_double), intent(in) :: mass
    real(c_double), intent(in) :: time_step
    type(*), intent(inout), target :: momenta(..)
    real(c_double), intent(in), optional :: momenta_scale
    type(*), intent(inout), target, optional :: positions(..)
    real(c_double), intent(in), optional :: positions_scale
    type(*), intent(in), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(in), target, optional :: electric(..)
    real(c_double), intent(in), optional :: electric_scale
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_particles) :: particles_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    particles_c%size = c_sizeof(particles_c)
    particles_c%momenta = pradkit_view(momenta, momenta_scale)
    particles_c%positions = pradkit_view(positions, positions_scale)
    particles_c%magnetic = pradkit_view(magnetic, magnetic_scale)
    particles_c%electric = pradkit_view(electric, electric_scale)
    outcome = raw_boris_push(charge, mass, time_step, particles_c, text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_deposit` or `pradkit_sample`.
  recursive function pradkit_mapping_workspace_size(deflection_rows, deflection_columns, &
      image_rows, image_columns) result(outcome)
    integer, intent(in) :: deflection_rows
    integer, intent(in) :: deflection_columns
    integer, intent(in) :: image_rows
    integer, intent(in) :: image_columns
    integer(c_size_t) :: outcome
    outcome = raw_mapping_workspace_size(int(deflection_rows, c_size_t), int(deflection_columns, &
        c_size_t), int(image_rows, c_size_t), int(image_columns, c_size_t))
  end function

  ! Writes the image of a deflection, in radians on a grid of its own, by spreading each mapped
  ! cell's flux exactly, right through caustics. `reference` is the beam's brightness on that grid.
  ! `landed` receives the share of the flux that lands on the image.
  recursive subroutine pradkit_deposit(setup, protons, deflection_x, deflection_y, image, &
      options, deflection_x_scale, deflection_y_scale, reference, reference_scale, image_scale, &
      landed, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_mapping_options), intent(in), optional :: options
    integer(c_int64_t), intent(in) :: protons
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    real(c_double), intent(inout), optional :: landed
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_mapping_options), allocatable :: options_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_array) :: reference_c
    type(pradkit_array) :: image_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    reference_c = pradkit_view(reference, reference_scale)
    image_c = pradkit_view(image, image_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_mapping_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0), side(image_c, 1), side(image_c, 0)))
      room => owned
    end if
    outcome = raw_deposit(setup_c, options_c, protons, deflection_x_c, deflection_y_c, &
        reference_c, image_c, landed, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_deposit_on`.
  recursive function pradkit_deposit_on_workspace_size(deflection_rows, deflection_columns, &
      image_rows, image_columns, threads) result(outcome)
    integer, intent(in) :: deflection_rows
    integer, intent(in) :: deflection_columns
    integer, intent(in) :: image_rows
    integer, intent(in) :: image_columns
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_threads), allocatable :: threads_c
    integer(c_size_t) :: outcome
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    outcome = raw_deposit_on_workspace_size(int(deflection_rows, c_size_t), &
        int(deflection_columns, c_size_t), int(image_rows, c_size_t), int(image_columns, &
        c_size_t), threads_c)
  end function

  ! `pradkit_deposit` on the caller's threads.
  recursive subroutine pradkit_deposit_on(setup, protons, deflection_x, deflection_y, image, &
      options, threads, deflection_x_scale, deflection_y_scale, reference, reference_scale, &
      image_scale, landed, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_mapping_options), intent(in), optional :: options
    type(pradkit_threads), intent(in), optional :: threads
    integer(c_int64_t), intent(in) :: protons
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    real(c_double), intent(inout), optional :: landed
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_mapping_options), allocatable :: options_c
    type(pradkit_threads), allocatable :: threads_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_array) :: reference_c
    type(pradkit_array) :: image_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    if (present(threads)) threads_c = threads
    if (present(threads)) threads_c%size = c_sizeof(threads_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    reference_c = pradkit_view(reference, reference_scale)
    image_c = pradkit_view(image, image_scale)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_deposit_on_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0), side(image_c, 1), side(image_c, 0), threads_c))
      room => owned
    end if
    outcome = raw_deposit_on(setup_c, options_c, threads_c, protons, deflection_x_c, &
        deflection_y_c, reference_c, image_c, landed, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! Adds `count` of the `protons`, from index `first`, to the image. Each starts at a random point
  ! and takes the deflection there. Any split gives the same counts.
  recursive subroutine pradkit_sample(setup, protons, first, count, deflection_x, deflection_y, &
      image, options, deflection_x_scale, deflection_y_scale, reference, reference_scale, &
      image_scale, tally, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(pradkit_mapping_options), intent(in), optional :: options
    integer(c_int64_t), intent(in) :: protons
    integer(c_int64_t), intent(in) :: first
    integer(c_int64_t), intent(in) :: count
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(in), target, optional :: reference(..)
    real(c_double), intent(in), optional :: reference_scale
    type(*), intent(inout), target :: image(..)
    real(c_double), intent(in), optional :: image_scale
    type(pradkit_tally), intent(out), optional :: tally
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_mapping_options), allocatable :: options_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_array) :: reference_c
    type(pradkit_array) :: image_c
    type(pradkit_tally) :: tally_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    if (present(options)) options_c = options
    if (present(options)) options_c%size = c_sizeof(options_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    reference_c = pradkit_view(reference, reference_scale)
    image_c = pradkit_view(image, image_scale)
    tally_c%size = c_sizeof(tally_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_mapping_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0), side(image_c, 1), side(image_c, 0)))
      room => owned
    end if
    outcome = raw_sample(setup_c, options_c, protons, first, count, deflection_x_c, &
        deflection_y_c, reference_c, image_c, tally_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(tally)) tally = tally_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_find_caustics`.
  recursive function pradkit_find_caustics_workspace_size(rows, columns) result(outcome)
    integer, intent(in) :: rows
    integer, intent(in) :: columns
    integer(c_size_t) :: outcome
    outcome = raw_find_caustics_workspace_size(int(rows, c_size_t), int(columns, c_size_t))
  end function

  ! Finds the Jacobian determinant and the caustics of a deflection on the object's grid. `curves`
  ! is [n][4]: pieces from (x, y) to (x, y) on the detector, in metres.
  recursive subroutine pradkit_find_caustics(setup, deflection_x, deflection_y, &
      deflection_x_scale, deflection_y_scale, jacobian, jacobian_scale, curves, curves_scale, &
      caustics, workspace, status, message)
    type(pradkit_setup), intent(in) :: setup
    type(*), intent(in), target :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(in), target :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    type(pradkit_caustics), intent(out), optional :: caustics
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_setup) :: setup_c
    type(pradkit_array) :: deflection_x_c
    type(pradkit_array) :: deflection_y_c
    type(pradkit_array) :: jacobian_c
    type(pradkit_array) :: curves_c
    type(pradkit_caustics) :: caustics_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    setup_c = setup
    setup_c%size = c_sizeof(setup_c)
    deflection_x_c = pradkit_view(deflection_x, deflection_x_scale)
    deflection_y_c = pradkit_view(deflection_y, deflection_y_scale)
    jacobian_c = pradkit_view(jacobian, jacobian_scale)
    curves_c = pradkit_view(curves, curves_scale)
    caustics_c%size = c_sizeof(caustics_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_find_caustics_workspace_size(side(deflection_x_c, 1), &
        side(deflection_x_c, 0)))
      room => owned
    end if
    outcome = raw_find_caustics(setup_c, deflection_x_c, deflection_y_c, jacobian_c, curves_c, &
        caustics_c, room, size(room, kind=c_size_t), text, len(text, c_size_t))
    if (present(caustics)) caustics = caustics_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_reconstruct`.
  recursive function pradkit_run_reconstruct_workspace_size(request, radiograph, foils, &
      solver_options, spectrum_options, threads, progress, field_free, field_free_scale, &
      analysed, analysed_scale, edge_deflection_x, edge_deflection_x_scale, edge_deflection_y, &
      edge_deflection_y_scale, field_x, field_x_scale, field_y, field_y_scale, field_error_x, &
      field_error_x_scale, field_error_y, field_error_y_scale, deflection_x, deflection_x_scale, &
      deflection_y, deflection_y_scale, potential, potential_scale, current, current_scale, &
      jacobian, jacobian_scale, beam, beam_scale, doubts, doubts_scale, mended_image, &
      mended_image_scale, spectrum, spectrum_scale, autocorrelation, autocorrelation_scale, &
      spectrum_budget, spectrum_budget_scale, spectrum_2d, spectrum_2d_scale) result(outcome)
    type(pradkit_reconstruct_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_reconstruct_options), intent(in), optional :: solver_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(in), target, optional :: field_free(..)
    real(c_double), intent(in), optional :: field_free_scale
    type(*), intent(in), target, optional :: analysed(..)
    real(c_double), intent(in), optional :: analysed_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(*), intent(inout), target, optional :: doubts(..)
    real(c_double), intent(in), optional :: doubts_scale
    type(*), intent(inout), target, optional :: mended_image(..)
    real(c_double), intent(in), optional :: mended_image_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(*), intent(inout), target, optional :: spectrum_budget(..)
    real(c_double), intent(in), optional :: spectrum_budget_scale
    type(*), intent(inout), target, optional :: spectrum_2d(..)
    real(c_double), intent(in), optional :: spectrum_2d_scale
    type(pradkit_reconstruct_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_reconstruct_options), allocatable, target :: solver_options_c
    type(pradkit_spectrum_options), allocatable, target :: spectrum_options_c
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    if (present(solver_options)) then
      allocate(solver_options_c, source=solver_options)
      solver_options_c%size = storage_size(solver_options_c) / 8
      request_c%solver_options = c_loc(solver_options_c)
    end if
    if (present(spectrum_options)) then
      allocate(spectrum_options_c, source=spectrum_options)
      spectrum_options_c%size = storage_size(spectrum_options_c) / 8
      request_c%spectrum_options = c_loc(spectrum_options_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(field_free)) request_c%field_free = pradkit_view(field_free, field_free_scale)
    if (present(analysed)) request_c%analysed = pradkit_view(analysed, analysed_scale)
    if (present(edge_deflection_x)) request_c%edge_deflection_x = pradkit_view(edge_deflection_x, &
        edge_deflection_x_scale)
    if (present(edge_deflection_y)) request_c%edge_deflection_y = pradkit_view(edge_deflection_y, &
        edge_deflection_y_scale)
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(field_error_x)) request_c%field_error_x = pradkit_view(field_error_x, &
        field_error_x_scale)
    if (present(field_error_y)) request_c%field_error_y = pradkit_view(field_error_y, &
        field_error_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(potential)) request_c%potential = pradkit_view(potential, potential_scale)
    if (present(current)) request_c%current = pradkit_view(current, current_scale)
    if (present(jacobian)) request_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    if (present(beam)) request_c%beam = pradkit_view(beam, beam_scale)
    if (present(doubts)) request_c%doubts = pradkit_view(doubts, doubts_scale)
    if (present(mended_image)) request_c%mended_image = pradkit_view(mended_image, &
        mended_image_scale)
    if (present(spectrum)) request_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    if (present(autocorrelation)) request_c%autocorrelation = pradkit_view(autocorrelation, &
        autocorrelation_scale)
    if (present(spectrum_budget)) request_c%spectrum_budget = pradkit_view(spectrum_budget, &
        spectrum_budget_scale)
    if (present(spectrum_2d)) request_c%spectrum_2d = pradkit_view(spectrum_2d, spectrum_2d_scale)
    outcome = raw_run_reconstruct_workspace_size(request_c)
  end function

  ! Turns an image into its field, with its doubts and its error, as `pradkit reconstruct` does.
  recursive subroutine pradkit_run_reconstruct(request, radiograph, foils, solver_options, &
      spectrum_options, threads, progress, field_free, field_free_scale, analysed, &
      analysed_scale, edge_deflection_x, edge_deflection_x_scale, edge_deflection_y, &
      edge_deflection_y_scale, field_x, field_x_scale, field_y, field_y_scale, field_error_x, &
      field_error_x_scale, field_error_y, field_error_y_scale, deflection_x, deflection_x_scale, &
      deflection_y, deflection_y_scale, potential, potential_scale, current, current_scale, &
      jacobian, jacobian_scale, beam, beam_scale, doubts, doubts_scale, mended_image, &
      mended_image_scale, spectrum, spectrum_scale, autocorrelation, autocorrelation_scale, &
      spectrum_budget, spectrum_budget_scale, spectrum_2d, spectrum_2d_scale, result, workspace, &
      status, message)
    type(pradkit_reconstruct_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_reconstruct_options), intent(in), optional :: solver_options
    type(pradkit_spectrum_options), intent(in), optional :: spectrum_options
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(in), target, optional :: field_free(..)
    real(c_double), intent(in), optional :: field_free_scale
    type(*), intent(in), target, optional :: analysed(..)
    real(c_double), intent(in), optional :: analysed_scale
    type(*), intent(in), target, optional :: edge_deflection_x(..)
    real(c_double), intent(in), optional :: edge_deflection_x_scale
    type(*), intent(in), target, optional :: edge_deflection_y(..)
    real(c_double), intent(in), optional :: edge_deflection_y_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: potential(..)
    real(c_double), intent(in), optional :: potential_scale
    type(*), intent(inout), target, optional :: current(..)
    real(c_double), intent(in), optional :: current_scale
    type(*), intent(inout), target, optional :: jacobian(..)
    real(c_double), intent(in), optional :: jacobian_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(*), intent(inout), target, optional :: doubts(..)
    real(c_double), intent(in), optional :: doubts_scale
    type(*), intent(inout), target, optional :: mended_image(..)
    real(c_double), intent(in), optional :: mended_image_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: autocorrelation(..)
    real(c_double), intent(in), optional :: autocorrelation_scale
    type(*), intent(inout), target, optional :: spectrum_budget(..)
    real(c_double), intent(in), optional :: spectrum_budget_scale
    type(*), intent(inout), target, optional :: spectrum_2d(..)
    real(c_double), intent(in), optional :: spectrum_2d_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_reconstruct_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_reconstruct_options), allocatable, target :: solver_options_c
    type(pradkit_spectrum_options), allocatable, target :: spectrum_options_c
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    if (present(solver_options)) then
      allocate(solver_options_c, source=solver_options)
      solver_options_c%size = storage_size(solver_options_c) / 8
      request_c%solver_options = c_loc(solver_options_c)
    end if
    if (present(spectrum_options)) then
      allocate(spectrum_options_c, source=spectrum_options)
      spectrum_options_c%size = storage_size(spectrum_options_c) / 8
      request_c%spectrum_options = c_loc(spectrum_options_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(field_free)) request_c%field_free = pradkit_view(field_free, field_free_scale)
    if (present(analysed)) request_c%analysed = pradkit_view(analysed, analysed_scale)
    if (present(edge_deflection_x)) request_c%edge_deflection_x = pradkit_view(edge_deflection_x, &
        edge_deflection_x_scale)
    if (present(edge_deflection_y)) request_c%edge_deflection_y = pradkit_view(edge_deflection_y, &
        edge_deflection_y_scale)
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(field_error_x)) request_c%field_error_x = pradkit_view(field_error_x, &
        field_error_x_scale)
    if (present(field_error_y)) request_c%field_error_y = pradkit_view(field_error_y, &
        field_error_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(potential)) request_c%potential = pradkit_view(potential, potential_scale)
    if (present(current)) request_c%current = pradkit_view(current, current_scale)
    if (present(jacobian)) request_c%jacobian = pradkit_view(jacobian, jacobian_scale)
    if (present(beam)) request_c%beam = pradkit_view(beam, beam_scale)
    if (present(doubts)) request_c%doubts = pradkit_view(doubts, doubts_scale)
    if (present(mended_image)) request_c%mended_image = pradkit_view(mended_image, &
        mended_image_scale)
    if (present(spectrum)) request_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    if (present(autocorrelation)) request_c%autocorrelation = pradkit_view(autocorrelation, &
        autocorrelation_scale)
    if (present(spectrum_budget)) request_c%spectrum_budget = pradkit_view(spectrum_budget, &
        spectrum_budget_scale)
    if (present(spectrum_2d)) request_c%spectrum_2d = pradkit_view(spectrum_2d, spectrum_2d_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_reconstruct_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_reconstruct(request_c, result_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_fit`.
  recursive function pradkit_run_fit_workspace_size(request, radiographs, foils, threads, &
      progress, field_x, field_x_scale, field_y, field_y_scale, field_error_x, &
      field_error_x_scale, field_error_y, field_error_y_scale, electric_x, electric_x_scale, &
      electric_y, electric_y_scale, deflection_x, deflection_x_scale, deflection_y, &
      deflection_y_scale, beam, beam_scale, spectrum, spectrum_scale, field_error, &
      field_error_scale, spectrum_2d, spectrum_2d_scale) result(outcome)
    type(pradkit_fit_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: field_error(..)
    real(c_double), intent(in), optional :: field_error_scale
    type(*), intent(inout), target, optional :: spectrum_2d(..)
    real(c_double), intent(in), optional :: spectrum_2d_scale
    type(pradkit_fit_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(field_error_x)) request_c%field_error_x = pradkit_view(field_error_x, &
        field_error_x_scale)
    if (present(field_error_y)) request_c%field_error_y = pradkit_view(field_error_y, &
        field_error_y_scale)
    if (present(electric_x)) request_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    if (present(electric_y)) request_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(beam)) request_c%beam = pradkit_view(beam, beam_scale)
    if (present(spectrum)) request_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    if (present(field_error)) request_c%field_error = pradkit_view(field_error, field_error_scale)
    if (present(spectrum_2d)) request_c%spectrum_2d = pradkit_view(spectrum_2d, spectrum_2d_scale)
    outcome = raw_run_fit_workspace_size(request_c)
  end function

  ! Fits one field to the images, as `pradkit fit` does. A fit that fails still writes its maps, and
  ! returns PRADKIT_NOT_CONVERGED.
  recursive subroutine pradkit_run_fit(request, radiographs, foils, threads, progress, field_x, &
      field_x_scale, field_y, field_y_scale, field_error_x, field_error_x_scale, field_error_y, &
      field_error_y_scale, electric_x, electric_x_scale, electric_y, electric_y_scale, &
      deflection_x, deflection_x_scale, deflection_y, deflection_y_scale, beam, beam_scale, &
      spectrum, spectrum_scale, field_error, field_error_scale, spectrum_2d, spectrum_2d_scale, &
      result, workspace, status, message)
    type(pradkit_fit_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(inout), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: beam(..)
    real(c_double), intent(in), optional :: beam_scale
    type(*), intent(inout), target, optional :: spectrum(..)
    real(c_double), intent(in), optional :: spectrum_scale
    type(*), intent(inout), target, optional :: field_error(..)
    real(c_double), intent(in), optional :: field_error_scale
    type(*), intent(inout), target, optional :: spectrum_2d(..)
    real(c_double), intent(in), optional :: spectrum_2d_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_fit_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(field_error_x)) request_c%field_error_x = pradkit_view(field_error_x, &
        field_error_x_scale)
    if (present(field_error_y)) request_c%field_error_y = pradkit_view(field_error_y, &
        field_error_y_scale)
    if (present(electric_x)) request_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    if (present(electric_y)) request_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(beam)) request_c%beam = pradkit_view(beam, beam_scale)
    if (present(spectrum)) request_c%spectrum = pradkit_view(spectrum, spectrum_scale)
    if (present(field_error)) request_c%field_error = pradkit_view(field_error, field_error_scale)
    if (present(spectrum_2d)) request_c%spectrum_2d = pradkit_view(spectrum_2d, spectrum_2d_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_fit_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_fit(request_c, result_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_compare`.
  recursive function pradkit_run_compare_workspace_size(request, radiographs, foils, &
      solver_options, analysed, analysed_scale, field_x, field_x_scale, field_y, field_y_scale, &
      electric_x, electric_x_scale, electric_y, electric_y_scale) result(outcome)
    type(pradkit_compare_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_reconstruct_options), intent(in), optional :: solver_options
    type(*), intent(in), target, optional :: analysed(..)
    real(c_double), intent(in), optional :: analysed_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(pradkit_compare_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_reconstruct_options), allocatable, target :: solver_options_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(solver_options)) then
      allocate(solver_options_c, source=solver_options)
      solver_options_c%size = storage_size(solver_options_c) / 8
      request_c%solver_options = c_loc(solver_options_c)
    end if
    if (present(analysed)) request_c%analysed = pradkit_view(analysed, analysed_scale)
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(electric_x)) request_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    if (present(electric_y)) request_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    outcome = raw_run_compare_workspace_size(request_c)
  end function

  ! Tests two images of one object against each other, as `pradkit compare` does.
  recursive subroutine pradkit_run_compare(request, radiographs, foils, solver_options, analysed, &
      analysed_scale, field_x, field_x_scale, field_y, field_y_scale, electric_x, &
      electric_x_scale, electric_y, electric_y_scale, result, workspace, status, message)
    type(pradkit_compare_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_reconstruct_options), intent(in), optional :: solver_options
    type(*), intent(in), target, optional :: analysed(..)
    real(c_double), intent(in), optional :: analysed_scale
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: electric_x(..)
    real(c_double), intent(in), optional :: electric_x_scale
    type(*), intent(inout), target, optional :: electric_y(..)
    real(c_double), intent(in), optional :: electric_y_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_compare_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_reconstruct_options), allocatable, target :: solver_options_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(solver_options)) then
      allocate(solver_options_c, source=solver_options)
      solver_options_c%size = storage_size(solver_options_c) / 8
      request_c%solver_options = c_loc(solver_options_c)
    end if
    if (present(analysed)) request_c%analysed = pradkit_view(analysed, analysed_scale)
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(electric_x)) request_c%electric_x = pradkit_view(electric_x, electric_x_scale)
    if (present(electric_y)) request_c%electric_y = pradkit_view(electric_y, electric_y_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_compare_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_compare(request_c, result_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_mesh`.
  recursive function pradkit_run_mesh_workspace_size(request, radiograph, foils, field_x, &
      field_x_scale, field_y, field_y_scale, deflection_x, deflection_x_scale, deflection_y, &
      deflection_y_scale, support, support_scale, beamlets, beamlets_scale) result(outcome)
    type(pradkit_mesh_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: support(..)
    real(c_double), intent(in), optional :: support_scale
    type(*), intent(inout), target, optional :: beamlets(..)
    real(c_double), intent(in), optional :: beamlets_scale
    type(pradkit_mesh_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(support)) request_c%support = pradkit_view(support, support_scale)
    if (present(beamlets)) request_c%beamlets = pradkit_view(beamlets, beamlets_scale)
    outcome = raw_run_mesh_workspace_size(request_c)
  end function

  ! Measures a field from the shifts of a mesh's beamlets, as `pradkit mesh` does.
  recursive subroutine pradkit_run_mesh(request, radiograph, foils, field_x, field_x_scale, &
      field_y, field_y_scale, deflection_x, deflection_x_scale, deflection_y, deflection_y_scale, &
      support, support_scale, beamlets, beamlets_scale, result, workspace, status, message)
    type(pradkit_mesh_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(*), intent(inout), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(inout), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(inout), target, optional :: deflection_x(..)
    real(c_double), intent(in), optional :: deflection_x_scale
    type(*), intent(inout), target, optional :: deflection_y(..)
    real(c_double), intent(in), optional :: deflection_y_scale
    type(*), intent(inout), target, optional :: support(..)
    real(c_double), intent(in), optional :: support_scale
    type(*), intent(inout), target, optional :: beamlets(..)
    real(c_double), intent(in), optional :: beamlets_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_mesh_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(deflection_x)) request_c%deflection_x = pradkit_view(deflection_x, &
        deflection_x_scale)
    if (present(deflection_y)) request_c%deflection_y = pradkit_view(deflection_y, &
        deflection_y_scale)
    if (present(support)) request_c%support = pradkit_view(support, support_scale)
    if (present(beamlets)) request_c%beamlets = pradkit_view(beamlets, beamlets_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_mesh_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_mesh(request_c, result_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_film`.
  recursive function pradkit_run_film_workspace_size(request, scan, scan_scale, calibration, &
      calibration_scale, dose, dose_scale) result(outcome)
    type(pradkit_film_request), intent(in) :: request
    type(*), intent(in), target, optional :: scan(..)
    real(c_double), intent(in), optional :: scan_scale
    type(*), intent(in), target, optional :: calibration(..)
    real(c_double), intent(in), optional :: calibration_scale
    type(*), intent(inout), target, optional :: dose(..)
    real(c_double), intent(in), optional :: dose_scale
    type(pradkit_film_request) :: request_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    if (present(scan)) request_c%scan = pradkit_view(scan, scan_scale)
    if (present(calibration)) request_c%calibration = pradkit_view(calibration, calibration_scale)
    if (present(dose)) request_c%dose = pradkit_view(dose, dose_scale)
    outcome = raw_run_film_workspace_size(request_c)
  end function

  ! Turns a scan into its dose, as the command's `--calibration` does.
  recursive subroutine pradkit_run_film(request, scan, scan_scale, calibration, &
      calibration_scale, dose, dose_scale, result, workspace, status, message)
    type(pradkit_film_request), intent(in) :: request
    type(*), intent(in), target, optional :: scan(..)
    real(c_double), intent(in), optional :: scan_scale
    type(*), intent(in), target, optional :: calibration(..)
    real(c_double), intent(in), optional :: calibration_scale
    type(*), intent(inout), target, optional :: dose(..)
    real(c_double), intent(in), optional :: dose_scale
    type(pradkit_film_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_film_request) :: request_c
    type(pradkit_film_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    if (present(scan)) request_c%scan = pradkit_view(scan, scan_scale)
    if (present(calibration)) request_c%calibration = pradkit_view(calibration, calibration_scale)
    if (present(dose)) request_c%dose = pradkit_view(dose, dose_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_film_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_film(request_c, result_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_stack`.
  recursive function pradkit_run_stack_workspace_size(request, films, responses, responses_scale, &
      curves, curves_scale, doses, doses_scale, particles, particles_scale, spectra, &
      spectra_scale) result(outcome)
    type(pradkit_stack_request), intent(in) :: request
    type(pradkit_film), intent(in) :: films(:)
    type(*), intent(in), target, optional :: responses(..)
    real(c_double), intent(in), optional :: responses_scale
    type(*), intent(in), target, optional :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    type(*), intent(inout), target, optional :: doses(..)
    real(c_double), intent(in), optional :: doses_scale
    type(*), intent(inout), target, optional :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    type(*), intent(inout), target, optional :: spectra(..)
    real(c_double), intent(in), optional :: spectra_scale
    type(pradkit_stack_request) :: request_c
    type(pradkit_film), allocatable, target :: films_c(:)
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(films_c, source=films)
    films_c%size = storage_size(films_c) / 8
    request_c%film_count = size(films)
    if (size(films) > 0) request_c%films = c_loc(films_c)
    if (present(responses)) request_c%responses = pradkit_view(responses, responses_scale)
    if (present(curves)) request_c%curves = pradkit_view(curves, curves_scale)
    if (present(doses)) request_c%doses = pradkit_view(doses, doses_scale)
    if (present(particles)) request_c%particles = pradkit_view(particles, particles_scale)
    if (present(spectra)) request_c%spectra = pradkit_view(spectra, spectra_scale)
    outcome = raw_run_stack_workspace_size(request_c)
  end function

  ! Cuts a stack's films out, lays them on each other and unfolds them, as `pradkit stack` does.
  recursive subroutine pradkit_run_stack(request, films, responses, responses_scale, curves, &
      curves_scale, doses, doses_scale, particles, particles_scale, spectra, spectra_scale, &
      result, workspace, status, message)
    type(pradkit_stack_request), intent(in) :: request
    type(pradkit_film), intent(in) :: films(:)
    type(*), intent(in), target, optional :: responses(..)
    real(c_double), intent(in), optional :: responses_scale
    type(*), intent(in), target, optional :: curves(..)
    real(c_double), intent(in), optional :: curves_scale
    type(*), intent(inout), target, optional :: doses(..)
    real(c_double), intent(in), optional :: doses_scale
    type(*), intent(inout), target, optional :: particles(..)
    real(c_double), intent(in), optional :: particles_scale
    type(*), intent(inout), target, optional :: spectra(..)
    real(c_double), intent(in), optional :: spectra_scale
    type(pradkit_stack_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_stack_request) :: request_c
    type(pradkit_film), allocatable, target :: films_c(:)
    type(pradkit_stack_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(films_c, source=films)
    films_c%size = storage_size(films_c) / 8
    request_c%film_count = size(films)
    if (size(films) > 0) request_c%films = c_loc(films_c)
    if (present(responses)) request_c%responses = pradkit_view(responses, responses_scale)
    if (present(curves)) request_c%curves = pradkit_view(curves, curves_scale)
    if (present(doses)) request_c%doses = pradkit_view(doses, doses_scale)
    if (present(particles)) request_c%particles = pradkit_view(particles, particles_scale)
    if (present(spectra)) request_c%spectra = pradkit_view(spectra, spectra_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_stack_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_stack(request_c, result_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Reads a lineout, a radial profile, a flux or a current off a field, with its error.
  recursive subroutine pradkit_measure(request, radiograph, foils, field_x, field_x_scale, &
      field_y, field_y_scale, field_error_x, field_error_x_scale, field_error_y, &
      field_error_y_scale, lineout, lineout_scale, profile, profile_scale, path, path_scale, &
      result, status, message)
    type(pradkit_measure_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(*), intent(in), target, optional :: field_x(..)
    real(c_double), intent(in), optional :: field_x_scale
    type(*), intent(in), target, optional :: field_y(..)
    real(c_double), intent(in), optional :: field_y_scale
    type(*), intent(in), target, optional :: field_error_x(..)
    real(c_double), intent(in), optional :: field_error_x_scale
    type(*), intent(in), target, optional :: field_error_y(..)
    real(c_double), intent(in), optional :: field_error_y_scale
    type(*), intent(inout), target, optional :: lineout(..)
    real(c_double), intent(in), optional :: lineout_scale
    type(*), intent(inout), target, optional :: profile(..)
    real(c_double), intent(in), optional :: profile_scale
    type(*), intent(in), target, optional :: path(..)
    real(c_double), intent(in), optional :: path_scale
    type(pradkit_measure_result), intent(out), optional :: result
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_measure_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_measure_result) :: result_c
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    if (present(field_x)) request_c%field_x = pradkit_view(field_x, field_x_scale)
    if (present(field_y)) request_c%field_y = pradkit_view(field_y, field_y_scale)
    if (present(field_error_x)) request_c%field_error_x = pradkit_view(field_error_x, &
        field_error_x_scale)
    if (present(field_error_y)) request_c%field_error_y = pradkit_view(field_error_y, &
        field_error_y_scale)
    if (present(lineout)) request_c%lineout = pradkit_view(lineout, lineout_scale)
    if (present(profile)) request_c%profile = pradkit_view(profile, profile_scale)
    if (present(path)) request_c%path = pradkit_view(path, path_scale)
    result_c%size = c_sizeof(result_c)
    outcome = raw_measure(request_c, result_c, text, len(text, c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_model`.
  recursive function pradkit_run_model_workspace_size(request, radiographs, parts, foils, &
      aperture, threads, progress, values, values_scale, errors, errors_scale, correlations, &
      correlations_scale) result(outcome)
    type(pradkit_model_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_part), intent(in) :: parts(:)
    type(pradkit_aperture), intent(in), optional :: aperture
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: values(..)
    real(c_double), intent(in), optional :: values_scale
    type(*), intent(inout), target, optional :: errors(..)
    real(c_double), intent(in), optional :: errors_scale
    type(*), intent(inout), target, optional :: correlations(..)
    real(c_double), intent(in), optional :: correlations_scale
    type(pradkit_model_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_part), allocatable, target :: parts_c(:)
    type(pradkit_aperture), allocatable, target :: aperture_c
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    allocate(parts_c, source=parts)
    parts_c%size = storage_size(parts_c) / 8
    request_c%part_count = size(parts)
    if (size(parts) > 0) request_c%parts = c_loc(parts_c)
    if (present(aperture)) then
      allocate(aperture_c, source=aperture)
      aperture_c%size = storage_size(aperture_c) / 8
      request_c%aperture = c_loc(aperture_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(values)) request_c%values = pradkit_view(values, values_scale)
    if (present(errors)) request_c%errors = pradkit_view(errors, errors_scale)
    if (present(correlations)) request_c%correlations = pradkit_view(correlations, &
        correlations_scale)
    outcome = raw_run_model_workspace_size(request_c)
  end function

  ! Fits a model's free values, as `pradkit model` does. One that does not explain the images is still
  ! written, and returns PRADKIT_NOT_CONVERGED.
  recursive subroutine pradkit_run_model(request, radiographs, parts, foils, aperture, threads, &
      progress, values, values_scale, errors, errors_scale, correlations, correlations_scale, &
      result, workspace, status, message)
    type(pradkit_model_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_part), intent(in) :: parts(:)
    type(pradkit_aperture), intent(in), optional :: aperture
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: values(..)
    real(c_double), intent(in), optional :: values_scale
    type(*), intent(inout), target, optional :: errors(..)
    real(c_double), intent(in), optional :: errors_scale
    type(*), intent(inout), target, optional :: correlations(..)
    real(c_double), intent(in), optional :: correlations_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_model_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_part), allocatable, target :: parts_c(:)
    type(pradkit_aperture), allocatable, target :: aperture_c
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    allocate(parts_c, source=parts)
    parts_c%size = storage_size(parts_c) / 8
    request_c%part_count = size(parts)
    if (size(parts) > 0) request_c%parts = c_loc(parts_c)
    if (present(aperture)) then
      allocate(aperture_c, source=aperture)
      aperture_c%size = storage_size(aperture_c) / 8
      request_c%aperture = c_loc(aperture_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(values)) request_c%values = pradkit_view(values, values_scale)
    if (present(errors)) request_c%errors = pradkit_view(errors, errors_scale)
    if (present(correlations)) request_c%correlations = pradkit_view(correlations, &
        correlations_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_model_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_model(request_c, result_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_model_image`.
  recursive function pradkit_run_model_image_workspace_size(request, radiograph, parts, foils, &
      aperture, threads) result(outcome)
    type(pradkit_model_image_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_part), intent(in) :: parts(:)
    type(pradkit_aperture), intent(in), optional :: aperture
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_model_image_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_part), allocatable, target :: parts_c(:)
    type(pradkit_aperture), allocatable, target :: aperture_c
    type(pradkit_threads), allocatable, target :: threads_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    allocate(parts_c, source=parts)
    parts_c%size = storage_size(parts_c) / 8
    request_c%part_count = size(parts)
    if (size(parts) > 0) request_c%parts = c_loc(parts_c)
    if (present(aperture)) then
      allocate(aperture_c, source=aperture)
      aperture_c%size = storage_size(aperture_c) / 8
      request_c%aperture = c_loc(aperture_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    outcome = raw_run_model_image_workspace_size(request_c)
  end function

  ! Makes a model's mean image in an even beam. `pradkit_blur` and `pradkit_add_noise` add the source's
  ! blur and the counting noise.
  recursive subroutine pradkit_run_model_image(request, radiograph, parts, foils, aperture, &
      threads, workspace, status, message)
    type(pradkit_model_image_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiograph
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_part), intent(in) :: parts(:)
    type(pradkit_aperture), intent(in), optional :: aperture
    type(pradkit_threads), intent(in), optional :: threads
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_model_image_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiograph_c
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_part), allocatable, target :: parts_c(:)
    type(pradkit_aperture), allocatable, target :: aperture_c
    type(pradkit_threads), allocatable, target :: threads_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiograph_c, source=radiograph)
    radiograph_c%size = storage_size(radiograph_c) / 8
    request_c%radiograph = c_loc(radiograph_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiograph_c%foil_count = size(foils)
      if (size(foils) > 0) radiograph_c%foils = c_loc(foils_c)
    end if
    allocate(parts_c, source=parts)
    parts_c%size = storage_size(parts_c) / 8
    request_c%part_count = size(parts)
    if (size(parts) > 0) request_c%parts = c_loc(parts_c)
    if (present(aperture)) then
      allocate(aperture_c, source=aperture)
      aperture_c%size = storage_size(aperture_c) / 8
      request_c%aperture = c_loc(aperture_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_model_image_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_model_image(request_c, room, size(room, kind=c_size_t), text, len(text, &
        c_size_t))
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_volume`.
  recursive function pradkit_run_volume_workspace_size(request, radiographs, foils, threads, &
      progress, magnetic, magnetic_scale, section, section_scale) result(outcome)
    type(pradkit_volume_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(inout), target, optional :: section(..)
    real(c_double), intent(in), optional :: section_scale
    type(pradkit_volume_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(magnetic)) request_c%magnetic = pradkit_view(magnetic, magnetic_scale)
    if (present(section)) request_c%section = pradkit_view(section, section_scale)
    outcome = raw_run_volume_workspace_size(request_c)
  end function

  ! Finds a field in three dimensions, as `pradkit volume` does. One that does not explain the images is
  ! still written, and returns PRADKIT_NOT_CONVERGED.
  recursive subroutine pradkit_run_volume(request, radiographs, foils, threads, progress, &
      magnetic, magnetic_scale, section, section_scale, result, workspace, status, message)
    type(pradkit_volume_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: magnetic(..)
    real(c_double), intent(in), optional :: magnetic_scale
    type(*), intent(inout), target, optional :: section(..)
    real(c_double), intent(in), optional :: section_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_volume_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(magnetic)) request_c%magnetic = pradkit_view(magnetic, magnetic_scale)
    if (present(section)) request_c%section = pradkit_view(section, section_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_volume_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_volume(request_c, result_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! The bytes of workspace for `pradkit_run_statistics`.
  recursive function pradkit_run_statistics_workspace_size(request, radiographs, foils, threads, &
      progress, measures, measures_scale) result(outcome)
    type(pradkit_statistics_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: measures(..)
    real(c_double), intent(in), optional :: measures_scale
    type(pradkit_statistics_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    integer(c_size_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(measures)) request_c%measures = pradkit_view(measures, measures_scale)
    outcome = raw_run_statistics_workspace_size(request_c)
  end function

  ! Finds B_rms and the correlation length from the images' statistics, as `pradkit statistics` does.
  ! Images that no Gaussian field explains return PRADKIT_NOT_CONVERGED.
  recursive subroutine pradkit_run_statistics(request, radiographs, foils, threads, progress, &
      measures, measures_scale, result, workspace, status, message)
    type(pradkit_statistics_request), intent(in) :: request
    type(pradkit_radiograph), intent(in) :: radiographs(:)
    type(pradkit_layer), intent(in), optional :: foils(:)
    type(pradkit_threads), intent(in), optional :: threads
    type(pradkit_progress), intent(in), optional :: progress
    type(*), intent(inout), target, optional :: measures(..)
    real(c_double), intent(in), optional :: measures_scale
    type(pradkit_result), intent(out), optional :: result
    integer(c_int8_t), intent(inout), target, contiguous, optional :: workspace(:)
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    type(pradkit_statistics_request) :: request_c
    type(pradkit_radiograph), allocatable, target :: radiographs_c(:)
    type(pradkit_layer), allocatable, target :: foils_c(:)
    type(pradkit_threads), allocatable, target :: threads_c
    type(pradkit_progress), allocatable, target :: progress_c
    type(pradkit_result) :: result_c
    integer(c_int8_t), allocatable, target :: owned(:)
    integer(c_int8_t), pointer, contiguous :: room(:)
    character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text
    integer(c_int32_t) :: outcome
    request_c = request
    request_c%size = c_sizeof(request_c)
    allocate(radiographs_c, source=radiographs)
    radiographs_c%size = storage_size(radiographs_c) / 8
    request_c%radiograph_count = size(radiographs)
    if (size(radiographs) > 0) request_c%radiographs = c_loc(radiographs_c)
    if (present(foils)) then
      allocate(foils_c, source=foils)
      foils_c%size = storage_size(foils_c) / 8
      radiographs_c%foil_count = size(foils)
      if (size(foils) > 0) radiographs_c%foils = c_loc(foils_c)
    end if
    if (present(threads)) then
      allocate(threads_c, source=threads)
      threads_c%size = storage_size(threads_c) / 8
      request_c%threads = c_loc(threads_c)
    end if
    if (present(progress)) then
      allocate(progress_c, source=progress)
      progress_c%size = storage_size(progress_c) / 8
      request_c%progress = c_loc(progress_c)
    end if
    if (present(measures)) request_c%measures = pradkit_view(measures, measures_scale)
    result_c%size = c_sizeof(result_c)
    if (present(workspace)) then
      room => workspace
    else
      call reserve(owned, raw_run_statistics_workspace_size(request_c))
      room => owned
    end if
    outcome = raw_run_statistics(request_c, result_c, room, size(room, kind=c_size_t), text, &
        len(text, c_size_t))
    if (present(result)) result = result_c
    call conclude(outcome, text, status, message)
  end subroutine

  ! Describes an array for a member of a type. The array must have the target attribute.
  ! Without bind(c), gfortran would pass a copy of a component, which is gone after the call.
  recursive function pradkit_view(array, scale) result(view) bind(c, name='')
    type(*), intent(in), target, optional :: array(..)
    real(c_double), intent(in), optional :: scale
    type(pradkit_array) :: view
    real(c_double), target :: reals(8)
    integer(c_int64_t), target :: integers(8)
    integer :: axis, n
    view = pradkit_array()
    if (.not. present(array)) return
    if (present(scale)) view%scale = scale
    view%data = c_loc(nowhere)
    view%element = PRADKIT_F64
    ! flang 19 gives an array of assumed type a rank of 1, but its true shape.
    n = size(shape(array))
    if (n < 1 .or. n > 4) return
    view%rank = n
    do axis = 1, n
      view%extent(n + 1 - axis) = size(array, axis, c_size_t)
    end do
    if (any(view%extent(:n) == 0)) return
    view%element = 0
    reals = 0
    integers = 0
    call raw_fortran_describe(array, 0.0_c_double, reals(::7), integers(::7), PRADKIT_F64, view)
    call raw_fortran_describe(array, 0.0_c_float, reals(::7), integers(::7), PRADKIT_F32, view)
    call raw_fortran_describe(array, 0_c_int16_t, reals(::7), integers(::7), PRADKIT_U16, view)
    call raw_fortran_describe(array, 0_c_int32_t, reals(::7), integers(::7), PRADKIT_I32, view)
    call raw_fortran_describe(array, 0_c_int64_t, reals(::7), integers(::7), PRADKIT_I64, view)
    call raw_fortran_describe(array, 0_c_int8_t, reals(::7), integers(::7), PRADKIT_U8, view)
    call raw_fortran_describe(array, .true._4, reals(::7), integers(::7), PRADKIT_I32, view)
    call raw_fortran_describe(array, .true._c_bool, reals(::7), integers(::7), PRADKIT_U8, view)
  end function

  ! A material's name, for a member of a type. One that is too long names no material.
  pure function pradkit_name(text) result(letters)
    character(len=*), intent(in) :: text
    character(kind=c_char) :: letters(32)
    letters = c_null_char
    if (len_trim(text) <= 32) letters(:len_trim(text)) = transfer(trim(text), letters)
  end function

  ! The extent of the axis that is `back` from the fastest; 1 if there is none.
  pure function side(view, back)
    type(pradkit_array), intent(in) :: view
    integer, intent(in) :: back
    integer(c_size_t) :: side
    side = 1
    if (view%rank > back) side = view%extent(view%rank - back)
  end function

  ! The same for a field that is given whole or as components.
  pure function nodes(whole, component, back)
    type(pradkit_array), intent(in) :: whole, component
    integer, intent(in) :: back
    integer(c_size_t) :: nodes
    nodes = merge(side(whole, back + 1), side(component, back), whole%rank > 0)
  end function

  ! If memory is short, the job then says how much it needs.
  recursive subroutine reserve(bytes, count)
    integer(c_int8_t), allocatable, intent(out) :: bytes(:)
    integer(c_size_t), intent(in) :: count
    integer :: failure
    allocate (bytes(max(count, 1_c_size_t)), stat=failure)
    if (failure /= 0) allocate (bytes(1))
  end subroutine

  recursive function string(address)
    type(c_ptr), intent(in) :: address
    character(len=:), allocatable :: string
    character(kind=c_char), pointer :: letters(:)
    integer :: length
    call c_f_pointer(address, letters, [huge(length)])
    length = 0
    do while (letters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate (character(len=length) :: string)
    string(:) = transfer(letters(:length), string)
  end function

  ! A sentence with C's indices and shapes in Fortran's order: a[0][2] is a(3, 1).
  recursive function reordered(text) result(sentence)
    character(len=*), intent(in) :: text
    character(len=:), allocatable :: sentence, list
    character(len=20) :: digits
    integer(c_int64_t) :: number
    integer :: at, first, length
    sentence = ''
    at = 1
    do while (at <= len(text))
      first = at
      list = ''
      do while (index(text(at:), '[') == 1)
        length = index(text(at:), ']') - 2
        if (length < 1) exit
        digits = text(at + 1:at + length)
        if (verify(trim(digits), '0123456789') == 0 .and. text(max(first - 1, 1):max(first - 1, 1)) /= ' ') then
          read (digits, *) number
          write (digits, '(i0)') number + 1
        end if
        list = ', '//trim(digits)//list
        at = at + length + 2
      end do
      if (at > first) then
        sentence = sentence//'('//list(3:)//')'
      else
        sentence = sentence//text(at:at)
        at = at + 1
      end if
    end do
  end function

  recursive subroutine conclude(code, text, status, message)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int32_t), intent(in) :: code
    character(len=*, kind=c_char), intent(in) :: text
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    character(len=:), allocatable :: sentence
    sentence = reordered(text(:index(text, c_null_char) - 1))
    if (present(message)) then
      message = sentence
    else if (code == PRADKIT_OK .and. len(sentence) > 0) then
      write (error_unit, '(2a)') 'pradkit: ', sentence
    end if
    if (present(status)) then
      status = code
    else if (code < 0) then
      error stop 'pradkit: '//sentence
    end if
  end subroutine
end module
