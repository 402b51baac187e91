! Sections, both real kinds, optional arguments and messages.
program sections
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use pradkit
  implicit none
  integer, parameter :: nx = 24, ny = 16
  type(pradkit_setup) :: setup
  type(pradkit_report) :: report
  real(real64) :: image(nx, ny), bx(nx, ny), by(nx, ny)
  real(real32) :: b(2, -1:nx + 2, ny)
  integer :: spaced(2*nx, ny), i, status
  logical :: dead(nx, ny)
  character(len=PRADKIT_MESSAGE_SIZE) :: message

  setup = pradkit_setup(source_distance=1d-2, detector_distance=0.2d0, pixel_width=1d-4, &
                        energy=3*PRADKIT_MEV)
  image = reshape([(100 + modulo(i*i, 37), i=1, nx*ny)], [nx, ny])
  call pradkit_reconstruct(setup, image, field_x=bx, field_y=by)

  ! Every other integer, backwards along y, into interleaved singles with guard cells.
  spaced = -1
  spaced(1::2, ny:1:-1) = nint(image)
  b = 7
  call pradkit_reconstruct(setup, spaced(1::2, ny:1:-1), field_x=b(1, 1:nx, :), field_y=b(2, 1:nx, :))
  if (norm2(b(1, 1:nx, :) - bx) + norm2(b(2, 1:nx, :) - by) > 1d-6*norm2(bx)) error stop 'sections'
  if (any(b(:, :0, :) < 7) .or. any(b(:, nx + 1:, :) < 7)) error stop 'guard cells'

  dead = image > 130
  call pradkit_reconstruct(setup, image, mask=dead, report=report)
  if (report%masked_pixels /= count(dead)) error stop 'mask'

  call pradkit_reconstruct(setup, -image, field_x=bx, status=status, message=message)
  if (status /= PRADKIT_ERROR_NEGATIVE_COUNTS) error stop 'status'
  if (index(message, 'image(1, 1) is -101') /= 1 .or. index(message, achar(0)) > 0) error stop 'message'
end program
