// Simulates a radiograph, reconstructs it a step at a time, and checks the field that comes back.
#include <math.h>

#include "cocoon.h"

static int64_t counts[PIXELS][PIXELS];
static double bx[PIXELS][PIXELS], by[PIXELS][PIXELS];

// The relative error against the cocoon's integral along z, which is known in closed form.
static double error(void) {
  double wrong = 0, total = 0;
  for (int row = 0; row < PIXELS; row++) {
    for (int column = 0; column < PIXELS; column++) {
      double x = BOX * ((column + 0.5) / PIXELS - 0.5), y = BOX * ((row + 0.5) / PIXELS - 0.5);
      double swirl = STRENGTH * sqrt(acos(-1)) * exp(-(x * x + y * y) / (RADIUS * RADIUS));
      wrong += pow(bx[row][column] + swirl * y, 2) + pow(by[row][column] - swirl * x, 2);
      total += swirl * swirl * (x * x + y * y);
    }
  }
  return sqrt(wrong / total);
}

int main(void) {
  size_t scene_size;
  void *scene = cocoon_scene(&scene_size);
  trace_share(scene, scene_size, 2000000, 0, 1, *counts);
  free(scene);

  char message[PRADKIT_MESSAGE_SIZE];
  pradkit_setup setup = cocoon_setup();
  pradkit_images images = {.size = sizeof images,
                           .image = pradkit_array_2d(counts, PRADKIT_I64, PIXELS, PIXELS)};
  pradkit_maps maps = {.size = sizeof maps,
                       .field_x = pradkit_array_f64(*bx, PIXELS, PIXELS),
                       .field_y = pradkit_array_f64(*by, PIXELS, PIXELS)};
  pradkit_report report = {.size = sizeof report};
  size_t size = pradkit_reconstruct_workspace_size(PIXELS, PIXELS, NULL);
  void *state = malloc(size);

  require(pradkit_reconstruct_init(&setup, NULL, &images, state, size, message, sizeof message),
          message);
  while (!report.done) {
    require(pradkit_reconstruct_step(1, &report, state, size, message, sizeof message), message);
    printf("step %d: residual %.1e\n", report.iterations, report.residual);
  }
  require(pradkit_reconstruct_finish(&maps, &report, state, size, message, sizeof message), message);
  free(state);

  for (int32_t caveats = report.caveats; caveats; caveats &= caveats - 1)
    printf("warning: %s\n", pradkit_caveat_text(caveats));
  printf("C: the field's error is %.1f %%\n", 100 * error());
  return report.converged && error() < 0.05 ? EXIT_SUCCESS : EXIT_FAILURE;
}
