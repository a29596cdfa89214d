// Chooses the panels of each wall, and grades its layers from both faces.
#include "scene/panels.h"

#include "base/limits.h"
#include "scene/drum.h"
#include "scene/faces.h"

enum { USUAL_AROUND = 48, USUAL_ALONG = 32 };

// A sublayer is this share of its distance from the nearer face thicker than the first.
#define GROWTH 0.25

double kd_shell_start_temperature(const kd_scene *scene, size_t wall) {
  const kd_curve given = scene->spec->walls[wall].temperature;
  return given.count ? given.knots[0].y : scene->spec->groups[0].temperature;
}

static const kd_material *material_of(const kd_scene *scene, const kd_layer_spec *layer) {
  return &scene->spec->materials[kd_material_index(scene->spec, layer->material)];
}

// The depths of a shell, counted so that each sublayer spans about 1.
typedef struct {
  double thickness;
  double first[2]; // m: of the sublayers at the hot face and at the outside
  double growth;
} grading;

static double count_from_face(const grading *g, int face, double depth) {
  return log1p(g->growth * depth / g->first[face]) / g->growth;
}

static double count_at(const grading *g, double depth) {
  const double meet =
      fmin(fmax((g->thickness + (g->first[1] - g->first[0]) / g->growth) / 2, 0), g->thickness);
  return count_from_face(g, 0, fmin(depth, meet)) + count_from_face(g, 1, g->thickness - meet) -
         count_from_face(g, 1, g->thickness - fmax(depth, meet));
}

static double depth_at(const grading *g, double count) {
  double range[2] = {0, g->thickness};
  for (int pass = 0; pass < 60; pass++) {
    const double middle = (range[0] + range[1]) / 2;
    range[count_at(g, middle) > count] = middle;
  }
  return range[0];
}

// A swing of temperature reaches sqrt(2 diffusivity / frequency) into a wall.
static grading grading_of(const kd_scene *scene, size_t wall) {
  const kd_shell_spec *spec = &scene->spec->walls[wall].shell;
  const double frequency = kd_wall_frame_of(scene->the_case, wall).fastest_turn;
  grading g = {.growth = GROWTH};
  for (size_t k = 0; k < spec->layer_count; k++) {
    g.thickness += spec->layers[k].thickness;
  }
  for (int face = 0; face < 2; face++) {
    const kd_material *m = material_of(scene, &spec->layers[face ? spec->layer_count - 1 : 0]);
    const double diffusivity =
        kd_curve_at(m->conductivity, 300) / (m->density * kd_curve_at(m->specific_heat, 300));
    g.first[face] = fmin(fmax(sqrt(2 * diffusivity / frequency) / 10, 1e-9), 2 * g.thickness);
  }
  while (count_at(&g, g.thickness) > MOST_SUBLAYERS - KD_MOST_LAYERS - 2) {
    g.growth *= 1.1;
  }
  return g;
}

// A wall's area grows with depth as (1 + depth / radius) to this power: 0, 1 or 2.
typedef struct {
  int power;
  double radius;
} curvature;

static double widening(curvature c, double depth) {
  return pow(1 + depth / c.radius, c.power);
}

// The integral of the widening to some power, which may be negative.
static double across(curvature c, int sign, double from, double to) {
  const int power = sign * c.power + 1;
  const double inner = 1 + from / c.radius;
  const double growth = log1p((to - from) / (c.radius + from));
  return c.radius * (power == 0 ? growth : pow(inner, power) * expm1(power * growth) / power);
}

static Sublayer sublayer_between(const Shell *shell, curvature c, double from, double node,
                                 double to, double density) {
  const double arc = 2 * KD_PI * (c.radius + (from + to) / 2) / shell->around;
  const double ring = shell->length / shell->along;
  return (Sublayer){.mass = density * across(c, 1, from, to),
                    .inward = across(c, -1, from, node),
                    .outward = across(c, -1, node, to),
                    .around = shell->around > 1 ? (to - from) * ring / arc : 0,
                    .along = shell->along > 1 ? (to - from) * arc / ring : 0};
}

static curvature curvature_of(const kd_scene *scene, size_t wall) {
  const kd_wall_spec *spec = &scene->spec->walls[wall];
  if (kd_is_drum(scene, wall)) {
    return (curvature){1, spec->cylinder.radius};
  }
  const bool vessel = KD_GIVEN(spec->sphere) &&
                      vec_length(vec_sub(scene->middle, spec->sphere.center)) < spec->sphere.radius;
  return vessel ? (curvature){2, spec->sphere.radius} : (curvature){0, 1};
}

// The nodes lie evenly in the count of the grading. Those of the first and last sublayer lie on the
// faces, so these two are half as thick.
static kd_status cut_layers(kd_scene *scene, size_t wall, kd_error *error) {
  const kd_shell_spec *spec = &scene->spec->walls[wall].shell;
  kd_panelling *all = &scene->panelling;
  Shell *shell = &all->shells[wall];
  const grading g = grading_of(scene, wall);
  const curvature c = curvature_of(scene, wall);
  double depth = 0;
  shell->first_sublayer = (double)all->sublayer_count;
  for (size_t n = 0; n < spec->layer_count; n++) {
    const kd_layer_spec *layer = &spec->layers[n];
    const double end = depth + layer->thickness;
    const double span = count_at(&g, end) - count_at(&g, depth);
    const double halves[2] = {n == 0 ? 0.5 : 0, n + 1 == spec->layer_count ? 0.5 : 0};
    const int count = (int)fmax(ceil(span + halves[0] + halves[1]), spec->layer_count == 1 ? 2 : 1);
    const double each = span / (count - halves[0] - halves[1]);
    const double first = count_at(&g, depth) - halves[0] * each;
    for (int k = 1; k <= count; k++) {
      const double next = k == count ? end : depth_at(&g, first + k * each);
      const double node = fmin(fmax(depth_at(&g, first + (k - 0.5) * each), depth), next);
      Sublayer sublayer =
          sublayer_between(shell, c, depth, node, next, material_of(scene, layer)->density);
      sublayer.material = kd_material_index(scene->spec, layer->material);
      KD_PUSH(&scene->arena, all->sublayers, all->sublayer_count, sublayer, error);
      depth = next;
    }
  }
  shell->sublayer_count = (double)all->sublayer_count - shell->first_sublayer;
  shell->outer_area = widening(c, g.thickness);
  return KD_OK;
}

// A panel is at least two particles wide, and each baffle stands in the middle of one.
static void choose_grid(const kd_scene *scene, size_t wall, Shell *shell) {
  const kd_wall_spec *spec = &scene->spec->walls[wall];
  const kd_drum drum = kd_drum_of(scene, wall);
  const double baffles = fmax((double)spec->cylinder.baffles.count, 1);
  const double around =
      fmin(fmax(KD_PI * drum.radius / (2 * kd_usual_radius(scene)), 8), USUAL_AROUND);
  shell->around = !KD_GIVEN(spec->shell)   ? 1
                  : spec->shell.around > 0 ? (double)spec->shell.around
                                           : baffles * fmax(round(around / baffles), 1);
  shell->along = spec->shell.along > 0
                     ? (double)spec->shell.along
                     : fmin(fmax(round(2 * drum.length / drum.radius), 1),
                            fmin(USUAL_ALONG, floor(KD_MOST_PANELS / shell->around)));
  shell->axis[0] = drum.low.x;
  shell->axis[1] = drum.low.y;
  shell->low = drum.low.z;
  shell->length = drum.length;
  shell->first_angle = remainder(spec->cylinder.baffles.angle - KD_PI / shell->around, 2 * KD_PI);
  shell->wraps = drum.wraps;
}

// The ends of a drum count with the rings beside them. Baffles have no layers of their own.
static double panel_area(const kd_scene *scene, size_t wall, const Shell *shell, size_t ring) {
  if (kd_is_drum(scene, wall)) {
    const kd_drum drum = kd_drum_of(scene, wall);
    const int ends = drum.has_ends ? (ring == 0) + ((double)ring + 1 == shell->along) : 0;
    return KD_PI * drum.radius * (2 * drum.length / shell->along + ends * drum.radius) /
           shell->around;
  }
  double area = 0;
  for (size_t facet = 0; facet < scene->walls[wall].shape.facet_count; facet++) {
    area += kd_patch_of(scene, wall, facet).area;
  }
  return area;
}

static kd_status cut_wall(kd_scene *scene, size_t wall, kd_error *error) {
  const kd_wall_spec *spec = &scene->spec->walls[wall];
  kd_panelling *all = &scene->panelling;
  Shell *shell = &all->shells[wall];
  *shell = (Shell){(double)all->panel_count, 1, 1, .length = 1};
  if (kd_is_drum(scene, wall)) {
    choose_grid(scene, wall, shell);
  }
  if (shell->first_panel + shell->around * shell->along > KD_MOST_PANELS) {
    return KD_REFUSE(error, KD_WHERE(*spec, "shell"),
                     "the walls have more than %d panels in all; give fewer 'around' or 'along'",
                     KD_MOST_PANELS);
  }
  KD_TRY(KD_GIVEN(spec->shell) ? cut_layers(scene, wall, error) : KD_OK);
  for (size_t k = 0; k < (size_t)(shell->around * shell->along); k++) {
    const Panel panel = {(double)wall, panel_area(scene, wall, shell, k / (size_t)shell->around),
                         .first_node = (double)all->node_count};
    KD_PUSH(&scene->arena, all->panels, all->panel_count, panel, error);
    all->node_count += (size_t)shell->sublayer_count;
    shell->area += panel.area;
  }
  if (!(shell->area > 0 && shell->area < 1e12)) {
    return KD_REFUSE(error, KD_WHERE(*spec, "shell"),
                     "the wall '%s' has no area that a shell could cover", spec->at.name);
  }
  return KD_OK;
}

static kd_status cut_freeboard_wall(kd_scene *scene, const kd_spec *spec, kd_error *error) {
  const kd_freeboard_spec *freeboard = &spec->heat.freeboard;
  const size_t wall = (size_t)kd_wall_index(spec, freeboard->wall);
  if (!kd_is_drum(scene, wall)) {
    return KD_REFUSE(error, KD_WHERE(*freeboard, "wall"),
                     "the bed must lie inside the cylinder '%s' that the gas flows through",
                     freeboard->wall);
  }
  return scene->panelling.shells[wall].around > 0 ? KD_OK : cut_wall(scene, wall, error);
}

kd_status kd_cut_panels(kd_scene *scene, kd_error *error) {
  KD_NEW(&scene->arena, scene->panelling.shells, scene->wall_count, error);
  for (size_t wall = 0; wall < scene->wall_count; wall++) {
    KD_TRY(KD_GIVEN(scene->spec->walls[wall].shell) ? cut_wall(scene, wall, error) : KD_OK);
  }
  scene->panelling.shell_panel_count = scene->panelling.panel_count;
  for (size_t stage = 0; stage < scene->the_case->stage_count; stage++) {
    const kd_spec *spec = &scene->the_case->by_stage[stage];
    KD_TRY(KD_GIVEN(spec->heat.freeboard) ? cut_freeboard_wall(scene, spec, error) : KD_OK);
  }
  return KD_OK;
}
