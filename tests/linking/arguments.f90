! Every kind of actual argument is read and written rightly, or refused.
program arguments
  use, intrinsic :: iso_fortran_env, only: int16, real32, real64
  use pradkit
  implicit none
  integer, parameter :: nx = 16, ny = 12
  type cell
    real(real64) :: rho, b
    real(real32) :: single
    integer(int16) :: short
    real(real64) :: v(3)
  end type
  type(cell), target :: cells(nx, ny), found(nx, ny)
  type(cell), allocatable, target :: heap(:, :)
  real(real64), pointer :: into(:, :), from(:, :)
  real(real64) :: image(nx, ny), wanted(nx, ny)
  complex(real64) :: waves(nx, ny)
  type(pradkit_setup) :: setup
  type(pradkit_array) :: view
  character(len=PRADKIT_MESSAGE_SIZE) :: message
  integer :: i, status

  setup = pradkit_setup(source_distance=1d-2, detector_distance=0.2d0, pixel_width=1d-4, &
                        energy=3*PRADKIT_MEV)
  image = reshape([(100 + modulo(i*i, 37), i=1, nx*ny)], [nx, ny])
  call pradkit_reconstruct(setup, image, field_x=wanted)
  cells = cell(1, 0, 0, 0, 5)
  cells%b = image
  cells%v(2) = image
  cells%single = real(image, real32)
  cells%short = int(image, int16)
  allocate (heap(0:nx + 1, 0:ny + 1), source=cells(1, 1))
  heap(1:nx, ny:1:-1) = cells
  found = cell(-1, -1, -1, -1, -1)

  call pradkit_reconstruct(setup, cells%b, field_x=found%b)
  call check('components')
  call pradkit_reconstruct(setup, cells%v(2), field_x=found%b)
  call check('an element of a component')
  call pradkit_reconstruct(setup, cells%single, field_x=found%b)
  call check('a single component')
  call pradkit_reconstruct(setup, cells%short, field_x=found%b)
  call check('a short component')
  call pradkit_reconstruct(setup, heap(1:nx, ny:1:-1)%b, field_x=found%b)
  call check('a reversed section of components')
  call pradkit_reconstruct(setup, transpose(transpose(2*cells%b)), field_x=found%b)
  call check('an expression')
  from => cells%b
  into => found%b
  call pradkit_reconstruct(setup, from, field_x=into)
  call check('pointers')
  associate (counts => cells%b, field => found%b)
    call pradkit_reconstruct(setup, counts, field_x=field)
  end associate
  call check('associations')
  call shaped(cells%b, found%b)
  call check('dummies of assumed shape')

  view = pradkit_view(heap(1:nx, ny:1:-1)%b)
  if (any(view%stride(:2)*64 /= [-(nx + 2), 1]*storage_size(heap))) error stop 'a view''s strides'

  waves = image
  call pradkit_reconstruct(setup, waves, status=status)
  if (status /= PRADKIT_ERROR_UNKNOWN_ENUM) error stop 'complex numbers'
  call pradkit_reconstruct(setup, cells, status=status)
  if (status /= PRADKIT_ERROR_UNKNOWN_ENUM) error stop 'whole cells'
  call sized(image)

  call pradkit_reconstruct(setup, image, field_x=wanted(2:, :), status=status, message=message)
  if (index(message, 'has shape (15, 12) but (16, 12)') == 0) error stop 'a shape''s order'
  image(3, 10) = -1
  call pradkit_reconstruct(setup, image, status=status, message=message)
  if (index(message, 'image(3, 10) is -1') /= 1) error stop 'an index''s order'

  call pradkit_simulate([pradkit_field(model=PRADKIT_MODEL_UNIFORM, box_size=1d-3, strength=1d0)], &
                        setup, pradkit_shot(protons=10), wanted, status=status, message=message)
  if (status /= PRADKIT_OK .or. index(message, 'strength') /= 1) error stop 'an idle setting'
contains
  subroutine check(what)
    character(len=*), intent(in) :: what
    if (norm2(found%b - wanted) > 1d-9*norm2(wanted)) error stop what
    if (any(abs(found%rho + 1) + abs(found%single + 1) + abs(found%v(1) + 1) > 0)) error stop what
    found%b = -1
  end subroutine

  subroutine shaped(counts, field)
    real(real64), intent(in) :: counts(:, :)
    real(real64), intent(inout) :: field(:, :)
    call pradkit_reconstruct(setup, counts, field_x=field)
  end subroutine

  subroutine sized(counts)
    real(real64), intent(in) :: counts(nx, *)
    call pradkit_reconstruct(setup, counts, status=status)
    if (status /= PRADKIT_ERROR_BAD_ARRAY) error stop 'an assumed size'
  end subroutine
end program
