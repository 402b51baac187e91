// The macros that size static buffers must cover what the queries ask for.
#include <pradkit.h>
#include <stdio.h>

#define COVERS(rows, columns, bins, real)                                                   \
  (covers(PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(rows, columns, real),                          \
          pradkit_reconstruct_workspace_size(rows, columns, &usual)) &&                     \
   covers(PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real),                                 \
          pradkit_reconstruct_workspace_size(rows, columns, &lean)) &&                      \
   (rows < 8 || columns < 8 ||                                                              \
    covers(PRADKIT_SPECTRUM_WORKSPACE_SIZE(rows, columns, bins, real),                      \
           pradkit_spectrum_workspace_size(rows, columns, &spectrum))))

static int covers(size_t macro, size_t query) { return query > 0 && macro >= query; }

static int check(size_t rows, size_t columns, int32_t precision) {
  pradkit_reconstruct_options usual, lean;
  pradkit_spectrum_options spectrum;
  pradkit_reconstruct_options_defaults(&usual, sizeof usual);
  pradkit_spectrum_options_defaults(&spectrum, sizeof spectrum);
  usual.precision = spectrum.precision = precision;
  lean = usual;
  lean.lean = 1;
  spectrum.bins = rows % 2 ? 1 : 4096;
  return precision == PRADKIT_F32 ? COVERS(rows, columns, spectrum.bins, float)
                                  : COVERS(rows, columns, spectrum.bins, double);
}

int main(void) {
  static const size_t others[] = {1, 2, 8, 11, 64, 201, 4096};
  for (size_t side = 1; side <= 65536; side += side < 5000 ? 1 : 23)
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
      for (int32_t precision = PRADKIT_F64; precision <= PRADKIT_F32; precision++)
        if (!check(side, others[i], precision) || !check(others[i], side, precision)) {
          printf("a macro is too small for %zu by %zu\n", side, others[i]);
          return 1;
        }
  return 0;
}
