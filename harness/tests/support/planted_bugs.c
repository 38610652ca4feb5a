#include "harness/tests/support/planted_bugs.h"

#include "harness/tests/support.h"

static const char SOLVER[] =
    "function pow(base, power) { return base^power }\n"
    "function exact(x, y, t) { return @exact_u:c@ }\n"
    "function source(x, y, t) { return @source_u:c@ }\n"
    "function at(i) { return (i + 0.5) * h }\n"
    "function rates(t, t_of_walls,    i, j, p, ux, uy, below, above, lap) {\n"
    "  for (i = 0; i < n; i++) {\n"
    "    u[i - m] = exact(at(i), at(-1), t_of_walls)\n"
    "    u[i + n * m] = exact(at(i), bug == \"wall\" ? 1 : at(n), t_of_walls)\n"
    "  }\n"
    "  for (j = 0; j < n; j++) {\n"
    "    u[j * m - 1] = u[j * m + n - 1 - (bug == \"seam\")]; u[j * m + n] = u[j * m]\n"
    "  }\n"
    "  for (j = 0; j < n; j++) for (i = 0; i < n; i++) {\n"
    "    p = i + j * m; below = u[p - m]; above = u[p + m]\n"
    "    if (bug == \"halo\" && j == n / 2) below = u[p]\n"
    "    ux = bug == \"upwind\" ? u[p] - u[p - 1] : (u[p + 1] - u[p - 1]) / 2\n"
    "    uy = bug == \"upwind\" || bug == \"upwind_y\" ? u[p] - below : (above - below) / 2\n"
    "    lap = u[p - 1] + u[p + 1] + below + above - 4 * u[p]\n"
    "    r[p] = source(at(i), at(j), t) + 0.02 * lap / h^2 - (0.7 * ux + 0.4 * uy) / h\n"
    "    if (bug == \"term\") r[p] -= 0.07 * ux / h\n"
    "    if (bug == \"corner\" && i == 0 && j == 0) r[p] += 1 / h\n"
    "  }\n"
    "}\n"
    "BEGIN {\n"
    "  n = @n@; m = n + 2; h = 1 / n; bug = \"@bug@\"; end = @end@; CONVFMT = OFMT = \"%.17g\"\n"
    "  for (j = 0; j < n; j++) for (i = 0; i < n; i++)\n"
    "    u[i + j * m] = exact(at(i) + (bug == \"start_x\") * h, at(j) - (bug == \"start\") * h / "
    "2, 0)\n"
    "  if (bug == \"extra_step\") end += 0.45 * h\n"
    "  for (t = 0; t < end * (1 - 1e-9); t += dt) {\n"
    "    dt = 0.45 * h\n"
    "    if (t + dt > end && bug != \"overshoot\") dt = end - t\n"
    "    rates(t, t)\n"
    "    for (p in r) { first[p] = r[p]; u[p] += dt * r[p] }\n"
    "    if (bug == \"euler\") continue\n"
    "    rates(t + dt, t + dt)\n"
    "    for (p in r) u[p] += dt * (r[p] - first[p]) / 2\n"
    "  }\n"
    "  print \"x y u\" > \"u.txt\"\n"
    "  for (j = 0; j < n; j++) for (i = 0; i < n; i++)\n"
    "    print at(i), at(j), u[i + j * m] > \"u.txt\"\n"
    "}\n";

static const char *or_else(const char *given, const char *usual) {
    return given != NULL ? given : usual;
}

void write_planted_case(PlantedCase p) {
    put("solver.awk", "%s", SOLVER);
    /* The main runs wait a little, so that a busy machine does not use up the time for extra ones.
     */
    put("solver.sh", "case $PWD in *=[0-9][0-9]) sleep 0.4;; esac; %s awk -f solver.awk\n",
        or_else(p.before, ""));
    put_json(or_else(p.path, "case.json"),
             "{`parameters`: {`bug`: `%s`, `end`: 0.1, `n`: [%s]%s}, `time`: {`end`: %s},\n"
             " `domain`: {`x`: [0, 1], `y`: [0, 1], `periodic`: [`x`]},\n"
             " `equations`: {`u`: `diff(u, t) + 0.7*diff(u, x) + 0.4*diff(u, y)"
             " - 0.02*diff(diff(u, x), x) - 0.02*diff(diff(u, y), y)`},\n"
             " `exact`: {`u`: `2 + 0.1*sin(2*pi*x + 1) + sin(2*y + 5*t)`},\n"
             " `solver`: {`command`: [`sh`, `{case_dir}/solver.sh`], `result`: {`file`: `u.txt`},\n"
             "   `fill`: [{`file`: `solver.awk`, `from`: `solver.awk`}]},\n"
             " `checks`: [%s]}",
             or_else(p.bug, "none"), or_else(p.grids, "12, 24"), or_else(p.parameters, ""),
             p.hides_its_end ? "0.1" : "`end`",
             or_else(p.checks,
                     "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [1.8, 2.3]}"));
}

const cJSON *finding_at(int index) {
    return cJSON_GetArrayItem(json_get(results_in("machgate-out"), "findings"), index);
}

size_t extra_run_count(void) {
    return json_count(json_get(first_case(), "extra_runs"));
}
