// Written against version 0.1. It must keep working as it is, so do not edit it.
#include <math.h>
#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 48 };
static double image[N][N], by[N][N], stepped[N][N];
static char work[PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(N, N, double)], message[PRADKIT_MESSAGE_SIZE];

static void require(int holds, const char *what) {
  if (!holds) fprintf(stderr, "released C: %s: %s\n", what, message), exit(EXIT_FAILURE);
}

int main(void) {
  // A ripple of contrast a cos(kx) comes from a displacement of -a sin(kx) / k.
  const double k = 4 * acos(-1) / N, a = 0.01;
  for (int i = 0; i < N * N; i++) image[i / N][i % N] = 1e8 * (1 + a * cos(k * (i % N + 0.5)));
  pradkit_setup setup = {.size = sizeof setup, .source_distance = 0.01, .detector_distance = 0.19,
                         .pixel_width = 200 * PRADKIT_UM, .energy = 14.7 * PRADKIT_MEV};
  pradkit_images in = {.size = sizeof in, .image = pradkit_array_f64(*image, N, N)};
  pradkit_maps out = {.size = sizeof out, .field_y = pradkit_array_f64(*by, N, N)};
  pradkit_report report = {.size = sizeof report};
  require(pradkit_reconstruct(&setup, NULL, &in, &out, &report, work, sizeof work, message,
                              sizeof message) == PRADKIT_OK && report.converged, "one call");
  double wanted = a * sin(k * 5.5) / k * 200e-6 / 0.19 * 0.55616;
  require(fabs(by[7][5] / wanted - 1) < 0.02, "the field");

  require(pradkit_reconstruct_init(&setup, NULL, &in, work, sizeof work, message, sizeof message) >= 0,
          "init");
  require(pradkit_reconstruct_step(100, &report, work, sizeof work, message, sizeof message) >= 0,
          "step");
  out.field_y = pradkit_array_f64(*stepped, N, N);
  require(pradkit_reconstruct_finish(&out, &report, work, sizeof work, message, sizeof message) ==
              PRADKIT_OK && memcmp(by, stepped, sizeof by) == 0, "finish");

  setup.depth = PRADKIT_MM;
  size_t size = pradkit_analyse_workspace_size(N, N, NULL, NULL, NULL);
  void *room = malloc(size);
  pradkit_summary summary = {.size = sizeof summary};
  require(pradkit_analyse(&setup, NULL, NULL, NULL, &in, &out, NULL, &report, &summary, NULL, room,
                          size, message, sizeof message) >= 0 && summary.b_rms > 0, "analyse");
  free(room);

  image[0][0] = -1;
  require(pradkit_reconstruct(&setup, NULL, &in, &out, NULL, work, sizeof work, message,
                              sizeof message) == PRADKIT_ERROR_NEGATIVE_COUNTS, "a refusal");
}
