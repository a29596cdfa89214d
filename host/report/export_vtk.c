// Particles and walls as VTK polygon files, with a collection of each for ParaView.
#include "report/export.h"

typedef enum { REALS, WHOLES } array_kind;

static void write_head(FILE *stream, const char *type) {
  const uint16_t one = 1;
  (void)fprintf(stream,
                "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
                "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<%s>\n",
                type, *(const char *)&one ? "Little" : "Big", type);
}

// Without `values`, the array counts from 0, or holds the multiples of `step`.
static kd_status write_array(kd_export *export, FILE *stream, const char *name, array_kind kind,
                             size_t width, const double *values, size_t count, size_t step) {
  kd_arena scratch = {0};
  union {
    double real;
    int64_t whole;
  } * words;
  KD_NEW(&scratch, words, count * width + 1, export->error);
  words[0].whole = (int64_t)(count * width * sizeof *words);
  for (size_t i = 0; i < count * width; i++) {
    if (kind == REALS) {
      words[i + 1].real = values[i];
    } else {
      words[i + 1].whole = values ? (int64_t)values[i] : (int64_t)(step ? (i + 1) * step : i);
    }
  }
  (void)fprintf(stream,
                "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%zu\" format=\"binary\">",
                kind == REALS ? "Float64" : "Int64", name, width);
  kd_write_base64(stream, words, (count * width + 1) * sizeof *words);
  (void)fputs("</DataArray>\n", stream);
  kd_arena_release(&scratch);
  return KD_OK;
}

// Leaves the piece open for its data. Each cell has `corners` points of its own.
static kd_status write_cells(kd_export *export, FILE *stream, const char *kind,
                             const double *points, size_t cells, size_t corners) {
  write_head(stream, "PolyData");
  (void)fprintf(stream, "<Piece NumberOfPoints=\"%zu\" NumberOf%s=\"%zu\">\n<Points>\n",
                cells * corners, kind, cells);
  KD_TRY(write_array(export, stream, "Points", REALS, 3, points, cells * corners, 0));
  (void)fprintf(stream, "</Points>\n<%s>\n", kind);
  KD_TRY(write_array(export, stream, "connectivity", WHOLES, 1, NULL, cells * corners, 0));
  KD_TRY(write_array(export, stream, "offsets", WHOLES, 1, NULL, cells, corners));
  (void)fprintf(stream, "</%s>\n", kind);
  return KD_OK;
}

static kd_status write_particles(kd_export *export, FILE *stream) {
  const kd_frame *frame = &export->frame;
  KD_TRY(write_cells(export, stream, "Verts", frame->values[KD_FIELD_position], frame->count, 1));
  (void)fputs("<PointData Scalars=\"temperature\">\n", stream);
  for (size_t v = 0; v < KD_FRAME_VARIABLES; v++) {
    const kd_frame_variable variable = kd_frame_variable_at(v);
    if (frame->values[v] && v != KD_FIELD_position) {
      KD_TRY(write_array(export, stream, variable.name, variable.whole ? WHOLES : REALS,
                         variable.width, frame->values[v], frame->count, 0));
    }
  }
  (void)fputs("</PointData>\n</Piece>\n</PolyData>\n</VTKFile>\n", stream);
  return KD_OK;
}

static kd_status write_standing_walls(kd_export *export, FILE *stream, kd_mesh *moved) {
  const kd_mesh *mesh = &export->mesh;
  KD_NEW(&moved->arena, moved->corners, 9 * mesh->count, export->error);
  KD_NEW(&moved->arena, moved->walls, mesh->count, export->error);
  for (size_t t = 0; t < mesh->count; t++) {
    const size_t wall = (size_t)fmax(fmin(mesh->walls[t], KD_MOST_NAMES - 1), 0);
    for (size_t k = 0; k < 9; k += 3) {
      vec_store(kd_frame_wall_point(&export->frame, wall, mesh->corners + 9 * t + k),
                moved->corners + 9 * moved->count + k);
    }
    moved->walls[moved->count] = (double)wall;
    moved->count += export->frame.head.wall_enabled[wall] > 0;
  }
  KD_TRY(write_cells(export, stream, "Polys", moved->corners, moved->count, 3));
  (void)fputs("<CellData>\n", stream);
  KD_TRY(write_array(export, stream, "wall", WHOLES, 1, moved->walls, moved->count, 0));
  (void)fputs("</CellData>\n</Piece>\n</PolyData>\n</VTKFile>\n", stream);
  return KD_OK;
}

static kd_status write_walls(kd_export *export, FILE *stream) {
  kd_mesh moved = {0};
  const kd_status status = write_standing_walls(export, stream, &moved);
  kd_arena_release(&moved.arena);
  return status;
}

static kd_status write_collection(kd_export *export, FILE *stream, const char *stem) {
  double *times;
  KD_TRY(kd_nc_read(&export->file, &export->arena, "time", export->file.records, &times,
                    export->error));
  write_head(stream, "Collection");
  for (size_t record = 0; record < export->file.records; record++) {
    (void)fprintf(stream, "<DataSet timestep=\"%.12g\" file=\"%s_%06zu.vtp\"/>\n", times[record],
                  stem, record);
  }
  (void)fputs("</Collection>\n</VTKFile>\n", stream);
  return KD_OK;
}

static kd_status list_particles(kd_export *export, FILE *stream) {
  return write_collection(export, stream, "particles");
}

static kd_status list_walls(kd_export *export, FILE *stream) {
  return write_collection(export, stream, "walls");
}

static kd_status write_all(kd_export *export) {
  for (export->record = 0; export->record < export->file.records; export->record++) {
    KD_TRY(kd_frame_read(&export->file, export->record, &export->frame, export->error));
    KD_TRY(kd_export_frame_file(export, "particles", "vtp", write_particles));
    KD_TRY(export->mesh.count ? kd_export_frame_file(export, "walls", "vtp", write_walls) : KD_OK);
  }
  KD_TRY(export->mesh.count ? kd_export_file(export, "walls.pvd", list_walls) : KD_OK);
  return kd_export_file(export, "particles.pvd", list_particles);
}

kd_status kd_export_vtk(const char *folder, kd_error *error) {
  return kd_export_to(folder, "vtk", write_all, error);
}
