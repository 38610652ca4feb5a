#include "reports/render/markup.h"

#include <ctype.h>
#include <string.h>

/* The characters that a language gives a meaning to, and how one of them is written as text. */
typedef struct {
    const char *special;
    void (*escape)(Text *text, char c);
} Language;

static const char MARKUP_SPECIAL[] = "&<>\"'\n\t";

static void escape_markup(Text *text, char c) {
    static const char *const ENTITIES[] = {"&amp;", "&lt;",  "&gt;", "&quot;",
                                           "&#39;", "&#10;", "&#9;"};
    text_add(text, ENTITIES[strchr(MARKUP_SPECIAL, c) - MARKUP_SPECIAL]);
}

static void escape_markdown(Text *text, char c) {
    if (is_one_of(c, "&<>")) {
        escape_markup(text, c);
    } else {
        text_add(text, c == '\n' || c == '\t' ? " " : (const char[]){'\\', c, '\0'});
    }
}

static const Language MARKUP = {MARKUP_SPECIAL, escape_markup};
static const Language MARKDOWN = {"&<>\n\t\\`*_[]|~$#!@", escape_markdown};

static void add_escaped(Text *text, const Language *language, const char *string) {
    AUTO_FREE char *clean = printable(string);
    for (const char *c = clean; *c != '\0';) {
        const size_t plain = strcspn(c, language->special);
        text_add_bytes(text, c, plain);
        c += plain;
        if (*c != '\0') {
            language->escape(text, *c++);
        }
    }
}

/* The number's own conversion is passed on to printf. */
#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static void format_with(Text *text, const Language *language, const char *format,
                        va_list arguments) {
    while (*format != '\0') {
        const size_t plain = strcspn(format, "%");
        text_add_bytes(text, format, plain);
        format += plain;
        if (*format == '\0') {
            break;
        }
        const size_t length = 2 + strspn(format + 1, "0123456789.+z");
        char conversion[16] = "";
        memcpy(conversion, format, length < sizeof conversion ? length : sizeof conversion - 1);
        format += length;
        if (format[-1] == 's') {
            add_escaped(text, language, va_arg(arguments, const char *));
        } else if (format[-1] == 'u') {
            text_printf(text, "%zu", va_arg(arguments, size_t));
        } else if (format[-1] == 'd') {
            text_add(text, exact_numeral(va_arg(arguments, int)).text);
        } else if (format[-1] == '%') {
            text_add(text, "%");
        } else {
            text_printf(text, conversion, va_arg(arguments, double));
        }
    }
}

void markup(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_with(text, &MARKUP, format, arguments);
    va_end(arguments);
}

void markdown(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_with(text, &MARKDOWN, format, arguments);
    va_end(arguments);
}

char *relative_address(const char *path) {
    Text address = {0};
    text_add(&address, "./");
    for (const char *c = path; *c != '\0'; c++) {
        const bool plain = isalnum((unsigned char)*c) || strchr("/._-", *c) != NULL;
        text_printf(&address, plain ? "%c" : "%%%02X", (unsigned char)*c);
    }
    return text_take(&address);
}

void markdown_block(Text *text, const char *content) {
    AUTO(text_free) Text fence = {0};
    text_add(&fence, "```");
    while (strstr(content, fence.data) != NULL) {
        text_add(&fence, "`");
    }
    AUTO_FREE char *clean = printable(content);
    text_printf(text, "%s\n%s\n%s\n", fence.data, clean, fence.data);
}
