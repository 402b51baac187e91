/* Runs one job for test_parity.py: `jobs NAME`. Two images come in as doubles on the standard
 * input. A claim, its doubts and the job's numbers go out as text. */
#include <pradkit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 64, NODES = 16, ROOM = 1 << 27 };
static double images[2][N][N], map[N][N], cube[NODES][NODES][NODES][3];
static char message[PRADKIT_MESSAGE_SIZE];
static void *work;
static pradkit_result result = {.size = sizeof result};
static pradkit_radiograph shots[2];
static const pradkit_setup setup = {
    .size = sizeof setup, .source_distance = 0.01, .detector_distance = 0.19,
    .pixel_width = 300e-6, .depth = 1e-3, .energy = 14.7 * PRADKIT_MEV};
#define BUFFERS work, ROOM, message, sizeof message
#define MAP pradkit_array_f64(*map, N, N)

static void check(int status) {
  if (status >= 0) return;
  fputs(message, stderr);
  exit(1);
}

static void show(const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) printf(" %.17g", values[i]);
}

static void judged(int status) {
  static const char *const claims[] = {
      [PRADKIT_CLAIM_RECOVERED] = "recovered", [PRADKIT_CLAIM_APPROXIMATE] = "approximate",
      [PRADKIT_CLAIM_NOISY] = "noisy",         [PRADKIT_CLAIM_LOWER_BOUND] = "lower-bound",
      [PRADKIT_CLAIM_DOUBTFUL] = "doubtful",   [PRADKIT_CLAIM_NO_FIELD] = "no-field"};
  check(status);
  printf("%s", claims[result.claim]);
  for (int i = 0; i < result.doubt_count; i++) printf("|%s", pradkit_doubt_name(result.doubt[i]));
  puts("");
}

static void mapped(int status) {
  judged(status);
  show(*map, N * N);
}

static void reconstruct(void) {
  pradkit_reconstruct_request request = {
      .size = sizeof request, .radiograph = shots, .depth = 1e-3, .clean = 1, .field_x = MAP};
  mapped(pradkit_run_reconstruct(&request, &result, BUFFERS));
  show((double[]){result.field_rms, result.error[4], result.b_rms, result.b_rms_error}, 4);
}

static void fit(void) {
  pradkit_fit_request request = {
      .size = sizeof request, .radiographs = shots, .radiograph_count = 2, .depth = 1e-3, .field_x = MAP};
  mapped(pradkit_run_fit(&request, &result, BUFFERS));
  show((double[]){result.field_rms, result.error[4], result.b_rms, result.b_rms_error}, 4);
}

static void statistics(void) {
  pradkit_statistics_request request = {
      .size = sizeof request, .radiographs = shots, .radiograph_count = 2, .depth = 1e-3, .envelope = 3};
  judged(pradkit_run_statistics(&request, &result, BUFFERS));
  show((double[]){result.b_rms, result.b_rms_error, result.correlation_length}, 3);
}

static void volume(void) {
  static double field[17][17][17][3];
  pradkit_volume_request request = {
      .size = sizeof request, .radiographs = shots, .radiograph_count = 1, .side = 1e-3, .nodes = 17,
      .axis = {0, 0.866, 0.5}, .magnetic = pradkit_array_vectors(field, PRADKIT_F64, 17, 17, 17)};
  judged(pradkit_run_volume(&request, &result, BUFFERS));
  show(***field, sizeof field / sizeof(double));
}

static void model(void) {
  pradkit_part ball = {.size = sizeof ball, .kind = PRADKIT_PART_SPHERE};
  ball.values[PRADKIT_VALUE_CHARGE] = -1e-10;
  ball.values[PRADKIT_VALUE_RADIUS] = 2e-4;
  ball.free[PRADKIT_VALUE_CHARGE] = 1;
  shots[0].prediction = MAP;
  pradkit_model_request request = {
      .size = sizeof request, .radiographs = shots, .radiograph_count = 1, .parts = &ball, .part_count = 1};
  mapped(pradkit_run_model(&request, &result, BUFFERS));
}

static void compare(void) {
  static double parts[3][N][N];
  pradkit_compare_request request = {
      .size = sizeof request, .radiographs = shots, .radiograph_count = 2, .field_x = MAP,
      .field_y = pradkit_array_f64(*parts[0], N, N), .electric_x = pradkit_array_f64(*parts[1], N, N),
      .electric_y = pradkit_array_f64(*parts[2], N, N)};
  mapped(pradkit_run_compare(&request, &result, BUFFERS));
  show(result.chi_squared, 2);
}

static void mesh(void) {
  shots[0].reference = shots[1].image;
  pradkit_mesh_request request = {.size = sizeof request, .radiograph = shots, .field_x = MAP};
  mapped(pradkit_run_mesh(&request, &result, BUFFERS));
  show((double[]){result.field_rms, result.error[4], result.pitch}, 3);
}

static void stack(void) {
  static double responses[2][5], curves[2][PRADKIT_CURVE_POINTS], particles[2][N][N];
  const pradkit_layer layers[] = {
      {.size = sizeof *layers, .kind = PRADKIT_LAYER_FILM, .material = "HD-V2"},
      {.size = sizeof *layers, .kind = PRADKIT_LAYER_FILM, .material = "EBT3"}};
  const pradkit_film films[] = {{.size = sizeof *films, .dose = shots[0].image},
                                {.size = sizeof *films, .dose = shots[1].image}};
  pradkit_stack_request request = {
      .size = sizeof request, .films = films, .film_count = 2, .pixel = setup.pixel_width,
      .responses = pradkit_array_f64(*responses, 2, 5),
      .curves = pradkit_array_f64(*curves, 2, PRADKIT_CURVE_POINTS),
      .particles = pradkit_array_3d(particles, PRADKIT_F64, 2, N, N)};
  check(pradkit_stack_respond(&setup, layers, 2, request.responses, request.curves, message, sizeof message));
  check(pradkit_run_stack(&request, NULL, BUFFERS));
  puts("");
  show(*particles[0], N * N);
}

static void diffusion(void) {
  pradkit_aperture hole = {
      .size = sizeof hole, .shape = PRADKIT_APERTURE_PINHOLE, .radius = 75e-6, .distance = 5e-3};
  pradkit_images shadow = {.size = sizeof shadow, .image = shots[0].image};
  pradkit_diffusion found = {.size = sizeof found};
  check(pradkit_fit_diffusion(&setup, NULL, &hole, &shadow, &found, BUFFERS));
  puts("");
  show((double[]){found.width, found.b_squared_length}, 2);
}

static void plan(void) {
  pradkit_proposal proposal;
  pradkit_proposal_defaults(&proposal, sizeof proposal);
  proposal.b_rms = 1;
  proposal.correlation_length = 1e-4;
  pradkit_plan found = {.size = sizeof found};
  check(pradkit_forecast(&setup, &proposal, &found, message, sizeof message));
  puts("");
  show((double[]){found.mu, found.caustic_field}, 2);
}

static void field(void) {
  pradkit_model_spectrum model = {.size = sizeof model, .kind = PRADKIT_SPECTRUM_COCOON, .radius = 2e-4};
  pradkit_random_options options = {.size = sizeof options, .seed = 3};
  pradkit_field_outputs outputs = {
      .size = sizeof outputs, .magnetic = pradkit_array_vectors(cube, PRADKIT_F64, NODES, NODES, NODES)};
  check(pradkit_random_field(&model, &options, 1, 1e-3, 1e-3, 1e-3, &outputs, BUFFERS));
  puts("");
  show(***cube, sizeof cube / sizeof(double));
}

static void simulate(void) {
  pradkit_field cocoon = {.size = sizeof cocoon, .model = PRADKIT_MODEL_COCOON,
                          .box_size = {1e-3, 1e-3, 1e-3}, .strength = 5, .width = 150e-6};
  pradkit_shot shot;
  pradkit_shot_defaults(&shot, sizeof shot);
  shot.protons = 20000;
  shot.seed = 3;
  pradkit_exposure exposure = {.size = sizeof exposure, .image = MAP};
  check(pradkit_simulate(&cocoon, 1, &setup, &shot, NULL, &exposure, NULL, BUFFERS));
  puts("");
  show(*map, N * N);
}

int main(int count, char **words) {
  const struct {
    const char *name;
    void (*run)(void);
  } jobs[] = {{"reconstruct", reconstruct}, {"fit", fit},     {"compare", compare},
              {"mesh", mesh},               {"stack", stack}, {"diffusion", diffusion},
              {"plan", plan},               {"field", field}, {"simulate", simulate},
              {"model", model},             {"volume", volume}, {"statistics", statistics}};
  if (count != 2 || fread(images, sizeof images, 1, stdin) != 1 || !(work = malloc(ROOM))) return 1;
  for (int i = 0; i < 2; i++)
    shots[i] = (pradkit_radiograph){
        .size = sizeof *shots, .image = pradkit_array_f64(*images[i], N, N),
        .source_distance = setup.source_distance, .detector_distance = setup.detector_distance,
        .pixel_width = setup.pixel_width, .energy = (i ? 3 : 14.7) * PRADKIT_MEV};
  for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
    if (!strcmp(words[1], jobs[i].name)) return jobs[i].run(), 0;
  return 1;
}
