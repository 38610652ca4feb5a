/* A check is inconclusive when its bound is finer than the digits of its data, and only then. */
#include "harness/data/model/precision.h"
#include "harness/tests/support.h"

#include <float.h>

SANDBOXED(digits);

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

Test(digits, text_shows_its_precision) {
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

Test(digits, a_binary_type_shows_its_precision) {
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
Test(digits, the_rounding_covers_what_any_format_loses) {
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

/* A solver that prints a history, a scalar s, and the fields rho, u and c, all in one format. What
 * it gets wrong is past the sixth digit. */
static void put_solver(const char *format, const char *check) {
    put("solver.sh",
        "awk -v n=$1 -v eps=$2 -v f='%s' 'BEGIN { pi = atan2(0, -1)\n"
        "  print \"x rho u c\" > \"r.txt\"\n"
        "  for (i = 0; i < 16; i++) { x = (i + 0.5) / 16\n"
        "    printf \"%%.17g \" f \" \" f \" \" f \"\\n\", x, 1 + eps^2 * cos(2*pi*x),\n"
        "      sin(2*pi*x) + 1e-3 * eps, 2.5 + 1e-7 / n^2 > \"r.txt\" }\n"
        "  for (k = 0; k < 3; k++) printf \"t=%%g M=\" f \"\\n\", k / 2, 2.5 + 1e-7 * k\n"
        "  printf \"s=\" f \"\\n\", 2.5 + 1e-7 / n^2 }'\n",
        format);
    put_json("case.json",
             "{`parameters`: {`n`: [1, 2, 4], `eps`: [1e-2, 2.5e-3]}, `time`: {`end`: 1},"
             "`exact`: {`c`: 2.5},"
             "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`, `{eps}`],"
             "`result`: {`file`: `r.txt`, `derive`: {`excess`: `c - 2.5`}},"
             "`scalars`: {`s`: {`pattern`: `^s=(.*)`}},"
             "`history`: {`patterns`: {`t`: `^t=([^ ]*)`, `mass`: `M=(.*)`}}}, `checks`: [{%s}]}",
             check);
}

/* Each claim is false, by less than six digits can show. */
static const char *const FALSE_CLAIMS[] = {
    "`kind`: `conservation`",
    "`kind`: `energy_decay`, `quantity`: `mass`",
    "`kind`: `expect`, `quantity`: `s`, `value`: 2.5, `rtol`: 1e-12",
    "`kind`: `expect`, `quantity`: `s`, `max`: 2.500000001",
    "`kind`: `expect`, `quantity`: `mass`, `reduce`: `max`, `relative`: true, `max`: `1 + 1e-12`",
    "`kind`: `expect`, `quantity`: `mass`, `reduce`: `mean`, `value`: 2.5, `atol`: 1e-12",
    "`kind`: `expect`, `field`: `c`, `norm`: `mean`, `value`: 2.5, `atol`: 1e-12",
    "`kind`: `expect`, `field`: `c`, `up_to_constant`: true, `norm`: `linf`, `min`: -1e-12",
    "`kind`: `expect`, `field`: `excess`, `norm`: `linf`, `max`: 1e-12",
    "`kind`: `error`, `field`: `c`, `max`: 1e-12",
    "`kind`: `error`, `quantity`: `s`, `against`: 2.5, `max`: 0",
    "`kind`: `error`, `quantity`: `mass`, `against`: 2.5, `norm`: `l1`, `max`: 1e-12",
    "`kind`: `spread`, `quantity`: `s`, `over`: `n`, `rtol`: 1e-12",
    "`kind`: `spread`, `field`: `c`, `over`: `n`, `rtol`: 1e-12",
    "`kind`: `invariance`, `under`: `parameter`, `over`: `n`, `rtol`: 1e-12"};

Test(digits, no_check_passes_on_digits_that_are_not_there) {
    for (size_t i = 0; i < COUNT(FALSE_CLAIMS); i++) {
        put_solver(i % 2 == 0 ? "%.5e" : "%.5f", FALSE_CLAIMS[i]);
        EXITS(1, "cat case.json; machgate run case.json");
        STATUS(0, "failed");
        PRINTS("inconclusive: ");
        PRINTS(i % 2 == 0 ? "only 6 significant digits" : "only 5 digits after the point");
        if (strstr(FALSE_CLAIMS[i], "up_to_constant") == NULL) {
            put_solver("%.16e", FALSE_CLAIMS[i]);
            EXITS(1, "cat case.json; machgate run case.json");
            LACKS(printed(), "inconclusive");
        }
    }
}

/* Each claim is true, and needs all the digits to be shown. */
Test(digits, a_true_claim_passes_once_the_digits_are_there) {
    static const char *const CLAIMS[] = {
        "`kind`: `density_deviation`",
        "`kind`: `limit_agreement`, `field`: `rho`, `tolerance`: 7e-6, `where`: {`n`: 1}",
        "`kind`: `convergence`, `field`: `c`, `over`: `n`, `order`: [1.9, 2.1]",
        "`kind`: `convergence`, `quantity`: `s`, `over`: `n`, `against`: `self`, `order`: [1.9, "
        "2.1]",
        "`kind`: `expect`, `field`: `u`, `probe`: {`x`: 0.5}, `where`: {`eps`: 2.5e-3}, `value`: "
        "2.5e-6, `atol`: 1e-7",
        "`kind`: `positivity`, `quantity`: `mass`, `floor`: 2.499999"};
    for (size_t i = 0; i < COUNT(CLAIMS); i++) {
        put_solver("%.5e", CLAIMS[i]);
        EXITS(1, "cat case.json; machgate run case.json");
        PRINTS("only 6 significant digits");
        put_solver("%.16e", CLAIMS[i]);
        EXITS(0, "cat case.json; machgate run case.json");
    }
}

Test(digits, a_bound_that_the_digits_can_show_is_judged) {
    put_solver("%.5e",
               "`kind`: `conservation`, `tolerance`: 1e-5}, {`kind`: `error`, `field`: `c`, "
               "`max`: 1e-5}, {`kind`: `expect`, `quantity`: `s`, `max`: 2.5}, {`kind`: "
               "`spread`, `quantity`: `s`, `over`: `n`, `rtol`: 0}, {`kind`: `invariance`, "
               "`under`: `parameter`, `over`: `n`");
    EXITS(0, "machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `expect`, `quantity`: `s`, `value`: 2.5, `atol`: 0}, {`kind`: "
                       "`error`, `quantity`: `s`, `against`: 1.5, `max`: 1.000001");
    EXITS(0, "machgate run case.json --strict");
}

Test(digits, an_inconclusive_miss_is_no_expected_failure) {
    put_solver("%.5e",
               "`kind`: `expect`, `quantity`: `s`, `min`: 2.500000001, `expect_failure`: `x`");
    EXITS(1, "machgate run case.json");
    PRINTS("inconclusive");
}

static void run_history(int code, const char *history, const char *check) {
    put("h.txt", "%s", history);
    put_json("case.json",
             "{`solver`: {`command`: [`cp`, `{case_dir}/h.txt`, `.`], `history`: {`file`: "
             "`h.txt`}}, `time`: {`end`: 1}, `checks`: [{%s}]}",
             check);
    EXITS(code, "cat h.txt; machgate run case.json");
}

Test(digits, a_fall_in_the_last_digit_is_a_true_fall) {
    static const char DECAY[] = "`kind`: `energy_decay`, `tolerance`: 0";
    run_history(0,
                "t energy\n0 1.00001e+00\n0.25 1.00000e+00\n0.5 9.99999e-01\n0.5 9.99999e-01\n"
                "1 9.99998e-01\n",
                DECAY);
    run_history(1, "t energy\n0 1.00001e+00\n0.5 1.00000e+00\n1 1.00000e+00\n", DECAY);
    PRINTS("inconclusive");
}

Test(digits, round_numbers_are_exact_unless_their_file_shows_otherwise) {
    run_history(0, "t mass\n0 1\n0.333333 1\n1 1\n", "`kind`: `conservation`");
    run_history(0, "t mass energy\n0 1 2\n1 1 1.3333333333333333\n", "`kind`: `conservation`");
    static const char MIXED[] = "t mass cells energy\n0 1 4096 2\n1 1 4096 1.33333\n";
    run_history(0, MIXED, "`kind`: `expect`, `quantity`: `cells`, `value`: 4096, `rtol`: 1e-13");
    run_history(1, MIXED, "`kind`: `conservation`, `quantity`: `cells`");
    run_history(1, MIXED, "`kind`: `conservation`");
    run_history(1, "t mass\n0 1\n0.213456 1\n0.427893 1\n0.641237 1\n0.855681 1\n1 1\n",
                "`kind`: `conservation`");
    PRINTS("only 6 significant digits");
}

Test(digits, a_golden_asks_for_the_same_digits_or_for_more_than_their_rounding) {
    put_solver("%.5e", "`kind`: `golden`, `atol`: 0");
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `golden`, `peak_rtol`: 1e-5, `fields`: [`rho`, `u`, `c`]");
    EXITS(0, "machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `golden`, `rtol`: 1e-9");
    EXITS(1, "machgate run case.json");
    PRINTS("a tolerance of 0 asks only for the same digits");
    EXITS(0, "sed -i 's/\"version\": \"[^\"]*\"/\"version\": \"0.1.0\"/' case.golden/golden.json;"
             "machgate run case.json");
    PRINTS("its tolerance is finer than the data");
}
