// Adds the moments of a moving bed to a recording.
#ifndef KD_REPLAY_RECORDER_H
#define KD_REPLAY_RECORDER_H

#include "backend/backend.h"
#include "state/recording.h"

// No capture of the back end may be under way.
kd_status kd_record_moment(kd_recording *recording, kd_backend *backend, kd_error *error);

#endif
