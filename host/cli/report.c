// kilndem report
#include "report/report.h"
#include "cli/cli.h"
#include "results/folder.h"

kd_status kd_command_report(const kd_arguments *arguments, kd_error *error) {
  const char *folder = arguments->plain.items[0];
  if (kd_folder_holds(folder, "study.nc")) {
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "%s: this is a study; 'kilndem study STUDY -o %s --gather' writes its report again", folder,
        folder);
  }
  KD_TRY(kd_folder_check(folder, (const char *const[]){"report.html", NULL}, true, error));
  KD_TRY(kd_report_write(folder, error));
  printf("%s/report.html\n", folder);
  return KD_OK;
}
