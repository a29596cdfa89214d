// kilndem export
#include "cli/cli.h"
#include "report/report.h"

#include <string.h>

kd_status kd_command_export(const kd_arguments *arguments, kd_error *error) {
  const char *folder = arguments->plain.items[0];
  const char *format = arguments->to.count ? kd_word(&arguments->to) : "";
  const bool vtk = strcmp(format, "vtk") == 0;
  if (!vtk && strcmp(format, "csv") != 0) {
    return KD_FAIL(error, KD_BAD_INPUT, "export needs '--to vtk' or '--to csv'");
  }
  KD_TRY((vtk ? kd_export_vtk : kd_export_csv)(folder, error));
  printf("%s/%s\n", folder, vtk ? "vtk/particles.pvd" : "csv");
  return KD_OK;
}
