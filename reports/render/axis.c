/* A figure's axis: its range, its ticks, and where a value lies along it. */
#include "reports/render/figure.h"

#include <math.h>

/* 0.002 and 2500 as they are; smaller and larger numbers as 2e-5. */
static Numeral tick_label(double value, bool scientific) {
    const double exponent = floor(log10(fabs(value)) + 1e-9);
    return scientific && value != 0.0 ? phrase("%.5ge%.0f", value / pow(10.0, exponent), exponent)
                                      : numeral(value, 6);
}

/* Its label leaves out the axis's offset. */
static void add_tick(Axis *axis, double shown, bool scientific) {
    const double value = axis->offset + shown;
    const double fraction = axis_fraction(axis, value);
    if (axis->tick_count < MOST_TICKS && fraction > -1e-9 && fraction < 1.0 + 1e-9) {
        axis->ticks[axis->tick_count] = value;
        axis->labels[axis->tick_count++] = tick_label(shown, scientific);
    }
}

/* Steps of 1, 2 or 5 times a power of ten. */
static void linear_ticks(Axis *axis, double low, double high, size_t wanted) {
    const double rough = (high - low) / (double)wanted;
    const double power = pow(10.0, floor(log10(rough)));
    const double step = power * (rough > 7.0 * power   ? 10.0
                                 : rough > 3.0 * power ? 5.0
                                 : rough > 1.4 * power ? 2.0
                                                       : 1.0);
    if (high - low < 1e-3 * fabs(low)) {
        axis->offset = 100.0 * power * round(0.5 * (low + high) / (100.0 * power));
    }
    const double largest = fmax(fabs(low - axis->offset), fabs(high - axis->offset));
    const double first = ceil((low - axis->offset) / step - 1e-9);
    for (size_t i = 0; i < MOST_TICKS; i++) {
        add_tick(axis, (first + (double)i) * step, largest < 2e-3 || largest >= 1e5);
    }
}

/* Powers of ten, thinned over a wide range and joined by 2 and 5 over a narrow one. */
static void logarithmic_ticks(Axis *axis, size_t wanted) {
    static const double MULTIPLES[] = {1.0, 2.0, 5.0};
    const double decades = axis->high - axis->low;
    const int stride = (int)ceil(decades / (double)(wanted + 2));
    const bool scientific = axis->low < -3.0 || axis->high > 5.0;
    if (decades < 0.8) {
        linear_ticks(axis, pow(10.0, axis->low), pow(10.0, axis->high), wanted - 1);
        return;
    }
    for (int exponent = stride * (int)floor(axis->low / stride); exponent <= axis->high;
         exponent += stride) {
        for (size_t m = 0; m < (decades < 2.2 ? 3U : 1U); m++) {
            add_tick(axis, MULTIPLES[m] * pow(10.0, exponent), scientific);
        }
    }
}

Axis axis_over(double low, double high, bool logarithmic, double padding, size_t wanted) {
    Axis axis = {.logarithmic = logarithmic,
                 .low = logarithmic ? log10(low) : low,
                 .high = logarithmic ? log10(high) : high};
    if (!(isfinite(axis.high - axis.low) && axis.high >= axis.low)) {
        axis.low = 0.0;
        axis.high = 1.0;
    }
    const double size = fmax(fabs(axis.low), fabs(axis.high));
    const bool flat = axis.high - axis.low <= 1e-13 * size || size < 1e-290;
    const double margin =
        flat ? (logarithmic || size < 1e-290 ? 1.0 : 0.1 * size) : padding * (axis.high - axis.low);
    axis.low -= margin;
    axis.high += margin;
    if (logarithmic) {
        logarithmic_ticks(&axis, wanted);
    } else {
        linear_ticks(&axis, axis.low, axis.high, wanted);
    }
    return axis;
}

double axis_fraction(const Axis *axis, double value) {
    const double fraction =
        ((axis->logarithmic ? log10(value) : value) - axis->low) / (axis->high - axis->low);
    return isfinite(fraction) ? fraction : NAN;
}

char *axis_title(const Axis *axis, const char *name) {
    return axis->offset == 0.0 ? copy_of(name)
                               : formatted("%s %s %s", name, axis->offset > 0.0 ? "−" : "+",
                                           numeral(fabs(axis->offset), 13).text);
}
