#include <pradkit.h>
#include <stdio.h>

enum { N = 160 };
static double counts[N][N], bx[N][N], by[N][N];
static char work[1 << 23], message[PRADKIT_MESSAGE_SIZE];

int main(void) {
  for (int i = 0; i < N * N; i++)
    if (scanf("%lf,", &counts[i / N][i % N]) != 1) return 1;
  pradkit_radiograph shot = {.size = sizeof shot, .image = pradkit_array_f64(*counts, N, N),
                             .source_distance = 0.01, .detector_distance = 0.31,
                             .pixel_width = 200 * PRADKIT_UM, .energy = 3.3 * PRADKIT_MEV};
  pradkit_reconstruct_request request = {.size = sizeof request, .radiograph = &shot,
                                         .field_x = pradkit_array_f64(*bx, N, N),
                                         .field_y = pradkit_array_f64(*by, N, N)};
  pradkit_result result = {.size = sizeof result};
  int status = pradkit_run_reconstruct(&request, &result, work, sizeof work, message, sizeof message);
  if (status != PRADKIT_OK) return puts(message), 1;
  printf("At the centre: (%.3g, %.3g) T m\n", bx[N / 2][N / 2], by[N / 2][N / 2]);
  puts(pradkit_claim_text(result.claim));
}
