! Written against version 0.1. It must keep working as it is, so do not edit it.
program released
  use pradkit
  implicit none
  integer, parameter :: n = 48, wide = kind(1d0)
  real(wide), parameter :: k = 4*acos(-1d0)/n, a = 0.01d0
  real(wide) :: image(n, n), bx(n, n), by(n, n)
  integer :: counts(n, n) = 0, i, status
  type(pradkit_setup) :: setup
  type(pradkit_report) :: report
  character(len=PRADKIT_MESSAGE_SIZE) :: message

  ! A ripple of contrast a cos(kx) comes from a displacement of -a sin(kx) / k.
  image = spread([(1d8*(1 + a*cos(k*(i - 0.5d0))), i=1, n)], 2, n)
  setup = pradkit_setup(source_distance=0.01d0, detector_distance=0.19d0, &
                        pixel_width=200*PRADKIT_UM, energy=14.7d0*PRADKIT_MEV)
  call pradkit_reconstruct(setup, image, field_x=bx, field_y=by, report=report)
  if (abs(by(6, 8)/(a*sin(k*5.5d0)/k*200d-6/0.19d0*0.55616d0) - 1) > 0.02d0) error stop 'the field'
  if (report%iterations < 1) error stop 'the report'

  call pradkit_simulate([pradkit_field(model=PRADKIT_MODEL_COCOON, box_size=PRADKIT_MM, &
                                       strength=1d0, width=1d-4)], &
                        setup, pradkit_shot(protons=20000), counts)
  if (sum(counts) < 1000 .or. sum(counts) > 20000) error stop 'the protons'

  call pradkit_reconstruct(setup, -image, field_x=bx, status=status, message=message)
  if (status /= PRADKIT_ERROR_NEGATIVE_COUNTS) error stop 'a refusal'
end program
