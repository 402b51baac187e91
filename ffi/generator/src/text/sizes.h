// Workspace sizes for static buffers. Each is at least what its size query returns; `real` is
// float or double, to match the precision.
#if defined(__x86_64__) || defined(_M_X64) || defined(__aarch64__)
#define PRADKIT_VECTOR_BYTES 64
#else
#define PRADKIT_VECTOR_BYTES 8
#endif

// What each axis adds. Lengths other than powers of two may be padded.
#define PRADKIT_AXIS_BYTES(n, real)                                                            \
  (((n) & ((n) - 1) ? 5 * (n) / 2 + 16 : (n)) * (4 * sizeof(real) + 2 * PRADKIT_VECTOR_BYTES) + \
   (n) * (8 + 8 * sizeof(real)))

// For pradkit_reconstruct with `lean` set, or with the linear or the parabolic scheme.
#define PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real)                     \
  (sizeof(real) * (4 * (size_t)(rows) * (columns) + 2 * (rows) + 9 * (columns)) + \
   PRADKIT_AXIS_BYTES(columns, real) + 2048)

// For pradkit_reconstruct with any options.
#define PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(rows, columns, real) \
  (PRADKIT_LEAN_WORKSPACE_SIZE(rows, columns, real) + 10 * sizeof(real) * (rows) * (columns))

// For pradkit_assess and the spectra of images, with any method but the delta-variance.
#define PRADKIT_SPECTRUM_WORKSPACE_SIZE(rows, columns, bins, real) \
  (sizeof(real) * (4 * (size_t)(rows) * (columns) + 13 * (bins)) + \
   PRADKIT_AXIS_BYTES(rows, real) + PRADKIT_AXIS_BYTES(columns, real) + 2048)
