    subroutine raw_fortran_describe(array, model, reals, integers, element, view) &
        bind(c, name='pradkit_fortran_describe')
      import
      type(*), intent(in), target :: array(..), model(..), reals(..), integers(..)
      integer(c_int32_t), value :: element
      type(pradkit_array), intent(inout) :: view
    end subroutine
