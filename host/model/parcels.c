// Works out what keeps the heat between parcels and a wall that of the real grains.
//
// The bed on a wall is a chain of layers, each one grain thick. Parcels make the first layer so
// thick that it hides the resistance of the depth that is heated. So the links to the wall get the
// real grains' conductance, in series with the difference between the two chains' impedances.
#include "model/parcels.h"

#include "scene/drum.h"

enum { LEAST_DEPTH = 6 }; // in parcels

// The share of a drum that a bed is taken to fill, if it has yet to be fed.
#define USUAL_FILL 0.1

static double fill_of(const kd_scene *scene, size_t wall) {
  return scene->start_count > 0 ? fmin(kd_drum_fill(scene, wall), 0.9) : USUAL_FILL;
}

static double drum_depth(const kd_scene *scene, size_t wall) {
  return kd_drum_of(scene, wall).radius *
         (1 - cos(covered_angle(fmax(fill_of(scene, wall), 1e-6)) / 2));
}

// In the first drum, or else spread over the floor of the scene.
static double bed_depth(const kd_scene *scene) {
  for (size_t w = 0; w < scene->wall_count; w++) {
    if (kd_is_drum(scene, w)) {
      return drum_depth(scene, w);
    }
  }
  const vec size = kd_bounds_size(scene->bounds);
  return scene->start_count > 0 ? scene->start_bulk / (size.x * size.z) : size.y;
}

void kd_warn_of_parcels(const kd_model *model, kd_warnings *warnings) {
  const double scale = model->spec->solver.coarse_graining;
  const double depth = bed_depth(model->scene) / (2 * kd_usual_radius(model->scene));
  if (scale > 1 && depth < LEAST_DEPTH) {
    kd_warn_at(warnings, KD_WHERE(model->spec->solver, "coarse_graining"),
               "the parcels are too large for the bed, which is only %.2g of them deep; under %d "
               "it neither flows nor heats as the real one does. Try a coarse_graining of %.2g",
               depth, LEAST_DEPTH, fmax(floor(10 * scale * depth / LEAST_DEPTH) / 10, 1));
  }
}

// The seconds for which a grain lies on the wall: one pass under the bed, or else the whole stage.
static double contact_time(const kd_model *model, size_t wall) {
  const kd_stage_spec *stage = kd_model_stage(model);
  const double turning = stage->particles != KD_FIXED && stage->walls == KD_MOVING
                             ? fabs(kd_curve_at(model->spec->walls[wall].motion.rotate.speed,
                                                kd_model_end_time(model)))
                             : 0;
  const double fill = kd_is_drum(model->scene, wall) ? fill_of(model->scene, wall) : USUAL_FILL;
  return model->speedup *
         (turning > 0 ? covered_angle(fmax(fill, 1e-6)) / turning : kd_model_duration(model));
}

// W/K from a wall to one parcel of the first group, under half the depth of the bed.
static double parcel_conductance(const kd_model *model, size_t wall, double temperature) {
  const Group *group = model->groups;
  const double radius = kd_usual_radius(model->scene);
  const NetworkLaws *laws = &model->network.laws;
  PairLaw law = law_at_temperatures(
      model->on,
      model->laws[(size_t)group->material * kd_law_columns(model) + model->material_count + wall],
      model->tables, temperature, temperature);
  law.link_factor = model->spec->heat.conduction.factor;
  const double force = group->bulk_density * vec_length(model->gravity) * bed_depth(model->scene) *
                       2 * radius * radius;
  const double overlap = model->on.normal == NORMAL_HERTZ
                             ? pow(0.75 * force / (law.modulus * sqrt(radius)), 2.0 / 3)
                         : model->on.normal == NORMAL_LINEAR
                             ? force / (law.stiffness + law.stiffness_per_radius * radius)
                             : 0;
  const LinkShape shape = {fmin(overlap, radius / 2), radius, FLAT * radius};
  const double by_contact =
      model->on.conduction ? contact_link_conductance(model->on, law, (ContactLink){shape, force})
                           : 0;
  return by_contact +
         (model->network.gaps
              ? gap_link_conductance(laws, model->tables,
                                     law_across_gap(law, kd_enclosure_of(model, 0), (unsigned)wall),
                                     (GapLink){shape, 4 * radius * radius}, temperature)
              : 0);
}

// Of an endless chain, seen from its first layer. `storing` is a layer's heat capacity times the
// variable of Laplace's transform.
static double chain_impedance(double storing, double conductance) {
  return 2 / (storing + sqrt(storing * (storing + 4 * conductance)));
}

// The share that parcel_factor takes. All figures are for one m2 of wall. The rate is the one at
// which a continuum's impedance is its mean resistance over the time of contact.
static double resolved_share(const kd_model *model, size_t wall, double temperature) {
  const Group *group = model->groups;
  const double scale = model->spec->solver.coarse_graining;
  const double parcel = 2 * kd_usual_radius(model->scene);
  const double conducted = parcel_conductance(model, wall, temperature) * scale / (parcel * parcel);
  const double radiated = model->spec->heat.radiation.between_particles
                              ? group->emissivity * black_coefficient(temperature, temperature)
                              : 0;
  const double onward = conducted / 2 + radiated;
  const double storing = group->bulk_density * parcel / scale *
                         table_at(model->tables + (size_t)group->table, temperature) * 4 /
                         (KD_PI * contact_time(model, wall));
  const double hidden =
      chain_impedance(storing, onward) - chain_impedance(storing * scale, onward / scale);
  return 1 / (1 + (conducted + radiated) * hidden);
}

// The steps of motion have no table, so their contacts take the share at the starting temperatures.
kd_status kd_build_parcels(kd_model *model, kd_error *error) {
  enum { ROWS = 12 };
  const double scale = model->spec->solver.coarse_graining;
  for (size_t w = 0; scale > 1 && model->on.heat && w < model->wall_count; w++) {
    kd_knot rows[ROWS];
    for (int k = 0; k < ROWS; k++) {
      const double temperature = 200 * pow(1.25, k);
      rows[k] = (kd_knot){temperature, resolved_share(model, w, temperature)};
    }
    const kd_curve shares = {rows, ROWS};
    double start;
    KD_TRY(kd_add_table(model, shares, &start, error));
    ((Shell *)(model->tables + (size_t)model->network.laws.enclosure.shells))[w].parcel_table =
        start;
    const double mean = (model->spec->groups->temperature +
                         kd_wall_temperature(&model->walls[w], model->start_time)) /
                        2;
    for (size_t row = 0; model->particles_move && row < model->material_count; row++) {
      model->laws[row * kd_law_columns(model) + model->material_count + w].conduction_factor *=
          scale * kd_curve_at(shares, mean);
    }
  }
  return KD_OK;
}
