// The table of all that a particle carries. It compiles as C and as OpenCL C.
//
// A row here gives the host's kd_particle a member, the device an array that is allocated, sorted
// and saved, checkpoint.nc a variable, and frames.nc, the exports and kd_read_particles another.
#ifndef KD_PARTICLES_FIELDS_H
#define KD_PARTICLES_FIELDS_H

// What a run must have for a field to be on. A field that is off takes no memory on the device, and
// no room in any file.
enum {
  ALWAYS = 0,
  WITH_ELLIPSES = 1,
  WITH_GEAR = 2,
  WITH_OUTFLOW = 4,
  WITH_NETWORK = 8,
  WITH_COMPOSITION = 16
};

// Where the device keeps an array. A step reads the STEPPED arrays of a particle's neighbours, so
// it writes their new values to a second copy. Only a particle's own work-item uses the others.
enum { STEPPED, IN_PLACE, STORAGES };

// A field's kind says what it is on the host, and on the device:
//   SCALAR    a double; one real
//   VECTOR    a vec; the first three reals of a record of four
//   POSITION  a vec; fractions of a span in the same three places (see space.h)
//   ANGLE     a double; its cosine, its sine and what rounding took from it in the same places
//   WHOLE     an int32_t; a whole number
//   INDEX     an int32_t that counts from 0, but from 1 in frames; a real
//
// There are three forms of row:
//   FIELD(name, kind, storage, condition, name in frames or NULL, unit, meaning)
//     has an array of its own.
//   PACKED(name, kind, array, name in frames or NULL, unit, meaning)
//     is the fourth number in the records of another array, so that one load fetches both. Pack
//     only what every contact needs.
//   WORKING(name, type of an element, storage, condition, meaning)
//     exists on the device alone. It starts at zero, unless solver/particle_copy.c sets it.
// clang-format off
#define PARTICLE_FIELDS(FIELD, PACKED, WORKING) \
  FIELD(position, POSITION, STEPPED, ALWAYS, "coordinates", "m", "position of the centre") \
  FIELD(velocity, VECTOR, STEPPED, ALWAYS, "velocities", "m s-1", "velocity") \
  FIELD(spin, VECTOR, STEPPED, ALWAYS, "angular_velocity", "rad s-1", "angular velocity") \
  PACKED(radius, SCALAR, position, "radius", "m", "radius, or long semi-axis") \
  PACKED(temperature, SCALAR, velocity, "temperature", "K", "temperature") \
  PACKED(aspect, SCALAR, angle, NULL, "1", "short semi-axis over the long one") \
  FIELD(angle, ANGLE, STEPPED, WITH_ELLIPSES, "angle", "rad", "from the x axis to the long axis") \
  PACKED(id, WHOLE, whole_spans, "id", "1", "counts from 1 in the order of the case") \
  PACKED(group, INDEX, spin, "group", "1", "group, from 1") \
  FIELD(moisture, SCALAR, IN_PLACE, WITH_COMPOSITION, "moisture", "1", "water over dry mass") \
  FIELD(conversion, SCALAR, IN_PLACE, WITH_COMPOSITION, "conversion", "1", "share that has reacted") \
  WORKING(velocity_low, real4, IN_PLACE, ALWAYS, "what rounding took from velocity and temperature") \
  WORKING(whole_spans, whole4, IN_PLACE, ALWAYS, "whole spans from the origin to the anchor") \
  WORKING(anchor, real4, IN_PLACE, ALWAYS, \
          "the position when the lists were built, and the clearance in m") \
  WORKING(gear, GearRecords, IN_PLACE, WITH_GEAR, \
          "Gear's four terms for velocity, then for spin") \
  WORKING(network_power, real, IN_PLACE, WITH_NETWORK, "W from the heat network, until its next step") \
  WORKING(has_left, whole, IN_PLACE, WITH_OUTFLOW, "1 from the outlet until the next rebuild") \
  WORKING(composition_low, real2, IN_PLACE, WITH_COMPOSITION, \
          "what rounding took from moisture and conversion") \
  WORKING(composition_rate, real2, IN_PLACE, WITH_COMPOSITION, "1/s of those two, until the next heat step")
// clang-format on

// For the forms of row that a use of the table has no need of.
#define SKIP_ROW(...)

#endif
