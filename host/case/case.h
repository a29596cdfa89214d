// A case as read from its file: checked, in SI units, and never changed afterwards.
// key_table.c says what each field means. A number that was left out is NAN.
#ifndef KD_CASE_CASE_H
#define KD_CASE_CASE_H

#include "base/curve.h"
#include "case/keys.h"
#include "laws/switches.h"

enum { KD_CASE_FORMAT = 1 };

enum { KD_RELEASES_CO2, KD_RELEASES_STEAM };

typedef struct {
  kd_section at;
  double density, youngs_modulus, real_youngs_modulus, poisson_ratio;
  kd_curve conductivity, specific_heat;
  double emissivity, absorptance;
  double bulk_density, angle_of_repose;
  struct kd_softening {
    kd_section at;
    double onset, floor, rate;
  } softening;
  struct kd_drying {
    kd_section at;
    double critical_moisture, equilibrium_moisture;
  } drying;
  struct kd_reaction {
    kd_section at;
    int model, gas;
    double enthalpy, mass_loss, frequency_factor, activation_energy;
    double pressure, temperature, conductivity;
  } reaction;
} kd_material;

// What a pair of bodies can override.
typedef struct {
  kd_section at;
  double restitution, damping_ratio, damping_rate;
  double stiffness, stiffness_per_radius;
  struct kd_friction {
    kd_section at;
    double at_rest, sliding;
  } friction;
  double tangential_damping_rate, rolling_friction, rolling_damping_ratio;
  struct kd_cohesion {
    kd_section at;
    int model;
    double work_of_adhesion, surface_tension, contact_angle, volume;
  } cohesion;
} kd_coefficients;

typedef struct {
  kd_coefficients values;
  const char *between[2];
} kd_override;

typedef struct {
  kd_coefficients values;
  int normal, tangential, rolling;
  kd_override *pairs;
  size_t pair_count;
} kd_contact_spec;

typedef struct {
  kd_section at;
  double power, diameter, attenuation, reach, start, stop;
  vec position, direction, velocity;
} kd_beam_spec;

typedef struct {
  kd_section at;
  kd_beam_spec laser, nozzle;
} kd_source_spec;

enum {
  KD_GAS_AIR,
  KD_GAS_NITROGEN,
  KD_GAS_ARGON,
  KD_GAS_HELIUM,
  KD_GAS_CO2,
  KD_GAS_STEAM,
  KD_GAS_OXYGEN,
  KD_GASES
};
enum { KD_EXPOSE_WHOLE, KD_EXPOSE_SURFACE };
enum { KD_FUEL_METHANE, KD_FUEL_PROPANE, KD_FUEL_HYDROGEN };
enum { KD_FLOW_COUNTER, KD_FLOW_PARALLEL };

typedef struct {
  kd_section at;
  const char *wall;
  struct kd_mixture {
    kd_section at;
    int name; // holds if there are no shares
    double shares[KD_GASES];
  } gas;
  double rate;
  kd_curve temperature;
  struct kd_burner {
    kd_section at;
    struct kd_supply {
      kd_section at;
      double rate, volume, temperature;
      int kind;
    } fuel, air;
  } burner;
  int flow;
  double bed_coefficient, wall_coefficient;
} kd_freeboard_spec;

typedef struct {
  kd_section at;
  struct kd_conduction {
    kd_section at;
    int model;
    double factor, thickness;
  } conduction;
  struct kd_gas_gap {
    kd_section at;
    double conductivity, min_gap, lens;
    int gas; // holds if there is no conductivity
  } gas_gap;
  struct kd_convection {
    kd_section at;
    double temperature, coefficient, conductivity, density, viscosity, specific_heat, humidity;
    vec velocity;
    int gas; // holds if there is neither a coefficient nor a conductivity
    int exposure;
  } convection;
  struct kd_radiation {
    kd_section at;
    double temperature;
    bool between_particles;
    const char *enclosure;
    int64_t rays;
    int exposure;
  } radiation;
  kd_freeboard_spec freeboard;
  bool dissipation;
  double speedup, time_step;
  kd_source_spec *sources;
  size_t source_count;
} kd_heat_spec;

typedef struct {
  kd_section at;
  vec min, max;
  unsigned open;
} kd_box_spec;

enum { KD_BAFFLE_STRAIGHT, KD_BAFFLE_L };

typedef struct {
  kd_section at;
  double radius, length;
  vec axis, center;
  struct kd_baffles {
    kd_section at;
    int64_t count;
    int shape;
    double height, lip, angle;
  } baffles;
} kd_cylinder_spec;

typedef struct {
  kd_section at;
  double radius;
  vec center;
} kd_sphere_spec;

// A part of space: the inside of a wall, or a shape.
typedef struct {
  kd_section at;
  const char *wall;
  vec point;
  kd_box_spec box;
  kd_cylinder_spec cylinder;
  kd_sphere_spec sphere;
} kd_region_spec;

typedef struct {
  kd_section at;
  struct kd_rotation {
    kd_section at;
    kd_curve speed;
    vec axis, center;
  } rotate;
  struct kd_travel {
    kd_section at;
    vec velocity, direction;
    kd_curve speed;
  } translate, conveyor;
  struct kd_oscillation {
    kd_section at;
    vec direction;
    double amplitude, frequency, phase;
  } oscillate;
  struct kd_drive {
    kd_section at;
    vec direction;
    double value, mass, max_speed;
  } force;
} kd_motion_spec;

enum { KD_START_UNIFORM, KD_START_STEADY };

typedef struct {
  kd_section at;
  const char *material;
  double thickness;
} kd_layer_spec;

typedef struct {
  kd_section at;
  kd_layer_spec *layers;
  size_t layer_count;
  kd_curve power, thermostat;
  struct kd_outside {
    kd_section at;
    double temperature, coefficient, emissivity;
  } outside;
  int start;
  int64_t around, along;
} kd_shell_spec;

typedef struct {
  kd_section at;
  struct kd_plane_spec {
    kd_section at;
    vec point, normal;
  } plane;
  kd_box_spec box;
  kd_cylinder_spec cylinder;
  kd_sphere_spec sphere;
  struct kd_polyline_spec {
    kd_section at;
    kd_points points;
    bool closed;
  } polyline;
  struct kd_svg_spec {
    kd_section at;
    const char *file, *layer, *id;
    double dpi, scale;
    vec center;
  } svg;
  struct kd_stl_spec {
    kd_section at;
    const char *file, *unit;
    double scale;
    vec offset;
  } stl;
  struct kd_rough_spec {
    kd_section at;
    double radius, spacing;
  } rough;
  const char *material;
  kd_curve temperature;
  kd_shell_spec shell;
  kd_motion_spec motion;
  bool enabled;
} kd_wall_spec;

// Any other wall is adiabatic.
static inline bool kd_wall_takes_heat(const kd_wall_spec *wall) {
  return wall->temperature.count > 0 || KD_GIVEN(wall->shell);
}

typedef struct {
  kd_section at;
  double value, uniform[2];
  struct kd_bell {
    kd_section at;
    double center, spread, min, max;
  } normal, lognormal;
  kd_curve table, sieve;
} kd_size_spec;

typedef struct {
  kd_section at;
  vec position, velocity, angular_velocity, semi_axes;
  double radius, diameter, temperature, angle;
} kd_listed_particle;

enum { KD_LATTICE_CUBIC, KD_LATTICE_HEXAGONAL };

typedef struct {
  kd_section at;
  const char *material;
  double temperature, moisture, random_speed;
  vec velocity, angular_velocity;
  kd_size_spec radius, diameter;
  kd_size_spec *semi_axes;
  size_t semi_axis_count;
  double angle;
  struct kd_fill_spec {
    kd_section at;
    kd_region_spec inside, region;
    int64_t count;
    double mass, fraction;
  } fill;
  struct kd_lattice_spec {
    kd_section at;
    int type;
    double spacing;
    vec origin, counts;
    kd_region_spec inside, region;
    int64_t count;
  } lattice;
  kd_listed_particle *list;
  size_t list_count;
  struct kd_file_spec {
    kd_section at;
    const char *path, *unit;
    int64_t frame, type;
  } file;
  struct kd_inflow_spec {
    kd_section at;
    kd_region_spec region;
    kd_curve rate;
    double start, stop;
  } inflow;
} kd_group_spec;

// Whether the group gives the size of its spheres.
static inline bool kd_group_has_size(const kd_group_spec *group) {
  return KD_GIVEN(group->radius) || KD_GIVEN(group->diameter);
}

enum { KD_MOVING, KD_FIXED, KD_REPLAYED };
enum { KD_UNTIL_END, KD_UNTIL_REST };

typedef struct {
  kd_section at;
  const char *name;
  double duration; // NAN with `kiln`: kd_scene has every stage's
  double time_step, rest_speed, window;
  int64_t slices;
  int until, walls, particles;
  bool heat;
  struct kd_kiln_spec {
    kd_section at;
    double length, feed, slope, dam, tolerance;
    int64_t max_trials;
  } kiln;
  const kd_node *set;
} kd_stage_spec;

enum { KD_FRAMES_SINGLE, KD_FRAMES_DOUBLE };

// The keys as they stand during one stage.
typedef struct {
  kd_section at;
  int64_t format, seed, dimensions;
  const char *title;
  vec gravity;
  struct kd_solver_spec {
    kd_section at;
    int method;
    double time_step, skin, tolerance, coarse_graining;
    int64_t max_iterations;
  } solver;
  kd_material *materials;
  size_t material_count;
  kd_contact_spec contact;
  kd_heat_spec heat;
  struct kd_domain_spec {
    kd_section at;
    struct kd_periodic_spec {
      kd_section at;
      double axis[3][2];
    } periodic;
    kd_region_spec outflow;
  } domain;
  kd_wall_spec *walls;
  size_t wall_count;
  kd_group_spec *groups;
  size_t group_count;
  kd_stage_spec *stages;
  size_t stage_count;
  struct kd_output_spec {
    kd_section at;
    double frames, series, checkpoint;
    int precision;
    bool contacts;
    struct kd_fields_spec {
      kd_section at;
      double cell, start;
    } fields;
  } output;
} kd_spec;

typedef struct {
  kd_arena arena;
  const char *path;
  const kd_node *root; // with --set applied
  const char *text;    // the same as YAML
  kd_spec *by_stage;   // the keys in force in each stage
  size_t stage_count;
} kd_case;

extern const kd_key kd_case_key;

// The key that takes a plain value given at this dotted path, or NULL.
const kd_key *kd_key_at(const char *path);

// `assignments` are "KEY=VALUE". Release the case even when these fail.
kd_status kd_case_read(kd_case *the_case, const char *path, const char *const *assignments,
                       size_t assignment_count, kd_warnings *warnings, kd_error *error);
// The same from a tree in the case's arena.
kd_status kd_case_from_tree(kd_case *the_case, const char *path, const kd_node *root,
                            kd_warnings *warnings, kd_error *error);
void kd_case_release(kd_case *the_case);

// The checks that span several keys.
kd_status kd_spec_check(const kd_spec *spec, size_t stage, kd_warnings *warnings, kd_error *error);

kd_status kd_heat_check(const kd_spec *spec, kd_warnings *warnings, kd_error *error);
kd_status kd_stage_check(const kd_stage_spec *stage, kd_error *error);
kd_status kd_method_check(const kd_spec *spec, kd_error *error);
kd_status kd_cohesion_check(const kd_spec *spec, const struct kd_cohesion *cohesion,
                            kd_error *error);
kd_status kd_composition_check(const kd_spec *spec, kd_warnings *warnings, kd_error *error);
// Shells, the freeboard, a travelling slice and coarse grains.
kd_status kd_kiln_check(const kd_spec *spec, size_t stage, kd_warnings *warnings, kd_error *error);
// Refuses a name that is neither a material nor a wall, of those two kinds that are allowed.
kd_status kd_name_check(const kd_spec *spec, const char *name, bool material, bool wall,
                        kd_origin origin, kd_error *error);
// Refuses the first of these keys that the section has. The list ends with NULL.
kd_status kd_refuse_keys(kd_section at, const char *const *keys, const char *reason,
                         kd_error *error);
#define KD_KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

// Indices by name; -1 if there is none.
int kd_material_index(const kd_spec *spec, const char *name);
int kd_wall_index(const kd_spec *spec, const char *name);

static inline const kd_material *kd_group_material(const kd_spec *spec, size_t group) {
  return &spec->materials[kd_material_index(spec, spec->groups[group].material)];
}

// The material that heat meets at a wall's face, or NULL for a perfect conductor that is black.
const kd_material *kd_face_material(const kd_spec *spec, const kd_wall_spec *wall);

static inline const kd_beam_spec *kd_source_beam(const kd_source_spec *source) {
  return KD_GIVEN(source->laser) ? &source->laser : &source->nozzle;
}

// The one model of cohesion that the contact keys and their overrides name.
int kd_cohesion_model(const kd_spec *spec);

// Whether any particles are wet, and whether any are of a material with a reaction.
bool kd_spec_is_wet(const kd_spec *spec);
bool kd_spec_reacts(const kd_spec *spec);

// Whether any heat flows during the stage.
bool kd_stage_heats(const kd_spec *spec, size_t stage);

#endif
