#include "harness/truth/against.h"

#include "harness/judging/trace.h"

const Key SUBJECT_KEYS[] = {{"field", KEY_CHOICES,
                             "The field whose error is measured. A list makes a check for each.",
                             .naming = NAMES_A_FIELD},
                            {"quantity", KEY_CHOICES,
                             "A scalar or a column of the history, or a list, in place of a field.",
                             .naming = NAMES_A_QUANTITY},
                            {.keys = WINDOW_KEYS},
                            {0}};

void against_read(Check *check) {
    Case *c = check->c;
    const ViewKeys view = view_keys(check, NULL);
    if (require_one_subject(check) && check->subject.quantity.given && view.probe.given) {
        case_problem(c, view.probe.node, "it applies to a field, and this check has a quantity");
    }
    view_read(check, check->subject.field.node);
    if (!is_over_rows(check)) {
        window_refuse(check, "give it a column as its \"quantity\", and a \"norm\"");
    }
    check->against = json_get(check->node, "against");
    check->reference = reference_choose(check);
    if (check->subject.quantity.given && !check->reference->has_quantities) {
        case_problem(
            c, check->node,
            "a \"quantity\" needs \"against\": \"self\", or its known value or a file there");
    } else if (check->reference->read != NULL) {
        check->reference->read(check);
    }
    const Reference *kind = check->reference;
    if (kind->load != NULL && check->subject.field.given &&
        (view.probe.given || samples_means(check))) {
        case_problem(c, check->against,
                     "it gives the points and their values, so it goes with no probe and no means");
    } else if (kind->sample != NULL && kind->number == NULL && view.probe.given &&
               (view.up_to_constant.value || samples_means(check))) {
        case_problem(c, view.probe.node,
                     "one point of the reference has no mean; give its value in \"against\"");
    }
}

void against_resolve(const Check *check, const Run *run) {
    if (check->reference->resolve != NULL) {
        check->reference->resolve(check, run);
    }
}

const char *against_name(Judging *j) {
    const Reference *kind = j->check->reference;
    return kind->details != NULL ? worded(j, "%s %s", kind->name, kind->details(j)) : kind->name;
}

const char *against_citation(Judging *j) {
    const Reference *kind = j->check->reference;
    const char *citation = kind->citation != NULL ? kind->citation(j->check) : "";
    return citation[0] != '\0' ? worded(j, " The values are published (%s).", citation) : "";
}

OwnError against_own_error(const Check *check, const Run *run, Norm norm, bool relative) {
    const Reference *kind = check->reference;
    return kind->own_error != NULL ? kind->own_error(check, run, norm, relative)
                                   : (OwnError){.size = NAN};
}

void against_record_settings(Judging *j) {
    const Reference *kind = j->check->reference;
    for (size_t i = 0; kind->add_settings != NULL && i < j->run_count; i++) {
        kind->add_settings(j->check, j->runs[i], json_get(j->extents[i], "numbers"));
    }
}

/* A reference in an older spelling names no file, whatever it was upgraded to. */
void against_add_digests(const Check *check, cJSON *digests) {
    if (check->reference != NULL && check->reference->add_digests != NULL &&
        document_as_written(&check->c->document, check->against) == check->against) {
        check->reference->add_digests(check, digests);
    }
}
