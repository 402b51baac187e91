/* Makes an oblique image of a ring of field, fits the strength of a part of our own to it, and then
 * finds the whole field in three dimensions, step by step. */
#include <math.h>
#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 64, NODES = 25 };
static const double WIDTH = 0.3e-3, TESLA = 8;
static double image[N][N], field[NODES][NODES][NODES][3];
static char message[PRADKIT_MESSAGE_SIZE];

/* B circles the z axis, and the first value is its strength. */
static void ring(void *context, const double *at, const double *values, double *b, double *e) {
  (void)context, (void)e;
  double size = values[0] / WIDTH * exp(-(at[0] * at[0] + at[1] * at[1] + at[2] * at[2]) / (WIDTH * WIDTH));
  b[0] = -at[1] * size;
  b[1] = at[0] * size;
}

static int checked(int status) {
  if (status == PRADKIT_OK || status == PRADKIT_RUNNING) return status;
  fprintf(stderr, "%s: %s\n", pradkit_status_name(status), message);
  exit(1);
}

int main(void) {
  pradkit_radiograph shot = {.size = sizeof shot, .source_distance = 0.01, .detector_distance = 0.15,
                             .pixel_width = 600e-6, .energy = 14.7 * PRADKIT_MEV,
                             .direction = {0.866, 0, 0.5}, .gain = 1};
  pradkit_part part = {.size = sizeof part, .kind = PRADKIT_PART_OWN, .function = ring,
                       .reach = WIDTH, .values = {TESLA}};

  shot.prediction = pradkit_array_f64(*image, N, N);
  pradkit_model_image_request making = {.size = sizeof making, .radiograph = &shot, .parts = &part,
                                        .part_count = 1, .flux = 3000};
  size_t size = pradkit_run_model_image_workspace_size(&making);
  void *work = malloc(size);
  checked(pradkit_run_model_image(&making, work, size, message, sizeof message));
  shot.image = shot.prediction;
  shot.prediction = pradkit_array_none();

  double values[12], errors[12];
  part.values[0] = TESLA / 3;
  part.free[0] = 1;
  pradkit_model_request fitting = {.size = sizeof fitting, .radiographs = &shot, .radiograph_count = 1,
                                   .parts = &part, .part_count = 1,
                                   .values = pradkit_array_f64(values, 1, 12),
                                   .errors = pradkit_array_f64(errors, 1, 12)};
  pradkit_result result = {.size = sizeof result};
  size = pradkit_run_model_workspace_size(&fitting);
  work = realloc(work, size);
  checked(pradkit_run_model(&fitting, &result, work, size, message, sizeof message));
  printf("The ring's strength is %.2f +- %.2f T. %s\n", values[0], errors[0], pradkit_claim_text(result.claim));
  if (!result.trusted || fabs(values[0] / TESLA - 1) > 0.03) return 1;

  pradkit_volume_request whole = {.size = sizeof whole, .radiographs = &shot, .radiograph_count = 1,
                                  .side = 2e-3, .nodes = NODES, .axis = {0, 0, 1},
                                  .magnetic = pradkit_array_vectors(field, PRADKIT_F64, NODES, NODES, NODES)};
  size = pradkit_run_volume_workspace_size(&whole);
  work = realloc(work, size);
  do whole.step++;
  while (checked(pradkit_run_volume(&whole, &result, work, size, message, sizeof message)) == PRADKIT_RUNNING);
  free(work);
  /* The current within a ring is greatest at r = WIDTH. */
  double current = WIDTH * TESLA * exp(-1) / 2e-7;
  printf("Its current is %.0f A, and should be %.0f A.\n", result.peak_current, current);
  return !result.trusted || fabs(result.peak_current / current - 1) > 0.1;
}
