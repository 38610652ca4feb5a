/* How many digits stored numbers have, as their text or their type shows it. */
#include "harness/data/model/precision.h"
#include "harness/tests/support.h"

#include <float.h>

enum { MOST_VALUES = 64 };

typedef struct {
    double values[MOST_VALUES];
    Precision precision;
    StoredNumbers stored;
} PrintedColumn;

static void read_column(const char *text, PrintedColumn *column) {
    column->stored =
        (StoredNumbers){.values = column->values, .stride = 1, .precision = &column->precision};
    while (*text != '\0') {
        char *end;
        column->values[column->stored.count++] = strtod(text, &end);
        notation_add(&column->stored.notation, text, (size_t)(end - text));
        text = end + (*end == ' ');
    }
}

/* Of the first number of a column, in a file that has one other. */
static double rounding_in(const char *text, const char *other) {
    PrintedColumn columns[2];
    read_column(text, &columns[0]);
    read_column(other, &columns[1]);
    tell_precisions((const StoredNumbers[]){columns[0].stored, columns[1].stored}, 2);
    return rounding_at(&columns[0].precision, columns[0].values[0]);
}

Test(precision, text_shows_its_precision) {
    static const struct {
        const char *column;
        const char *other;
        double rounding;
    } COLUMNS[] = {{"2.50000e+00 2.50000e+00", "", 5e-6},
                   {"1.23e+00", "", 5e-3},
                   {"0.000000 0.000000", "", 5e-7},
                   {"0.000120 12.345678", "", 5e-7},
                   {"0.00000e+00 1.23456e+00", "", 0.0},
                   {"1.23457 1.23457", "0.33333333333333331", 5e-6},
                   {"1.23457e+06", "", 5.0},
                   {"1.23375", "", 5e-6},
                   {"1.2346 1.2346", "", 5e-5},
                   {"0.0123 0.456 7.89 0.987 0.654", "", 5e-5},
                   {"0.0012 0.5677 12.3459 3.1416 24.7183 31.4142 55.5551", "", 5e-5},
                   {"0.100000001 0.699999988", "", 0.1 * 0.5 * (double)FLT_EPSILON},
                   {"0.10000000149011612", "", 0.1 * 0.5 * (double)FLT_EPSILON},
                   /* These show nothing themselves, and take the other column's format. */
                   {"2.5 2.5", "0.912345 0.9", 5e-6},
                   {"1 1", "0.912345 0.9", 5e-6},
                   {"0.513 0.513", "0.500 1.000", 5e-4},
                   /* These are exact, or may be. */
                   {"1 1 1", "0 0.5 1", 0.0},
                   {"1.0 2.0 2.5", "", 0.0},
                   {"2.5", "1.00000e+00", 0.0},
                   {"1.225", "0.33333333333333331", 0.0},
                   {"1.2250000000000001", "0.912345", 0.0},
                   {"1.0000000000000000e+00", "0.912345", 0.0},
                   {"1.0000000000000000 0.0000000000000000", "", 0.0},
                   {"101325 123456789", "", 0.0},
                   {"0.00390625 0.0078125 0.99609375", "", 0.0},
                   {"0.9904 0.9704 0.9504 0.9304", "", 0.0},
                   {"1e-05 9.81", "", 0.0}};
    for (size_t i = 0; i < COUNT(COLUMNS); i++) {
        const double found = rounding_in(COLUMNS[i].column, COLUMNS[i].other);
        cr_expect(fabs(found - COLUMNS[i].rounding) <= 1e-6 * COLUMNS[i].rounding, "%s: %g",
                  COLUMNS[i].column, found);
    }
}

Test(precision, a_binary_type_shows_its_precision) {
    const double round[] = {1.0, 0.0, 2.0, 287.058};
    const double widened[] = {(double)0.1F, 0.0, 2.0, 0.5};
    Precision found[3];
    const StoredNumbers columns[] = {
        {round, 4, 1, notation_of_type(true, 8), .precision = &found[0]},
        {round, 3, 1, notation_of_type(true, 4), .precision = &found[1]},
        {widened, 4, 1, notation_of_type(true, 8), .precision = &found[2]}};
    tell_precisions(columns, COUNT(columns));
    cr_assert(is_exact(&found[0]));
    NEAR(rounding_at(&found[1], 1.0), 0.5 * (double)FLT_EPSILON, 0.0);
    NEAR(rounding_at(&found[2], 1.0), 0.5 * (double)FLT_EPSILON, 0.0);
}

/* The rounding that is told must cover what printing lost, and not overstate it tenfold. */
Test(precision, the_rounding_covers_what_any_format_loses) {
    unsigned short seed[] = {24, 4, 1};
    for (int trial = 0; trial < 600; trial++) {
        const int digits = 4 + trial % 9;
        const double size = pow(10.0, floor(5.0 * erand48(seed)) - 1.0);
        double truth[MOST_VALUES];
        AUTO(text_free) Text text = {0};
        for (size_t i = 0; i < MOST_VALUES; i++) {
            truth[i] = size * (2.0 * erand48(seed) - 1.0);
            text_printf(&text,
                        trial / 9 % 3 == 0   ? "%.*e "
                        : trial / 9 % 3 == 1 ? "%.*f "
                                             : "%.*g ",
                        trial / 9 % 3 == 1 ? digits - 2 : digits, truth[i]);
        }
        PrintedColumn column;
        read_column(text.data, &column);
        tell_precisions(&column.stored, 1);
        double closest = 0.0;
        for (size_t i = 0; i < MOST_VALUES; i++) {
            const double told = rounding_at(&column.precision, column.values[i]);
            const double lost = fabs(column.values[i] - truth[i]);
            /* Reading the text rounds once more, to a double. */
            cr_assert(lost <= told + DBL_EPSILON * fabs(truth[i]), "%.17g in %s", truth[i],
                      text.data);
            closest = fmax(closest, lost / told);
        }
        cr_assert(closest > 0.1, "%s", text.data);
    }
}
