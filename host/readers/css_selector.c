// A selector is a list of tests, which is run from its last to its first.
#include "readers/css_selector.h"

#include "base/text.h"
#include "readers/svg_element.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TESTS = 64, BY_ID = 1 << 16, BY_CLASS = 1 << 8, BY_TYPE = 1 };
static const char blanks[] = " \t\n\r\f";

typedef struct kd_css_test {
  enum { TYPE, ATTRIBUTE, POSITION, ROOT, NEVER, COMBINATOR } kind;
  char sign; // of an attribute's comparison, or of a combinator
  bool negated;
  const char *name, *value;
  long step, offset; // of a position: the element is number step n + offset
  bool from_end, of_type;
} test;

typedef struct {
  kd_arena *arena;
  const char *next;
  kd_css_selector *selector;
  kd_error *error;
} parser;

static size_t name_length(const char *text) {
  size_t length = 0;
  while ((unsigned char)text[length] >= 0x80 || kd_is_digit(text[length]) || text[length] == '-' ||
         text[length] == '_' || ((text[length] | 32) >= 'a' && (text[length] | 32) <= 'z')) {
    length++;
  }
  return length;
}

static kd_status take_text(parser *p, size_t length, const char **text) {
  *text = kd_arena_text(p->arena, p->next, length, p->error);
  p->next += length;
  return *text ? KD_OK : KD_FAILED;
}

static kd_status take_name(parser *p, const char **name) {
  p->selector->understood &= name_length(p->next) > 0;
  return take_text(p, name_length(p->next), name);
}

static bool take_sign(parser *p, char sign) {
  const char *after = p->next + strspn(p->next, blanks);
  p->next = *after == sign ? after + 1 : p->next;
  return *after == sign;
}

static kd_status read_attribute(parser *p, test *t) {
  p->next += strspn(p->next, blanks);
  KD_TRY(take_name(p, &t->name));
  for (const char *sign = "~|^$*"; *sign && !t->sign; sign++) {
    t->sign = (char)(take_sign(p, *sign) ? *sign : 0);
  }
  if (take_sign(p, '=')) {
    t->sign = (char)(t->sign ? t->sign : '=');
    p->next += strspn(p->next, blanks);
    const char quote[] = {*p->next, 0};
    const bool quoted = *quote == '"' || *quote == '\'';
    p->next += quoted;
    KD_TRY(quoted ? take_text(p, strcspn(p->next, quote), &t->value) : take_name(p, &t->value));
    p->next += quoted && *p->next;
  }
  p->selector->understood &= take_sign(p, ']') && (t->value || !t->sign);
  return KD_OK;
}

// As in (2n + 1), (odd) or (3).
static void read_formula(parser *p, test *t) {
  char formula[24] = "";
  for (p->next += *p->next == '('; *p->next && *p->next != ')'; p->next++) {
    kd_append(formula, sizeof formula, "%.*s", !kd_is_space(*p->next), p->next);
  }
  const char *text = kd_is_listed(formula, "|odd|")    ? "2n+1"
                     : kd_is_listed(formula, "|even|") ? "2n"
                                                       : formula;
  const char *n = strchr(text, 'n');
  char *end;
  t->step = !n                               ? 0
            : n > text && kd_is_digit(n[-1]) ? strtol(text, NULL, 10)
            : *text == '-'                   ? -1
                                             : 1;
  t->offset = strtol(n ? n + 1 : text, &end, 10);
  p->selector->understood &=
      take_sign(p, ')') && !*end && labs(t->step) < INT32_MAX && labs(t->offset) < INT32_MAX;
}

static kd_status read_simple(parser *p, test *t);

static kd_status read_pseudo_class(parser *p, test *t) {
  const char *name;
  p->next += *p->next == ':';
  KD_TRY(take_name(p, &name));
  if (kd_is_listed(name, "|not|") && !t->negated && take_sign(p, '(')) {
    t->negated = true;
    p->selector->specificity -= BY_CLASS;
    KD_TRY(read_simple(p, t));
    p->selector->understood &= take_sign(p, ')');
    return KD_OK;
  }
  *t = (test){POSITION, .negated = t->negated, .offset = 1, .from_end = strstr(name, "last"),
              .of_type = strstr(name, "of-type")};
  if (kd_is_listed(name, "|nth-child|nth-last-child|nth-of-type|nth-last-of-type|")) {
    read_formula(p, t);
  } else if (kd_is_listed(name, "|root|")) {
    t->kind = ROOT;
  } else if (kd_is_listed(name, "|hover|active|focus|visited|target|before|after|selection|")) {
    t->kind = NEVER;
  } else {
    p->selector->understood &=
        kd_is_listed(name, "|first-child|last-child|first-of-type|last-of-type|");
  }
  return KD_OK;
}

static kd_status read_simple(parser *p, test *t) {
  const char mark = *p->next;
  if (!mark || !strchr("*.#[:", mark)) {
    p->selector->specificity += BY_TYPE;
    return take_name(p, &t->name);
  }
  p->next++;
  if (mark == '*') {
    return KD_OK;
  }
  p->selector->specificity += mark == '#' ? BY_ID : BY_CLASS;
  t->kind = ATTRIBUTE;
  if (mark == '.' || mark == '#') {
    t->name = mark == '.' ? "class" : "id";
    t->sign = mark == '.' ? '~' : '=';
    return take_name(p, &t->value);
  }
  return mark == '[' ? read_attribute(p, t) : read_pseudo_class(p, t);
}

kd_status kd_css_selector_read(kd_arena *arena, const char **cursor, kd_css_selector *selector,
                               kd_error *error) {
  parser p = {arena, *cursor + strspn(*cursor, blanks), selector, error};
  *selector = (kd_css_selector){.understood = true};
  while (selector->understood && !strchr(",", p.next[strspn(p.next, blanks)])) {
    const char *after = p.next + strspn(p.next, blanks);
    test t = {TYPE, .sign = 0};
    if (after > p.next || strchr(">+~", *after)) {
      t = (test){COMBINATOR, .sign = (char)(strchr(">+~", *after) ? *after++ : ' ')};
      p.next = after + strspn(after, blanks);
    } else {
      KD_TRY(read_simple(&p, &t));
    }
    KD_PUSH(arena, selector->tests, selector->count, t, error);
    selector->understood &= selector->count < MOST_TESTS;
  }
  selector->understood &=
      selector->count > 0 && selector->tests[selector->count - 1].kind != COMBINATOR;
  p.next += strcspn(p.next, ",");
  *cursor = p.next + (*p.next == ',');
  return KD_OK;
}

static bool has_word(const char *list, const char *word) {
  for (list += strspn(list, blanks); *list;
       list += strcspn(list, blanks), list += strspn(list, blanks)) {
    if (strcspn(list, blanks) == strlen(word) && strncmp(list, word, strlen(word)) == 0) {
      return true;
    }
  }
  return false;
}

static bool has_attribute(const test *t, const xmlNode *node) {
  const char *own = kd_svg_attribute(node, t->name);
  if (!own || !t->sign) {
    return own != NULL;
  }
  const size_t length = strlen(t->value);
  const bool starts = strncmp(own, t->value, length) == 0;
  switch (t->sign) {
  case '~':
    return has_word(own, t->value);
  case '|':
    return starts && (!own[length] || own[length] == '-');
  case '^':
    return starts && length > 0;
  case '$':
    return length > 0 && strlen(own) >= length && strcmp(own + strlen(own) - length, t->value) == 0;
  case '*':
    return length > 0 && strstr(own, t->value);
  default:
    return starts && !own[length];
  }
}

static const xmlNode *sibling_of(const xmlNode *node, bool later) {
  do {
    node = later ? node->next : node->prev;
  } while (node && node->type != XML_ELEMENT_NODE);
  return node;
}

static const xmlNode *parent_of(const xmlNode *node) {
  return node->parent && node->parent->type == XML_ELEMENT_NODE ? node->parent : NULL;
}

static bool is_in_position(const test *t, const xmlNode *node, size_t *budget) {
  long beyond = 1 - t->offset;
  for (const xmlNode *other = node; *budget > 0 && (other = sibling_of(other, t->from_end));
       --*budget) {
    beyond += !t->of_type || kd_svg_is(other, (const char *)node->name);
  }
  return t->step == 0 ? beyond == 0 : beyond % t->step == 0 && beyond / t->step >= 0;
}

static bool passes(const test *t, const xmlNode *node, size_t *budget) {
  return t->negated != (t->kind == TYPE        ? !t->name || kd_svg_is(node, t->name)
                        : t->kind == ATTRIBUTE ? has_attribute(t, node)
                        : t->kind == POSITION  ? is_in_position(t, node, budget)
                                               : t->kind == ROOT && !parent_of(node));
}

static bool passes_all(const test *tests, size_t count, const xmlNode *node, size_t *budget) {
  for (; count > 0 && *budget > 0; count--) {
    const test *t = &tests[count - 1];
    --*budget;
    if (t->kind != COMBINATOR) {
      if (!passes(t, node, budget)) {
        return false;
      }
      continue;
    }
    const bool upward = t->sign == ' ' || t->sign == '>';
    for (bool first = true; (first || t->sign == ' ' || t->sign == '~') && *budget > 0 &&
                            (node = upward ? parent_of(node) : sibling_of(node, false));
         first = false) {
      if (passes_all(tests, count - 1, node, budget)) {
        return true;
      }
    }
    return false;
  }
  return count == 0;
}

bool kd_css_matches(const kd_css_selector *selector, const xmlNode *node, size_t *budget) {
  return passes_all(selector->tests, selector->count, node, budget);
}
