#include "harness/tests/support/cases.h"

#include "harness/tests/support.h"

static const char *or_else(const char *given, const char *usual) {
    return given != NULL ? given : usual;
}

void write_script(Script s) {
    put("solver.sh",
        "n=$1 eps=$2\n"
        "awk -v n=$n -v eps=$eps 'BEGIN { OFMT = \"%%.17g\"; pi = atan2(0, -1); eps += 0\n"
        "  print \"x rho u\" > \"result.txt\"\n"
        "  for (i = 0; i < n; i++) { x = (i + 0.5) / n; print x, (%s), (%s) > \"result.txt\" }\n"
        "  print \"time E least\" > \"stats.txt\"\n"
        "  for (k = 0; k <= 10; k++) { t = k / 10; print t, (%s), (%s) > \"stats.txt\" } }'\n%s\n",
        or_else(s.rho, "1 + eps^2 * cos(2*pi*x)"), or_else(s.u, "sin(2*pi*x) + 1/n"),
        or_else(s.energy, "2 - t"), or_else(s.rho_min, "0.5"), or_else(s.then, ""));
    put_json(
        "case.json",
        "{`name`: `scripted`, %s `parameters`: {%s}, `time`: {%s}, `exact`: {`u`: `sin(2*pi*x)`},\n"
        " `solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`, `{eps}`],\n"
        "   `result`: {`file`: `result.txt`},\n"
        "   `history`: {`file`: `stats.txt`, `columns`: {`t`: `time`, `energy`: `E`, `rho_min`: "
        "`least`}}},\n"
        " `checks`: [%s]}",
        or_else(s.more, ""), or_else(s.parameters, "`n`: 8, `eps`: 0.1"),
        or_else(s.time, "`end`: 1"), s.checks);
}

void write_vortex(const char *path, const char *parameters, const char *checks) {
    put_json(path,
             "{`parameters`: {`gamma`: 1.4, %s},\n"
             " `grid`: {`x`: {`range`: [0, `2*pi`], `cells`: `n`}, `y`: {`range`: [0, `2*pi`], "
             "`cells`: `n/2`}},\n"
             " `initial`: {`rho`: 1, `u`: `0.5 - sin(x)*cos(y)`, `v`: `cos(x)*sin(y)`},\n"
             " `exact`: {`u`: `0.5 - sin(x - t/2)*cos(y)`, `v`: `cos(x - t/2)*sin(y)`, "
             "`vorticity`: `-2*sin(x - t/2)*sin(y)`, `divergence`: 0},\n"
             " `time`: {`end`: 0.2, `outputs`: [0.1]},\n `checks`: [%s]}",
             parameters, checks);
}

void write_case_with(const char *more, const char *solver, const char *check) {
    put_json("case.json", "{%s `solver`: {%s}, `checks`: [{%s}]}", more, solver, check);
}

void write_shell_solver(const char *script, const char *keys, const char *rest) {
    put("solver.sh", "%s", script);
    put_json("case.json", "{`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`], %s}, %s}",
             keys, rest);
}

void write_table_case(const char *more, const char *fields, const char *checks) {
    put_json("case.json",
             "{%s `time`: {`end`: 1}, `solver`: {`command`: [`cp`, `{case_dir}/t.txt`, `.`], "
             "`result`: {`file`: `t.txt`, `fields`: {%s}}}, `checks`: [%s]}",
             more, fields, checks);
}

void write_copier(const char *table, const char *history, const char *checks) {
    put("t.txt", "x p\n%s", table);
    put("h.txt", "%s", history);
    put_json("case.json",
             "{`name`: `copier`, `time`: {`end`: 1}, `exact`: {`pressure`: `1e5 - 9e4*x`}, "
             "`solver`: {`command`: [`cp`, `{case_dir}/t.txt`, `{case_dir}/h.txt`, `.`], "
             "`result`: {`file`: `t.txt`, `fields`: {`pressure`: `p`}}, "
             "`history`: {`file`: `h.txt`}}, `checks`: [%s]}",
             checks);
}

void run_history(int code, const char *history, const char *checks) {
    write_copier("0 1\n", history, checks);
    EXITS(code, "cat h.txt; machgate run case.json");
}

void write_drawn_case(const char *parameters, const char *more, const char *wrong,
                      const char *check) {
    put("solver.sh",
        "awk -v a=$1 -v n=$2 -v \"side=$3\" 'BEGIN { print \"x u\"; print 0, (%s) }' > out.txt\n",
        wrong);
    put_json("case.json",
             "{`parameters`: {%s}, %s `time`: {`end`: 1},"
             " `solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{a}`, `{n}`, `{side}`],"
             " `result`: {`file`: `out.txt`}},"
             " `checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `linf`, `max`: 0.5%s}]}",
             parameters, more, check);
}

const char FOUR_DRAWN[] =
    "`a`: {`log_between`: [1e-7, 1e3], `simplest`: 1}, `n`: {`whole_between`: [1, 90]},"
    " `side`: {`one_of`: [`periodic`, `wall, no slip`]}, `b`: {`between`: [1, 4]}";

void run_accepting(const char *doubt) {
    EXITS(0, "sed -i '1s/^{/{\"accept\": [\"%s\"], /' case.json; machgate run case.json --strict",
          doubt);
}
