  ! Describes an array for a member of a type. The array must have the target attribute.
  recursive function pradkit_view(array, scale) result(view)
    class(*), intent(in), target, optional :: array(..)
    real(c_double), intent(in), optional :: scale
    type(pradkit_array) :: view
    integer :: axis, n
    type(c_ptr) :: next
    integer(c_intptr_t) :: bytes
    if (.not. present(array)) return
    if (present(scale)) view%scale = scale
    view%data = c_loc(nowhere)
    view%element = PRADKIT_F64
    n = rank(array)
    if (n < 1 .or. n > 4) return
    view%rank = n
    view%extent(n:1:-1) = shape(array, c_size_t)
    if (any(view%extent(:n) == 0)) return
    call locate(array, 0, view%element, view%data)
    do axis = 1, n
      if (view%extent(n + 1 - axis) == 1) cycle
      call locate(array, axis, view%element, next)
      bytes = transfer(next, bytes) - transfer(view%data, bytes)
      view%stride(n + 1 - axis) = bytes / max(storage_size(array) / 8, 1)
    end do
  end function

  ! The address of the element that is one step along `axis` from the first.
  recursive subroutine locate(array, axis, element, address)
    class(*), intent(in), target :: array(..)
    integer, intent(in) :: axis
    integer(c_int32_t), intent(out) :: element
    type(c_ptr), intent(out) :: address
    integer(c_int64_t) :: i(4)
    i = merge(1, 0, [1, 2, 3, 4] == axis)
    select rank (array)
    rank (1)
      i(:1) = i(:1) + lbound(array, kind=c_int64_t)
      call identify(array(i(1)), element, address)
    rank (2)
      i(:2) = i(:2) + lbound(array, kind=c_int64_t)
      call identify(array(i(1), i(2)), element, address)
    rank (3)
      i(:3) = i(:3) + lbound(array, kind=c_int64_t)
      call identify(array(i(1), i(2), i(3)), element, address)
    rank (4)
      i = i + lbound(array, kind=c_int64_t)
      call identify(array(i(1), i(2), i(3), i(4)), element, address)
    end select
  end subroutine

  recursive subroutine identify(item, element, address)
    class(*), intent(in), target :: item
    integer(c_int32_t), intent(out) :: element
    type(c_ptr), intent(out) :: address
    select type (item)
@TYPES@
    class default
      element = 0
      address = c_loc(nowhere)
    end select
  end subroutine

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

  recursive subroutine conclude(code, text, status, message)
    integer(c_int32_t), intent(in) :: code
    character(len=*, kind=c_char), intent(in) :: text
    integer, intent(out), optional :: status
    character(len=*), intent(out), optional :: message
    if (present(message)) message = text(:index(text, c_null_char) - 1)
    if (present(status)) then
      status = code
    else if (code < 0) then
      error stop 'pradkit: '//text(:index(text, c_null_char) - 1)
    end if
  end subroutine
end module
