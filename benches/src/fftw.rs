//! FFTW, planned with FFTW_MEASURE, and our transforms against it.

use crate::table::Table;
use pradkit_core::fft::{Complex, Direction, Fft, Float};
use pradkit_tests::dirty;
use std::ffi::{c_int, c_uint, c_void};

type Pointer = *mut c_void;
const FORWARD: c_int = -1;
const MEASURE: c_uint = 0;

#[link(name = "fftw3")]
#[link(name = "fftw3f")]
unsafe extern "C" {
    fn fftw_malloc(bytes: usize) -> Pointer;
    fn fftw_free(data: Pointer);
    fn fftw_plan_dft_2d(
        rows: c_int,
        columns: c_int,
        from: Pointer,
        to: Pointer,
        sign: c_int,
        flags: c_uint,
    ) -> Pointer;
    fn fftwf_plan_dft_2d(
        rows: c_int,
        columns: c_int,
        from: Pointer,
        to: Pointer,
        sign: c_int,
        flags: c_uint,
    ) -> Pointer;
    fn fftw_plan_dft_r2c_3d(
        nz: c_int,
        ny: c_int,
        nx: c_int,
        from: Pointer,
        to: Pointer,
        flags: c_uint,
    ) -> Pointer;
    fn fftw_execute(plan: Pointer);
    fn fftwf_execute(plan: Pointer);
}

/// A plan with its two arrays, which hold zeros.
pub struct Plan {
    plan: Pointer,
    execute: unsafe extern "C" fn(Pointer),
    arrays: [Pointer; 2],
}

impl Plan {
    /// The faster of the plans in place and out of place.
    fn best(
        bytes: usize,
        execute: unsafe extern "C" fn(Pointer),
        plan: impl Fn(Pointer, Pointer) -> Pointer,
    ) -> Self {
        let plans = [0, 1].map(|target| {
            // SAFETY: both arrays have `bytes`, which the caller has made enough for the plan.
            unsafe {
                let arrays = [fftw_malloc(bytes), fftw_malloc(bytes)];
                let plan = plan(arrays[0], arrays[target]);
                arrays.iter().for_each(|array| array.write_bytes(0, bytes));
                Self { plan, execute, arrays }
            }
        });
        let once = |plan: &Self| {
            let start = std::time::Instant::now();
            plan.run();
            start.elapsed()
        };
        plans.into_iter().min_by_key(|plan| (0..7).map(|_| once(plan)).min()).unwrap()
    }

    pub fn complex(side: usize, single: bool) -> Self {
        let (n, planner) =
            (side as c_int, if single { fftwf_plan_dft_2d } else { fftw_plan_dft_2d });
        // SAFETY: the arrays hold side² complex doubles.
        let plan = |from, to| unsafe { planner(n, n, from, to, FORWARD, MEASURE) };
        Self::best(16 * side * side, if single { fftwf_execute } else { fftw_execute }, plan)
    }

    pub fn real_cube(side: usize) -> Self {
        let n = side as c_int;
        // SAFETY: the arrays hold the padded cube.
        let plan = |from, to| unsafe { fftw_plan_dft_r2c_3d(n, n, n, from, to, MEASURE) };
        Self::best(8 * side * side * (side + 2), fftw_execute, plan)
    }

    pub fn run(&self) {
        // SAFETY: the plan's arrays are alive.
        unsafe { (self.execute)(self.plan) }
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        // SAFETY: they came from fftw_malloc, and the plan is not run again.
        self.arrays.iter().for_each(|&array| unsafe { fftw_free(array) });
    }
}

fn transform<T: Float + Default>(table: &mut Table, side: usize) {
    let (plan, mut workspace) =
        (Plan::complex(side, size_of::<T>() == 4), dirty(Fft::<T>::workspace_size(&[side; 2])));
    let mut fft = Fft::<T>::new(&[side; 2], Default::default(), &mut workspace).unwrap();
    let mut data = vec![Complex::<T>::default(); side * side];
    let job = format!("FFT of {side}², {}", std::any::type_name::<T>());
    table.ratio(
        &job,
        || fft.complex(&mut data, Direction::Forward).unwrap(),
        (|| plan.run(), "× FFTW"),
        1.2,
    );
}

pub fn transforms(table: &mut Table) {
    for side in [256, 512, 1024, 2048] {
        transform::<f32>(table, side);
        transform::<f64>(table, side);
    }
}
