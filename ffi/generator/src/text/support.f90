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
@TYPES@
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
