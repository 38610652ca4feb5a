/* The keys of a case file, outside its checks. */
#include "harness/case/case.h"
#include "harness/data/history.h"
#include "harness/euler/fields.h"

const char *const LINEAR_SOLVER_NAMES[] = {"auto", "fft", "cholmod", NULL};

static const Key AXIS[] = {
    {"range", KEY_PAIR, "The two ends of the axis.", .required = true},
    {"cells", KEY_NUMBER, "The number of cells.", .required = true, .range = COUNTING},
    {"boundary", KEY_CHOICE, "What both ends are.", "\"periodic\"",
     .choices = (const char *const[]){"periodic", "wall", NULL}},
    {"stretch", KEY_FUNCTION,
     "An increasing map of s from [0, 1] onto [0, 1]. Edge i is at stretch(i/cells) of the range.",
     .uses = USES_S},
    {0}};

static const Key GRID[] = {
    {"x", KEY_OBJECT, "The first axis.", .required = true, .keys = AXIS},
    {"y", KEY_OBJECT, "The second axis.", .keys = AXIS},
    {"z", KEY_OBJECT, "The third axis.", .keys = AXIS},
    {"solid", KEY_FUNCTION, "Not zero at the centres of solid cells.", .uses = USES_SPACE},
    {0}};

enum { DENSITY_USES = USES_SPACE | USES_TIME, VELOCITY_USES = DENSITY_USES | USES_RHO };

static const Key INITIAL[] = {
    {"rho", KEY_FUNCTION, "The density, less rho_perturbation.", .required = true,
     .uses = DENSITY_USES},
    {"rho_perturbation", KEY_FUNCTION, "Added to rho. It keeps its digits however small it is.",
     "0", .uses = DENSITY_USES},
    {"u", KEY_FUNCTION, "The velocity along x. It may use rho, the whole density.", "0",
     .uses = VELOCITY_USES},
    {"v", KEY_FUNCTION, "The velocity along y.", "0", .uses = VELOCITY_USES},
    {"w", KEY_FUNCTION, "The velocity along z.", "0", .uses = VELOCITY_USES},
    {"quadrature", KEY_NUMBER, "Gauss points on each axis, for the means over cells.", "3",
     .range = COUNTING},
    {0}};

static const Key TIMES[] = {
    {"end", KEY_NUMBER, "The time at which a run ends.", .required = true, .range = POSITIVE},
    {"outputs", KEY_NUMBERS, "Earlier times to stop at and keep, rising.", .range = POSITIVE},
    {"dt", KEY_NUMBER, "A step length in place of the step rule's.", .range = POSITIVE},
    {0}};

static const Key SCHEME[] = {
    {"eta1", KEY_NUMBER, "The strength of the velocity shift.", "1.5", .range = POSITIVE},
    {"linear_solver", KEY_CHOICE, "How the density is solved for.", "\"auto\"",
     .choices = LINEAR_SOLVER_NAMES},
    {0}};

static const Key ANY_TEXT = {.type = KEY_TEXT};
static const Key NAME = {.type = KEY_TEXT, .range = POSITIVE};
static const Key EXACT_FIELD = {.type = KEY_FUNCTION, .uses = DENSITY_USES};

static const Key HEADER[] = {
    {"header", KEY_OWN, "The line of its names, or none, in place of the guess.",
     .schema = "{\"anyOf\": [{\"type\": \"integer\", \"minimum\": 1}, {\"const\": \"none\"}]}"},
    {0}};

static const Key TABLE[] = {{"file", KEY_TEXT, "The table that the solver leaves in its folder.",
                             .required = true, .range = POSITIVE},
                            {"columns", KEY_MAP,
                             "From our names of positions, fields and volume to the table's names.",
                             .required = true, .element = &NAME, .choices = SCALAR_FIELD_NAMES,
                             .more_choices = (const char *const[]){"x", "y", "z", "volume", NULL}},
                            {.keys = HEADER},
                            {0}};

static const Key HISTORY[] = {
    {"file", KEY_TEXT, "The history that the solver leaves in its folder.", .required = true,
     .range = POSITIVE},
    {"columns", KEY_MAP,
     "From our names of history columns to the file's. Without it they are the same.",
     .element = &NAME, .choices = QUANTITY_NAMES},
    {.keys = HEADER},
    {0}};

static const Key SOLVER[] = {
    {"command", KEY_TEXTS, "The program and its arguments, run without a shell.", .required = true},
    {"env", KEY_MAP, "Variables to add to its environment.", .element = &ANY_TEXT},
    {"timeout", KEY_NUMBER, "Seconds allowed for each run, unless --timeout is given.",
     .range = POSITIVE},
    {"templates", KEY_MAP, "From files to write in the run's folder to templates beside the case.",
     .element = &NAME},
    {"table", KEY_OBJECT, "Its result, if that is a table and not the NumPy files of solve.",
     .keys = TABLE},
    {"history", KEY_OBJECT, "Its history, if that is not history.csv with our names.",
     .keys = HISTORY},
    {0}};

const Key CASE_KEYS[] = {
    {"$schema", KEY_TEXT, "The JSON Schema, for editors.", .required = false},
    {"format", KEY_OWN, "The version of the case format.", "1", .schema = "{\"const\": 1}"},
    {"name", KEY_TEXT, "Unique in a run. By default the folder and the file's stem.",
     .range = POSITIVE},
    {"title", KEY_TEXT, "One line for reports.", .required = false},
    {"description", KEY_TEXT, "More for reports, such as the reasons for the tolerances.",
     .required = false},
    {"labels", KEY_TEXTS, "For -L and for CTest. The kinds of the checks are labels too.",
     .required = false},
    {"parameters", KEY_OWN, "Numbers, or text for another solver. A list is a sweep.",
     .schema =
         "{\"type\": \"object\", \"additionalProperties\": {\"$ref\": \"#/definitions/values\"}}"},
    {"define", KEY_OWN, "Named expressions that others may use, in any order.",
     .schema =
         "{\"type\": \"object\", \"additionalProperties\": {\"type\": [\"number\", \"string\"]}}"},
    {"grid", KEY_OBJECT, "The staggered grid.", .keys = GRID},
    {"initial", KEY_OBJECT, "The state at t = 0.", .keys = INITIAL},
    {"time", KEY_OBJECT, "When runs stop.", .required = true, .keys = TIMES},
    {"scheme", KEY_OBJECT, "Settings of the built-in solver.", "{}", .keys = SCHEME},
    {"exact", KEY_MAP, "Fields as expressions of position and t.", .element = &EXACT_FIELD,
     .choices = SCALAR_FIELD_NAMES},
    {"solver", KEY_OBJECT, "Another program to test in place of the built-in solver.",
     .keys = SOLVER},
    {"checks", KEY_OWN, "What must hold.",
     .schema = "{\"type\": \"array\", \"items\": {\"$ref\": \"#/definitions/check\"}}"},
    {0}};
