// Path data and transforms, after chapters 7 and 8 and appendix F of the W3C's SVG 1.1.
#include "readers/svg_path.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

static const char spaces[] = " \t\n\r";

kd_affine kd_affine_join(kd_affine outer, kd_affine inner) {
  return (kd_affine){outer.a * inner.a + outer.c * inner.b,
                     outer.b * inner.a + outer.d * inner.b,
                     outer.a * inner.c + outer.c * inner.d,
                     outer.b * inner.c + outer.d * inner.d,
                     outer.a * inner.e + outer.c * inner.f + outer.e,
                     outer.b * inner.e + outer.d * inner.f + outer.f};
}

static void skip_separator(const char **cursor) {
  *cursor += strspn(*cursor, spaces);
  *cursor += **cursor == ',';
  *cursor += strspn(*cursor, spaces);
}

bool kd_svg_number(const char **cursor, double *value) {
  skip_separator(cursor);
  return kd_text_number(cursor, value);
}

static bool make_transform(const char *name, const double *v, int count, kd_affine *out) {
#define NAMED(words) kd_is_listed(name, words)
  const double angle = v[0] * KD_PI / 180;
  if (NAMED("|matrix|") && count == 6) {
    *out = (kd_affine){v[0], v[1], v[2], v[3], v[4], v[5]};
  } else if ((NAMED("|translate|") && count <= 2) || (NAMED("|translateX|") && count == 1)) {
    *out = (kd_affine){1, 0, 0, 1, v[0], v[1]};
  } else if (NAMED("|translateY|") && count == 1) {
    *out = (kd_affine){1, 0, 0, 1, 0, v[0]};
  } else if (NAMED("|scale|") && count <= 2) {
    *out = (kd_affine){v[0], 0, 0, v[count == 2], 0, 0};
  } else if (NAMED("|scaleX|scaleY|") && count == 1) {
    *out = NAMED("|scaleX|") ? (kd_affine){v[0], 0, 0, 1, 0, 0} : (kd_affine){1, 0, 0, v[0], 0, 0};
  } else if (NAMED("|rotate|rotateZ|") && (count == 1 || count == 3)) {
    *out = kd_affine_join((kd_affine){cos(angle), sin(angle), -sin(angle), cos(angle), v[1], v[2]},
                          (kd_affine){1, 0, 0, 1, -v[1], -v[2]});
  } else if ((NAMED("|skewX|") && count == 1) || (NAMED("|skew|") && count <= 2)) {
    *out = (kd_affine){1, tan(v[1] * KD_PI / 180), tan(angle), 1, 0, 0};
  } else if (NAMED("|skewY|") && count == 1) {
    *out = (kd_affine){1, tan(angle), 0, 1, 0, 0};
  } else {
    return false;
  }
  return count > 0;
#undef NAMED
}

// What an argument of a CSS function is multiplied by, to give user units or degrees; NAN if its
// unit does not suit. `whole` is what a percentage is of.
static double css_scale(const char *function, const char *unit, double value, double whole) {
  static const struct {
    const char *functions, *unit;
    double scale;
  } units[] = {{"|translate|translateX|translateY|", "|px|", 1},
               {"|rotate|rotateZ|skew|skewX|skewY|", "|deg|", 1},
               {"|rotate|rotateZ|skew|skewX|skewY|", "|rad|", 180 / KD_PI},
               {"|rotate|rotateZ|skew|skewX|skewY|", "|turn|", 360},
               {"|matrix|scale|scaleX|scaleY|", "||", 1}};
  for (size_t k = 0; k < KD_COUNT(units); k++) {
    if (kd_is_listed(function, units[k].functions) && kd_is_listed(unit, units[k].unit)) {
      return units[k].scale;
    }
  }
  return !*unit && value == 0                                         ? 1
         : *unit == '%' && kd_is_listed(function, units[0].functions) ? whole / 100
                                                                      : NAN;
}

bool kd_affine_parse(const char *text, bool css, vec viewport, kd_affine *transform) {
  *transform = (kd_affine){1, 0, 0, 1, 0, 0};
  for (skip_separator(&text); *text && strcmp(text, "none") != 0; skip_separator(&text)) {
    char name[16];
    const size_t length = strcspn(text, " \t\n\r(");
    kd_format(name, sizeof name, "%.*s", (int)length, text);
    text += length + strspn(text + length, spaces);
    if (*text++ != '(') {
      return false;
    }
    double values[6] = {0};
    int count = 0;
    for (; count < 6 && kd_svg_number(&text, &values[count]); count++) {
      char unit[8];
      kd_format(unit, sizeof unit, "%.*s", css ? (int)strcspn(text, " \t\n\r,)") : 0, text);
      text += strlen(unit);
      const bool down = count == 1 || kd_is_listed(name, "|translateY|");
      values[count] *=
          css ? css_scale(name, unit, values[count], down ? viewport.y : viewport.x) : 1;
      if (isnan(values[count])) {
        return false;
      }
    }
    text += strspn(text, spaces);
    kd_affine next;
    if (*text++ != ')' || !make_transform(name, values, count, &next)) {
      return false;
    }
    *transform = kd_affine_join(*transform, next);
  }
  return true;
}

static vec on_page(const kd_pen *pen, vec p) {
  const kd_affine t = pen->transform;
  return vec_make(t.a * p.x + t.c * p.y + t.e, t.b * p.x + t.d * p.y + t.f, 0);
}

void kd_pen_move(kd_pen *pen, vec to) {
  pen->at = pen->start = to;
  pen->lifted = true;
}

static kd_status add_line(kd_pen *pen, kd_line line) {
  pen->lifted = false;
  KD_PUSH(pen->arena, pen->lines.items, pen->lines.count, line, pen->error);
  return KD_OK;
}

void kd_pen_line(kd_pen *pen, vec to) {
  const vec a = on_page(pen, pen->at);
  const vec b = on_page(pen, to);
  pen->at = to;
  if (pen->status != KD_OK) {
    return;
  }
  if (!(vec_length(a) + vec_length(b) < 1e9)) {
    pen->status = KD_FAIL(pen->error, KD_BAD_INPUT, "a point lies impossibly far from the page");
  } else if (++pen->strokes > KD_MOST_FACETS) {
    pen->status = KD_FAIL(pen->error, KD_BAD_INPUT,
                          "the drawing needs more than the limit of %d segments; is it far too "
                          "large for its particles?",
                          KD_MOST_FACETS);
  } else {
    pen->status = add_line(pen, (kd_line){a, b, pen->lifted});
  }
}

// How many chords keep within the tolerance of a curve whose second derivative, over a parameter
// from 0 to 1, is at most `bend` user units.
static int chords(const kd_pen *pen, double bend, double least) {
  const kd_affine t = pen->transform;
  const double stretch = (hypot(t.a + t.d, t.b - t.c) + hypot(t.a - t.d, t.b + t.c)) / 2;
  return (int)fmin(fmax(ceil(sqrt(bend * stretch / (8 * pen->tolerance))), ceil(least)), 16384);
}

void kd_pen_ellipse(kd_pen *pen, vec center, vec radii, double tilt, double from, double sweep) {
  int count = chords(pen, fmax(radii.x, radii.y) * sweep * sweep, fmax(fabs(sweep) * 16, 1));
  count += -count & 3; // so that a whole circle keeps its size along both axes
  for (int k = 1; k <= count && pen->status == KD_OK; k++) {
    const double angle = from + sweep * k / count;
    const vec offset = vec_make(radii.x * cos(angle), radii.y * sin(angle), 0);
    kd_pen_line(pen, vec_add(center, kd_turn(offset, vec_axis(2), tilt)));
  }
}

static vec between(vec a, vec b, double t) {
  return vec_madd(a, vec_sub(b, a), t);
}

static void cubic(kd_pen *pen, vec b, vec c, vec d) {
  const vec a = pen->at;
  const double bend = 6 * fmax(vec_length(vec_madd(vec_add(a, c), b, -2)),
                               vec_length(vec_madd(vec_add(b, d), c, -2)));
  const int count = chords(pen, bend, 16);
  for (int k = 1; k <= count && pen->status == KD_OK; k++) {
    const double t = (double)k / count;
    const vec middle = between(b, c, t);
    kd_pen_line(pen, between(between(between(a, b, t), middle, t),
                             between(middle, between(c, d, t), t), t));
  }
  pen->at = d;
}

// `v` holds the two radii, the tilt, and the large-arc and sweep flags.
static void arc(kd_pen *pen, const double *v, vec to) {
  const double tilt = v[2] * KD_PI / 180;
  const vec half = kd_turn(vec_scale(vec_sub(pen->at, to), 0.5), vec_axis(2), -tilt);
  vec radii = vec_make(fabs(v[0]), fabs(v[1]), 0);
  if (radii.x == 0 || radii.y == 0 || vec_length(half) == 0) {
    kd_pen_line(pen, to);
    return;
  }
  radii = vec_scale(radii, fmax(hypot(half.x / radii.x, half.y / radii.y), 1));
  const vec chord = vec_make(half.x / radii.x, half.y / radii.y, 0); // on the unit circle
  const double away = (v[3] != v[4] ? 1 : -1) * sqrt(fmax(1 / vec_dot(chord, chord) - 1, 0));
  const vec middle = vec_make(away * chord.y, -away * chord.x, 0);
  const double from = atan2(chord.y - middle.y, chord.x - middle.x);
  double sweep = atan2(-chord.y - middle.y, -chord.x - middle.x) - from;
  sweep += v[4] != 0 ? (sweep <= 0) * 2 * KD_PI : (sweep >= 0) * -2 * KD_PI;
  const vec offset =
      kd_turn(vec_make(middle.x * radii.x, middle.y * radii.y, 0), vec_axis(2), tilt);
  kd_pen_ellipse(pen, vec_add(between(pen->at, to, 0.5), offset), radii, tilt, from, sweep);
  pen->at = to;
}

// An arc's flags are single digits, which need nothing between them and the next number.
static bool read_arguments(const char **data, char command, double *v) {
  static const char commands[] = "mlhvcsqtaz";
  const int count = "2211644270"[strchr(commands, command) - commands] - '0';
  for (int k = 0; k < count; k++) {
    skip_separator(data);
    if (command == 'a' && (k == 3 || k == 4)) {
      if (**data != '0' && **data != '1') {
        return false;
      }
      v[k] = *(*data)++ - '0';
    } else if (!kd_text_number(data, &v[k])) {
      return false;
    }
  }
  return true;
}

// `control` is the last control point, which S and T mirror after a curve of their own kind.
static void draw(kd_pen *pen, char command, char previous, vec base, const double *v,
                 vec *control) {
  const vec at = pen->at;
  const vec p[3] = {vec_make(base.x + v[0], base.y + v[1], 0),
                    vec_make(base.x + v[2], base.y + v[3], 0),
                    vec_make(base.x + v[4], base.y + v[5], 0)};
  const bool smooth = previous && strchr(command == 's' ? "cs" : "qt", previous);
  const vec mirrored = smooth ? between(*control, at, 2) : at;
  if (command == 'm') {
    kd_pen_move(pen, p[0]);
  } else if (command == 'c' || command == 's') {
    *control = p[command == 'c'];
    cubic(pen, command == 'c' ? p[0] : mirrored, *control, p[1 + (command == 'c')]);
  } else if (command == 'q' || command == 't') {
    *control = command == 'q' ? p[0] : mirrored;
    const vec end = p[command == 'q'];
    cubic(pen, between(at, *control, 2.0 / 3), between(end, *control, 2.0 / 3), end);
  } else if (command == 'a') {
    arc(pen, v, vec_make(base.x + v[5], base.y + v[6], 0));
  } else {
    kd_pen_line(pen, command == 'z'   ? pen->start
                     : command == 'h' ? vec_make(p[0].x, at.y, 0)
                     : command == 'v' ? vec_make(at.x, base.y + v[0], 0)
                                      : p[0]);
  }
}

void kd_pen_path(kd_pen *pen, const char *data) {
  char letter = 0;
  char previous = 0;
  vec control = vec_zero();
  kd_pen_move(pen, vec_zero());
  for (skip_separator(&data); *data && pen->status == KD_OK; skip_separator(&data)) {
    const char *start = data;
    if (strchr("MmLlHhVvCcSsQqTtAaZz", *data)) {
      letter = *data++;
    } else if (previous == 'z') {
      letter = 0;
    } else if (previous == 'm') { // further points after a move are lines
      letter = letter == 'm' ? 'l' : 'L';
    }
    const char command = (char)(letter >= 'a' ? letter : letter + 'a' - 'A');
    double v[7] = {0};
    if (!letter || (!previous && command != 'm') || !read_arguments(&data, command, v)) {
      pen->status =
          KD_FAIL(pen->error, KD_BAD_INPUT, "cannot read the path data at '%.24s'", start);
      return;
    }
    draw(pen, command, previous, letter == command ? pen->at : vec_zero(), v, &control);
    previous = command;
  }
}
