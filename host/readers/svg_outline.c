// Lines are cut wherever they cross the edge of a clip, and each piece is judged by its middle.
#include "readers/svg_outline.h"

static double cross(vec a, vec b) {
  return a.x * b.y - a.y * b.x;
}

static size_t subpath_end(const kd_lines *lines, size_t first) {
  size_t end = first + 1;
  while (end < lines->count && !lines->items[end].starts_subpath) {
    end++;
  }
  return end;
}

void kd_lines_drop_flat(kd_lines *lines) {
  size_t kept = 0;
  for (size_t first = 0, end; first < lines->count; first = end) {
    const vec start = lines->items[first].from;
    double area = 0;
    double length = 0;
    end = subpath_end(lines, first);
    for (const kd_line *line = lines->items + first; line < lines->items + end; line++) {
      area += fabs(cross(vec_sub(line->from, start), vec_sub(line->to, start)));
      length += vec_length(vec_sub(line->to, line->from));
    }
    for (size_t k = first; k < end && area > 1e-9 * length * length; k++) {
      lines->items[kept++] = lines->items[k];
    }
  }
  lines->count = kept;
}

// Each outline of a clip begins with a line that starts a subpath.
kd_status kd_clip_add(kd_clip *clip, kd_arena *arena, const kd_lines *outline, kd_error *error) {
  for (size_t first = 0, end; first < outline->count; first = end) {
    end = subpath_end(outline, first);
    for (size_t k = first; k <= end; k++) {
      const kd_line edge = {k < end ? outline->items[k].from : outline->items[end - 1].to,
                            k < end ? outline->items[k].to : outline->items[first].from, k == 0};
      KD_PUSH(arena, clip->edges.items, clip->edges.count, edge, error);
    }
  }
  return KD_OK;
}

static bool holds(const kd_clip *clip, vec place, double tolerance) {
  for (size_t first = 0, end; first < clip->edges.count; first = end) {
    int winding = 0;
    end = subpath_end(&clip->edges, first);
    for (const kd_line *edge = clip->edges.items + first; edge < clip->edges.items + end; edge++) {
      const vec along = vec_sub(edge->to, edge->from);
      const vec offset = vec_sub(place, edge->from);
      const double share = fmin(fmax(vec_dot(offset, along) / vec_dot(along, along), 0), 1);
      if (vec_length(vec_madd(offset, along, -share)) <= tolerance) {
        return true;
      }
      if ((edge->from.y <= place.y) != (edge->to.y <= place.y) &&
          (cross(along, offset) > 0) == (along.y > 0)) {
        winding += along.y > 0 ? 1 : -1;
      }
    }
    if (clip->even_odd ? winding % 2 != 0 : winding != 0) {
      return true;
    }
  }
  return false;
}

// The next share of the line's length, after `from`, at which it crosses an edge; or 1.
static double next_crossing(const kd_clip *clip, const kd_line *line, double from) {
  const vec along = vec_sub(line->to, line->from);
  double next = 1;
  for (size_t k = 0; k < clip->edges.count; k++) {
    const vec edge = vec_sub(clip->edges.items[k].to, clip->edges.items[k].from);
    const vec offset = vec_sub(clip->edges.items[k].from, line->from);
    const double own = cross(offset, edge) / cross(along, edge);
    const double other = cross(offset, along) / cross(along, edge);
    next =
        own > from + 1e-9 && own < next - 1e-9 && other >= -1e-9 && other <= 1 + 1e-9 ? own : next;
  }
  return next;
}

static vec point_on(const kd_line *line, double share) {
  return share == 1 ? line->to : vec_madd(line->from, vec_sub(line->to, line->from), share);
}

// Pieces that follow each other are joined again, so a line that is kept whole stays as it was.
static kd_status clip_line(const kd_line *line, kd_lines *kept, const kd_clip *clip,
                           double tolerance, kd_arena *arena, kd_error *error) {
  bool joins = false;
  for (double from = 0; from < 1;) {
    const double to = next_crossing(clip, line, from);
    const bool shows = holds(clip, point_on(line, (from + to) / 2), tolerance);
    if (shows && !joins) {
      KD_PUSH(arena, kept->items, kept->count, ((kd_line){.from = point_on(line, from)}), error);
    }
    if (shows) {
      kept->items[kept->count - 1].to = point_on(line, to);
    }
    joins = shows;
    from = to;
  }
  return KD_OK;
}

kd_status kd_lines_clip(kd_lines *lines, kd_lines *spare, const kd_clip *clip, double tolerance,
                        kd_arena *arena, kd_error *error) {
  for (; clip; clip = clip->outer) {
    spare->count = 0;
    for (size_t k = 0; k < lines->count; k++) {
      KD_TRY(clip_line(&lines->items[k], spare, clip, tolerance, arena, error));
    }
    const kd_lines clipped = *spare;
    *spare = *lines;
    *lines = clipped;
  }
  return KD_OK;
}
