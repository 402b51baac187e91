#include <pradkit.h>
#include <stdio.h>

enum { N = 160 };
static double counts[N][N], bx[N][N], by[N][N];
static char work[PRADKIT_RECONSTRUCT_WORKSPACE_SIZE(N, N, double)], message[PRADKIT_MESSAGE_SIZE];

int main(void) {
  for (int i = 0; i < N * N; i++)
    if (scanf("%lf,", &counts[i / N][i % N]) != 1) return 1;
  pradkit_setup setup = {.size = sizeof setup, .source_distance = 0.01, .detector_distance = 0.31,
                         .pixel_width = 200 * PRADKIT_UM, .energy = 3.3 * PRADKIT_MEV};
  pradkit_images in = {.size = sizeof in, .image = pradkit_array_f64(*counts, N, N)};
  pradkit_maps out = {.size = sizeof out, .field_x = pradkit_array_f64(*bx, N, N),
                      .field_y = pradkit_array_f64(*by, N, N)};
  int status = pradkit_reconstruct(&setup, NULL, &in, &out, NULL, work, sizeof work,
                                   message, sizeof message);
  if (status != PRADKIT_OK) return puts(message), 1;
  printf("At the centre: (%.3g, %.3g) T m\n", bx[N / 2][N / 2], by[N / 2][N / 2]);
}
