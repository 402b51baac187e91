// Traces on two threads, and checks that the image is the one that a single thread makes.
#include <omp.h>
#include <string.h>

#include "cocoon.h"

enum { PROTONS = 300001 };
static int64_t serial[PIXELS * PIXELS], parallel[PIXELS * PIXELS];

int main(void) {
  size_t size;
  void *scene = cocoon_scene(&size);
  trace_share(scene, size, PROTONS, 0, 1, serial);

  // The threads share the scene. Each has a workspace and an image of its own.
#pragma omp parallel num_threads(2) reduction(+ : parallel)
  trace_share(scene, size, PROTONS, omp_get_thread_num(), omp_get_num_threads(), parallel);
  free(scene);

  int same = memcmp(serial, parallel, sizeof serial) == 0 && serial[0] > 0;
  printf("OpenMP: two threads give %s counts\n", same ? "the same" : "different");
  return same ? EXIT_SUCCESS : EXIT_FAILURE;
}
