/* Names what is configured but not in the scenario, so that no field is lost in silence. */
#include "import/write.h"
#include "scenario/text.h"

#include <string.h>

/* Identities, and what concerns only the uplink or the PHY. */
static const char immaterial[] =
    FIELD_BIT_LENGTH "|csi-RS-ConfigNZPId~|csi-RS-ConfigZPId~|ue-TransmitAntennaSelection|"
                     "scramblingIdentity~|dmrs-ConfigPDSCH-r11|n1PUCCH-AN-Rep*|n1PUCCH-AN-Pers*|"
                     "n1PUCCH-AN-CS-ListP1~|n1PUCCH-AN-r11|nPUCCH*|nkaPUCCH*|"
                     "twoAntennaPortActivated*|srs-*|semiPersistSchedIntervalDL|"
                     "tdd-AckNackFeedbackMode~|codebooksizeDetermination~";

/* BOOLEANs for which false is as good as absent. */
static const char switches[] = "semiOpenLoop~|advancedCodebookEnabled~|feCOMP-CSI-Enabled~|"
                               "alternativeCodebookEnabledFor4TX-r12|spatialBundling*|"
                               "harq-TimingTDD~|interferenceMeasRestriction~";

typedef struct tally {
    bool written, left;
} tally;

static tally count(const field *value)
{
    if (value->written) {
        return (tally){.written = true};
    }
    if (field_is(value, immaterial) ||
        (field_is(value, switches) && strcmp(value->text, "0") == 0)) {
        return (tally){0};
    }
    tally sum = {.left = !value->children && !value->is_list && *value->text};
    FOR_EACH_CHILD (child, value) {
        const tally part = count(child);
        sum = (tally){sum.written || part.written, sum.left || part.left};
    }
    return sum;
}

/* An element of which nothing is written gets one note, not one for each of its fields. */
static void note_children(output *out, const field *parent, text_buffer *path)
{
    const size_t length = path->length;
    uint32_t index = 0;
    FOR_EACH_CHILD (child, parent) {
        const tally sum = count(child);
        if (parent->is_list) {
            text_add(path, "[%u]", index++);
        } else {
            text_add(path, "%s%s", length > 0 ? "." : "", child->name);
        }
        if (sum.left && (sum.written || field_count(child) == 1)) {
            note_children(out, child, path);
        } else if (sum.left) {
            output_note(out, "not expressed: %s (frame %u)", path->text, child->frame);
        }
        text_cut(path, length);
    }
}

void write_leftovers(output *out, const field *config)
{
    char storage[512];
    text_buffer path = text_begin(storage, sizeof storage);
    note_children(out, config, &path);
}
