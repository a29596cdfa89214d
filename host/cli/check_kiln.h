// What `kilndem check` says of a stage's kiln and burner.
#ifndef KD_CLI_CHECK_KILN_H
#define KD_CLI_CHECK_KILN_H

#include "base/json.h"
#include "model/model.h"

// Adds "saeman", "slice" and "burner" to the stage's facts, where it has them.
void kd_describe_kiln(const kd_model *model, json_t *stage);
void kd_print_kiln(const json_t *stage);

#endif
