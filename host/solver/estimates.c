// What the OpenCL back end would choose and need for a case, before it is opened.
#include "laws/gear.h"
#include "solver/solver.h"

unsigned kd_solver_lanes(const kd_device *device, kd_solver_options options) {
  const unsigned native = options.double_precision ? device->double_width : device->float_width;
  return options.lanes                ? options.lanes
         : !device->cpu || native < 2 ? 1
         : native >= 16               ? 16
         : native >= 8                ? 8
                                      : 4;
}

double kd_solver_bytes_each(const kd_spec *spec, kd_solver_options options, double *in_largest) {
  const double record = options.double_precision ? 32 : 16;
  const bool rigid = spec->solver.method == METHOD_CONTACT_DYNAMICS;
  const double springs = rigid || spec->contact.rolling != ROLLING_NONE
                             ? 2
                             : spec->contact.tangential == TANGENTIAL_SPRING;
  const double reach = rigid ? 1.4 : 1;
  const double slots = (spec->dimensions == 3 ? 6.6 : 3.4) * reach * (options.lanes == 1 ? 1.5 : 1);
  const double records =
      9 + (rigid ? 2 : 0) + (spec->solver.method == METHOD_GEAR ? 4 * GEAR_TERMS : 0);
  // Each link of the heat network has two ends to sort, a conductance and its geometry.
  const double gaps = KD_GIVEN(spec->heat.gas_gap) ? 8 : 0;
  const double links = gaps + (spec->heat.radiation.between_particles ? 4 : 0);
  const double network = links > 0 ? links * (40 + record / 2) + (gaps + 4) * record : 0;
  *in_largest = fmax(fmax(slots * springs, records / 3) * record, 16 * links);
  return records * record + slots * (6 + springs * record) + 2.8 * springs * (record + 4) + 24 +
         network;
}
