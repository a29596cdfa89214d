// Reads style sheets and style attributes, and finds the declaration that wins for each property.
#include "readers/svg_style.h"

#include "base/text.h"
#include "readers/svg_element.h"

#include <string.h>
#include <strings.h>

enum { MOST_TESTS_RUN = 200000000, MOST_NESTED_RULES = 8 };

#define AS_ROW(id, name, inherited) {name, inherited},
static const struct {
  const char *name;
  bool inherited;
} properties[] = {KD_SVG_PROPERTIES(AS_ROW)};

typedef struct {
  int property;
  const char *value;
  bool important;
} declaration;

typedef struct {
  declaration *items;
  size_t count;
} block;

typedef struct kd_css_rule {
  kd_css_selector selector;
  block declarations;
} rule;

// The first of `marks` that stands outside quotes and brackets, or the end of the text.
static char *find_mark(char *text, const char *marks) {
  char quote = 0;
  for (size_t depth = 0; *text && (quote || depth > 0 || !strchr(marks, *text)); text++) {
    if (quote || *text == '"' || *text == '\'') {
      quote = (char)(!quote ? *text : *text == quote ? 0 : quote);
    } else {
      depth += strchr("([{", *text) != NULL;
      depth -= depth > 0 && strchr(")]}", *text);
    }
  }
  return text;
}

// Cuts the text up to such a mark off *cursor, in place. *found gets the mark.
static char *take_until(char **cursor, const char *marks, char *found) {
  char *start = *cursor;
  char *end = find_mark(start, marks);
  *found = *end;
  *cursor = *end ? end + 1 : end;
  *end = '\0';
  return kd_text_trim(start);
}

static char *copy_without_comments(kd_arena *arena, const char *text, kd_error *error) {
  char *copy = kd_arena_text(arena, text, strlen(text), error);
  for (char *start = copy; start && (start = strstr(start, "/*"));) {
    const char *end = strstr(start + 2, "*/");
    const size_t length = end ? (size_t)(end + 2 - start) : strlen(start);
    memset(start, ' ', length);
    start += length;
  }
  return copy;
}

static int property_named(const char *name, const char *value) {
  int property = 0;
  while (property < KD_SVG_MOVING && strcasecmp(properties[property].name, name) != 0) {
    property++;
  }
  const bool acts = !kd_is_listed(value, "|none|auto|initial|");
  return property < KD_SVG_MOVING ? property
         : acts && kd_is_listed(
                       name,
                       "|rotate|scale|translate|offset-path|animation|animation-name|mask-image|")
             ? KD_SVG_MOVING
         : acts && kd_is_listed(name, "|d|x|y|r|cx|cy|rx|ry|width|height|") ? KD_SVG_SHAPING
                                                                            : KD_SVG_PROPERTY_COUNT;
}

// Keeps the declarations that matter. It cuts the text up.
static kd_status read_block(kd_arena *arena, char *text, block *read, kd_error *error) {
  *read = (block){0};
  for (char mark; *text;) {
    char *rest = take_until(&text, ";", &mark);
    const char *name = take_until(&rest, ":", &mark);
    if (strchr(name, '{')) {
      return KD_FAIL(error, KD_BAD_INPUT,
                     "a style sheet has a rule within a rule, which is not read");
    }
    const char *value = take_until(&rest, "!", &mark);
    const int property = *value ? property_named(name, value) : KD_SVG_PROPERTY_COUNT;
    if (property < KD_SVG_PROPERTY_COUNT) {
      const declaration found = {property, property < KD_SVG_MOVING ? value : name, mark == '!'};
      KD_PUSH(arena, read->items, read->count, found, error);
    }
  }
  return KD_OK;
}

static kd_status add_rule(kd_svg_sheet *sheet, const char *selectors, char *body, kd_error *error) {
  rule added;
  KD_TRY(read_block(sheet->arena, body, &added.declarations, error));
  for (const char *next = selectors; added.declarations.count > 0 && *next;) {
    KD_TRY(kd_css_selector_read(sheet->arena, &next, &added.selector, error));
    if (!added.selector.understood) {
      return KD_FAIL(error, KD_BAD_INPUT, "the selector '%.80s' is not understood", selectors);
    }
    KD_PUSH(sheet->arena, sheet->rules, sheet->rule_count, added, error);
  }
  return KD_OK;
}

static bool starts_with(const char *text, const char *start) {
  return strncasecmp(text, start, strlen(start)) == 0;
}

static kd_status add_rules(kd_svg_sheet *sheet, char *text, int depth, kd_error *error);

// A condition on the screen's size or colours has no one answer, so rules under it must not matter.
static kd_status add_conditional(kd_svg_sheet *sheet, char *head, char *body, int depth,
                                 kd_error *error) {
  const char *media = starts_with(head, "@media") ? kd_text_trim(head + strlen("@media")) : "";
  const size_t before = sheet->rule_count;
  if (kd_is_listed(media, "|print|only print|speech|")) {
    return KD_OK;
  }
  KD_TRY(depth < MOST_NESTED_RULES ? add_rules(sheet, body, depth + 1, error) : KD_OK);
  return depth < MOST_NESTED_RULES &&
                 (sheet->rule_count == before || kd_is_listed(media, "|all|screen|only screen|"))
             ? KD_OK
             : KD_FAIL(error, KD_BAD_INPUT, "what is painted depends on '%.80s'", head);
}

static kd_status add_rules(kd_svg_sheet *sheet, char *text, int depth, kd_error *error) {
  for (char mark; *text;) {
    char *head = take_until(&text, "{;", &mark);
    char *body = mark == '{' ? take_until(&text, "}", &mark) : NULL;
    if (starts_with(head, "@import") && !strstr(head, "font")) {
      return KD_FAIL(error, KD_BAD_INPUT,
                     "'%.80s' is not followed, since other files are never loaded", head);
    }
    if (body && *head != '@') {
      KD_TRY(add_rule(sheet, head, body, error));
    } else if (body && !strstr(head, "keyframes") && !starts_with(head, "@font") &&
               !starts_with(head, "@page")) {
      KD_TRY(add_conditional(sheet, head, body, depth, error));
    }
  }
  return KD_OK;
}

kd_status kd_svg_sheet_add(kd_svg_sheet *sheet, const char *text, kd_error *error) {
  char *copy = copy_without_comments(sheet->arena, text, error);
  KD_NEED(copy);
  return add_rules(sheet, copy, 0, error);
}

// The winning declarations so far. A later one wins unless its rank is lower.
typedef struct {
  const char *values[KD_SVG_PROPERTY_COUNT];
  uint64_t ranks[KD_SVG_PROPERTY_COUNT]; // 0 for an attribute
} contest;

static void enter(contest *c, block declarations, uint64_t specificity) {
  for (size_t k = 0; k < declarations.count; k++) {
    const declaration *d = &declarations.items[k];
    const uint64_t rank = 1 + specificity + ((uint64_t)d->important << 40U);
    if (rank >= c->ranks[d->property]) {
      c->ranks[d->property] = rank;
      c->values[d->property] = d->value;
    }
  }
}

static kd_status hold_contest(kd_svg_sheet *sheet, const xmlNode *node, contest *c,
                              kd_error *error) {
  for (int property = 0; property < KD_SVG_MOVING; property++) {
    const char *value = kd_svg_attribute(node, properties[property].name);
    if (value && value[strspn(value, " ")]) {
      char *copy = kd_arena_text(sheet->arena, value, strlen(value), error);
      KD_NEED(copy);
      c->values[property] = kd_text_trim(copy);
    }
  }
  size_t budget = MOST_TESTS_RUN - sheet->tests_run;
  for (size_t k = 0; k < sheet->rule_count; k++) {
    if (kd_css_matches(&sheet->rules[k].selector, node, &budget)) {
      enter(c, sheet->rules[k].declarations, sheet->rules[k].selector.specificity);
    }
  }
  sheet->tests_run = MOST_TESTS_RUN - budget;
  if (budget == 0) {
    return KD_FAIL(error, KD_BAD_INPUT, "the style sheet is too involved for this many elements");
  }
  const char *own = kd_svg_attribute(node, "style");
  if (own && strcmp(own, KD_SVG_ENTITY) == 0) {
    return KD_FAIL(error, KD_BAD_INPUT, "its style holds an entity that is not expanded");
  }
  char *copy = own ? copy_without_comments(sheet->arena, own, error) : (char[]){0};
  block declarations;
  KD_NEED(copy);
  KD_TRY(read_block(sheet->arena, copy, &declarations, error));
  enter(c, declarations, (uint64_t)1 << 32U);
  return KD_OK;
}

kd_status kd_svg_style_apply(kd_svg_sheet *sheet, const xmlNode *node, kd_svg_style *style,
                             kd_error *error) {
  contest c = {0};
  KD_TRY(hold_contest(sheet, node, &c, error));
  for (int property = 0; property < KD_SVG_PROPERTY_COUNT; property++) {
    const bool inherited = property < KD_SVG_MOVING && properties[property].inherited;
    const char *value = c.values[property] ? c.values[property] : "unset";
    // A variable with a colour for its fallback is how drawings follow a dark theme.
    const bool is_paint =
        property == KD_SVG_FILL || property == KD_SVG_STROKE || property == KD_SVG_COLOR;
    if ((strstr(value, "var(") && !(is_paint && strchr(value, '#'))) || strstr(value, "calc(") ||
        strcmp(value, KD_SVG_ENTITY) == 0) {
      return KD_FAIL(error, KD_BAD_INPUT, "'%s: %.60s' is not worked out",
                     properties[property].name, value);
    }
    if (!kd_is_listed(value, inherited ? "|inherit|unset|revert|" : "|inherit|")) {
      style->values[property] = kd_is_listed(value, "|unset|initial|revert|") ? NULL : value;
    }
  }
  style->transform_is_css = c.ranks[KD_SVG_TRANSFORM] > 0;
  return KD_OK;
}

bool kd_svg_style_is(const kd_svg_style *style, int property, const char *values) {
  return style->values[property] && kd_is_listed(style->values[property], values);
}

static bool is_zero(const char *text) {
  double number;
  return text && kd_text_number(&text, &number) && number <= 0;
}

bool kd_svg_style_is_zero(const kd_svg_style *style, int property) {
  return is_zero(style->values[property]);
}

// As "transparent", #0000, #ff000000, rgba(0, 0, 0, 0) or hsl(0 0% 0% / 0).
static bool is_clear(const char *colour) {
  const size_t length = strlen(colour);
  const char *alpha = strrchr(colour, '/');
  for (size_t k = 0, commas = 0; k < length && !alpha; k++) {
    commas += colour[k] == ',';
    alpha = commas == 3 ? colour + k : NULL;
  }
  if (*colour == '#') {
    return (length == 5 && colour[4] == '0') || (length == 9 && strcmp(colour + 7, "00") == 0);
  }
  return kd_is_listed(colour, "|none|transparent|") ||
         (alpha && (starts_with(colour, "rgb") || starts_with(colour, "hsl")) &&
          is_zero(alpha + 1 + strspn(alpha + 1, " ")));
}

static bool paint_shows(const kd_svg_style *style, int paint) {
  const char *colour =
      style->values[kd_svg_style_is(style, paint, "|currentColor|") ? KD_SVG_COLOR : paint];
  return !colour || !is_clear(colour);
}

bool kd_svg_fill_shows(const kd_svg_style *style) {
  return paint_shows(style, KD_SVG_FILL) && !kd_svg_style_is_zero(style, KD_SVG_FILL_OPACITY);
}

bool kd_svg_stroke_shows(const kd_svg_style *style) {
  return style->values[KD_SVG_STROKE] && paint_shows(style, KD_SVG_STROKE) &&
         !kd_svg_style_is_zero(style, KD_SVG_STROKE_OPACITY) &&
         !kd_svg_style_is_zero(style, KD_SVG_STROKE_WIDTH);
}
