// Spreads the spots from which panels send their rays.
#include "base/random.h"
#include "model/shells.h"
#include "scene/drum.h"
#include "scene/faces.h"

typedef struct {
  const kd_scene *scene;
  kd_arena *arena;
  Spot *spots;
  size_t count;
  kd_error *error;
} spreader;

static double spread_at(size_t index) {
  return kd_even_rank((kd_random){0}, index);
}

static kd_status add_spot(spreader *s, size_t wall, const kd_patch *patch, double u, double v,
                          double area, double side) {
  vec normal;
  const vec position = kd_patch_point(patch, u, v, &normal);
  Spot spot = {.area = area,
               .panel = panel_at(&s->scene->panelling.shells[wall], position),
               .may_be_outside = kd_is_two_sided(patch) && !kd_is_drum(s->scene, wall)};
  vec_store(position, spot.position);
  vec_store(vec_scale(normal, side), spot.normal);
  KD_PUSH(s->arena, s->spots, s->count, spot, s->error);
  return KD_OK;
}

// Every panel of a drum gets the same number, so that each has just its area.
static kd_status cover_drum(spreader *s, size_t wall, const kd_patch *patch, size_t wanted) {
  const Shell *shell = &s->scene->panelling.shells[wall];
  const size_t around = (size_t)shell->around;
  const size_t panels = around * (size_t)shell->along;
  const size_t each = (size_t)fmax(ceil((double)wanted / (double)panels), 8);
  for (size_t k = 0; k < panels * each; k++) {
    const size_t panel = k / each;
    const size_t ring = panel / around;
    const double within = ((double)(k % each) + 0.5) / (double)each;
    KD_TRY(add_spot(
        s, wall, patch,
        shell->first_angle / (2 * KD_PI) + ((double)(panel % around) + within) / shell->around,
        ((double)ring + spread_at(k)) / shell->along, patch->area / (double)(panels * each), 1));
  }
  return KD_OK;
}

// The other facets are laid end to end, and get a spot for each equal length of that.
static kd_status cover_wall(spreader *s, size_t wall, size_t wanted) {
  const double each = s->scene->panelling.shells[wall].area / (double)wanted;
  double ahead = each / 2;
  for (size_t facet = 0; facet < s->scene->walls[wall].shape.facet_count; facet++) {
    const kd_patch patch = kd_patch_of(s->scene, wall, facet);
    if (patch.facet->kind == FACET_CYLINDER) {
      KD_TRY(cover_drum(s, wall, &patch, wanted));
      continue;
    }
    while (ahead < patch.area) {
      const double v = spread_at(kd_is_two_sided(&patch) ? s->count / 2 : s->count);
      KD_TRY(add_spot(s, wall, &patch, ahead / patch.area, v, each, 1));
      KD_TRY(kd_is_two_sided(&patch) ? add_spot(s, wall, &patch, ahead / patch.area, v, each, -1)
                                     : KD_OK);
      ahead += each;
    }
    ahead -= patch.area;
  }
  return KD_OK;
}

// As with the rays of particles, walls that keep one draw need the most.
kd_status kd_place_spots(const kd_model *model, kd_arena *arena, Panel *panels, Spot **spots,
                         size_t *count, kd_error *error) {
  const kd_scene *scene = model->scene;
  const size_t wanted = model->particles_move ? 512 : model->replays ? 2048 : 16384;
  const bool sends = model->spec->heat.radiation.between_particles || kd_zone_count(model) > 0;
  spreader s = {scene, arena, .error = error};
  for (size_t w = 0; sends && w < model->wall_count; w++) {
    KD_TRY(scene->panelling.shells[w].around > 0 ? cover_wall(&s, w, wanted) : KD_OK);
  }
  for (size_t k = 0; k < s.count; k++) {
    panels[(size_t)s.spots[k].panel].end_spot++;
  }
  *count = 0;
  for (Panel *panel = panels; panel < panels + scene->panelling.panel_count; panel++) {
    panel->first_spot = (double)*count;
    *count += (size_t)panel->end_spot;
    panel->end_spot = panel->first_spot;
  }
  KD_NEW(arena, *spots, s.count, error);
  for (size_t k = 0; k < s.count; k++) {
    (*spots)[(size_t)panels[(size_t)s.spots[k].panel].end_spot++] = s.spots[k];
  }
  return KD_OK;
}
