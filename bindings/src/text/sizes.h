// Workspace sizes for static buffers. Each is at least what its size query returns; `real` is
// float or double, to match the precision.
#if defined(__x86_64__) || defined(_M_X64) || defined(__aarch64__)
#define PRADKIT_LINE_BYTES(real) (320 + 32 * sizeof(real))
#else
#define PRADKIT_LINE_BYTES(real) (48 + 32 * sizeof(real))
#endif

// For pradkit_reconstruct with `lean` set, or with the linear or the parabolic scheme.
#define PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real) \
  (4 * sizeof(real) * (rows) * (columns) + PRADKIT_LINE_BYTES(real) * (columns) + \
   2 * sizeof(real) * (rows) + 2048)

// For pradkit_reconstruct with any options.
#define PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(rows, columns, real) \
  (PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real) + 10 * sizeof(real) * (rows) * (columns))

// For pradkit_assess and the spectra of images, with any method but the delta-variance.
#define PRADKIT_SPECTRUM_WORKSPACE_SIZE(rows, columns, bins, real) \
  (4 * sizeof(real) * (rows) * (columns) + PRADKIT_LINE_BYTES(real) * ((rows) + (columns)) + \
   16 * sizeof(real) * (bins) + 2048)
