! pradkit: proton radiography after Bott et al., J. Plasma Phys. 83 (2017).
! MIT OR Apache-2.0. Generated from ffi/src by `make -C ffi bindings`; do not edit.
!
! Compile this Fortran 2018 file with your program, and link libpradkit.
!
! Units are SI, and the beam runs along +z. The comments give shapes in C's order, so reverse them:
! [y][x] is image(nx, ny), and [z][y][x][3] is b(3, nx, ny, nz).
!
! An array may be any section or component, of reals, integers or logicals; 8-bit and 16-bit
! integers are read as unsigned. Its companion `<name>_scale` gives the SI value of one unit, such
! as PRADKIT_GAUSS.
! Pass optional arguments by keyword. Without `workspace`, a call allocates its own. Without
! `status`, an error stops the program with its message. Types start with their defaults.
module pradkit
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: pradkit_view, pradkit_field_function, pradkit_loop_function, pradkit_progress_function
  public :: pradkit_part_function

  abstract interface
    ! Sets B in tesla and E in V/m, which start at zero, at a position in metres.
    subroutine pradkit_field_function(context, position, magnetic, electric) bind(c)
      import :: c_ptr, c_double
      type(c_ptr), value :: context
      real(c_double), intent(in) :: position(3)
      real(c_double), intent(inout) :: magnetic(3), electric(3)
    end subroutine

    ! The same for a part of a model, at a position from its centre and for its values.
    subroutine pradkit_part_function(context, position, values, magnetic, electric) bind(c)
      import :: c_ptr, c_double
      type(c_ptr), value :: context
      real(c_double), intent(in) :: position(3), values(9)
      real(c_double), intent(inout) :: magnetic(3), electric(3)
    end subroutine

    ! Calls pradkit_run_job(jobs, i) for each i from 0 to count - 1, on any threads.
    subroutine pradkit_loop_function(context, jobs, count) bind(c)
      import :: c_ptr, c_int32_t, c_int64_t
      type(c_ptr), value :: context
      integer(c_int64_t), value :: jobs
      integer(c_int32_t), value :: count
    end subroutine

    ! Hears the share of the work that is done. Any answer but 0 stops the call.
    function pradkit_progress_function(context, share) result(answer) bind(c)
      import :: c_ptr, c_double, c_int32_t
      type(c_ptr), value :: context
      real(c_double), value :: share
      integer(c_int32_t) :: answer
    end function
  end interface

  ! The address of an array that has no elements to point to.
  real(c_double), target :: nowhere = 0
