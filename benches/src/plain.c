// The baseline: a Boris loop with trilinear interpolation, as a lab would write it.
#include <math.h>
#include <stdint.h>

static double uniform(uint64_t *state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (double)(*state >> 11) / 9007199254740992.0;
}

// Lengths are in cells of the n^3 grid, and each step is one cell long. `turn` is a cell over the
// rigidity, and `source` the distance to the mid-plane. The image spans the grid, magnified `zoom`
// times.
void plain_trace(const double *field, int n, double turn, double source, double zoom, int protons,
                 double *image, int pixels) {
  static uint64_t state = 1;
  const double side = n - 1, middle = 0.5 * side;
  for (int proton = 0; proton < protons; proton++) {
    double v[3] = {(uniform(&state) - 0.5) * side, (uniform(&state) - 0.5) * side, source}, x[3];
    double length = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    for (int a = 0; a < 3; a++) v[a] /= length;
    for (int a = 0; a < 2; a++) x[a] = middle + v[a] / v[2] * (source - middle + 0.5);
    x[2] = 0.5;
    while (x[0] >= 0 && x[1] >= 0 && x[2] >= 0 && x[0] < side && x[1] < side && x[2] < side) {
      int i = (int)x[0], j = (int)x[1], k = (int)x[2];
      double fx = x[0] - i, fy = x[1] - j, fz = x[2] - k, t[3] = {0, 0, 0}, w[3];
      for (int corner = 0; corner < 8; corner++) {
        int di = corner & 1, dj = corner >> 1 & 1, dk = corner >> 2;
        double weight = (di ? fx : 1 - fx) * (dj ? fy : 1 - fy) * (dk ? fz : 1 - fz);
        const double *node = field + 3 * (((k + dk) * n + j + dj) * n + i + di);
        for (int a = 0; a < 3; a++) t[a] += 0.5 * turn * weight * node[a];
      }
      double s = 2 / (1 + t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
      w[0] = v[0] + v[1] * t[2] - v[2] * t[1];
      w[1] = v[1] + v[2] * t[0] - v[0] * t[2];
      w[2] = v[2] + v[0] * t[1] - v[1] * t[0];
      v[0] += s * (w[1] * t[2] - w[2] * t[1]);
      v[1] += s * (w[2] * t[0] - w[0] * t[2]);
      v[2] += s * (w[0] * t[1] - w[1] * t[0]);
      for (int a = 0; a < 3; a++) x[a] += v[a];
    }
    double flight = (middle + (zoom - 1) * source - x[2]) / v[2];
    double column = ((x[0] - middle + v[0] * flight) / (zoom * side) + 0.5) * pixels;
    double row = ((x[1] - middle + v[1] * flight) / (zoom * side) + 0.5) * pixels;
    if (column >= 0 && row >= 0 && column < pixels && row < pixels)
      image[(int)row * pixels + (int)column] += 1;
  }
}
