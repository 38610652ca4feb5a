/* Long runs of numbers bypass expat. The tree must be what it would be if they did not. */
#include "harness/formats/xml.h"
#include "harness/tests/support.h"

/* Its lines have ten bytes each. */
static void add_numbers(Text *text, size_t lines) {
    for (size_t i = 0; i < lines; i++) {
        text_printf(text, "%04zu -1.5\n", i % 10000);
    }
}

Test(xml, text_lines_and_offsets_hold_whatever_interrupts_the_numbers) {
    static const char *const BREAKS[][3] = {
        /* what comes before more numbers, what comes after, and what both add to the text */
        {"&amp;", "", "&"},   {"<![CDATA[<", "]]>", "<"}, {"<!--", "-->", NULL},
        {"<?p ", "?>", NULL}, {"<c v='", "'/>", NULL},    {"<c>", "</c>", NULL}};
    unsigned short seed[] = {5, 0, 2};
    for (size_t trial = 0; trial < 10 * COUNT(BREAKS); trial++) {
        const char *const *interruption = BREAKS[trial % COUNT(BREAKS)];
        const size_t lines[] = {(size_t)nrand48(seed) % 9000, (size_t)nrand48(seed) % 9000,
                                (size_t)nrand48(seed) % 9000};
        AUTO(text_free) Text file = {0};
        AUTO(text_free) Text wanted = {0};
        text_add(&file, "<r><a>");
        add_numbers(&file, lines[0]);
        text_add(&file, interruption[0]);
        add_numbers(&file, lines[1]);
        text_add(&file, interruption[1]);
        add_numbers(&file, lines[2]);
        text_add(&file, "</a><stop>");
        const size_t rest = file.length;
        text_add(&file, "_<\1<<");
        add_numbers(&wanted, lines[0]);
        if (interruption[2] != NULL) {
            text_add(&wanted, interruption[2]);
            add_numbers(&wanted, lines[1]);
        }
        add_numbers(&wanted, lines[2]);

        Xml xml;
        Error error;
        cr_assert(xml_parse(&file, "f.xml", "stop", &xml, &error), "%s", error.text);
        cr_assert(same_text(text_string(&xml_child(xml.root, "a")->text), text_string(&wanted)),
                  "trial %zu", trial);
        cr_assert_eq(xml_child(xml.root, "stop")->line, 1 + lines[0] + lines[1] + lines[2]);
        cr_assert_eq(xml.rest, rest, "trial %zu", trial);
        xml_free(&xml);
    }
}

Test(xml, a_fault_after_many_numbers_is_given_its_own_line) {
    static const char *const ENDS[][2] = {{"</b>", "f.xml:20001: this is not well-formed"},
                                          {"\1</a>", "f.xml:20001: this is not well-formed"},
                                          {"", "f.xml:20001: it is cut short, inside a"}};
    for (size_t i = 0; i < COUNT(ENDS); i++) {
        AUTO(text_free) Text file = {0};
        text_add(&file, "<a>");
        add_numbers(&file, 20000);
        text_add(&file, ENDS[i][0]);
        Xml xml;
        Error error;
        cr_assert_not(xml_parse(&file, "f.xml", NULL, &xml, &error));
        HAS(error.text, ENDS[i][1]);
        xml_free(&xml);
    }
}
