// Completes the scene's panelling for one stage, and puts it among the model's tables.
#include "model/shells.h"

#include "laws/rigid.h"
#include "laws/shell.h"
#include "model/gases.h"
#include "scene/drum.h"
#include "scene/panels.h"

#include <stdlib.h>
#include <string.h>

// Any shape but a drum counts as a sphere of its area.
static double outer_diameter(const kd_scene *scene, size_t wall) {
  const Shell *shell = &scene->panelling.shells[wall];
  return kd_is_drum(scene, wall) ? 2 * kd_drum_of(scene, wall).radius * shell->outer_area
                                 : sqrt(shell->area * shell->outer_area / KD_PI);
}

double kd_rayleigh_number(const kd_scene *scene, size_t wall, double outer, double air) {
  const double film = (outer + air) / 2;
  const kd_gas_state state = kd_gas_at(KD_GAS_AIR, film);
  const double density = kd_gas_density(KD_GAS_AIR, film);
  return STANDARD_GRAVITY * fabs(outer - air) / film * pow(outer_diameter(scene, wall), 3) *
         density * density * state.specific_heat / (state.viscosity * state.conductivity);
}

// Morgan's (1975) for a horizontal cylinder, in W/m2/K.
static double free_convection(const kd_scene *scene, size_t wall, double outer, double air) {
  const double rayleigh = kd_rayleigh_number(scene, wall, outer, air);
  const double nusselt = rayleigh < 1e7 ? 0.48 * pow(rayleigh, 0.25) : 0.125 * cbrt(rayleigh);
  return nusselt * kd_gas_at(KD_GAS_AIR, (outer + air) / 2).conductivity /
         outer_diameter(scene, wall);
}

// The rows of free convection lie closer where it bends most, at the air's own temperature.
static kd_status set_outside(kd_model *model, size_t wall, Shell *shell, kd_error *error) {
  enum { EACH_SIDE = 24 };
  const kd_shell_spec *spec = &model->spec->walls[wall].shell;
  const struct kd_outside *outside = &spec->outside;
  const bool still = isnan(outside->coefficient);
  kd_knot rows[2 * EACH_SIDE + 1] = {{0, outside->coefficient}};
  size_t count = !still;
  for (int k = -EACH_SIDE; still && k <= EACH_SIDE; k++) {
    const double outer = outside->temperature + copysign(pow(1.4, abs(k)) - 1, k);
    if (outer > 0) {
      rows[count++] =
          (kd_knot){outer, free_convection(model->scene, wall, outer, outside->temperature)};
    }
  }
  const int last = kd_material_index(model->spec, spec->layers[spec->layer_count - 1].material);
  shell->outside = outside->temperature;
  shell->outside_emissivity = !isnan(outside->emissivity) ? outside->emissivity
                              : still                     ? model->spec->materials[last].emissivity
                                                          : 0;
  return kd_add_table(model, (kd_curve){rows, count}, &shell->outside_table, error);
}

static void set_layers(kd_model *model, size_t wall, Shell *shell, Sublayer *sublayers) {
  const double start = kd_shell_start_temperature(model->scene, wall);
  double smallest_panel = INFINITY;
  double resistance = 0;
  FOR_PANELS(panel, shell) {
    smallest_panel = fmin(smallest_panel, model->scene->panelling.panels[panel].area);
  }
  for (Sublayer *s = sublayers; s < sublayers + (size_t)shell->sublayer_count; s++) {
    const kd_material *material = &model->spec->materials[(size_t)s->material];
    s->conductivities = (double)kd_table_start(model, material);
    s->specific_heats = s->conductivities + 1 + 2 * (double)material->conductivity.count;
    shell->capacity += shell->area * s->mass * kd_curve_at(material->specific_heat, start);
    resistance += (s->inward + s->outward) / kd_curve_at(material->conductivity, start);
    model->network.lateral_rate =
        fmax(model->network.lateral_rate,
             2 * (s->around + s->along) * kd_curve_largest_magnitude(material->conductivity) /
                 (smallest_panel * s->mass * kd_curve_least(material->specific_heat)));
  }
  shell->diffusion_time = resistance * shell->capacity / shell->area;
  shell->has_thermostat = model->spec->walls[wall].shell.thermostat.count > 0;
}

static void *copy_of(kd_arena *arena, const void *items, size_t count, size_t size,
                     kd_error *error) {
  void *copy = kd_arena_reserve(arena, NULL, count, size, error);
  return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

static kd_status build(kd_model *model, kd_arena *scratch, kd_error *error) {
  const kd_panelling *cut = &model->scene->panelling;
  EnclosureLaws *laws = &model->network.laws.enclosure;
  Shell *shells = copy_of(scratch, cut->shells, model->wall_count, sizeof *shells, error);
  Panel *panels = copy_of(scratch, cut->panels, cut->panel_count, sizeof *panels, error);
  Sublayer *sublayers =
      copy_of(scratch, cut->sublayers, cut->sublayer_count, sizeof *sublayers, error);
  Spot *spots = NULL;
  size_t spot_count = 0;
  KD_NEED(shells && panels && sublayers);
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_shell_spec *spec = &model->spec->walls[w].shell;
    if (KD_GIVEN(*spec)) {
      set_layers(model, w, &shells[w], sublayers + (size_t)shells[w].first_sublayer);
      KD_TRY(KD_GIVEN(spec->outside) ? set_outside(model, w, &shells[w], error) : KD_OK);
    }
  }
  KD_TRY(kd_place_spots(model, scratch, panels, &spots, &spot_count, error));
  laws->panel_count = (double)cut->panel_count;
  laws->node_count = (double)cut->node_count;
  laws->spot_count = (double)spot_count;
  vec_store(vec_scale(model->gravity, 1 / (vec_length(model->gravity) + TINY)), laws->down);
  KD_TRY(kd_add_reals(model, shells, model->wall_count * sizeof *shells, &laws->shells, error));
  KD_TRY(kd_add_reals(model, panels, cut->panel_count * sizeof *panels, &laws->panels, error));
  KD_TRY(kd_add_reals(model, sublayers, cut->sublayer_count * sizeof *sublayers, &laws->sublayers,
                      error));
  return kd_add_reals(model, spots, spot_count * sizeof *spots, &laws->spots, error);
}

kd_status kd_build_enclosure(kd_model *model, kd_error *error) {
  kd_arena scratch = {0};
  const kd_status status = build(model, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}

// The face keeps its temperature, and the rest settle behind it without the heater.
static void settle_column(Enclosure enclosure, const Shell *shell, WallNode *nodes) {
  for (int pass = 0; pass < 200; pass++) {
    Column column;
    Ladder ladder;
    double shifts[MOST_SUBLAYERS];
    describe_column(enclosure, shell, 1, nodes, &column);
    climb_ladder(&column, 0, &ladder);
    descend_ladder(&column, &ladder, 0, shifts);
    for (int k = 0; k < column.count; k++) {
      nodes[k].temperature += shifts[k] / 4; // a whole step would swing where the outside glows
    }
  }
}

void kd_start_shells(const kd_model *model, double *temperatures) {
  const Enclosure enclosure = kd_enclosure_of(model, 0);
  for (size_t w = 0; w < model->wall_count; w++) {
    const Shell *shell = &enclosure.shells[w];
    WallNode nodes[MOST_SUBLAYERS];
    for (int k = 0; k < MOST_SUBLAYERS; k++) {
      nodes[k] = (WallNode){.temperature = kd_shell_start_temperature(model->scene, w)};
    }
    if (shell->sublayer_count > 0 && model->spec->walls[w].shell.start == KD_START_STEADY) {
      settle_column(enclosure, shell, nodes);
    }
    FOR_PANELS(panel, shell) {
      for (size_t k = 0; k < (size_t)shell->sublayer_count; k++) {
        temperatures[(size_t)enclosure.panels[panel].first_node + k] = nodes[k].temperature;
      }
    }
  }
}

size_t kd_enclosure_size(const kd_model *model) {
  const size_t of_zone = 1 + (model->on.composition ? sizeof(Joining) / sizeof(double) : 0);
  return model->scene->panelling.node_count * sizeof(WallNode) / sizeof(double) +
         model->wall_count + of_zone * kd_zone_count(model);
}

void kd_start_enclosure(const kd_model *model, double *state) {
  const EnclosureState parts = enclosure_state_in(kd_enclosure_of(model, 0), state);
  memset(state, 0, kd_enclosure_size(model) * sizeof *state);
  for (size_t k = 0; k < model->scene->panelling.node_count; k++) {
    parts.nodes[k].temperature = model->shell_start[k];
  }
  for (size_t zone = 0; zone < kd_zone_count(model); zone++) {
    parts.gas[zone] = kd_curve_at(model->network.inlet, model->start_time);
  }
}

double kd_shell_enthalpy(const kd_scene *scene, const double *temperatures) {
  const kd_panelling *cut = &scene->panelling;
  double enthalpy = 0;
  for (size_t p = 0; p < cut->shell_panel_count; p++) {
    const Panel *panel = &cut->panels[p];
    const Shell *shell = &cut->shells[(size_t)panel->wall];
    for (size_t k = 0; k < (size_t)shell->sublayer_count; k++) {
      const Sublayer *sublayer = &cut->sublayers[(size_t)shell->first_sublayer + k];
      enthalpy +=
          panel->area * sublayer->mass *
          kd_curve_integral(scene->spec->materials[(size_t)sublayer->material].specific_heat, 0,
                            temperatures[(size_t)panel->first_node + k]);
    }
  }
  return enthalpy;
}

double kd_sublayer_mean(const kd_scene *scene, const double *temperatures, size_t wall,
                        size_t sublayer) {
  const Shell *shell = &scene->panelling.shells[wall];
  double sum = 0;
  FOR_PANELS(p, shell) {
    const Panel *panel = &scene->panelling.panels[p];
    sum += panel->area * temperatures[(size_t)panel->first_node + sublayer];
  }
  return sum / shell->area;
}

double kd_most_heater_power(const kd_model *model, size_t wall, double time) {
  const struct kd_kiln_spec *kiln = &kd_model_stage(model)->kiln;
  const double power = kd_curve_at(model->spec->walls[wall].shell.power, time);
  return KD_GIVEN(*kiln)
             ? power * model->scene->start_mass / (kiln->feed * kd_model_duration(model))
             : power;
}
