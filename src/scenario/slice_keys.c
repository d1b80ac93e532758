/* The entries of scheduler.slices. */
#include "scenario/keys.h"
#include "scenario/policy.h"
#include "scenario/reader.h"

#include <string.h>

#define SLICE(member) FIELD(policy_slice, settings.member)

/* The name is copied, because a policy outlives the file that it was read from. */
static bool parse_name(option_reader *reader, const option *self, const node *value, void *field)
{
    if (!node_is_scalar(value) || value->count == 0) {
        return reader_refuse_value(reader, self, value);
    }
    if (value->count >= self->field.size) {
        return option_fail(reader, value, NULL, "\"%s\" has %u bytes; it takes up to %zu",
                           value->text, value->count, self->field.size - 1);
    }
    memcpy(field, value->text, value->count + 1);
    return true;
}

/* The library reads a maximum of 0 as its default of 100, so the range starts above that. */
static const option slice_options[] = {
    {"name", OPTION_CUSTOM, SLICE(name), .parse = parse_name, .required = true,
     .allowed = "text of 1 to 63 bytes", .help = "by which a UE or a bearer joins it"},
    {"dedicated_percent", OPTION_REAL, SLICE(dedicated_percent), .min = 0, .max = 100,
     .absent = "0", .help = "of the PRBs; no other slice gets these, even when they are idle"},
    {"min_percent", OPTION_REAL, SLICE(min_percent), .min = 0, .max = 100,
     .absent = "the dedicated share",
     .help = "it gets these when it has data, and lends them otherwise; includes the dedicated "
             "share"},
    {"max_percent", OPTION_REAL, SLICE(max_percent), .min = 0.01, .max = 100, .absent = "100",
     .help = "it gets no more, even in an idle cell"},
    {"policy", OPTION_ENUM, SLICE(policy), MARK(policy_slice, has_policy, true),
     .choices = policy_names, .absent = "the scheduler's", .help = "among its own UEs"},
    {"fairness", OPTION_REAL, SLICE(fairness), .min = 0.01, .max = 8, .absent = "the scheduler's",
     .help = "likewise"},
};
const option_table slice_table = {"A slice", OPTIONS(slice_options)};
