#include "harness/data/model/precision.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    USUAL_DIGITS = 6, /* of %g, and of C++'s streams */
    ALL_DIGITS = 15,  /* from here on, printing loses no more than a few operations do */
    TYPED_DIGITS = 3, /* people type numbers such as 9.81, and solvers then keep them exactly */
    ENOUGH_VALUES = 4,
    SAMPLE = 256
};

static bool is_float(double value) {
    return !isfinite(value) || (fabs(value) <= (double)FLT_MAX && (double)(float)value == value);
}

static bool is_whole(double value) {
    return !isfinite(value) || value == floor(value);
}

/* A value as digits × 10^place, with no zeros at the end of the digits. */
typedef struct {
    long long digits;
    int length; /* ALL_DIGITS if it needs that many or more */
    int place;
} Decimal;

/* Text that was read into a float is found again only up to FLT_DIG digits. */
static Decimal decimal_of(double value, bool as_float) {
    const int most = as_float ? FLT_DIG : ALL_DIGITS - 1;
    char text[40];
    snprintf(text, sizeof text, "%.*e", most - 1, fabs(value));
    if ((as_float ? (double)strtof(text, NULL) : strtod(text, NULL)) != fabs(value)) {
        return (Decimal){.length = ALL_DIGITS};
    }
    text[1] = text[0];
    char *exponent;
    Decimal d = {.digits = strtoll(text + 1, &exponent, 10), .length = most};
    d.place = (int)strtol(exponent + 1, NULL, 10) - most + 1;
    while (d.length > 1 && d.digits % 10 == 0) {
        d = (Decimal){d.digits / 10, d.length - 1, d.place + 1};
    }
    return d;
}

double last_digit_of(double number) {
    if (!isnormal(number)) {
        return 0.0;
    }
    const Decimal d = decimal_of(number, false);
    return d.length < ALL_DIGITS ? pow(10.0, d.place) : 0.0;
}

/* One value from each stretch of a column: if it can be, one that is new and not whole. A field may
 * be 0 or 1 nearly everywhere. */
static size_t take_sample(const StoredNumbers *column, double *sample) {
    const size_t stretch = (column->count + SAMPLE - 1) / SAMPLE;
    size_t count = 0;
    for (size_t start = 0; start < column->count; start += stretch) {
        double chosen = 0.0;
        for (size_t i = start; i < start + stretch && i < column->count && is_whole(chosen); i++) {
            const double value = column->values[i * column->stride];
            if (isfinite(value) && value != 0.0 && (count == 0 || value != sample[count - 1])) {
                chosen = value;
            }
        }
        if (chosen != 0.0) {
            sample[count++] = chosen;
        }
    }
    return count;
}

/* What the values of a column show of the digits that they were printed with. */
typedef struct {
    int digits;       /* the most that one needs */
    int finest_place; /* the power of ten of the smallest last digit */
    bool many;        /* ENOUGH_VALUES different ones need the most digits */
    bool rounded;     /* their last digits look like those of rounded numbers */
    bool fixed;       /* values of different sizes end at the finest place, as with %.4f */
    bool floating;    /* values of different sizes need the most digits, as with %.4g */
    bool whole;
} Shown;

/* Exact decimals give themselves away by their ends. Those that come from halving end in 125 or
 * 0625 and the like, and those of an even grid plus a constant all end in the same digit. */
static void study_last_digits(const Decimal *decimals, size_t count, Shown *shown) {
    long long different[ENOUGH_VALUES];
    size_t found = 0;
    bool halved = true;
    bool same_end = true;
    for (const Decimal *d = decimals; d < decimals + count; d++) {
        if (d->length < shown->digits) {
            continue;
        }
        size_t known = 0;
        while (known < found && different[known] != d->digits) {
            known++;
        }
        if (known == found && found < ENOUGH_VALUES) {
            different[found++] = d->digits;
        }
        const bool is_in_eighths = d->place >= -3 && d->digits % 125 == 0;
        halved = halved && (is_in_eighths || d->digits % 625 == 0);
        same_end = same_end && d->digits % 10 == different[0] % 10;
    }
    shown->many = found == ENOUGH_VALUES;
    shown->rounded = !halved && !(shown->many && same_end);
}

static Shown study_values(const double *sample, size_t count, bool as_float) {
    Decimal decimals[SAMPLE];
    Shown shown = {.finest_place = DBL_MAX_10_EXP, .whole = true};
    for (size_t i = 0; i < count; i++) {
        const Decimal d = decimals[i] = decimal_of(sample[i], as_float);
        if (d.length == ALL_DIGITS) {
            return (Shown){.digits = ALL_DIGITS};
        }
        shown.digits = d.length > shown.digits ? d.length : shown.digits;
        shown.finest_place = d.place < shown.finest_place ? d.place : shown.finest_place;
        shown.whole = shown.whole && is_whole(sample[i]);
    }
    study_last_digits(decimals, count, &shown);
    const Decimal *finest = NULL;
    const Decimal *longest = NULL;
    for (const Decimal *d = decimals; d < decimals + count; d++) {
        if (d->place == shown.finest_place) {
            shown.fixed = shown.fixed || (finest != NULL && finest->length != d->length);
            finest = d;
        }
        if (d->length == shown.digits) {
            shown.floating = shown.floating || (longest != NULL && longest->place != d->place);
            longest = d;
        }
    }
    return shown;
}

/* Whether the numbers have been in single precision, though they may since have been widened or
 * printed to `digits`. A round number such as 0.375 is a float too, and proves nothing. */
static bool went_through_floats(const double *sample, size_t count, int digits) {
    const Precision printed = {.digits = digits < ALL_DIGITS ? digits : 0, .relative = 5e-15};
    bool fills_a_float = false;
    for (size_t i = 0; i < count; i++) {
        if (fabs(sample[i]) > (double)FLT_MAX) {
            return false;
        }
        const double nearest = (double)(float)sample[i];
        if (fabs(nearest - sample[i]) > rounding_at(&printed, sample[i])) {
            return false;
        }
        int exponent;
        fills_a_float = fills_a_float ||
                        (!is_whole(sample[i]) && !is_whole(ldexp(frexp(nearest, &exponent), 20)));
    }
    return fills_a_float;
}

static Precision in_digits(int digits) {
    return (Precision){.digits = digits < ALL_DIGITS ? digits : 0,
                       .words = phrase("%d significant digits", digits)};
}

static Precision in_decimals(int decimals) {
    return (Precision){.absolute = 0.5 * pow(10.0, -decimals),
                       .words = phrase("%d digits after the point", decimals)};
}

/* What one column says by itself. */
typedef struct {
    Precision precision;
    bool open;    /* it shows no format of its own, so the other columns may say more */
    bool counts;  /* it may be a count, and is whole */
    int stripped; /* the digits that it shows if it drops zeros at the end, as %g does; else 0 */
    int decimals; /* that its format fixes, or 0 */
    int bits;     /* of the floats that it has been through, or 0 */
} Evidence;

static Evidence from_padded_text(const Notation *notation, const Shown *shown) {
    const bool all_zero = notation->digits == 0 && shown->digits == 0;
    if ((all_zero ? notation->decimals : notation->digits) >= ALL_DIGITS) {
        return (Evidence){0};
    }
    if (notation->decimals > 0 &&
        (shown->digits == ALL_DIGITS || shown->finest_place >= -notation->decimals)) {
        return (Evidence){.precision = in_decimals(notation->decimals),
                          .decimals = notation->decimals};
    }
    return (Evidence){.precision = in_digits(shown->digits > notation->digits ? shown->digits
                                                                              : notation->digits)};
}

static Evidence from_values(const StoredNumbers *column, const Shown *shown) {
    if (shown->digits == ALL_DIGITS || column->notation.digits >= ALL_DIGITS) {
        return (Evidence){.stripped = column->is_time ? 0 : ALL_DIGITS};
    }
    const bool text = column->notation.bits == 0 || column->notation.seen > 0;
    const bool rounded = shown->rounded && (!shown->whole || column->notation.exponent);
    /* A binary file may hold what was once text, but only many long values can show that. */
    if (!text && !(rounded && shown->many && shown->digits >= USUAL_DIGITS)) {
        return (Evidence){0};
    }
    const bool typed = shown->digits < TYPED_DIGITS ||
                       (shown->digits == TYPED_DIGITS && !(shown->many && shown->floating));
    if (!rounded || typed) {
        const bool counts = column->may_count && shown->whole && !column->notation.exponent;
        return (Evidence){.open = !counts, .counts = counts};
    }
    if (shown->many && shown->fixed && !shown->floating) {
        return (Evidence){.precision = in_decimals(-shown->finest_place)};
    }
    const bool speaks = text && (shown->many || !column->is_time);
    Evidence e = {.precision = in_digits(shown->digits), .stripped = speaks ? shown->digits : 0};
    e.open = e.precision.guessed = !shown->many && shown->digits < USUAL_DIGITS;
    return e;
}

static Evidence study_column(const StoredNumbers *column) {
    const Notation *notation = &column->notation;
    double sample[SAMPLE] = {0};
    const size_t count = take_sample(column, sample);
    const bool narrow = notation->bits > 0 && notation->bits < DBL_MANT_DIG;
    const bool widened = !narrow && went_through_floats(sample, count, ALL_DIGITS);
    const Shown shown = study_values(sample, count, narrow || widened);
    Evidence e =
        notation->padded ? from_padded_text(notation, &shown) : from_values(column, &shown);
    const int printed = notation->padded ? notation->digits : e.precision.digits;
    if (narrow) {
        e.bits = notation->bits;
    } else if (widened || (printed > FLT_DIG + 1 && went_through_floats(sample, count, printed))) {
        e.bits = FLT_MANT_DIG;
    }
    return e;
}

/* Adds what the binary type loses to what printing does. The coarser gives the words. */
static Precision with_storage(Precision printed, int bits, double step) {
    if (bits > 0) {
        printed.relative = ldexp(1.0, -bits);
        if (rounding_at(&printed, 1.0) == printed.relative) {
            printed.words = phrase("%s precision, about %d digits",
                                   bits == FLT_MANT_DIG ? "single" : "half", bits * 3 / 10);
            printed.guessed = false;
        }
    }
    if (0.5 * step > printed.absolute) {
        printed.absolute = 0.5 * step;
        printed.words = phrase("a packed resolution of %.3g", step);
    }
    return printed;
}

void tell_precisions(const StoredNumbers *columns, size_t count) {
    AUTO_FREE Evidence *evidence = NEW(Evidence, count);
    int stripped = 0;
    unsigned decimals = 0; /* a bit for each count that a column's format fixes */
    for (size_t c = 0; c < count; c++) {
        const Evidence e = evidence[c] = study_column(&columns[c]);
        stripped = e.stripped > stripped ? e.stripped : stripped;
        decimals |= e.decimals > 0 && e.decimals < ALL_DIGITS ? 1U << e.decimals : 0;
    }
    for (size_t c = 0; c < count; c++) {
        const Notation *notation = &columns[c].notation;
        const int own = notation->decimals;
        /* With six digits, %g prints 253312.04 as a whole number, and 25331.04 too. */
        const bool fills_format = evidence[c].counts && notation->digits + 1 >= stripped;
        Precision printed = evidence[c].precision;
        if (evidence[c].open && own > 0 && own < ALL_DIGITS && decimals >> own & 1U) {
            printed = in_decimals(own);
        } else if ((evidence[c].open || fills_format) && stripped >= USUAL_DIGITS &&
                   stripped >= notation->digits) {
            printed = in_digits(stripped);
        }
        *columns[c].precision = with_storage(printed, evidence[c].bits, fabs(notation->step));
    }
}

/* The power of ten of a number's first digit. The binary exponent gives it or the one below, at a
 * fraction of the cost of a logarithm. */
static int decade_of(double size) {
    const int below = (int)floor(ilogb(size) * (M_LN2 / M_LN10));
    return below + (size >= __builtin_powi(10.0, below + 1));
}

double rounding_at(const Precision *precision, double value) {
    const double size = fabs(value);
    const double printed = precision->digits > 0 && isnormal(size)
                               ? 5.0 * __builtin_powi(10.0, decade_of(size) - precision->digits)
                               : 0.0;
    return fmax(printed, fmax(precision->relative * size, precision->absolute));
}

/* A change counts as relative unless that would overstate the changes at the peak tenfold, as it
 * would near a zero that comes from cancellation. */
Precision precision_of_changes(const Precision *source, const double *values, const double *changes,
                               size_t count) {
    double peak = 0.0;
    double most = 0.0;
    for (size_t i = 0; i < count; i++) {
        peak = fmax(peak, fabs(values[i]));
        most = fmax(most, changes[i]);
    }
    Precision precision = {.guessed = source->guessed, .words = source->words};
    for (size_t i = 0; i < count; i++) {
        const double fraction = changes[i] / fabs(values[i]);
        if (isfinite(fraction) && fraction <= 10.0 * most / peak) {
            precision.relative = fmax(precision.relative, fraction);
        } else {
            precision.absolute = fmax(precision.absolute, changes[i]);
        }
    }
    return precision;
}

static bool has_digits(double value, int digits, double slack) {
    const double scaled = fabs(value) * pow(10.0, digits - 1 - floor(log10(fabs(value))));
    return !isfinite(scaled) || fabs(scaled - round(scaled)) <= slack * scaled;
}

/* Of many values a sample is enough, whose stride falls into step with no row or component. */
double precision_of(const double *values, size_t count) {
    enum { MOST_DIGITS = 12, MOST_TRIED = 4096 };
    bool single = true;
    for (size_t i = 0; single && i < count; i++) {
        single = is_float(values[i]);
    }
    const double slack = single ? (double)FLT_EPSILON : 8.0 * DBL_EPSILON;
    const int most = single ? USUAL_DIGITS : MOST_DIGITS;
    int digits = USUAL_DIGITS;
    for (size_t k = 0; digits <= most && k < count && k < MOST_TRIED; k++) {
        const size_t i = count <= MOST_TRIED
                             ? k
                             : (size_t)(fmod(0.6180339887498949 * (double)k, 1.0) * (double)count);
        while (digits <= most && values[i] != 0.0 && !has_digits(values[i], digits, slack)) {
            digits++;
        }
    }
    if (digits <= most) {
        return 5.0 * pow(10.0, -digits);
    }
    return single ? 0.5 * (double)FLT_EPSILON : 0.0;
}
