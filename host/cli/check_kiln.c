// Gathers and prints the figures that a kiln's keys lead to.
#include "cli/check_kiln.h"

#include "cli/cli.h"
#include "model/freeboard.h"
#include "model/saeman.h"
#include "scene/drum.h"

void kd_describe_kiln(const kd_model *model, json_t *stage) {
  const kd_freeboard_spec *freeboard = &model->spec->heat.freeboard;
  kd_kiln kiln;
  kd_flue_gas gas;
  if (kd_kiln_of(model, &kiln)) {
    const kd_hold_up expected = kd_saeman(&kiln);
    json_object_set_new(stage, "saeman",
                        json_pack("{sf sf sf sf sf sf}", "fill", expected.fill, "residence_time",
                                  expected.residence_time, "greatest_depth",
                                  expected.greatest_depth, "length", kiln.length, "slope",
                                  kiln.slope, "angle_of_repose", kiln.repose));
  }
  if (KD_GIVEN(kd_model_stage(model)->kiln)) {
    const size_t wall = (size_t)kd_kiln_wall(model->scene, model->stage);
    json_object_set_new(stage, "slice",
                        json_pack("{sf sf}", "fill", kd_drum_fill(model->scene, wall),
                                  "residence_time", kd_model_duration(model)));
  }
  if (kd_stage_heats(model->spec, model->stage) && KD_GIVEN(freeboard->burner) &&
      kd_flue_gas_of(freeboard, &gas, &(kd_error){0}) == KD_OK) {
    json_object_set_new(stage, "burner",
                        json_pack("{sf sf sf sf sf sf}", "power", gas.power, "rate", gas.rate,
                                  "flame_temperature", gas.flame, "steam", gas.shares[KD_GAS_STEAM],
                                  "co2", gas.shares[KD_GAS_CO2], "oxygen",
                                  gas.shares[KD_GAS_OXYGEN]));
  }
}

static void print_hold_up(const char *before, const json_t *hold_up) {
  char span[32];
  kd_format_span(span, sizeof span, kd_member(hold_up, "residence_time"));
  printf("  %s a fill of %.3g %% and a residence time of %s", before,
         100 * kd_member(hold_up, "fill"), span);
}

void kd_print_kiln(const json_t *stage) {
  const json_t *slice = json_object_get(stage, "slice");
  const json_t *saeman = json_object_get(stage, "saeman");
  const json_t *burner = json_object_get(stage, "burner");
  if (slice) {
    print_hold_up("the slice has", slice);
    printf("\n");
  }
  if (saeman) {
    print_hold_up("Saeman's equation expects", saeman);
    printf(", over %.3g m at a slope of %.3g deg and an angle of repose of %.3g deg\n",
           kd_member(saeman, "length"), kd_member(saeman, "slope") * 180 / KD_PI,
           kd_member(saeman, "angle_of_repose") * 180 / KD_PI);
  }
  if (burner) {
    printf("  the burner gives %.3g kW and %.3g kg/h of gas, with %.2g %% steam, %.2g %% CO2 and "
           "%.2g %% oxygen; its flame is at %.0f K\n",
           kd_member(burner, "power") / 1e3, 3600 * kd_member(burner, "rate"),
           100 * kd_member(burner, "steam"), 100 * kd_member(burner, "co2"),
           100 * kd_member(burner, "oxygen"), kd_member(burner, "flame_temperature"));
  }
}
