/* Tables in the encodings that editors save, through `machgate compare`. */
#include "harness/tests/support.h"

SANDBOXED(encoding);

static const char TABLE[] = "ρ,x,température\r\n1.5,0,300\r\n2.5,1,310\r\n";
static const char MARK[] = "\xEF\xBB\xBF";

static void save_as(const char *encoding, const char *mark) {
    put("clean.csv", "%s", TABLE);
    put("marked.csv", "%s%s", mark, TABLE);
    EXITS(0, "iconv -f UTF-8 -t %s marked.csv > saved.csv", encoding);
}

Test(encoding, utf_8_and_utf_16_read_alike_with_a_mark_and_without) {
    static const char *const ENCODINGS[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < 2 * COUNT(ENCODINGS); i++) {
        save_as(ENCODINGS[i / 2], i % 2 == 0 ? MARK : "");
        EXITS(0, "machgate compare saved.csv clean.csv --strict");
        PRINTS("température");
    }
}

Test(encoding, utf_16_that_is_cut_inside_a_character_is_refused) {
    save_as("UTF-16LE", MARK);
    EXITS(0, "truncate --size -1 saved.csv");
    EXITS(2, "machgate compare saved.csv clean.csv");
    PRINTS("saved.csv: not valid UTF-16LE at byte 78");
}

Test(encoding, utf_32_is_refused_and_not_misread) {
    static const char *const ENCODINGS[] = {"UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < 2 * COUNT(ENCODINGS); i++) {
        save_as(ENCODINGS[i / 2], i % 2 == 0 ? MARK : "");
        EXITS(2, "machgate compare saved.csv clean.csv");
        PRINTS("UTF-8");
    }
}
