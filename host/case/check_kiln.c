// The checks on shells, the freeboard, a travelling slice and coarse grains.
#include "base/limits.h"
#include "case/case.h"

static kd_status check_layer(const kd_spec *spec, const kd_layer_spec *layer, kd_error *error) {
  KD_TRY(kd_name_check(spec, layer->material, true, false, KD_WHERE(*layer, "material"), error));
  const kd_material *material = &spec->materials[kd_material_index(spec, layer->material)];
  const char *missing = isnan(material->density)         ? "density"
                        : !material->conductivity.count  ? "conductivity"
                        : !material->specific_heat.count ? "specific_heat"
                                                         : NULL;
  if (missing) {
    return KD_REFUSE(error, KD_WHERE(*material, NULL),
                     "materials.%s needs '%s', because a shell is made of it", material->at.name,
                     missing);
  }
  if (layer->thickness < 1e-7 || layer->thickness > 10) {
    return KD_REFUSE(error, KD_WHERE(*layer, "thickness"),
                     "a layer's thickness must be from 0.1 um to 10 m; a bare number is in metres");
  }
  return KD_OK;
}

static kd_status check_shell(const kd_spec *spec, const kd_wall_spec *wall, kd_warnings *warnings,
                             kd_error *error) {
  const kd_shell_spec *shell = &wall->shell;
  if (shell->layer_count == 0) {
    return KD_REFUSE(error, KD_WHERE(*shell, "layers"),
                     "layers is empty; add one, such as {material: steel, thickness: 6 mm}");
  }
  for (size_t k = 0; k < shell->layer_count; k++) {
    KD_TRY(check_layer(spec, &shell->layers[k], error));
  }
  if (wall->temperature.count > 1) {
    return KD_REFUSE(error, KD_WHERE(*wall, "temperature"),
                     "with a shell, temperature is where the wall starts, and cannot be a table; "
                     "give the table to shell.thermostat");
  }
  if (shell->thermostat.count && !shell->power.count) {
    return KD_REFUSE(error, KD_WHERE(*shell, "thermostat"),
                     "a thermostat needs 'power': the most that its heater can give");
  }
  if (shell->around > KD_MOST_PANELS || shell->along > KD_MOST_RINGS) {
    return KD_REFUSE(error, KD_WHERE(*shell, NULL),
                     "around must be at most %d, and along at most %d", KD_MOST_PANELS,
                     KD_MOST_RINGS);
  }
  KD_TRY(KD_GIVEN(wall->cylinder)
             ? KD_OK
             : kd_refuse_keys(shell->at, KD_KEYS("around", "along"),
                              "is only for a cylinder; other shapes have one temperature", error));
  if (shell->around > 0 && wall->cylinder.baffles.count > 0 &&
      shell->around % wall->cylinder.baffles.count != 0) {
    return KD_REFUSE(error, KD_WHERE(*shell, "around"),
                     "around must be a multiple of the number of baffles");
  }
  if (!KD_GIVEN(spec->heat)) {
    kd_warn_at(warnings, KD_WHERE(*wall, "shell"),
               "a shell does nothing without the section 'heat'; add 'heat: {gas_gap: air}'");
  }
  return KD_OK;
}

static kd_status check_mixture(const struct kd_mixture *gas, kd_error *error) {
  double sum = 0;
  bool given = false;
  for (int k = 0; k < KD_GASES; k++) {
    given = given || !isnan(gas->shares[k]);
    sum += fmax(gas->shares[k], 0);
  }
  if (given && (fabs(sum - 1) > 0.02 || kd_node_find(gas->at.node, "name"))) {
    return KD_REFUSE(error, KD_WHERE(*gas, NULL),
                     "gas takes a name, or mole fractions that add up to 1; these add up to %g",
                     sum);
  }
  return KD_OK;
}

static kd_status check_freeboard(const kd_spec *spec, kd_error *error) {
  const kd_freeboard_spec *freeboard = &spec->heat.freeboard;
  KD_TRY(kd_name_check(spec, freeboard->wall, false, true, KD_WHERE(*freeboard, "wall"), error));
  if (!KD_GIVEN(spec->walls[kd_wall_index(spec, freeboard->wall)].cylinder)) {
    return KD_REFUSE(error, KD_WHERE(*freeboard, "wall"),
                     "the freeboard's gas flows through a cylinder, and the wall '%s' is none",
                     freeboard->wall);
  }
  if (KD_GIVEN(freeboard->burner)) {
    return kd_refuse_keys(freeboard->at, KD_KEYS("gas"), "follows from the burner; remove it",
                          error);
  }
  if (!freeboard->temperature.count) {
    return KD_REFUSE(error, KD_WHERE(*freeboard, NULL),
                     "freeboard needs 'temperature': that of the gas where it enters");
  }
  return check_mixture(&freeboard->gas, error);
}

static kd_status check_travel(const kd_spec *spec, const kd_stage_spec *stage, kd_error *error) {
  const kd_origin origin = KD_WHERE(*stage, "kiln");
  bool flows = KD_GIVEN(spec->domain.outflow);
  for (size_t g = 0; g < spec->group_count; g++) {
    flows = flows || KD_GIVEN(spec->groups[g].inflow);
  }
  KD_TRY(kd_refuse_keys(stage->at, KD_KEYS("duration"),
                        "follows from the kiln's length and feed; remove it", error));
  if (flows) {
    return KD_REFUSE(error, origin,
                     "with 'kiln' one slice of the bed travels, and keeps its particles; remove "
                     "'inflow' and 'outflow', and fill the slice as the kiln is filled");
  }
  if (!stage->heat || !KD_GIVEN(spec->heat) || spec->heat.speedup != 1) {
    return KD_REFUSE(error, origin, "'kiln' needs heat to flow, and without a speedup");
  }
  if (spec->heat.freeboard.temperature.count > 1) {
    return KD_REFUSE(error, KD_WHERE(spec->heat.freeboard, "temperature"),
                     "a kiln is steady, so its gas enters at one temperature, not by a table");
  }
  if (fabs(stage->kiln.slope) > 0.5) {
    return KD_REFUSE(error, KD_WHERE(stage->kiln, "slope"),
                     "a slope of %g deg is too steep for a kiln; a bare number is in radians",
                     stage->kiln.slope * 180 / KD_PI);
  }
  return KD_OK;
}

kd_status kd_kiln_check(const kd_spec *spec, size_t stage, kd_warnings *warnings, kd_error *error) {
  const double scale = spec->solver.coarse_graining;
  if (scale < 1 || scale > 1000 || (scale != 1 && spec->dimensions == 2)) {
    return KD_REFUSE(error, KD_WHERE(spec->solver, "coarse_graining"),
                     "coarse_graining must be from 1 to 1000, and needs dimensions: 3");
  }
  for (const kd_wall_spec *wall = spec->walls; wall < spec->walls + spec->wall_count; wall++) {
    KD_TRY(KD_GIVEN(wall->shell) ? check_shell(spec, wall, warnings, error) : KD_OK);
  }
  KD_TRY(KD_GIVEN(spec->heat.freeboard) ? check_freeboard(spec, error) : KD_OK);
  return KD_GIVEN(spec->stages[stage].kiln) ? check_travel(spec, &spec->stages[stage], error)
                                            : KD_OK;
}
