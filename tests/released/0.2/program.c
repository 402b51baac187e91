/* Written against version 0.2. It must keep working as it is, so do not edit it. */
#include <math.h>
#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 48 };
static double angles[2][N][N], counts[2][N][N], by[N][N];
static char message[PRADKIT_MESSAGE_SIZE];
static const double MEV[2] = {14.7, 3.0}, TESLA_M = 2e-3;

static double rigidity(double mev) { return sqrt(mev * (mev + 2 * 938.272088)) / 299.792458; }

/* The slope of a Gaussian potential along one axis. */
static double shape(int along, int across) {
  double u = (along - 23.5) / 8, v = (across - 23.5) / 8;
  return u * exp(-u * u - v * v);
}

static void expect_field(const char *job, int status) {
  double wrong = 0, right = 0;
  for (int j = 0; j < N; j++)
    for (int i = 0; i < N; i++) {
      wrong += pow(by[j][i] + TESLA_M * shape(i, j), 2);
      right += pow(TESLA_M * shape(i, j), 2);
      by[j][i] = 0;
    }
  if (status == PRADKIT_OK && sqrt(wrong / right) < 0.1) return;
  printf("%s: status %d, error %g. %s\n", job, status, sqrt(wrong / right), message);
  exit(1);
}

int main(void) {
  size_t size = 1 << 26;
  void *work = malloc(size);
  pradkit_setup setups[2];
  pradkit_fit_image images[2];
  for (int k = 0; k < 2; k++) {
    setups[k] = (pradkit_setup){.size = sizeof *setups, .source_distance = 0.01, .detector_distance = 0.19,
                                .pixel_width = 4e-4, .depth = 1e-3, .energy = MEV[k] * PRADKIT_MEV};
    for (int j = 0; j < N; j++)
      for (int i = 0; i < N; i++) {
        angles[0][j][i] = TESLA_M * shape(i, j) / rigidity(MEV[k]);
        angles[1][j][i] = TESLA_M * shape(j, i) / rigidity(MEV[k]);
      }
    images[k] = (pradkit_fit_image){.size = sizeof *images, .image = pradkit_array_f64(*counts[k], N, N), .gain = 1};
    if (pradkit_deposit(&setups[k], NULL, 100000000, pradkit_array_f64(*angles[0], N, N),
                        pradkit_array_f64(*angles[1], N, N), pradkit_array_none(), images[k].image, NULL,
                        work, size, message, sizeof message))
      return puts(message), 1;
  }

  pradkit_images one = {.size = sizeof one, .image = images[0].image};
  pradkit_maps maps = {.size = sizeof maps, .field_y = pradkit_array_f64(*by, N, N)};
  pradkit_diagnosis diagnosis = {.size = sizeof diagnosis};
  expect_field("recover", pradkit_recover(setups, NULL, NULL, NULL, NULL, NULL, NULL, &one, pradkit_array_none(),
                                          &maps, NULL, NULL, NULL, &diagnosis, NULL, NULL, NULL, work, size,
                                          message, sizeof message));

  pradkit_fit_maps fitted = {.size = sizeof fitted, .field_y = maps.field_y};
  expect_field("fit", pradkit_fit(setups, images, 2, NULL, NULL, &fitted, NULL, &diagnosis, work,
                                  pradkit_fit_workspace_size(images, 2, NULL), message, sizeof message));
  free(work);
  return 0;
}
