! Lends OpenMP's threads to one reconstruction, and follows its progress.
module helpers
  use, intrinsic :: iso_c_binding
  use pradkit
  implicit none
contains
  subroutine loop(context, jobs, count) bind(c)
    type(c_ptr), value :: context
    integer(c_int64_t), value :: jobs
    integer(c_int32_t), value :: count
    integer(c_int32_t) :: i
    integer, pointer :: loops
    call c_f_pointer(context, loops)
    loops = loops + 1
    !$omp parallel do schedule(dynamic) num_threads(2)
    do i = 0, count - 1
      call pradkit_run_job(jobs, i)
    end do
  end subroutine

  ! It stops the call once the share that is done passes a limit.
  integer(c_int32_t) function listen(context, share) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: share
    real(c_double), pointer :: limit
    call c_f_pointer(context, limit)
    listen = merge(1, 0, share > limit)
  end function
end module

program threads
  use helpers
  implicit none
  integer, parameter :: n = 400
  real, allocatable :: image(:, :), serial(:, :), parallel(:, :)
  integer, target :: loops = 0
  real(c_double), target :: limit = 0.01_c_double
  type(pradkit_setup) :: setup
  integer :: status

  allocate (image(n, n), serial(n, n), parallel(n, n), source=1000.0)
  image(120:180, 200:240) = 1300
  setup = pradkit_setup(source_distance=2*PRADKIT_CM, detector_distance=20*PRADKIT_CM, &
                        pixel_width=50*PRADKIT_UM, energy=15*PRADKIT_MEV)
  call pradkit_recover(setup, image, field_x=serial)
  call pradkit_recover(setup, image, field_x=parallel, &
                       threads=pradkit_threads(run=c_funloc(loop), context=c_loc(loops), count=2))
  if (loops == 0 .or. any(abs(serial - parallel) > 0)) error stop 'the threads changed the field'

  call pradkit_recover(setup, image, field_x=parallel, status=status, &
                       progress=pradkit_progress(report=c_funloc(listen), context=c_loc(limit)))
  if (status /= PRADKIT_ERROR_CANCELLED) error stop 'the call went on'
  print '(a, i0, a)', 'Fortran: ', loops, ' parallel loops give the same field'
end program
