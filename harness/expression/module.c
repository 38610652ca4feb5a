/* A file of functions in C, Fortran or Python. The functions of a group share one body, which works
 * out each distinct subtree once. */
#include "harness/expression/print.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Fortran allows lines of 132 columns, and names of 63 letters. */
enum { LINE_WIDTH = 116, LONGEST_FORTRAN_NAME = 63 };

typedef struct {
    const char *prefix;
    Words names;
    Words assignments;
    Words results;
} Body;

static char *plain_name(const FunctionGroup *group, size_t index, Language language) {
    char *name = formatted("%s_%s", group->prefix, group->names[index]);
    for (char *at = name; *at != '\0'; at++) {
        if (!isalnum((unsigned char)*at)) {
            *at = '_';
        }
    }
    if (language == IN_FORTRAN && strlen(name) > LONGEST_FORTRAN_NAME) {
        name[LONGEST_FORTRAN_NAME] = '\0';
    }
    return name;
}

static size_t count_alike(const Words *names, const char *name, Language language) {
    size_t count = 0;
    for (size_t i = 0; i < names->count; i++) {
        count += (language == IN_FORTRAN ? strcasecmp : strcmp)(names->items[i], name) == 0;
    }
    return count;
}

/* Names that the language cannot tell apart all get a number, so that a call of the name that they
 * share does not compile, and cannot reach the wrong one. */
static Words names_of(const FunctionGroup *group, Language language) {
    AUTO(words_free) Words plain = {0};
    Words names = {0};
    for (size_t i = 0; i < group->count; i++) {
        words_adopt(&plain, plain_name(group, i, language));
    }
    for (size_t i = 0; i < group->count; i++) {
        char *name = copy_of(plain.items[i]);
        const bool shared = count_alike(&plain, name, language) > 1;
        for (size_t number = 1;
             shared &&
             count_alike(&plain, name, language) + count_alike(&names, name, language) > 0;
             number++) {
            free(name);
            name = formatted("%.56s_%zu", plain.items[i], number);
        }
        words_adopt(&names, name);
    }
    return names;
}

/* As many items to a line as fit. The marks start a line, part its items, and end it. */
static void add_packed(Text *text, const Words *items, const char *const *marks, bool fortran) {
    AUTO(text_free) Text line = {0};
    for (size_t i = 0; i < items->count; i++) {
        text_printf(&line, "%s%s", marks[line.length > 0], items->items[i]);
        if (i + 1 == items->count || line.length + strlen(items->items[i + 1]) + 2 > LINE_WIDTH) {
            fortran_add_wrapped(text, line.data, fortran ? LINE_WIDTH : line.length);
            text_printf(text, "%s\n", marks[2]);
            line.length = 0;
        }
    }
}

static void add_c(const Body *b, Text *text) {
    static const char POINT[] = "double x, double y, double z, double t";
    text_printf(text, "\nstatic inline double manufactured_%s(int which, %s) {\n", b->prefix,
                POINT);
    add_packed(text, &b->assignments, (const char *const[]){"    const double ", ", ", ";"}, false);
    text_add(text, "    const double all[] = {\n");
    add_packed(text, &b->results, (const char *const[]){"        ", ", ", ","}, false);
    text_add(text,
             "    };\n    (void)x, (void)y, (void)z, (void)t;\n    return all[which];\n}\n\n");
    for (size_t i = 0; i < b->names.count; i++) {
        text_printf(text, "MANUFACTURED(%s) { return manufactured_%s(%zu, x, y, z, t); }\n",
                    b->names.items[i], b->prefix, i);
    }
}

/* The results follow the locals in v, and the point follows those, so that no argument is unused.
 * `recursive` keeps a large v off static storage, where threads would share it. */
static void add_fortran(const Body *b, Text *text) {
    static const char POINT[] = "    double precision, intent(in) :: x, y, z, t\n";
    const size_t locals = b->assignments.count;
    AUTO(words_free) Words lines = {0};
    words_extend(&lines, &b->assignments);
    for (size_t i = 0; i < b->results.count; i++) {
        words_adopt(&lines, formatted("v(%zu) = %s", locals + 1 + i, b->results.items[i]));
    }
    text_printf(text,
                "\n  pure recursive double precision function any_%s(which, x, y, z, t) result(f)\n"
                "    integer, intent(in) :: which\n%s    double precision :: v(%zu)\n"
                "    v(%zu:) = [x, y, z, t]\n",
                b->prefix, POINT, lines.count + 4, lines.count + 1);
    add_packed(text, &lines, (const char *const[]){"    ", "; ", ""}, true);
    text_printf(text, "    f = v(%zu + which)\n  end function\n", locals);
    for (size_t i = 0; i < b->names.count; i++) {
        text_printf(text,
                    "  elemental double precision function %s(x, y, z, t) result(f)\n"
                    "%s    f = any_%s(%zu, x, y, z, t)\n  end function\n",
                    b->names.items[i], POINT, b->prefix, i + 1);
    }
}

static void add_python(const Body *b, Text *text) {
    text_printf(text, "\n\ndef _%s(x, y, z, t):\n", b->prefix);
    add_packed(text, &b->assignments, (const char *const[]){"    ", "; ", ""}, false);
    text_add(text, "    return (\n");
    add_packed(text, &b->results, (const char *const[]){"        ", ", ", ","}, false);
    text_add(text, "    )\n\n\n");
    for (size_t i = 0; i < b->names.count; i++) {
        text_printf(text, "def %s(x, y, z, t): return _pick(_%s, %zu, x, y, z, t)\n",
                    b->names.items[i], b->prefix, i);
    }
}

static const char C_HEAD[] =
    "/* Written by machgate. Each MANUFACTURED(f) is double f(double x, double y, double z, double "
    "t).\n"
    " * They are static where this file is included, and external if it is compiled alone. */\n"
    "#ifndef MACHGATE_MANUFACTURED_H\n#define MACHGATE_MANUFACTURED_H\n\n#include <math.h>\n\n"
    "#define MANUFACTURED_POINT double x, double y, double z, double t\n"
    "#if defined __INCLUDE_LEVEL__ && __INCLUDE_LEVEL__ == 0\n"
    "#define MANUFACTURED(f) double f(MANUFACTURED_POINT); double f(MANUFACTURED_POINT)\n#else\n"
    "#define MANUFACTURED(f) static inline double f(MANUFACTURED_POINT)\n#endif\n";

static const char FORTRAN_HEAD[] =
    "! Written by machgate.\nmodule manufactured\n  implicit none\ncontains\n";

/* Python raises where C gives NaN or infinity, which the unused side of a choice may well be. */
static const char PYTHON_HEAD[] =
    "\"\"\"Written by machgate. Each function takes numbers, or NumPy arrays.\"\"\"\n"
    "import math\n"
    "from math import atan, atan2, tanh\n\n"
    "_POLES = {(math.pow, 0): math.inf, (math.log, 0): -math.inf, (math.log1p, -1): "
    "-math.inf}\n\n\n"
    "def _total(f):\n"
    "    def total(a, *more):\n"
    "        try: return f(a, *more)\n"
    "        except OverflowError: return math.copysign(math.inf, f(math.copysign(1.0, a), "
    "*more))\n"
    "        except ValueError: return _POLES.get((f, a), math.nan)\n"
    "    return total\n\n\n"
    "sin, cos, tan, asin, acos, sinh, cosh, exp, expm1, log, log1p, sqrt, pow = map(_total, (\n"
    "    math.sin, math.cos, math.tan, math.asin, math.acos, math.sinh, math.cosh, math.exp, "
    "math.expm1,\n"
    "    math.log, math.log1p, math.sqrt, math.pow))\n\n\n"
    "def _over(a, b): return a/b if b else a*math.copysign(math.inf, b)\n\n\n"
    "def _pick(f, which, *point):\n"
    "    if not any(getattr(a, \"ndim\", 0) for a in point): return f(*map(float, point))[which]\n"
    "    import numpy\n"
    "    with numpy.errstate(all=\"ignore\"):\n"
    "        return numpy.vectorize(lambda *at: _pick(f, which, *at), otypes=[float])(*point)\n";

static const struct {
    const char *head;
    void (*add)(const Body *body, Text *text);
    const char *foot;
} LAYOUTS[] = {[IN_C] = {C_HEAD, add_c, "\n#endif\n"},
               [IN_FORTRAN] = {FORTRAN_HEAD, add_fortran, "end module\n"},
               [IN_PYTHON] = {PYTHON_HEAD, add_python, ""}};

void module_print(const FunctionGroup *groups, size_t count, Language language, Text *text) {
    text_add(text, LAYOUTS[language].head);
    for (const FunctionGroup *group = groups; group < groups + count; group++) {
        AUTO(words_free) Words names = names_of(group, language);
        AUTO(words_free) Words assignments = {0};
        AUTO(words_free) Words results = {0};
        expression_print_shared(group->trees, group->count, language, &assignments, &results);
        if (group->count > 0) {
            LAYOUTS[language].add(&(Body){group->prefix, names, assignments, results}, text);
        }
    }
    text_add(text, LAYOUTS[language].foot);
}
