#include "scenario/ue_slices.h"

#include "scenario/text.h"

#include <stdio.h>

/* Some editors write an accent as a character of its own, so names that look alike can differ. */
static bool has_combining_accent(const char *text)
{
    while (*text) {
        uint32_t character;
        text += text_next(text, &character);
        if (character >= 0x300 && character <= 0x36F) {
            return true;
        }
    }
    return false;
}

static bool resolve(option_reader *reader, const scenario *loaded, const scenario_ue *ue,
                    const char *key, const char *name, uint32_t *id)
{
    *id = name ? policy_find_slice(&loaded->policy, name) : 0;
    if (!name || *id != 0) {
        return true;
    }
    char storage[POLICY_SLICE_LIST_BYTES];
    policy_list_slices(&loaded->policy, storage);
    const bool may_look_alike = has_combining_accent(name) != has_combining_accent(storage);
    return scenario_refuse(loaded, ue, key, reader->error,
                           "no slice is named \"%.80s\"; scheduler.slices has %s%s", name, storage,
                           may_look_alike ? "; an accent is a character of its own in only one of "
                                            "the two, so copy the name from the list"
                                          : "");
}

static bool resolve_ue(option_reader *reader, const scenario *loaded, scenario_ue *ue)
{
    sim_ue_options *options = &ue->sim;
    if (!resolve(reader, loaded, ue, "slice", options->slice_name, &options->qos.slice)) {
        return false;
    }
    for (uint32_t i = 0; i < options->n_flows; i++) {
        sim_flow *flow = &options->flows[i];
        char key[sizeof "traffic[4294967295].slice"];
        snprintf(key, sizeof key, "traffic[%u].slice", i);
        if (!resolve(reader, loaded, ue, key, flow->slice_name, &flow->qos.slice)) {
            return false;
        }
    }
    return true;
}

bool ue_slices_resolve(option_reader *reader, scenario *loaded)
{
    for (uint32_t i = 0; i < loaded->n_ues; i++) {
        if (!resolve_ue(reader, loaded, &loaded->ues[i])) {
            return false;
        }
    }
    return true;
}
