// Input files that are compressed.
#ifndef KD_BASE_GZIP_H
#define KD_BASE_GZIP_H

#include "base/files.h"

// Unpacks gzip into the arena, up to `limit` bytes. It leaves other bytes as they are, but refuses
// those of another compressor.
kd_status kd_unpack(kd_arena *arena, const char *name, size_t limit, kd_bytes *file,
                    kd_error *error);

#endif
