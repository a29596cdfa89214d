// What the contact laws read and write. The first body is a, the second b; a wall is always b.
#ifndef KD_LAWS_TOUCH_H
#define KD_LAWS_TOUCH_H

#include "laws/history.h"
#include "laws/particle.h"
#include "laws/switches.h"

// A flat wall enters the laws as a sphere this many times the particle's size.
#define FLAT REAL(1e9)

// Constants of one pair of materials, or of a material and a wall, in SI units.
// clang-format off
#define PAIR_CONSTANTS(X)                                                                          \
  X(density_a) X(density_b)                                                                        \
  X(modulus)                        /* E* */                                                       \
  X(real_modulus)                   /* E* from real_youngs_modulus */                              \
  X(overlap_scale)                  /* (E* / real E*)^(2/3): real overlap over simulated */        \
  X(stiffness) X(stiffness_per_radius)                                                             \
  X(shear_ratio)                    /* tangential over normal stiffness */                         \
  X(root_shear_ratio)                                                                              \
  X(damping_ratio) X(damping_rate)                                                                 \
  X(static_friction) X(dynamic_friction) X(tangential_damping_rate)                                \
  X(rolling_friction) X(rolling_damping_ratio)                                                     \
  X(adhesion)                       /* JKR: sqrt(2 pi w / E*) */                                   \
  X(wetting_tension)                /* of a bridge: surface tension times cos(contact angle) */    \
  X(bridge_volume) X(bridge_reach)                                                                 \
  X(resistivity_a) X(resistivity_b) /* 1 / conductivity; 0 for a perfect conductor */              \
  X(conduction_factor)              /* for the steps of motion */                                  \
  X(link_factor)                    /* the same for a contact that is a link; 0 if it is none */   \
  X(disc_thickness)                 /* of the pipe model; 0 for discs of the spheres' mass */      \
  X(table_a) X(table_b)             /* where the tables of conductivity start */                   \
  X(dissipation_a)                  /* a's share of the work that is lost */                       \
  X(softness_a)                     /* a's share of 1 / E* before any softening */                 \
  X(onset_a) X(onset_b) X(softening_rate_a) X(softening_rate_b) X(floor_a) X(floor_b)              \
  X(restitution) X(bounce_speed)    /* of rigid bodies; the least speed at which they bounce */    \
  X(wall_mobility)                  /* a driven wall's likely contacts over its mass */
// clang-format on

#define AS_LANE_FIELD(name) lane name;
typedef struct {
  PAIR_CONSTANTS(AS_LANE_FIELD)
} PairLaw;

typedef struct {
  lane radius, temperature;
  vec velocity, spin; // a wall's velocity is that of its point at the contact
  vec shape;          // of an ellipse: cosine and sine of its long axis, and short over long axis
} Body;

typedef struct {
  vec normal;              // from b to a
  lane overlap;            // negative across a gap
  lane radius_a, radius_b; // of curvature at the contact
  lane inverse_distance;   // 1 / (radius_a + radius_b - overlap)
  lane radius, mass;       // R* and m*
  lane arm_a, arm_b;       // from each centre to the contact point
  vec offset_a, offset_b;  // the parts of an ellipse's arm that lie across the normal
  vec velocity;            // of a's surface past b's
  vec spin, mean_spin;     // a's less b's, and their mean
  real elapsed;            // s since the springs were last stretched
} Touch;

INLINE lane sphere_volume(lane radius) {
  return MASS_OF(1, radius, 1);
}

// The velocity of a's surface past b's, where the arms lie along the normal.
INLINE vec surface_slip(Touch touch, vec velocity, vec spin_a, vec spin_b) {
  return vec_sub(velocity, vec_cross(vec_madd(vec_scale(spin_a, touch.arm_a), spin_b, touch.arm_b),
                                     touch.normal));
}

INLINE Touch touch_between(Body a, Body b, vec normal, lane overlap, lane arm_b) {
  Touch touch;
  touch.offset_a = touch.offset_b = vec_zero();
  touch.normal = normal;
  touch.overlap = overlap;
  touch.radius_a = a.radius;
  touch.radius_b = b.radius;
  touch.radius = a.radius * b.radius / (a.radius + b.radius);
  touch.arm_a = a.radius - overlap * REAL(0.5);
  touch.arm_b = arm_b;
  touch.velocity = surface_slip(touch, vec_sub(a.velocity, b.velocity), a.spin, b.spin);
  touch.spin = vec_sub(a.spin, b.spin);
  touch.mean_spin = vec_scale(vec_add(a.spin, b.spin), LANE(REAL(0.5)));
  return touch;
}

// `separation` is a's centre less b's.
INLINE Touch touch_of_spheres(PairLaw law, Body a, Body b, vec separation, real elapsed) {
  const lane distance = vec_length(separation);
  const lane inverse = 1 / distance;
  const lane overlap = a.radius + b.radius - distance;
  Touch touch =
      touch_between(a, b, vec_scale(separation, inverse), overlap, b.radius - overlap * REAL(0.5));
  const lane mass_a = law.density_a * sphere_volume(a.radius);
  const lane mass_b = law.density_b * sphere_volume(b.radius);
  touch.mass = mass_a * (mass_b / (mass_a + mass_b));
  touch.inverse_distance = inverse;
  touch.elapsed = elapsed;
  return touch;
}

INLINE Touch touch_of_wall(PairLaw law, Body a, Body wall, vec normal, lane overlap, real elapsed) {
  Touch touch = touch_between(a, wall, normal, overlap, LANE(0));
  touch.mass = law.density_a * sphere_volume(a.radius);
  touch.inverse_distance = 1 / (a.radius + wall.radius - overlap);
  touch.elapsed = elapsed;
  return touch;
}

#endif
