! Reads the donut's counts, true Bx and true By, and reconstructs it whole and thinned.
program donut
  use, intrinsic :: iso_fortran_env, only: real64
  use pradkit
  implicit none
  integer, parameter :: n = 200
  real(real64), allocatable :: counts(:, :), truth(:, :, :), thinned(:, :)
  allocate (counts(n, n), truth(n, n, 2), thinned(n, n))
  read *, counts, truth
  call check(counts, 2.5_real64)
  ! Keeping each proton by chance leaves Poisson counts about the scaled image.
  call pradkit_add_noise(counts*(2*n*n/sum(counts)), 1_8, thinned)
  call check(thinned, 9.0_real64)
contains
  subroutine check(image, limit)
    real(real64), intent(in) :: image(:, :), limit
    real(real64), allocatable :: field(:, :, :)
    real(real64) :: error
    integer :: precision
    allocate (field(n, n, 2))
    do precision = PRADKIT_F64, PRADKIT_F32
      call pradkit_reconstruct(pradkit_setup(source_distance=1.4d-2, detector_distance=0.2d0, &
                                             pixel_width=152.857d-6, energy=14.22d0*PRADKIT_MEV), &
                               image, options=pradkit_reconstruct_options(precision=precision), &
                               field_x=field(:, :, 1), field_y=field(:, :, 2))
      error = 100*norm2(field/PRADKIT_GAUSS_CM - truth)/norm2(truth)
      print '(a, f4.2, a, f3.1, a)', 'Fortran: ', error, ' % (limit ', limit, ')'
      if (.not. error <= limit) error stop
    end do
  end subroutine
end program
