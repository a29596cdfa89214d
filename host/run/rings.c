// The profiles along a drum that is stepped whole, from its rings of panels.
#include "results/axial.h"
#include "run/measure.h"
#include "scene/drum.h"

// The first drum that has several rings, or -1.
static int ringed_wall(const kd_scene *scene) {
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (scene->panelling.shells[w].along > 1 && scene->panelling.shells[w].wraps == 0) {
      return (int)w;
    }
  }
  return -1;
}

static void fill_rings(const kd_run *run, size_t w, const kd_snapshot *bed, kd_axial *axial) {
  const kd_model *model = &run->model;
  const Shell *shell = &run->scene.panelling.shells[w];
  const kd_placement placement = kd_placement_at(&model->walls[w], kd_time(run));
  const bool backward = kd_solids_direction(&run->scene, model->spec, w) < 0;
  const bool has_gas =
      kd_zone_count(model) > 0 && model->network.laws.enclosure.stream.wall == (double)w;
  const size_t around = (size_t)shell->around;
  const size_t sublayers = run->at.shells_started > 0 ? (size_t)shell->sublayer_count : 0;
  double stats[KD_MOST_RINGS][STATS] = {{0}};
  double reacting[KD_MOST_RINGS] = {0};
  for (size_t i = 0; i < bed->count; i++) {
    double own[STATS];
    const unsigned ring = ring_at(shell, kd_to_wall(&placement, bed->samples[i].particle.position));
    kd_particle_statistics(model, &bed->samples[i].particle, own);
    kd_join_statistics(stats[ring], own);
    reacting[ring] +=
        kd_group_reacts(model, (size_t)bed->samples[i].particle.group) ? own[STAT_SOLID] : 0;
  }
  axial->count = (size_t)shell->along;
  for (size_t k = 0; k < axial->count; k++) {
    const size_t ring = backward ? axial->count - 1 - k : k;
    axial->position[k] = ((double)k + 0.5) / shell->along * shell->length;
    axial->bed_temperature[k] = kd_ratio(stats[ring][STAT_WARMTH], stats[ring][STAT_CAPACITY]);
    axial->moisture[k] = kd_ratio(stats[ring][STAT_WATER], stats[ring][STAT_SOLID]);
    axial->conversion[k] = kd_ratio(stats[ring][STAT_REACTED], reacting[ring]);
    axial->gas_temperature[k] = has_gas ? run->zone_temperatures[ring] : 0;
    axial->wall_temperature[k] = sublayers > 0 ? 0 : run->row.wall_temperature[w];
    for (size_t place = 0; sublayers > 0 && place < around; place++) {
      const Panel *panel =
          &run->scene.panelling.panels[(size_t)shell->first_panel + ring * around + place];
      const double *column = run->shell_temperatures + (size_t)panel->first_node;
      axial->wall_temperature[k] += column[0] / shell->around;
      axial->shell_temperature[k] += column[sublayers - 1] / shell->around;
    }
  }
}

kd_status kd_write_rings(kd_run *run, kd_error *error) {
  const int wall = ringed_wall(&run->scene);
  if (wall < 0 || !run->model.on.heat) {
    return KD_OK;
  }
  kd_snapshot bed = {0};
  kd_axial axial = {0};
  const kd_provenance provenance = kd_run_provenance(run);
  const kd_status status = kd_backend_snapshot(run->backend, &bed, error);
  if (status == KD_OK) {
    fill_rings(run, (size_t)wall, &bed, &axial);
  }
  kd_snapshot_release(&bed);
  return status == KD_OK ? kd_axial_write(run->folder, &axial, &provenance, error) : status;
}
