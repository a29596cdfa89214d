// The inside is the largest chamber, unless that is only a shell or a page around another.
#include "scene/inside.h"

// The width of a chamber over that of the one around it. Below the first it is a rod or an axle,
// and from the second on it is a bore. By kd_page_edge, since the outermost may be only the page.
static const double rod_widths[] = {0.35, 0.15, 0};
static const double bore_widths[] = {0.5, 0.35, 0};

static bool lies_within(const kd_chambers *all, const kd_chamber *inner, const kd_chamber *outer) {
  const vec low = vec_sub(inner->bounds.low, outer->bounds.low);
  const vec high = vec_sub(outer->bounds.high, inner->bounds.high);
  int surrounded = 0;
  for (int axis = 0; axis < all->scene->dimensions; axis++) {
    surrounded += fmin(vec_get(low, axis), vec_get(high, axis)) > all->voxel_size;
  }
  return surrounded >= 2;
}

static double width_ratio(const kd_chambers *all, const kd_chamber *inner,
                          const kd_chamber *outer) {
  double ratio = 1;
  for (int axis = 0; axis < all->scene->dimensions; axis++) {
    ratio = fmin(ratio, vec_get(kd_bounds_size(inner->bounds), axis) /
                            vec_get(kd_bounds_size(outer->bounds), axis));
  }
  return ratio;
}

// The largest within another, or of all if that is NULL.
static const kd_chamber *largest_within(const kd_chambers *all, const kd_chamber *outer) {
  const kd_chamber *largest = NULL;
  for (const kd_chamber *c = all->chambers; c && c < all->chambers + all->count; c++) {
    largest = (!outer || lies_within(all, c, outer)) && (!largest || c->voxels > largest->voxels)
                  ? c
                  : largest;
  }
  return largest;
}

// The largest usable chamber that is part of the one with this label, or NULL.
static const kd_chamber *usable_part(const kd_chambers *whole, const kd_chambers *usable,
                                     int32_t label) {
  const kd_chamber *largest = NULL;
  for (const kd_chamber *c = usable->chambers; c && c < usable->chambers + usable->count; c++) {
    largest =
        (!largest || c->voxels > largest->voxels) && kd_chambers_label_at(whole, c->place) == label
            ? c
            : largest;
  }
  return largest;
}

// Its middle, if that lies within it.
static void advise_point(const kd_inside_question *q, const kd_chambers *all, const kd_chamber *c,
                         char *text, size_t size) {
  const vec middle = kd_bounds_middle(c->bounds);
  const vec at = kd_chambers_label_at(all, middle) == c->label ? middle : c->place;
  kd_format(text, size, "inside: {wall: %.60s, point: [%.4g, %.4g, %.4g]}", q->wall->name, at.x,
            at.y, all->scene->dimensions == 3 ? at.z : 0);
}

// Goes inwards for as long as a chamber is a shell. A region that leaves only one choice has made
// it.
static kd_status find_bore(const kd_inside_question *q, const kd_chambers *whole,
                           const kd_chambers *usable, const kd_chamber **chosen, kd_error *error) {
  const kd_chamber *outer = largest_within(whole, NULL);
  for (const kd_chamber *inner; outer && (inner = largest_within(whole, outer)); outer = inner) {
    const bool outermost = kd_bounds_size(outer->bounds).x > 0.95 * kd_bounds_size(whole->bounds).x;
    const kd_page_edge page = outermost ? q->wall->page_edge : KD_NO_PAGE_EDGE;
    const double width = width_ratio(whole, inner, outer);
    const kd_chamber *bore = usable_part(whole, usable, inner->label);
    if (width < rod_widths[page] || !bore || !usable_part(whole, usable, outer->label)) {
      break;
    }
    char advice[2][160];
    advise_point(q, whole, inner, advice[0], sizeof advice[0]);
    advise_point(q, whole, outer, advice[1], sizeof advice[1]);
    if (width < bore_widths[page]) {
      return KD_REFUSE(error, q->origin,
                       "the wall '%s' encloses one space within another, and either could be its "
                       "inside; give a point: '%s' for the inner one, or '%s' for the outer",
                       q->wall->name, advice[0], advice[1]);
    }
    if (page == KD_NO_PAGE_EDGE) {
      kd_warn_at(q->warnings, q->origin,
                 "the inside of the wall '%s' is taken to be its bore, and not the larger space "
                 "around that; confirm this with '%s', or give '%s'",
                 q->wall->name, advice[0], advice[1]);
    }
    *chosen = bore;
  }
  return KD_OK;
}

static void warn_of_rival(const kd_inside_question *q, const kd_chambers *usable,
                          const kd_chamber *chosen) {
  for (const kd_chamber *c = usable->chambers; c < usable->chambers + usable->count; c++) {
    if (c != chosen && 3 * c->voxels > 2 * chosen->voxels && !lies_within(usable, chosen, c) &&
        !lies_within(usable, c, chosen)) {
      char advice[160];
      advise_point(q, usable, chosen, advice, sizeof advice);
      kd_warn_at(q->warnings, q->origin,
                 "the wall '%s' has several chambers of about one size, and only one is filled; "
                 "name it by a point, as in '%s'",
                 q->wall->name, advice);
    }
  }
}

kd_status kd_choose_inside(const kd_inside_question *question, const kd_chambers *whole,
                           const kd_chambers *usable, int32_t *label, kd_error *error) {
  const vec given = question->inside->point;
  const kd_chamber *chosen = largest_within(usable, NULL);
  if (!isnan(given.x)) {
    const vec beyond =
        vec_max(vec_sub(whole->bounds.low, given), vec_sub(given, whole->bounds.high));
    chosen = fmax(beyond.x, beyond.y) > 0
                 ? NULL
                 : usable_part(whole, usable, kd_chambers_label_at(whole, given));
    if (!chosen) {
      return KD_REFUSE(error, KD_WHERE(*question->inside, "point"),
                       "the wall '%s' encloses no space for these particles around this point",
                       question->wall->name);
    }
  } else if (!chosen) {
    return KD_REFUSE(error, question->origin,
                     "the wall '%s' encloses no space for these particles; does its outline have a "
                     "gap? 'kilndem check --png' draws it",
                     question->wall->name);
  } else {
    KD_TRY(question->free_form ? find_bore(question, whole, usable, &chosen, error) : KD_OK);
    warn_of_rival(question, usable, chosen);
  }
  *label = chosen->label;
  return KD_OK;
}
