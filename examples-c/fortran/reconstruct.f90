! Simulates a radiograph of a cocoon of field, reconstructs it, and checks the field that comes back.
program reconstruct
  use, intrinsic :: iso_fortran_env, only: real64
  use pradkit
  implicit none
  integer, parameter :: n = 64
  real(real64), parameter :: box = 2*PRADKIT_MM, radius = 0.3_real64*PRADKIT_MM, strength = -20
  type(pradkit_setup) :: setup
  type(pradkit_field) :: cocoon
  type(pradkit_report) :: report
  integer :: counts(n, n) = 0, i, status
  real(real64) :: bx(n, n), by(n, n), x(n, n), y(n, n), swirl(n, n), error
  character(len=PRADKIT_MESSAGE_SIZE) :: message

  ! The detector sees the whole box, magnified 11 times.
  setup = pradkit_setup(source_distance=2*PRADKIT_CM, detector_distance=20*PRADKIT_CM, &
                        pixel_width=11*box/n, energy=14.7_real64*PRADKIT_MEV)
  cocoon = pradkit_field(model=PRADKIT_MODEL_COCOON, box_size=box, strength=strength, width=radius)
  call pradkit_simulate([cocoon], setup, pradkit_shot(protons=2000000), counts)

  call pradkit_reconstruct(setup, counts, field_x=bx, field_y=by, report=report, &
                           status=status, message=message)
  if (status /= PRADKIT_OK) error stop trim(message)

  ! The cocoon's integral along z is known in closed form.
  x = spread([(box*((i - 0.5_real64)/n - 0.5_real64), i=1, n)], 2, n)
  y = transpose(x)
  swirl = strength*sqrt(acos(-1.0_real64))*exp(-(x**2 + y**2)/radius**2)
  error = sqrt(sum((bx + swirl*y)**2 + (by - swirl*x)**2)/sum(swirl**2*(x**2 + y**2)))
  print '(a, f3.1, a, i0, a)', "Fortran: the field's error is ", 100*error, ' % after ', &
    report%iterations, ' steps'
  if (.not. error < 0.05_real64) error stop 'the field is wrong'
end program
