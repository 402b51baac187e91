// Lends OpenMP's threads to one reconstruction, which gives the same field as it does on one.
#include <omp.h>
#include <string.h>

#include "cocoon.h"

enum { N = 400 };
static float image[N][N], serial[N][N], parallel[N][N];

static void loop(void *context, int64_t jobs, int32_t count) {
  ++*(int *)context;
#pragma omp parallel for schedule(dynamic)
  for (int32_t i = 0; i < count; i++) pradkit_run_job(jobs, i);
}

static void reconstruct(const pradkit_threads *threads, float *bx) {
  char message[PRADKIT_MESSAGE_SIZE];
  pradkit_setup setup = cocoon_setup();
  pradkit_images in = {.size = sizeof in, .image = pradkit_array_f32(*image, N, N)};
  pradkit_maps out = {.size = sizeof out, .field_x = pradkit_array_f32(bx, N, N)};
  pradkit_array none = {0};
  size_t size = pradkit_recover_workspace_size(N, N, NULL, NULL, NULL, NULL, threads);
  void *workspace = malloc(size);
  require(pradkit_recover(&setup, NULL, NULL, NULL, NULL, threads, NULL, &in, none, &out, NULL, NULL,
                          NULL, NULL, NULL, NULL, NULL, workspace, size, message, sizeof message),
          message);
  free(workspace);
}

int main(void) {
  for (int y = 0; y < N; y++)
    for (int x = 0; x < N; x++) image[y][x] = 1000 + (abs(x - 150) + abs(y - 220) < 40 ? 300 : 0);

  int loops = 0;
  pradkit_threads threads = {.size = sizeof threads, .run = loop, .context = &loops, .count = 2};
  omp_set_num_threads(threads.count);
  reconstruct(NULL, *serial);
  reconstruct(&threads, *parallel);

  int same = memcmp(serial, parallel, sizeof serial) == 0 && serial[200][150] != 0;
  printf("C: %d parallel loops give %s field\n", loops, same ? "the same" : "another");
  return same && loops > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
