// Reads the donut's counts, true Bx and true By, and reconstructs it whole and thinned.
#include <math.h>
#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 200, PIXELS = N * N };
static double input[3][PIXELS];
static float field[2][PIXELS];
static char work[PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(N, N, double)];

static int within(double limit, int32_t precision) {
  pradkit_setup setup = {.size = sizeof setup, .source_distance = 0.014, .detector_distance = 0.2,
                         .pixel_width = 152.857 * PRADKIT_UM, .energy = 14.22 * PRADKIT_MEV};
  pradkit_reconstruct_options options;
  pradkit_reconstruct_options_defaults(&options, sizeof options);
  options.precision = precision;
  pradkit_images images = {.size = sizeof images, .image = pradkit_array_f64(input[0], N, N)};
  pradkit_maps maps = {.size = sizeof maps};
  maps.field_x = pradkit_array_scaled(pradkit_array_f32(field[0], N, N), PRADKIT_GAUSS_CM);
  maps.field_y = pradkit_array_scaled(pradkit_array_f32(field[1], N, N), PRADKIT_GAUSS_CM);
  int status = pradkit_reconstruct(&setup, &options, &images, &maps, NULL, work, sizeof work, NULL, 0);
  double wrong = 0, total = 0;
  for (int i = 0; i < 2 * PIXELS; i++) {
    double truth = input[1 + i / PIXELS][i % PIXELS];
    wrong += pow(field[i / PIXELS][i % PIXELS] - truth, 2);
    total += truth * truth;
  }
  printf("C: %.2f %% (limit %.1f)\n", 100 * sqrt(wrong / total), 100 * limit);
  return status == PRADKIT_OK && sqrt(wrong / total) <= limit;
}

int main(void) {
  double protons = 0;
  for (int i = 0; i < 3 * PIXELS; i++)
    if (scanf("%lf,", &input[i / PIXELS][i % PIXELS]) != 1) return 1;
  if (!within(0.025, PRADKIT_F64) || !within(0.025, PRADKIT_F32)) return 1;
  for (int i = 0; i < PIXELS; i++) protons += input[0][i];
  for (int i = 0; i < PIXELS; i++) {
    int left = (int)input[0][i];
    for (input[0][i] = 0; left > 0; left--) input[0][i] += rand() < 2 * PIXELS / protons * RAND_MAX;
  }
  return !within(0.09, PRADKIT_F64) || !within(0.09, PRADKIT_F32);
}
