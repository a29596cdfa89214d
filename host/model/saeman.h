// What Saeman's equation expects of a kiln, from its slope, speed and feed.
#ifndef KD_MODEL_SAEMAN_H
#define KD_MODEL_SAEMAN_H

#include "model/model.h"

typedef struct {
  double radius, length, slope, dam; // m, m, rad, m
  double turning;                    // rad/s
  double feed;                       // m3/s of bed
  double repose, grain;              // rad, and m across
} kd_kiln;

typedef struct {
  double fill, residence_time; // means over the length
  double greatest_depth;       // m
} kd_hold_up;

// False unless the stage has `kiln`, or a feed that passes through a turning drum.
bool kd_kiln_of(const kd_model *model, kd_kiln *kiln);
kd_hold_up kd_saeman(const kd_kiln *kiln);

#endif
