program probe
  use, intrinsic :: iso_c_binding
  use pradkit
  implicit none
@BODY@
contains
  subroutine show(label, offset, spelling, bytes)
    character(len=*), intent(in) :: label, spelling
    integer(c_intptr_t), intent(in) :: offset
    integer(c_int8_t), intent(in) :: bytes(:)
    print '(a,i0,a,*(z2.2))', label, offset, spelling, bytes
  end subroutine
end program
