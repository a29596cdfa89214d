// libFuzzer's way in. KD_TARGET names the reader.
#include "targets.h"

#ifndef KD_TARGET
#define KD_TARGET feed_case
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  (void)KD_TARGET(bytes, size, &(kd_error){0});
  return 0;
}
