// Limits on input, far above real needs. docs/input.md lists them.
#ifndef KD_BASE_LIMITS_H
#define KD_BASE_LIMITS_H

#include <stddef.h>

#define KD_MOST_CASE_BYTES ((size_t)16 << 20U)
#define KD_MOST_SVG_BYTES ((size_t)32 << 20U)
#define KD_MOST_STL_BYTES ((size_t)1024 << 20U)
#define KD_MOST_TABLE_BYTES ((size_t)4095 << 20U)

enum {
  KD_MOST_NESTING = 32,
  KD_MOST_YAML_VALUES = 1000000, // with aliases expanded
  KD_MOST_SVG_NESTING = 64,
  KD_MOST_SVG_SHAPES = 200000, // with clones expanded
  KD_MOST_FACETS = 4000000,
  KD_MOST_PARTICLES = 200000000,
  KD_MOST_NAMES = 64, // materials, walls or groups
  KD_MOST_STAGES = 1000,
  KD_MOST_SLICES = 4096,
  KD_MOST_LAYERS = 8,
  KD_MOST_RINGS = 128, // of panels, along one wall
  KD_MOST_PANELS = 4096,
};

#endif
