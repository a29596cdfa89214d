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

// The columns after the id. Scripts count on the order of these, so other fields follow them.
static const struct {
  size_t variable;
  const char *heads;
} first_columns[] = {{KD_FRAME_TYPE, "type"},
                     {KD_FIELD_group, "group"},
                     {KD_FIELD_position, "x,y,z"},
                     {KD_FIELD_velocity, "vx,vy,vz"},
                     {KD_FIELD_spin, "wx,wy,wz"},
                     {KD_FIELD_radius, "radius"},
                     {KD_FIELD_temperature, "temperature"},
                     {KD_FRAME_FORCE, "contact_force"},
                     {KD_FRAME_SEMI_AXES, "semi_axis_a,semi_axis_b"},
                     {KD_FIELD_angle, "angle"}};

// Writes the heads, fills `order` with the variables under them, and returns how many there are.
static size_t write_frame_heads(const kd_frame *frame, FILE *stream, size_t *order) {
  bool written[KD_FRAME_VARIABLES] = {[KD_FIELD_id] = true};
  size_t count = 0;
  (void)fputs("id", stream);
  for (size_t k = 0; k < KD_COUNT(first_columns); k++) {
    const size_t v = first_columns[k].variable;
    written[v] = true;
    if (frame->values[v]) {
      (void)fprintf(stream, ",%s", first_columns[k].heads);
      order[count++] = v;
    }
  }
  for (size_t v = 0; v < KD_FIELD_COUNT; v++) {
    const char *name = kd_fields[v].frame_name;
    if (frame->values[v] && !written[v]) {
      (void)fprintf(stream, kd_field_width(&kd_fields[v]) == 3 ? ",%s.x,%s.y,%s.z" : ",%s", name,
                    name, name);
      order[count++] = v;
    }
  }
  (void)fputc('\n', stream);
  return count;
}

static kd_status write_frame(kd_export *export, FILE *stream) {
  const kd_frame *frame = &export->frame;
  nc_type type = NC_FLOAT;
  int variable = 0;
  KD_NC(&export->file, nc_inq_varid(export->file.id, "coordinates", &variable));
  KD_NC(&export->file, nc_inq_vartype(export->file.id, variable, &type));
  size_t order[KD_FRAME_VARIABLES];
  const size_t count = write_frame_heads(frame, stream, order);
  for (size_t i = 0; i < frame->count; i++) {
    (void)fprintf(stream, "%.0f", frame->values[KD_FIELD_id][i]);
    for (size_t k = 0; k < count; k++) {
      const size_t width = kd_frame_variable_at(order[k]).width;
      kd_write_csv_numbers(stream, frame->values[order[k]] + i * width, width,
                           type == NC_FLOAT ? 9 : 17);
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
