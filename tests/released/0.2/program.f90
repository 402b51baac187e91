! Written against version 0.2. It must keep working as it is, so do not edit it.
program released
  use pradkit
  implicit none
  integer, parameter :: n = 48
  real(kind(1d0)), parameter :: pi = acos(-1d0), k = 2*pi/(n*1d-5), contrast = 0.05d0
  real(kind(1d0)) :: image(n, n), along(n, n), x(n)
  type(pradkit_setup) :: setup
  type(pradkit_diagnosis) :: diagnosis
  integer :: i

  ! A ripple of contrast a cos(kx) comes from a displacement of -a sin(kx) / k.
  x = [((i - 0.5d0)*1d-5, i=1, n)]
  image = spread(1d6*(1 + contrast*cos(k*x)), 2, n)
  setup = pradkit_setup(source_distance=1d-2, detector_distance=19d-2, pixel_width=2d-4, &
                        depth=1d-3, energy=14.7d0*PRADKIT_MEV)
  call pradkit_recover(setup, image, deflection_x=along, diagnosis=diagnosis)
  if (maxval(abs(along(:, n/2)*9.5d-3*k/contrast + sin(k*x))) > 0.06d0) error stop 'the ripple is wrong'
end program
