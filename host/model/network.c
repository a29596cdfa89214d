// Works out the constants of a stage's heat network: its surroundings, its gas and its rays.
#include "model/gases.h"
#include "model/model.h"

static Ambient ambient_of(const kd_heat_spec *heat) {
  const struct kd_convection *gas = &heat->convection;
  const struct kd_radiation *radiation = &heat->radiation;
  const bool radiates = !isnan(radiation->temperature) && !radiation->between_particles;
  Ambient ambient = {.humidity = no_zone().humidity,
                     .surroundings = fmax(radiation->temperature, 0),
                     .radiates = radiates,
                     .convection_exposed = KD_GIVEN(*gas) && gas->exposure == KD_EXPOSE_SURFACE,
                     .radiation_exposed = radiates && radiation->exposure == KD_EXPOSE_SURFACE};
  if (!KD_GIVEN(*gas)) {
    return ambient;
  }
  const bool named = isnan(gas->coefficient) && isnan(gas->conductivity);
  const kd_gas_state state = named ? kd_gas_at(gas->gas, gas->temperature)
                                   : (kd_gas_state){gas->temperature, gas->conductivity,
                                                    gas->viscosity, gas->specific_heat};
  const double vapour = named && gas->gas == KD_GAS_STEAM ? 1 : gas->humidity / (1 + gas->humidity);
  ambient.humidity =
      (Humidity){vapour, WATER_MOLAR_MASS / kd_molar_mass(named ? gas->gas : KD_GAS_AIR),
                 (1 - vapour) * state.specific_heat + vapour * STEAM_SPECIFIC_HEAT};
  ambient.gas_temperature = gas->temperature;
  ambient.coefficient = fmax(gas->coefficient, 0);
  if (isnan(gas->coefficient)) {
    ambient.film = gas_film(state.conductivity,
                            named ? kd_gas_density(gas->gas, gas->temperature) : gas->density,
                            state.viscosity, state.specific_heat);
  }
  vec_store(gas->velocity, ambient.gas_velocity);
  return ambient;
}

// Appends the tables of the gas's conductivity and of the least gap.
static kd_status add_gas_tables(kd_model *model, kd_error *error) {
  const struct kd_gas_gap *gap = &model->spec->heat.gas_gap;
  const bool named = isnan(gap->conductivity);
  const size_t rows = named ? KD_GAS_ROWS : 1;
  kd_knot conductivities[KD_GAS_ROWS];
  kd_knot least_gaps[KD_GAS_ROWS];
  for (size_t k = 0; k < rows; k++) {
    const kd_gas_state state =
        named ? kd_gas_rows(gap->gas)[k] : (kd_gas_state){.conductivity = gap->conductivity};
    const double least =
        fmax(gap->min_gap, named ? kd_gas_jump_distance(gap->gas, state.temperature) : 0);
    conductivities[k] = (kd_knot){state.temperature, state.conductivity};
    least_gaps[k] = (kd_knot){state.temperature, least * model->spec->solver.coarse_graining};
  }
  NetworkLaws *laws = &model->network.laws;
  KD_TRY(kd_add_table(model, (kd_curve){conductivities, rows}, &laws->gas_table, error));
  return kd_add_table(model, (kd_curve){least_gaps, rows}, &laws->least_gap_table, error);
}

// A Fibonacci lattice.
static void spread_soundings(Soundings *soundings) {
  for (int d = 0; d < PORE_DIRECTIONS; d++) {
    const double z = 1 - (2 * d + 1.0) / PORE_DIRECTIONS;
    const double angle = d * KD_PI * (3 - sqrt(5));
    soundings->x[d] = sqrt(1 - z * z) * cos(angle);
    soundings->y[d] = sqrt(1 - z * z) * sin(angle);
    soundings->z[d] = z;
  }
}

// Whether the wall is the same all along each periodic axis.
static bool is_even_along_period(const kd_wall *wall, const kd_period *period) {
  const unsigned endless = 1U << FACET_PLANE | 1U << FACET_CYLINDER;
  const bool only_z = period->length.x + period->length.y == 0;
  return vec_length(period->length) == 0 ||
         (wall->shape.facet_count == wall->own_facets &&
          !(wall->shape.kinds & ~(endless | (only_z ? 1U << FACET_SEGMENT : 0))));
}

static Optics optics_of(const kd_model *model) {
  const kd_scene *scene = model->scene;
  const struct kd_radiation *radiation = &model->spec->heat.radiation;
  Optics optics = {.flat = scene->dimensions == 2,
                   .carries_heat = radiation->between_particles,
                   .has_surroundings = !isnan(radiation->temperature),
                   .diameter = 2 * kd_usual_radius(scene),
                   .stride = 2 * kd_usual_radius(scene)};
  vec_store(scene->period.low, optics.period_low);
  vec_store(scene->period.length, optics.period);
  for (int axis = 0; axis < 3; axis++) {
    if (optics.period[axis] > 0) { // a stride must not meet two images of one particle
      optics.inverse_period[axis] = 1 / optics.period[axis];
      optics.stride = fmin(optics.stride, optics.period[axis] - 2 * scene->largest_radius);
    }
  }
  for (size_t w = 0; w < model->wall_count; w++) {
    optics.walls_repeat =
        fmax(optics.walls_repeat, !is_even_along_period(&scene->walls[w], &scene->period));
  }
  return optics;
}

// Contacts take the faces of a box and the ends of a drum as endless planes. Rays must not, or an
// open box would be a chimney.
static kd_bounds visible_part(const kd_model *model, size_t w) {
  const kd_wall_spec *spec = &model->spec->walls[w];
  const kd_wall *wall = &model->scene->walls[w];
  kd_bounds part = kd_ball_bounds(vec_zero(), ENDLESS);
  const vec center = kd_to_wall(&wall->start, wall->center);
  const bool capped = KD_GIVEN(spec->cylinder) && !isnan(spec->cylinder.length);
  if (!KD_GIVEN(spec->box) && !capped) {
    return part;
  }
  const vec half =
      capped ? vec_make(spec->cylinder.radius, spec->cylinder.radius, spec->cylinder.length / 2)
             : vec_scale(kd_bounds_size(wall->bounds), 0.5);
  const vec periods = kd_apply(wall->start.axes, model->scene->period.length);
  for (int axis = 0; axis < model->scene->dimensions; axis++) {
    if (fabs(vec_get(periods, axis)) <= 1e-9 * vec_length(periods)) {
      const double reach = vec_get(half, axis) + fmax(spec->rough.radius, 0);
      *vec_at(&part.low, axis) = vec_get(center, axis) - reach;
      *vec_at(&part.high, axis) = vec_get(center, axis) + reach;
    }
  }
  return part;
}

static WallOptics wall_optics_of(const kd_model *model, size_t w) {
  const kd_spec *spec = model->spec;
  const kd_wall_spec *wall = &spec->walls[w];
  const kd_material *face = kd_face_material(spec, wall);
  const double emissivity = face ? face->emissivity : 1;
  const bool held = kd_wall_takes_heat(wall);
  WallOptics optics = {.end_node =
                           wall->enabled ? (double)model->scene->walls[w].shape.node_count : 0,
                       .is_held = held,
                       .absorptance = held ? emissivity : 0};
  vec_store(visible_part(model, w).low, optics.low);
  vec_store(visible_part(model, w).high, optics.high);
  return optics;
}

kd_status kd_build_network(kd_model *model, kd_error *error) {
  const kd_heat_spec *heat = &model->spec->heat;
  kd_network_model *network = &model->network;
  NetworkLaws *laws = &network->laws;
  if (!model->on.heat) {
    return KD_OK;
  }
  laws->ambient = ambient_of(heat);
  laws->optics = optics_of(model);
  laws->lens = fmax(heat->gas_gap.lens, 0);
  laws->gap_ratio = laws->lens > 0 ? laws->lens : PORE_REACH;
  spread_soundings(&laws->soundings);
  const bool has_shells = model->scene->panelling.node_count > 0;
  const bool has_freeboard = KD_GIVEN(heat->freeboard);
  laws->coarse_graining = model->spec->solver.coarse_graining;
  network->all_contacts = model->on.conduction && !model->particles_move;
  network->contacts = network->all_contacts || (model->on.conduction && has_shells);
  network->gaps = KD_GIVEN(heat->gas_gap);
  network->rays = heat->radiation.between_particles || laws->ambient.convection_exposed > 0 ||
                  laws->ambient.radiation_exposed > 0 || has_freeboard;
  model->on.network = network->contacts || network->gaps || KD_GIVEN(heat->convection) ||
                      KD_GIVEN(heat->radiation) || model->beam_count > 0 || has_shells ||
                      has_freeboard || model->on.composition;
  KD_NEW(&model->arena, network->walls, model->wall_count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    network->walls[w] = wall_optics_of(model, w);
  }
  KD_TRY(network->gaps ? add_gas_tables(model, error) : KD_OK);
  KD_TRY(has_freeboard ? kd_build_freeboard(model, error) : KD_OK);
  laws->optics.measures_paths =
      heat->radiation.between_particles &&
      (laws->enclosure.stream.absorption[0] > 0 || laws->coarse_graining > 1);
  return kd_build_enclosure(model, error);
}

// Fixed particles keep one draw, which is biased unless it has many rays. Moving ones draw anew at
// each heat step, and replayed ones for each slice, so their noise averages out.
size_t kd_ray_count(const kd_model *model, size_t particles) {
  const int64_t given = model->spec->heat.radiation.rays;
  const double count = fmax((double)particles, 1);
  const double usual = model->particles_move ? fmin(fmax(0x1p13 / count, 4), 0x1p10)
                       : model->replays      ? fmin(fmax(0x1p15 / count, 8), 0x1p12)
                                             : fmin(fmax(0x1p20 / count, 64), 0x1p16);
  // Kernels count all rays in 32 bits.
  const double most = fmin(0x1p31 / count, 0x1p22);
  return model->network.rays ? (size_t)fmin(given > 0 ? (double)given : usual, most) : 0;
}

void kd_held_temperatures(const kd_model *model, double time,
                          double temperatures[KD_MOST_HELD_NODES]) {
  for (size_t w = 0; w < model->wall_count; w++) {
    temperatures[w] = kd_wall_temperature(&model->walls[w], time);
  }
  temperatures[model->wall_count + AMBIENT_SURROUNDINGS] = model->network.laws.ambient.surroundings;
  temperatures[model->wall_count + AMBIENT_GAS] = model->network.laws.ambient.gas_temperature;
  temperatures[model->wall_count + AMBIENT_INLET] = kd_curve_at(model->network.inlet, time);
}
