// Puts devices in the order in which a person would choose them, and finds those that a user means.
#include "opencl/device.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { AMD = 0x1002, NVIDIA = 0x10de, INTEL = 0x8086 };

static kd_status no_device(kd_error *error) {
  return KD_FAIL(
      error, KD_NO_DEVICE,
      "there is no OpenCL device. Install your GPU's OpenCL driver, or PoCL to run on the CPU "
      "(apt-get install pocl-opencl-icd). '--device reference' runs without one, slowly");
}

static bool contains(const char *text, const char *part) {
  for (; *text; text++) {
    size_t i = 0;
    while (part[i] && tolower((unsigned char)text[i]) == tolower((unsigned char)part[i])) {
      i++;
    }
    if (!part[i]) {
      return true;
    }
  }
  return false;
}

static bool matches(const kd_device *device, size_t index, const char *name) {
  if (strcmp(name, "gpu") == 0 || strcmp(name, "cpu") == 0) {
    return *name == 'g' ? device->gpu : device->cpu;
  }
  if (*name && !name[strspn(name, "0123456789")] && strlen(name) < 3) {
    return strtoul(name, NULL, 10) == index;
  }
  return strcmp(name, "auto") == 0 || contains(device->name, name) ||
         contains(device->platform, name);
}

static bool is_mesa(const kd_device *device) {
  return contains(device->platform, "rusticl") || contains(device->platform, "clover");
}

const char *kd_device_flaw(const kd_device *device) {
  return device->language < 120 ? "its driver is older than OpenCL C 1.2"
         : !device->available   ? "it is not available, or has no compiler"
                                : NULL;
}

// Compute units are not alike. Intel counts execution units, and ROCm counts those of RDNA in
// pairs.
static double lanes_of(const kd_device *device) {
  const bool paired = device->vendor == AMD && !is_mesa(device) && contains(device->name, "gfx1");
  const double each = !device->gpu                         ? device->float_width
                      : device->vendor == INTEL            ? 8
                      : device->vendor == NVIDIA || paired ? 128
                                                           : 64;
  return device->compute_units * each;
}

void kd_device_standing(const kd_device *device, char *text, size_t size) {
  kd_format(text, size, "%s, %s driver, about %.0f lanes at %u MHz",
            !device->gpu         ? "no GPU"
            : device->integrated ? "an integrated GPU"
                                 : "a discrete GPU",
            is_mesa(device) ? "Mesa's"
            : device->gpu   ? "the vendor's"
                            : "its own",
            lanes_of(device), device->megahertz);
}

static bool is_better(const kd_device *a, const kd_device *b) {
  double merits[2][4];
  for (int k = 0; k < 2; k++) {
    const kd_device *device = k ? b : a;
    merits[k][0] = device->gpu;
    merits[k][1] = device->gpu && !device->integrated;
    merits[k][2] = !is_mesa(device);
    merits[k][3] = lanes_of(device) * (device->gpu && device->megahertz ? device->megahertz : 1000);
  }
  size_t k = 0;
  while (k < 3 && merits[0][k] == merits[1][k]) {
    k++;
  }
  return merits[0][k] > merits[1][k];
}

// Only cards that are made for computing centres are fast, at a half or a quarter of their rate.
bool kd_doubles_are_slow(const kd_device *device) {
  static const char *const fast[] = {"P100",   "V100",   "TITAN V", "A100-", "A100 ",    "A800-",
                                     "A30 ",   "H100",   "H200",    "H800",  "B200",     "gfx906",
                                     "gfx908", "gfx90a", "gfx94",   "gfx95", "Instinct", "GPU Max"};
  char name[sizeof device->name + 1];
  kd_format(name, sizeof name, "%s ", device->name);
  for (size_t k = 0; k < KD_COUNT(fast); k++) {
    if (contains(name, fast[k])) {
      return false;
    }
  }
  return device->gpu;
}

kd_status kd_devices_choose(const char *name, kd_device_choice *choice, kd_error *error) {
  kd_device devices[KD_MOST_DEVICES];
  const size_t count = kd_devices_list(devices);
  choice->count = 0;
  for (size_t i = 0; i < count; i++) {
    if (matches(&devices[i], i, name) && !kd_device_flaw(&devices[i])) {
      size_t place = choice->count++;
      for (; place > 0 && is_better(&devices[i], &choice->devices[place - 1]); place--) {
        choice->devices[place] = choice->devices[place - 1];
      }
      choice->devices[place] = devices[i];
    }
  }
  if (choice->count > 0 || count == 0) {
    return count == 0 ? no_device(error) : KD_OK;
  }
  kd_error_set(error, KD_NO_DEVICE, "no usable OpenCL device matches '%s'%s. These exist:", name,
               strcmp(name, "gpu") != 0 && strcmp(name, "auto") != 0
                   ? ""
                   : "; install the GPU's OpenCL driver");
  for (size_t i = 0; i < count; i++) {
    const char *flaw = kd_device_flaw(&devices[i]);
    kd_append(error->message, sizeof error->message, "%s %zu (%s%s%s)", i ? "," : "", i,
              devices[i].name, flaw ? "; " : "", flaw ? flaw : "");
  }
  return KD_NO_DEVICE;
}
