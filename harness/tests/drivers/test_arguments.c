/* {name...}, which gives a command no argument or several. */
#include "harness/tests/support.h"

SANDBOXED(arguments);

/* The build and the run both print their arguments, each in brackets. */
static void run_with(int code, const char *value, const char *word, const char *wanted) {
    put("src/show", "for a; do printf '<%%s>' \"$a\"; done | tee shown; echo\n");
    put_json("case.json",
             "{`parameters`: {`flags`: `%s`}, `solver`: {`build`: {`source`: `src`, `commands`:"
             " [[`sh`, `show`, `built`, `%s`, `z`]]}, `commands`: [[`sh`, `{build}/show`, `ran`,"
             " `%s`, `z`], [`cat`, `{build}/shown`]]}, `checks`: [{`kind`: `runs`, `log`:"
             " [`^<built>%s<z>$`, `^<ran>%s<z>$`]}]}",
             value, word, word, wanted, wanted);
    EXITS(code, "machgate run case.json");
}

Test(arguments, a_value_may_give_none_or_several) {
    run_with(0, "", "{flags...}", "");
    run_with(0, "-b  --name='a b'", "{flags...}", "<-b><--name=a b>");
    run_with(2, "'open", "{flags...}", "");
    PRINTS("quote is not closed");
    run_with(2, "-b", "-x{flags...}", "");
    run_with(2, "-b", "{flag...}", "");
    PRINTS("unknown name {flag}");
}

Test(arguments, a_plain_name_is_always_one_argument) {
    run_with(0, "", "{flags}", "<>");
    run_with(0, "-b -c", "{flags}", "<-b -c>");
}

Test(arguments, a_command_needs_a_program) {
    put("src/nothing", "\n");
    put_json("case.json",
             "{`parameters`: {`p`: [`true`, ``]}, `solver`: {`build`: {`source`: `src`,"
             " `commands`: [[`{p...}`]]}, `command`: [`true`]},"
             " `checks`: [{`kind`: `runs`}]}");
    EXITS(2, "machgate run case.json");
    PRINTS("no program is left");
}
