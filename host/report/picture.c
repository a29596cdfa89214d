// Draws a scene as it starts, with cairo.
#include "base/order.h"
#include "report/report.h"
#include "results/wall_mesh.h"

#include <cairo.h>
#include <stdlib.h>

enum { PANEL = 800, MARGIN = 40, FOOT = 70, MOST_DRAWN = 200000 };

typedef struct {
  cairo_t *pen;
  const kd_scene *scene;
  const kd_mesh *mesh;
  kd_bounds bounds;
  int across; // the axis that runs to the right
  double left, scale;
} panel;

typedef struct {
  double depth;
  const kd_particle *particle;
} disc;

static void set_colour(cairo_t *pen, size_t index, double shade) {
  static const double colours[][3] = {{0, .45, .7},   {.84, .37, 0}, {0, .62, .45},
                                      {.8, .47, .65}, {.9, .62, 0},  {.34, .71, .91}};
  const double *colour = colours[index % KD_COUNT(colours)];
  cairo_set_source_rgb(pen, colour[0] * shade, colour[1] * shade, colour[2] * shade);
}

static vec on_paper(const panel *p, vec world) {
  const vec offset = vec_sub(world, kd_bounds_middle(p->bounds));
  return vec_make(p->left + PANEL / 2.0 + vec_get(offset, p->across) * p->scale,
                  PANEL / 2.0 - offset.y * p->scale, 0);
}

static void draw_particles(const panel *p, disc *discs) {
  const kd_state *start = &p->scene->start;
  for (size_t i = 0; i < start->count; i++) {
    discs[i] =
        (disc){p->across == 0 ? start->particles[i].position.z : -start->particles[i].position.x,
               &start->particles[i]};
  }
  qsort(discs, start->count, sizeof *discs, kd_rising);
  cairo_set_line_width(p->pen, 0.6);
  for (size_t k = start->count > MOST_DRAWN ? start->count - MOST_DRAWN : 0; k < start->count;
       k++) {
    const kd_particle *particle = discs[k].particle;
    const vec at = on_paper(p, particle->position);
    const double radius = fmax(particle->radius * p->scale, 0.7);
    cairo_save(p->pen);
    cairo_translate(p->pen, at.x, at.y);
    cairo_rotate(p->pen, -particle->angle);
    cairo_scale(p->pen, radius, radius * particle->aspect);
    cairo_arc(p->pen, 0, 0, 1, 0, 2 * KD_PI);
    cairo_restore(p->pen);
    set_colour(p->pen, (size_t)particle->group, 1);
    cairo_fill_preserve(p->pen);
    set_colour(p->pen, (size_t)particle->group, 0.55);
    cairo_stroke(p->pen);
  }
}

static void world_corners(const kd_scene *scene, const kd_mesh *mesh, size_t triangle,
                          vec corners[3]) {
  for (size_t k = 0; k < 3; k++) {
    corners[k] = kd_to_world(&scene->walls[(size_t)mesh->walls[triangle]].start,
                             point_at(mesh->corners + 9 * triangle + 3 * k));
  }
}

// The cut through the middle is black; cuts before and behind it are faint.
static void draw_walls(const panel *p) {
  const int depth = 2 - p->across;
  for (int cut = p->scene->dimensions == 3 ? 8 : 0; cut >= 0; cut--) {
    const double share = cut ? (cut - 0.5) / 8 : 0.5001;
    const double level =
        vec_get(p->bounds.low, depth) + share * vec_get(kd_bounds_size(p->bounds), depth);
    for (size_t t = 0; t < p->mesh->count; t++) {
      vec corners[3];
      vec ends[2];
      world_corners(p->scene, p->mesh, t, corners);
      if (p->scene->spec->walls[(size_t)p->mesh->walls[t]].enabled &&
          kd_slice_triangle(corners, depth, level, ends)) {
        cairo_move_to(p->pen, on_paper(p, ends[0]).x, on_paper(p, ends[0]).y);
        cairo_line_to(p->pen, on_paper(p, ends[1]).x, on_paper(p, ends[1]).y);
      }
    }
    cairo_set_source_rgba(p->pen, 0.1, 0.1, 0.12, cut ? 0.25 : 1);
    cairo_set_line_width(p->pen, cut ? 1 : 2);
    cairo_stroke(p->pen);
  }
}

static void draw_captions(const panel *p) {
  char text[256];
  cairo_set_font_size(p->pen, 16);
  cairo_set_source_rgb(p->pen, 0.15, 0.15, 0.15);
  kd_format(text, sizeof text, "%c from %.4g to %.4g m, y from %.4g to %.4g m", 'x' + p->across,
            vec_get(p->bounds.low, p->across), vec_get(p->bounds.high, p->across), p->bounds.low.y,
            p->bounds.high.y);
  cairo_move_to(p->pen, p->left + MARGIN, PANEL + 15);
  cairo_show_text(p->pen, text);
  cairo_move_to(p->pen, MARGIN, PANEL + 45);
  for (size_t g = 0; g < p->scene->spec->group_count && p->across == 0; g++) {
    size_t count = 0;
    for (size_t i = 0; i < p->scene->start.count; i++) {
      count += (size_t)p->scene->start.particles[i].group == g;
    }
    kd_format(text, sizeof text, "%s: %zu%s    ", p->scene->spec->groups[g].at.name, count,
              KD_GIVEN(p->scene->spec->groups[g].inflow) ? ", fed later" : "");
    set_colour(p->pen, g, 1);
    cairo_show_text(p->pen, text);
  }
  cairo_new_path(p->pen);
}

static cairo_status_t to_stream(void *stream, const unsigned char *bytes, unsigned size) {
  (void)fwrite(bytes, 1, size, stream); // kd_draft_close looks for errors
  return CAIRO_STATUS_SUCCESS;
}

static kd_status draw(const kd_scene *scene, kd_mesh *mesh, const char *path, kd_error *error) {
  disc *discs;
  kd_draft draft;
  KD_TRY(kd_mesh_build(mesh, scene, error));
  KD_NEW(&mesh->arena, discs, scene->start.count, error);
  KD_TRY(kd_draft_open(&draft, path, error));
  panel p = {.scene = scene, .mesh = mesh, .bounds = scene->bounds};
  for (size_t t = 0; t < mesh->count; t++) {
    vec corners[3];
    world_corners(scene, mesh, t, corners);
    p.bounds =
        kd_bounds_add(kd_bounds_add(kd_bounds_add(p.bounds, corners[0]), corners[1]), corners[2]);
  }
  const vec size = kd_bounds_size(p.bounds);
  cairo_surface_t *surface =
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, (scene->dimensions - 1) * PANEL, PANEL + FOOT);
  p.pen = cairo_create(surface);
  p.scale = (PANEL - 2 * MARGIN) / fmax(fmax(size.x, size.y), size.z);
  cairo_set_source_rgb(p.pen, 1, 1, 1);
  cairo_paint(p.pen);
  cairo_set_line_cap(p.pen, CAIRO_LINE_CAP_ROUND);
  for (; p.across < scene->dimensions; p.across += 2) {
    draw_particles(&p, discs);
    draw_walls(&p);
    draw_captions(&p);
    p.left += PANEL;
  }
  const cairo_status_t code = cairo_surface_write_to_png_stream(surface, to_stream, draft.stream);
  cairo_destroy(p.pen);
  cairo_surface_destroy(surface);
  return kd_draft_close(
      &draft,
      code ? KD_FAIL(error, KD_FAILED, "cannot draw %s: %s", path, cairo_status_to_string(code))
           : KD_OK,
      error);
}

kd_status kd_picture_write(const kd_scene *scene, const char *path, kd_error *error) {
  kd_mesh mesh = {0};
  const kd_status status = draw(scene, &mesh, path, error);
  kd_arena_release(&mesh.arena);
  return status;
}
