// The series and each frame as CSV tables. A frame's table can start another run.
#include "base/text.h"
#include "report/export.h"

static void write_series_heads(const kd_series *series, FILE *stream) {
  for (const kd_series_variable *v = kd_series_variables; v->name; v++) {
    const size_t parts =
        v->shape == KD_VECTOR || v->shape == KD_WALL_VECTOR || v->shape == KD_GROUP_VECTOR ? 3 : 1;
    for (size_t k = 0; k < kd_series_width(v, series->walls, series->groups); k++) {
      char head[3 * KD_NAME_SIZE];
      kd_format(head, sizeof head, "%s", v->name);
      if (v->shape > KD_VECTOR) {
        kd_append(head, sizeof head, ".%s",
                  v->shape <= KD_WALL_VECTOR ? series->wall_names[k / parts]
                                             : series->group_names[k / parts]);
      }
      if (parts == 3) {
        kd_append(head, sizeof head, ".%c", (char)('x' + k % 3));
      }
      (void)fputs(v == kd_series_variables ? "" : ",", stream);
      kd_write_csv_text(stream, head);
    }
  }
}

static kd_status write_series(kd_export *export, FILE *stream) {
  const kd_series *series = &export->series;
  write_series_heads(series, stream);
  for (size_t row = 0; row < series->rows; row++) {
    (void)fprintf(stream, "\n%.12g", series->time[row]);
    for (size_t i = 1; kd_series_variables[i].name; i++) {
      const size_t width = kd_series_width(&kd_series_variables[i], series->walls, series->groups);
      kd_write_csv_numbers(stream, series->columns[i] + row * width, width, 15);
    }
  }
  (void)fputc('\n', stream);
  return KD_OK;
}

static kd_status write_frame(kd_export *export, FILE *stream) {
  const kd_frame *frame = &export->frame;
  const size_t end = frame->values[KD_FRAME_ANGLE] ? KD_FRAME_SHAPE : KD_FRAME_SEMI_AXES;
  nc_type type = NC_FLOAT;
  int variable = 0;
  KD_NC(&export->file, nc_inq_varid(export->file.id, "coordinates", &variable));
  KD_NC(&export->file, nc_inq_vartype(export->file.id, variable, &type));
  (void)fprintf(stream,
                "id,type,group,x,y,z,vx,vy,vz,wx,wy,wz,radius,temperature,contact_force%s\n",
                end == KD_FRAME_SHAPE ? ",semi_axis_a,semi_axis_b,angle" : "");
  for (size_t i = 0; i < frame->count; i++) {
    (void)fprintf(stream, "%.0f", frame->values[KD_FRAME_ID][i]);
    for (size_t v = KD_FRAME_TYPE; v < end; v++) {
      kd_write_csv_numbers(stream, frame->values[v] + i * kd_frame_variables[v].width,
                           kd_frame_variables[v].width, type == NC_FLOAT ? 9 : 17);
    }
    (void)fputc('\n', stream);
  }
  return KD_OK;
}

static kd_status write_frames(kd_export *export, FILE *stream) {
  (void)fputs("frame,time,particles\n", stream);
  for (export->record = 0; export->record < export->file.records; export->record++) {
    KD_TRY(kd_frame_read(&export->file, export->record, &export->frame, export->error));
    KD_TRY(kd_export_frame_file(export, "particles", "csv", write_frame));
    (void)fprintf(stream, "%zu,%.12g,%zu\n", export->record, export->frame.head.time,
                  export->frame.count);
  }
  return KD_OK;
}

static kd_status write_all(kd_export *export) {
  KD_TRY(kd_export_file(export, "series.csv", write_series));
  return kd_export_file(export, "frames.csv", write_frames);
}

kd_status kd_export_csv(const char *folder, kd_error *error) {
  return kd_export_to(folder, "csv", write_all, error);
}
