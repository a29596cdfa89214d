// Feeds particles in at a mass rate, wherever their region has room.
#ifndef KD_MODEL_FEED_H
#define KD_MODEL_FEED_H

#include "model/model.h"

// How far a group's feed has come. Its random choices follow from these counts.
typedef struct {
  double count, mass, tries;
} kd_feed;

// The mass that the group should have fed by this time; 0 if it has no inflow.
double kd_feed_due(const kd_group_spec *group, double time);

double kd_feed_mean_mass(const kd_scene *scene, size_t group);

// The most particles that the group feeds up to this time.
double kd_feed_most(const kd_scene *scene, size_t group, double time);

// The box in which particles could be in the way of new ones.
kd_bounds kd_feed_surroundings(const kd_scene *scene, size_t group);

// Appends the particles that are due and have room to `nearby`, which holds those already in the
// surroundings. Their ids are left at 0.
kd_status kd_feed_place(kd_feed *feed, const kd_model *model, size_t group, double time,
                        kd_state *nearby, kd_error *error);

#endif
