// Every key of a case file.
#include "base/limits.h"
#include "case/case.h"

// A row gives the name, the field, a description, and any further members of kd_key.
// IN names the struct that the rows of a table fill.
#define KEY(kind, word, field, ...)                                                                \
  { .name = word, .type = KD_KEY_##kind, .offset = offsetof(IN, field), .about = __VA_ARGS__ }
#define NUMBER(word, field, what, allowed, ...)                                                    \
  KEY(NUMBER, word, field, __VA_ARGS__, .quantity = KD_##what, .range = KD_##allowed)
#define VECTOR(word, field, what, ...) KEY(VECTOR, word, field, __VA_ARGS__, .quantity = KD_##what)
#define DIRECTION(word, field, ...) KEY(VECTOR, word, field, __VA_ARGS__, .range = KD_DIRECTION)
#define CURVE(word, field, what, allowed, along, ...)                                              \
  KEY(CURVE, word, field, __VA_ARGS__, .quantity = KD_##what, .range = KD_##allowed,               \
      .over = KD_##along)
#define SECTION(word, field, keys, ...) KEY(SECTION, word, field, __VA_ARGS__, .children = keys)
#define ITEMS(kind, word, field, keys, ...)                                                        \
  KEY(kind, word, field, __VA_ARGS__, .children = keys, .size = sizeof *((IN *)0)->field)
#define WORDS(...)                                                                                 \
  .choices = (const char *const[]) {                                                               \
    __VA_ARGS__, NULL                                                                              \
  }
#define REQUIRED .flags = KD_REQUIRED
#define ONE_OF .flags = KD_ONE_OF
#define RIVAL .flags = KD_RIVAL
#define STAGED .flags = KD_STAGED
#define MAIN .flags = KD_REQUIRED | KD_SHORTHAND

// clang-format off
#define IN struct kd_solver_spec
static const kd_key solver[] = {
  KEY(CHOICE, "method", method, "how motion is integrated", WORDS("verlet", "euler", "gear5", "contact_dynamics"), .fallback = "verlet"),
  NUMBER("tolerance", tolerance, PURE, POSITIVE_TO_ONE, "contact dynamics: the change of a particle's contact forces in one iteration, over their size, at which to stop", .fallback = "1e-4", STAGED),
  KEY(INTEGER, "max_iterations", max_iterations, "contact dynamics: the most iterations in one step", .range = KD_POSITIVE, .fallback = "5000", STAGED),
  NUMBER("time_step", time_step, TIME, POSITIVE, "the step while particles move; auto holds every rebound within 1 %, and bulk is the longest that leaves the flow and heating of a bed as they are", .fallback = "auto", .flags = KD_AUTO | KD_BULK | KD_STAGED),
  NUMBER("coarse_graining", coarse_graining, PURE, POSITIVE, "steps parcels that are this many times as wide as the real grains, and take their heat", .fallback = "1"),
  NUMBER("skin", skin, LENGTH, POSITIVE, "margin of the pair list; affects speed and rounding only", .fallback = "auto", .flags = KD_AUTO),
  {0}};
#undef IN

#define IN struct kd_softening
static const kd_key softening[] = {
  NUMBER("onset", onset, TEMPERATURE, POSITIVE, "above this the modulus falls", MAIN),
  NUMBER("floor", floor, PRESSURE, POSITIVE, "the least modulus; a thousandth of youngs_modulus if left out"),
  NUMBER("rate", rate, PURE, NOT_NEGATIVE, "the modulus falls as exp(rate (1 - T / onset))", .fallback = "1"),
  {0}};
#undef IN

#define IN struct kd_drying
static const kd_key drying[] = {
  NUMBER("critical_moisture", critical_moisture, PURE, NOT_NEGATIVE, "below this, evaporation slows in proportion", MAIN),
  NUMBER("equilibrium_moisture", equilibrium_moisture, PURE, NOT_NEGATIVE, "what is left of the water, unless it boils", .fallback = "0"),
  {0}};
#undef IN

#define IN struct kd_reaction
static const kd_key reaction[] = {
  KEY(CHOICE, "model", model, "what sets the rate", WORDS("first_order", "shrinking_core"), REQUIRED),
  NUMBER("enthalpy", enthalpy, SPECIFIC_ENERGY, ANY, "taken up by each kg of the unreacted solid; negative if heat is given off", .fallback = "0"),
  NUMBER("mass_loss", mass_loss, PURE, UP_TO_ONE, "the share of the unreacted solid that leaves as gas", .fallback = "0"),
  KEY(CHOICE, "gas", gas, "what leaves", WORDS("co2", "steam"), .fallback = "co2"),
  NUMBER("frequency_factor", frequency_factor, RATE, POSITIVE, "first_order: A of Arrhenius's law"),
  NUMBER("activation_energy", activation_energy, MOLAR_ENERGY, NOT_NEGATIVE, "first_order: E of that law"),
  NUMBER("pressure", pressure, PRESSURE, POSITIVE, "shrinking_core: of carbon dioxide at the front, which then has limestone's equilibrium temperature; 1 atm if left out", RIVAL),
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "shrinking_core: of the front, for any other material", RIVAL),
  NUMBER("conductivity", conductivity, CONDUCTIVITY, POSITIVE, "shrinking_core: of the reacted layer; the material's at the front's temperature if left out"),
  {0}};
#undef IN

#define IN kd_material
static const kd_key material[] = {
  NUMBER("density", density, DENSITY, POSITIVE, "of the dry solid; needed for particles"),
  NUMBER("youngs_modulus", youngs_modulus, PRESSURE, POSITIVE, "a wall without one is rigid", STAGED),
  NUMBER("real_youngs_modulus", real_youngs_modulus, PRESSURE, POSITIVE, "the true modulus, used for heat when youngs_modulus is lowered for speed", STAGED),
  NUMBER("poisson_ratio", poisson_ratio, PURE, POISSON, "Poisson's ratio", .fallback = "0.3", STAGED),
  CURVE("conductivity", conductivity, CONDUCTIVITY, POSITIVE, TEMPERATURE, "a wall without one is a perfect conductor", STAGED),
  CURVE("specific_heat", specific_heat, SPECIFIC_HEAT, POSITIVE, TEMPERATURE, "of the dry solid; needed for particles when heat flows"),
  NUMBER("emissivity", emissivity, PURE, UP_TO_ONE, "for radiation", .fallback = "1", STAGED),
  NUMBER("absorptance", absorptance, PURE, UP_TO_ONE, "for lasers and nozzles", .fallback = "1", STAGED),
  NUMBER("bulk_density", bulk_density, DENSITY, POSITIVE, "of a bed, from which a drum's fill is worked out; 0.6 of the density if left out"),
  NUMBER("angle_of_repose", angle_of_repose, ANGLE, POSITIVE, "of a rolling bed, for Saeman's equation alone", .fallback = "30 deg"),
  SECTION("softening", softening, softening, "lowers all stiffnesses with temperature", STAGED),
  SECTION("drying", drying, drying, "a falling rate; if left out, a wet particle evaporates as a drop does until it is dry"),
  SECTION("reaction", reaction, reaction, "converts the particles, with its heat and loss of mass"),
  {0}};
#undef IN

#define IN struct kd_friction
static const kd_key friction[] = {
  NUMBER("static", at_rest, PURE, NOT_NEGATIVE, "the ratio of forces at which a contact starts to slide", MAIN),
  NUMBER("dynamic", sliding, PURE, NOT_NEGATIVE, "the ratio while it slides; the static one if left out"),
  {0}};
#undef IN

#define IN struct kd_cohesion
static const kd_key cohesion[] = {
  KEY(CHOICE, "model", model, "a case has one; none lets a pair opt out", WORDS("none", "jkr", "liquid_bridge"), MAIN),
  NUMBER("work_of_adhesion", work_of_adhesion, SURFACE_ENERGY, NOT_NEGATIVE, "jkr: twice the surface energy, for two like surfaces"),
  NUMBER("volume", volume, VOLUME, POSITIVE, "liquid_bridge: of each bridge"),
  NUMBER("surface_tension", surface_tension, SURFACE_ENERGY, NOT_NEGATIVE, "liquid_bridge: of the liquid; the default is water's", .fallback = "0.072"),
  NUMBER("contact_angle", contact_angle, ANGLE, NOT_NEGATIVE, "liquid_bridge: of the liquid on the solid", .fallback = "0"),
  {0}};
#undef IN

#define IN kd_coefficients
static const kd_key coefficients[] = {
  NUMBER("restitution", restitution, PURE, UP_TO_ONE, "rebound over impact speed; if no damping is given, 1, or 0 with contact dynamics", RIVAL),
  NUMBER("damping_ratio", damping_ratio, PURE, NOT_NEGATIVE, "damping as a share of critical", RIVAL),
  NUMBER("damping_rate", damping_rate, RATE, NOT_NEGATIVE, "damping coefficient over effective mass", RIVAL),
  NUMBER("stiffness", stiffness, STIFFNESS, POSITIVE, "of the linear law"),
  NUMBER("stiffness_per_radius", stiffness_per_radius, PRESSURE, POSITIVE, "stiffness of the linear law over effective radius"),
  SECTION("friction", friction, friction, "Coulomb's coefficient; 0 if left out"),
  NUMBER("tangential_damping_rate", tangential_damping_rate, RATE, NOT_NEGATIVE, "coefficient of viscous friction over effective mass; a quarter of critical damping if left out"),
  NUMBER("rolling_friction", rolling_friction, PURE, NOT_NEGATIVE, "largest rolling torque over normal force and effective radius; 0 if left out"),
  NUMBER("rolling_damping_ratio", rolling_damping_ratio, PURE, NOT_NEGATIVE, "of the rolling spring; the normal ratio if left out"),
  SECTION("cohesion", cohesion, cohesion, "makes bodies that have touched stick together"),
  {0}};
#undef IN

#define IN kd_override
static const kd_key override[] = {
  KEY(NAMES, "between", between, "two materials, or a material and a wall", REQUIRED),
  {0}};
#undef IN

#define IN kd_contact_spec
static const kd_key contact[] = {
  KEY(CHOICE, "normal", normal, "the normal force", WORDS("hertz", "linear"), .fallback = "hertz"),
  KEY(CHOICE, "tangential", tangential, "the friction force", WORDS("none", "spring", "viscous"), .fallback = "spring"),
  KEY(CHOICE, "rolling", rolling, "the rolling resistance", WORDS("none", "constant", "spring"), .fallback = "none"),
  ITEMS(LIST, "pairs", pairs, override, "overrides; one that names a wall wins over one that names its material", .shared = coefficients),
  {0}};
#undef IN

#define IN struct kd_conduction
static const kd_key conduction[] = {
  KEY(CHOICE, "model", model, "the conductance of a contact", WORDS("none", "hertz", "overlap", "area", "pipe"), .fallback = "hertz", .flags = KD_SHORTHAND),
  NUMBER("factor", factor, PURE, NOT_NEGATIVE, "multiplies the conductance", .fallback = "1"),
  NUMBER("thickness", thickness, LENGTH, POSITIVE, "of the pipe model's discs; 4/3 of the radius, which gives them the sphere's mass, if left out"),
  {0}};
#undef IN

#define GASES WORDS("air", "nitrogen", "argon", "helium", "co2", "steam", "oxygen")
#define IN struct kd_gas_gap
static const kd_key gas_gap[] = {
  NUMBER("conductivity", conductivity, CONDUCTIVITY, POSITIVE, "of the gas, at every temperature", .flags = KD_ONE_OF | KD_SHORTHAND),
  KEY(CHOICE, "gas", gas, "a gas whose conductivity and mean free path follow temperature", GASES, .flags = KD_ONE_OF | KD_SHORTHAND),
  NUMBER("min_gap", min_gap, LENGTH, POSITIVE, "narrower gaps conduct like this one; stands for roughness. A named gas raises it where its mean free path asks", .fallback = "1e-6"),
  NUMBER("lens", lens, PURE, POSITIVE_TO_ONE, "the widest gap that conducts, over the smaller radius; if left out, each neighbour has its share of the pore"),
  {0}};
#undef IN

#define EXPOSURE KEY(CHOICE, "exposure", exposure, "surface counts only the share of a particle's rays that cross open gas", WORDS("whole", "surface"), .fallback = "whole")
#define IN struct kd_convection
static const kd_key convection[] = {
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "of the gas", REQUIRED),
  NUMBER("coefficient", coefficient, HEAT_TRANSFER, NOT_NEGATIVE, "a given heat transfer coefficient", ONE_OF),
  NUMBER("conductivity", conductivity, CONDUCTIVITY, POSITIVE, "of the gas, for Whitaker's correlation", ONE_OF),
  KEY(CHOICE, "gas", gas, "a gas whose properties at that temperature go into the correlation", GASES, ONE_OF),
  NUMBER("density", density, DENSITY, POSITIVE, "of the gas, for the correlation", .fallback = "1.2"),
  NUMBER("viscosity", viscosity, VISCOSITY, POSITIVE, "of the gas, for the correlation", .fallback = "1.8e-5"),
  NUMBER("specific_heat", specific_heat, SPECIFIC_HEAT, POSITIVE, "of the gas, for the correlation", .fallback = "1005"),
  VECTOR("velocity", velocity, SPEED, "of the gas, for the correlation", .fallback = "[0, 0, 0]"),
  NUMBER("humidity", humidity, PURE, NOT_NEGATIVE, "its vapour over its dry mass, for drying", .fallback = "0"),
  EXPOSURE,
  {0}};
#undef IN

#define IN struct kd_radiation
static const kd_key radiation[] = {
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "of the surroundings; no exchange with them if left out", .flags = KD_SHORTHAND),
  KEY(FLAG, "between_particles", between_particles, "rays carry heat between particles, walls and the surroundings", .fallback = "false"),
  KEY(TEXT, "enclosure", enclosure, "has no effect, since rays find the walls that the bed sees"),
  KEY(INTEGER, "rays", rays, "from each particle at each heat step; if left out, 4 or more while particles move, 8 or more in a replay, and 64 or more while they are fixed", .range = KD_POSITIVE),
  EXPOSURE,
  {0}};
#undef IN

#define SHARE(word, gas) NUMBER(word, shares[KD_GAS_##gas], PURE, UP_TO_ONE, "mole fraction")
#define IN struct kd_mixture
static const kd_key mixture[] = {
  KEY(CHOICE, "name", name, "of a pure gas", GASES, .fallback = "air", .flags = KD_SHORTHAND),
  SHARE("air", AIR), SHARE("nitrogen", NITROGEN), SHARE("oxygen", OXYGEN), SHARE("argon", ARGON),
  SHARE("helium", HELIUM), SHARE("co2", CO2), SHARE("steam", STEAM),
  {0}};
#undef IN

#define IN struct kd_supply
static const kd_key supply[] = {
  NUMBER("rate", rate, MASS_RATE, POSITIVE, "by mass", .flags = KD_ONE_OF | KD_SHORTHAND),
  NUMBER("volume", volume, VOLUME_RATE, POSITIVE, "by volume, at 25 degC and 1 atm", ONE_OF),
  {0}};
static const kd_key fuel[] = {
  KEY(CHOICE, "gas", kind, "what is burnt", WORDS("methane", "propane", "hydrogen"), .fallback = "methane"),
  {0}};
static const kd_key burner_air[] = {
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "of preheated air", .fallback = "298.15"),
  {0}};
#undef IN

#define IN struct kd_burner
static const kd_key burner[] = {
  SECTION("fuel", fuel, fuel, "burnt completely before it enters", .shared = supply, REQUIRED),
  SECTION("air", air, burner_air, "all of it, primary and secondary", .shared = supply, REQUIRED),
  {0}};
#undef IN

#define IN kd_freeboard_spec
static const kd_key freeboard[] = {
  KEY(TEXT, "wall", wall, "the cylinder that the gas flows through", REQUIRED),
  NUMBER("rate", rate, MASS_RATE, POSITIVE, "of the gas", ONE_OF),
  SECTION("burner", burner, burner, "gives the rate, the gas and its temperature", ONE_OF),
  SECTION("gas", gas, mixture, "a name, or mole fractions; air if left out"),
  CURVE("temperature", temperature, TEMPERATURE, POSITIVE, TIME, "where the gas enters; with a burner, that of the adiabatic flame if left out"),
  KEY(CHOICE, "flow", flow, "against the solids or with them", WORDS("counter", "parallel"), .fallback = "counter"),
  NUMBER("bed_coefficient", bed_coefficient, HEAT_TRANSFER, NOT_NEGATIVE, "of convection to the exposed surface of the particles; by correlation if left out"),
  NUMBER("wall_coefficient", wall_coefficient, HEAT_TRANSFER, NOT_NEGATIVE, "of convection to the bare wall; by correlation if left out"),
  {0}};
#undef IN

#define IN kd_beam_spec
static const kd_key beam[] = {
  NUMBER("power", power, POWER, NOT_NEGATIVE, "spread evenly over the beam", REQUIRED),
  NUMBER("diameter", diameter, LENGTH, POSITIVE, "of the beam", REQUIRED),
  VECTOR("position", position, LENGTH, "where the beam leaves from when it is switched on", REQUIRED),
  DIRECTION("direction", direction, "of the beam", .fallback = "[0, -1, 0]"),
  VECTOR("velocity", velocity, SPEED, "of its position", .fallback = "[0, 0, 0]"),
  NUMBER("start", start, TIME, NOT_NEGATIVE, "when it is switched on, from the start of the run", .fallback = "0"),
  NUMBER("stop", stop, TIME, POSITIVE, "when it is switched off; never if left out"),
  {0}};
static const kd_key laser[] = {
  NUMBER("attenuation", attenuation, PER_LENGTH, NOT_NEGATIVE, "the intensity falls as exp(-attenuation depth)", REQUIRED),
  {0}};
static const kd_key nozzle[] = {
  NUMBER("reach", reach, LENGTH, POSITIVE, "the intensity falls linearly to 0 at this depth", REQUIRED),
  {0}};
#undef IN

#define IN kd_source_spec
static const kd_key source[] = {
  SECTION("laser", laser, laser, "a beam that fades exponentially in the bed", .shared = beam, ONE_OF),
  SECTION("nozzle", nozzle, nozzle, "a flame or hot jet", .shared = beam, ONE_OF),
  {0}};
#undef IN

#define IN kd_heat_spec
static const kd_key heat[] = {
  SECTION("conduction", conduction, conduction, "through contacts"),
  SECTION("gas_gap", gas_gap, gas_gap, "through the gas between near surfaces"),
  SECTION("convection", convection, convection, "with a gas of given temperature"),
  SECTION("radiation", radiation, radiation, "with the surroundings, other particles and the walls"),
  SECTION("freeboard", freeboard, freeboard, "a gas that flows along a drum, over its bed"),
  KEY(FLAG, "dissipation", dissipation, "work lost to friction and damping heats the two bodies", .fallback = "false"),
  NUMBER("speedup", speedup, PURE, POSITIVE, "multiplies all heat flows", .fallback = "1"),
  NUMBER("time_step", time_step, TIME, POSITIVE, "the longest step of the heat solver; auto follows how fast the particles move", .fallback = "auto", .flags = KD_AUTO),
  ITEMS(NAMED, "sources", sources, source, "lasers and nozzles", .most = 8),
  {0}};
#undef IN

#define IN kd_box_spec
static const kd_key box[] = {
  VECTOR("min", min, LENGTH, "the lowest corner", REQUIRED),
  VECTOR("max", max, LENGTH, "the highest corner", REQUIRED),
  {0}};
static const kd_key box_wall[] = {
  KEY(CHOICES, "open", open, "faces to leave out; those across a periodic axis always are", WORDS("left", "right", "bottom", "top", "back", "front")),
  {0}};
#undef IN

#define IN struct kd_baffles
static const kd_key baffles[] = {
  KEY(INTEGER, "count", count, "how many, evenly spaced", .range = KD_POSITIVE, REQUIRED),
  NUMBER("height", height, LENGTH, POSITIVE, "from the shell towards the axis", REQUIRED),
  KEY(CHOICE, "shape", shape, "an L has a lip at its tip; L if a lip is given", WORDS("straight", "L"), .fallback = "straight"),
  NUMBER("lip", lip, LENGTH, ANY, "length of the lip, positive towards right-handed rotation; half the height if left out"),
  NUMBER("angle", angle, ANGLE, ANY, "where the first one stands, from the x axis", .fallback = "0"),
  {0}};
#undef IN

#define IN kd_cylinder_spec
static const kd_key cylinder[] = {
  NUMBER("radius", radius, LENGTH, POSITIVE, "the radius", REQUIRED),
  DIRECTION("axis", axis, "direction of the axis", .fallback = "[0, 0, 1]"),
  VECTOR("center", center, LENGTH, "a point on the axis, midway between the ends", .fallback = "[0, 0, 0]"),
  NUMBER("length", length, LENGTH, POSITIVE, "gives closed ends; endless if left out"),
  {0}};
static const kd_key cylinder_wall[] = {
  SECTION("baffles", baffles, baffles, "plates along the inside of the shell"),
  {0}};
#undef IN

#define IN kd_sphere_spec
static const kd_key sphere[] = {
  NUMBER("radius", radius, LENGTH, POSITIVE, "the radius", REQUIRED),
  VECTOR("center", center, LENGTH, "the centre", .fallback = "[0, 0, 0]"),
  {0}};
#undef IN

#define IN kd_region_spec
static const kd_key region[] = {
  KEY(TEXT, "wall", wall, "the space that the named wall encloses", .flags = KD_ONE_OF | KD_SHORTHAND),
  VECTOR("point", point, LENGTH, "says which space is meant, where the wall encloses several"),
  SECTION("box", box, box, "a box along the axes", ONE_OF),
  SECTION("cylinder", cylinder, cylinder, "a cylinder", ONE_OF),
  SECTION("sphere", sphere, sphere, "a sphere", ONE_OF),
  {0}};
#undef IN

#define IN struct kd_rotation
static const kd_key rotate[] = {
  CURVE("speed", speed, ANGULAR_SPEED, ANY, TIME, "right-handed about the axis", MAIN),
  DIRECTION("axis", axis, "a cylinder's own axis if left out; z for other shapes"),
  VECTOR("center", center, LENGTH, "a point on the axis; if left out, the centre of a cylinder, sphere, box or drawing, and otherwise the origin"),
  {0}};
#undef IN

#define IN struct kd_travel
static const kd_key travel[] = {
  VECTOR("velocity", velocity, SPEED, "a constant velocity", .flags = KD_ONE_OF | KD_SHORTHAND),
  CURVE("speed", speed, SPEED, ANY, TIME, "the speed along direction", ONE_OF),
  DIRECTION("direction", direction, "goes with speed", .fallback = "[1, 0, 0]"),
  {0}};
#undef IN

#define IN struct kd_oscillation
static const kd_key oscillate[] = {
  NUMBER("amplitude", amplitude, LENGTH, ANY, "the largest shift from the middle", REQUIRED),
  NUMBER("frequency", frequency, FREQUENCY, POSITIVE, "cycles a second", REQUIRED),
  DIRECTION("direction", direction, "of the shift", .fallback = "[0, 1, 0]"),
  NUMBER("phase", phase, ANGLE, ANY, "of the sine when the wall starts to oscillate", .fallback = "0"),
  {0}};
#undef IN

#define IN struct kd_drive
static const kd_key force[] = {
  NUMBER("value", value, FORCE, ANY, "along the direction", MAIN),
  DIRECTION("direction", direction, "in which the wall is free to slide", .fallback = "[0, -1, 0]"),
  NUMBER("mass", mass, MASS, POSITIVE, "of the wall, on which gravity does not act; that of all starting particles if left out"),
  NUMBER("max_speed", max_speed, SPEED, POSITIVE, "keeps the wall from slamming into the bed; 100 of the smallest radii a second if left out"),
  {0}};
#undef IN

#define IN kd_motion_spec
static const kd_key motion[] = {
  SECTION("rotate", rotate, rotate, "turns the wall"),
  SECTION("translate", translate, travel, "moves the wall"),
  SECTION("oscillate", oscillate, oscillate, "shakes the wall"),
  SECTION("conveyor", conveyor, travel, "moves the surface along itself, like a belt"),
  SECTION("force", force, force, "lets the wall slide under a given force and the push of the particles"),
  {0}};
#undef IN

#define IN struct kd_plane_spec
static const kd_key plane[] = {
  VECTOR("point", point, LENGTH, "a point on the plane", .fallback = "[0, 0, 0]"),
  DIRECTION("normal", normal, "points to the particles' side", REQUIRED),
  {0}};
#undef IN

#define IN struct kd_polyline_spec
static const kd_key polyline[] = {
  KEY(POINTS, "points", points, "corners in the x-y plane", .quantity = KD_LENGTH, MAIN),
  KEY(FLAG, "closed", closed, "joins the last corner to the first", .fallback = "false"),
  {0}};
#undef IN

#define IN struct kd_svg_spec
static const kd_key svg[] = {
  KEY(PATH, "file", file, "the drawing", MAIN),
  KEY(TEXT, "layer", layer, "takes only the layer with this label or id"),
  KEY(TEXT, "id", id, "takes only the element with this id"),
  NUMBER("dpi", dpi, PURE, POSITIVE, "pixels to the inch; if left out, what the program that saved the file uses"),
  NUMBER("scale", scale, PURE, POSITIVE, "multiplies all lengths", .fallback = "1"),
  VECTOR("center", center, LENGTH, "where the middle of the whole drawing is put", .fallback = "[0, 0, 0]"),
  {0}};
#undef IN

#define IN struct kd_stl_spec
static const kd_key stl[] = {
  KEY(PATH, "file", file, "the mesh, ASCII or binary", MAIN),
  KEY(TEXT, "unit", unit, "of the file's coordinates; m if left out"),
  NUMBER("scale", scale, PURE, POSITIVE, "multiplies all lengths", .fallback = "1"),
  VECTOR("offset", offset, LENGTH, "added to all points", .fallback = "[0, 0, 0]"),
  {0}};
#undef IN

#define IN struct kd_rough_spec
static const kd_key rough[] = {
  NUMBER("radius", radius, LENGTH, POSITIVE, "of the spheres", MAIN),
  NUMBER("spacing", spacing, LENGTH, POSITIVE, "between their centres; one diameter if left out"),
  {0}};
#undef IN

#define IN kd_layer_spec
static const kd_key layer[] = {
  KEY(TEXT, "material", material, "a name from materials", REQUIRED),
  NUMBER("thickness", thickness, LENGTH, POSITIVE, "of the layer", REQUIRED),
  {0}};
#undef IN

#define IN struct kd_outside
static const kd_key outside[] = {
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "of the air and of all that the shell sees", MAIN),
  NUMBER("coefficient", coefficient, HEAT_TRANSFER, NOT_NEGATIVE, "of convection; that of still air around a horizontal cylinder if left out"),
  NUMBER("emissivity", emissivity, PURE, UP_TO_ONE, "of the outer face; if left out, 0 with a given coefficient and otherwise the last layer's"),
  {0}};
#undef IN

#define IN kd_shell_spec
static const kd_key shell[] = {
  ITEMS(LIST, "layers", layers, layer, "from the hot face outwards", .most = KD_MOST_LAYERS, REQUIRED),
  CURVE("power", power, POWER, NOT_NEGATIVE, TIME, "of a heater that covers the outside; in a stage with 'kiln', that of the whole kiln", STAGED),
  CURVE("thermostat", thermostat, TEMPERATURE, POSITIVE, TIME, "the mean of the hot face that the heater holds, as far as its power allows", STAGED),
  SECTION("outside", outside, outside, "where the shell loses heat to; it is insulated if left out", STAGED),
  KEY(CHOICE, "start", start, "steady starts with the hot face at the wall's temperature and the rest settled behind it", WORDS("uniform", "steady"), .fallback = "uniform"),
  KEY(INTEGER, "around", around, "panels around a cylinder; up to 48 if left out", .range = KD_POSITIVE),
  KEY(INTEGER, "along", along, "panels along a cylinder; one for each half radius, and up to 32, if left out", .range = KD_POSITIVE),
  {0}};
#undef IN

#define IN kd_wall_spec
static const kd_key wall[] = {
  SECTION("plane", plane, plane, "an endless plane", ONE_OF),
  SECTION("box", box, box_wall, "a box that holds the particles", .shared = box, ONE_OF),
  SECTION("cylinder", cylinder, cylinder_wall, "a drum, or an endless rod", .shared = cylinder, ONE_OF),
  SECTION("sphere", sphere, sphere, "a vessel or an obstacle", ONE_OF),
  SECTION("polyline", polyline, polyline, "joined segments, extruded along z", ONE_OF),
  SECTION("svg", svg, svg, "the outlines in a drawing, extruded along z", ONE_OF),
  SECTION("stl", stl, stl, "a triangle mesh", ONE_OF),
  SECTION("rough", rough, rough, "covers the shape with fixed spheres, centred on its surface"),
  KEY(TEXT, "material", material, "rigid and a perfect conductor if left out"),
  CURVE("temperature", temperature, TEMPERATURE, POSITIVE, TIME, "held; adiabatic if left out. With a shell, where it starts, which is otherwise as the first group does", STAGED),
  SECTION("shell", shell, shell, "layers that hold heat, so that the temperature follows from the heat flows"),
  SECTION("motion", motion, motion, "the motions listed add up", STAGED),
  KEY(FLAG, "enabled", enabled, "a stage removes the wall by setting this to false", .fallback = "true", STAGED),
  {0}};
#undef IN

#define IN struct kd_bell
static const kd_key normal[] = {
  NUMBER("mean", center, LENGTH, POSITIVE, "the mean", REQUIRED),
  NUMBER("std", spread, LENGTH, POSITIVE, "the standard deviation", REQUIRED),
  NUMBER("min", min, LENGTH, POSITIVE, "three deviations below the mean if left out"),
  NUMBER("max", max, LENGTH, POSITIVE, "three deviations above the mean if left out"),
  {0}};
static const kd_key lognormal[] = {
  NUMBER("median", center, LENGTH, POSITIVE, "the median", REQUIRED),
  NUMBER("sigma", spread, PURE, POSITIVE, "the standard deviation of the natural logarithm", REQUIRED),
  NUMBER("min", min, LENGTH, POSITIVE, "three sigma below the median if left out"),
  NUMBER("max", max, LENGTH, POSITIVE, "three sigma above the median if left out"),
  {0}};
#undef IN

#define IN kd_size_spec
static const kd_key size[] = {
  NUMBER("value", value, LENGTH, POSITIVE, "one size for all", .flags = KD_ONE_OF | KD_SHORTHAND),
  KEY(RANGE, "uniform", uniform, "evenly between two sizes", .quantity = KD_LENGTH, .range = KD_POSITIVE, ONE_OF),
  SECTION("normal", normal, normal, "a truncated normal distribution", ONE_OF),
  SECTION("lognormal", lognormal, lognormal, "a truncated lognormal distribution", ONE_OF),
  CURVE("table", table, PURE, NOT_NEGATIVE, LENGTH, "rows of size and share by number; the shares are normalised", ONE_OF),
  CURVE("sieve", sieve, PURE, UP_TO_ONE, LENGTH, "rows of size and the share of the mass that passes it, from 0 in the first row to 1 in the last", ONE_OF),
  {0}};
#undef IN

#define IN struct kd_fill_spec
static const kd_key fill[] = {
  SECTION("inside", inside, region, "where; the periodic box if left out"),
  SECTION("region", region, region, "keeps the centres within this as well"),
  KEY(INTEGER, "count", count, "how many real grains", .range = KD_POSITIVE, ONE_OF),
  NUMBER("mass", mass, MASS, POSITIVE, "their total mass, with any water", ONE_OF),
  NUMBER("fraction", fraction, PURE, POSITIVE_TO_ONE, "their solid volume over the volume of the space (areas in 2-D)", ONE_OF),
  {0}};
#undef IN

#define IN struct kd_lattice_spec
static const kd_key lattice[] = {
  KEY(CHOICE, "type", type, "square or triangular layers, stacked along y", WORDS("cubic", "hexagonal"), .fallback = "cubic"),
  NUMBER("spacing", spacing, LENGTH, POSITIVE, "between nearest sites; the largest diameter if left out"),
  VECTOR("counts", counts, PURE, "sites along x, y and z", .range = KD_NOT_NEGATIVE, ONE_OF),
  SECTION("inside", inside, region, "takes all sites in this space", ONE_OF),
  SECTION("region", region, region, "keeps the sites within this as well"),
  VECTOR("origin", origin, LENGTH, "the first site"),
  KEY(INTEGER, "count", count, "takes only this many sites, from the bottom up", .range = KD_POSITIVE),
  {0}};
#undef IN

#define IN kd_listed_particle
static const kd_key listed[] = {
  VECTOR("position", position, LENGTH, "of the centre", REQUIRED),
  NUMBER("radius", radius, LENGTH, POSITIVE, "the group's if left out", RIVAL),
  NUMBER("diameter", diameter, LENGTH, POSITIVE, "instead of the radius", RIVAL),
  VECTOR("semi_axes", semi_axes, LENGTH, "the two of an ellipse, in 2-D", .range = KD_POSITIVE, RIVAL),
  NUMBER("angle", angle, ANGLE, ANY, "from the x axis to the first semi-axis; the group's, or else 0, if left out"),
  VECTOR("velocity", velocity, SPEED, "the group's if left out"),
  VECTOR("angular_velocity", angular_velocity, ANGULAR_SPEED, "the group's if left out"),
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "the group's if left out"),
  {0}};
#undef IN

#define IN struct kd_file_spec
static const kd_key file[] = {
  KEY(PATH, "path", path, "a CSV table, a frames.nc, or a LIGGGHTS or LAMMPS data file or text dump", MAIN),
  KEY(TEXT, "unit", unit, "of the lengths in a table whose header gives none, or of the lengths and speeds in a LIGGGHTS or LAMMPS file that names no units; m if left out"),
  KEY(INTEGER, "frame", frame, "of a frames.nc or dump, from 0; the last if left out"),
  KEY(INTEGER, "type", type, "takes only particles of this type", .range = KD_POSITIVE),
  {0}};
#undef IN

#define IN struct kd_inflow_spec
static const kd_key inflow[] = {
  SECTION("region", region, region, "where new particles appear", REQUIRED),
  CURVE("rate", rate, MASS_RATE, NOT_NEGATIVE, TIME, "mass a second, with any water", REQUIRED),
  NUMBER("start", start, TIME, NOT_NEGATIVE, "when the feed opens", .fallback = "0"),
  NUMBER("stop", stop, TIME, POSITIVE, "when it closes; never if left out"),
  {0}};
#undef IN

#define IN kd_group_spec
static const kd_key group[] = {
  KEY(TEXT, "material", material, "a name from materials", REQUIRED),
  SECTION("fill", fill, fill, "at random, without overlaps", ONE_OF),
  SECTION("lattice", lattice, lattice, "on a regular grid", ONE_OF),
  ITEMS(LIST, "list", list, listed, "one by one", ONE_OF),
  SECTION("file", file, file, "from a file, whose columns win over the group's keys", ONE_OF),
  SECTION("inflow", inflow, inflow, "fed during the run", ONE_OF),
  SECTION("radius", radius, size, "a size, or a distribution of sizes", RIVAL),
  SECTION("diameter", diameter, size, "the same, for the diameter", RIVAL),
  ITEMS(LIST, "semi_axes", semi_axes, size, "makes ellipses, in 2-D: two sizes or distributions, drawn independently", RIVAL),
  NUMBER("angle", angle, ANGLE, ANY, "from the x axis to the first semi-axis; at random if left out"),
  NUMBER("temperature", temperature, TEMPERATURE, POSITIVE, "at the start", .fallback = "293.15"),
  NUMBER("moisture", moisture, PURE, NOT_NEGATIVE, "water over dry mass, at the start", .fallback = "0"),
  VECTOR("velocity", velocity, SPEED, "at the start", .fallback = "[0, 0, 0]"),
  VECTOR("angular_velocity", angular_velocity, ANGULAR_SPEED, "at the start", .fallback = "[0, 0, 0]"),
  NUMBER("random_speed", random_speed, SPEED, NOT_NEGATIVE, "adds a velocity of random direction, up to this size", .fallback = "0"),
  {0}};
#undef IN

#define IN struct kd_periodic_spec
static const kd_key periodic[] = {
  KEY(RANGE, "x", axis[0], "the two faces", .quantity = KD_LENGTH),
  KEY(RANGE, "y", axis[1], "the two faces", .quantity = KD_LENGTH),
  KEY(RANGE, "z", axis[2], "the two faces", .quantity = KD_LENGTH),
  {0}};
#undef IN

#define IN struct kd_domain_spec
static const kd_key domain[] = {
  SECTION("periodic", periodic, periodic, "axes along which space repeats"),
  SECTION("outflow", outflow, region, "particles whose centres enter this shape leave the run", STAGED),
  {0}};
#undef IN

#define IN struct kd_kiln_spec
static const kd_key kiln[] = {
  NUMBER("length", length, LENGTH, POSITIVE, "that the slice travels", REQUIRED),
  NUMBER("feed", feed, MASS_RATE, POSITIVE, "of solids with any water, which sets the slice's speed", REQUIRED),
  NUMBER("slope", slope, ANGLE, NOT_NEGATIVE, "for Saeman's equation alone; that of the axis to gravity if left out"),
  NUMBER("dam", dam, LENGTH, NOT_NEGATIVE, "its height at the outlet, for Saeman's equation alone", .fallback = "0"),
  NUMBER("tolerance", tolerance, PURE, POSITIVE_TO_ONE, "the most that a trial may change the gas profile, over the range of temperatures, for it to be the last", .fallback = "0.01"),
  KEY(INTEGER, "max_trials", max_trials, "the most journeys that are made to find the gas profile", .range = KD_POSITIVE, .fallback = "12"),
  {0}};
#undef IN

#define IN kd_stage_spec
static const kd_key stage[] = {
  KEY(TEXT, "name", name, "shown in progress lines and results"),
  NUMBER("duration", duration, TIME, POSITIVE, "simulated time; with until, the most it may take. Needed unless there is a kiln"),
  KEY(CHOICE, "until", until, "rest ends the stage once the bed has stopped", WORDS("end", "rest"), .fallback = "end"),
  NUMBER("rest_speed", rest_speed, SPEED, POSITIVE, "the root mean square speed that counts as rest; a hundredth of sqrt(g r) if left out"),
  KEY(FLAG, "heat", heat, "false keeps temperatures as they are", .fallback = "true"),
  KEY(CHOICE, "walls", walls, "fixed holds all walls still", WORDS("moving", "fixed"), .fallback = "moving"),
  KEY(CHOICE, "particles", particles, "fixed holds particles and walls still, so that heat alone flows, at a long step; replayed steps one window of a steady flow, and repeats it while heat flows", WORDS("moving", "fixed", "replayed"), .fallback = "moving"),
  NUMBER("window", window, TIME, POSITIVE, "the time that a replayed stage records; auto is whole periods of the walls, usually one turn", .fallback = "auto", .flags = KD_AUTO),
  KEY(INTEGER, "slices", slices, "the moments of the window that are kept; if left out, 17 to 67 for each turn", .range = KD_POSITIVE),
  NUMBER("time_step", time_step, TIME, POSITIVE, "for this stage alone; also auto or bulk", .flags = KD_AUTO | KD_BULK),
  SECTION("kiln", kiln, kiln, "the replayed periodic slice travels through a kiln, and gives its steady profile"),
  KEY(TREE, "set", set, "dotted keys with the values they take from this stage on"),
  {0}};
#undef IN

#define IN struct kd_fields_spec
static const kd_key fields[] = {
  NUMBER("cell", cell, LENGTH, POSITIVE, "the side of a cell of the grid", MAIN),
  NUMBER("start", start, TIME, NOT_NEGATIVE, "leaves out what comes before this time of the run", .fallback = "0"),
  {0}};
#undef IN

#define IN struct kd_output_spec
static const kd_key output[] = {
  NUMBER("frames", frames, TIME, POSITIVE, "simulated time between frames; a fiftieth of the run if left out", STAGED),
  NUMBER("series", series, TIME, POSITIVE, "simulated time between rows of series.nc; a 200th of the run if left out", STAGED),
  KEY(CHOICE, "precision", precision, "of frames", WORDS("single", "double"), .fallback = "single"),
  NUMBER("checkpoint", checkpoint, TIME, POSITIVE, "wall-clock time between checkpoints", .fallback = "600"),
  KEY(FLAG, "contacts", contacts, "writes contacts.nc, with each contact's force and heat flow at every frame", .fallback = "false"),
  SECTION("fields", fields, fields, "writes fields.nc, with the bed's averages over the last stage on a grid"),
  {0}};
#undef IN

#define IN kd_spec
static const kd_key top[] = {
  KEY(INTEGER, "kilndem", format, "the format version, as in 'kilndem: 1'", REQUIRED),
  KEY(TEXT, "title", title, "shown in results and reports"),
  KEY(INTEGER, "seed", seed, "of all random choices", .fallback = "1"),
  KEY(INTEGER, "dimensions", dimensions, "3, or 2 to keep motion in the x-y plane", .fallback = "3"),
  VECTOR("gravity", gravity, ACCELERATION, "the acceleration of free fall", .fallback = "[0, -9.81, 0]", STAGED),
  SECTION("solver", solver, solver, "the integrator and its step"),
  ITEMS(NAMED, "materials", materials, material, "of particles and walls", .most = KD_MOST_NAMES, REQUIRED),
  SECTION("contact", contact, contact, "the contact laws and their coefficients", .shared = coefficients, STAGED),
  SECTION("heat", heat, heat, "only the mechanisms listed act", STAGED),
  SECTION("domain", domain, domain, "space is endless unless this says otherwise"),
  ITEMS(NAMED, "walls", walls, wall, "one shape each", .most = KD_MOST_NAMES),
  ITEMS(NAMED, "particles", groups, group, "groups, each from one source", .most = KD_MOST_NAMES, REQUIRED),
  ITEMS(LIST, "stages", stages, stage, "run in order", .most = KD_MOST_STAGES, REQUIRED),
  SECTION("output", output, output, "what is written, and how often"),
  {0}};
#undef IN
// clang-format on

const kd_key kd_case_key = {
    .name = "the case", .type = KD_KEY_SECTION, .children = top, .about = "a kilndem case"};
