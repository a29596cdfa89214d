// Head-on impacts, run through the normal law, to tie damping and time step to restitution.
#ifndef KD_MODEL_REBOUND_H
#define KD_MODEL_REBOUND_H

// The damping ratio that gives this restitution. The textbook formula assumes that the dashpot
// may pull, and is well off for a force that does not.
double kd_damping_for(int normal, double restitution);

// The steps to an undamped contact that keep the rebound within 1 % of its value; at least 15.
double kd_steps_for(int normal, double restitution, double damping_ratio);

#endif
