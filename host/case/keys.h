// The table of keys, which drives reading, defaults, messages, the schema and the reference page.
#ifndef KD_CASE_KEYS_H
#define KD_CASE_KEYS_H

#include "base/vec.h"
#include "base/warnings.h"
#include "case/document.h"
#include "case/units.h"

// Each with the C type that receives the value.
typedef enum {
  KD_KEY_NUMBER,  // double; NAN when absent
  KD_KEY_INTEGER, // int64_t; -1 when absent
  KD_KEY_FLAG,    // bool
  KD_KEY_CHOICE,  // int, the index in `choices`
  KD_KEY_CHOICES, // unsigned, one bit for each choice in a list
  KD_KEY_TEXT,    // const char *
  KD_KEY_PATH,    // const char *, made relative to the working folder
  KD_KEY_NAMES,   // const char *[2]
  KD_KEY_VECTOR,  // vec, from two or three numbers; NAN when absent
  KD_KEY_RANGE,   // double[2], rising; NAN when absent
  KD_KEY_POINTS,  // kd_points
  KD_KEY_CURVE,   // kd_curve, from a number or a table
  KD_KEY_SECTION, // a struct that starts with kd_section
  KD_KEY_NAMED,   // a pointer to such structs, then a size_t count; from a mapping
  KD_KEY_LIST,    // the same, from a sequence
  KD_KEY_TREE,    // const kd_node *
} kd_key_type;

typedef enum {
  KD_ANY,
  KD_POSITIVE,
  KD_NOT_NEGATIVE,
  KD_UP_TO_ONE,       // [0, 1]
  KD_POSITIVE_TO_ONE, // (0, 1]
  KD_POISSON,         // (-1, 0.5]
  KD_DIRECTION,       // any vector but zero; stored with length 1
} kd_range;

enum {
  KD_REQUIRED = 1U,
  KD_SHORTHAND =
      2U, // a plain value given for the section is this key's; of two, a word is the choice's
  KD_ONE_OF = 4U,  // exactly one of the section's keys with this flag must be given
  KD_RIVAL = 8U,   // at most one of the section's keys with this flag may be given
  KD_AUTO = 16U,   // "auto" is the same as absent
  KD_STAGED = 32U, // a stage's `set` may change this key and all below it
  KD_BULK = 64U,   // "bulk" is read as KD_BULK_STEP
};

// What `time_step: bulk` is read as. `auto` is NAN.
#define KD_BULK_STEP (-1.0)

typedef struct kd_key {
  const char *name;
  kd_key_type type;
  size_t offset;
  const char *about;
  kd_quantity quantity, over; // `over` is a curve's first column
  kd_range range;
  unsigned flags;
  const char *fallback;          // as YAML
  const char *const *choices;    // ends with NULL
  const struct kd_key *children; // ends with a NULL name
  const struct kd_key *shared;   // more children, whose struct starts the section's struct
  size_t size;                   // of one item of a NAMED or LIST key
  size_t most;                   // items
} kd_key;

// The start of every section's struct. `node` is NULL if the section was left out.
typedef struct {
  const kd_node *node;
  const char *name;
} kd_section;

typedef struct {
  vec *items;
  size_t count;
} kd_points;

typedef struct {
  kd_arena *arena;
  kd_units *units;
  const char *folder; // that paths are relative to
  kd_warnings *warnings;
  kd_error *error;
} kd_reader;

// The i-th key below a section, or NULL after the last.
const kd_key *kd_key_child(const kd_key *key, size_t index);

// The child of this name or, if that is NULL, the first with the flag. NULL if there is none.
const kd_key *kd_key_find(const kd_key *key, const char *name, unsigned flag);

// Reads `node`, which may be NULL, into the struct at `base`, as `key` describes.
kd_status kd_key_read(const kd_reader *reader, const kd_key *key, const kd_node *node, void *base);

// The same for a key that holds no further keys; `to` is the value's own address.
kd_status kd_value_read(const kd_reader *reader, const kd_key *key, const kd_node *node, void *to);

// Refuses unknown keys in a mapping, and keys that exclude each other.
kd_status kd_keys_check(const kd_reader *reader, const kd_key *key, const char *label,
                        const kd_node *node);

// What a range allows, in words; NULL for KD_ANY.
const char *kd_range_words(kd_range range);

#define KD_GIVEN(section) ((section).at.node != NULL)
#define KD_WHERE(section, key) kd_node_origin((section).at.node, key)

#endif
