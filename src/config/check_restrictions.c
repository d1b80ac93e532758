/* A process's codebook subset restrictions: which bitmaps it has, and their lengths. */
#include <stdio.h>

#include "config/check.h"
#include "spec/bits.h"

/* The bitmaps of one subframe set. */
typedef struct set_bitmaps {
    const char *suffix; /* of their keys */
    const ltecsi_bits *by_resource;
    ltecsi_bits numbered[4];
} set_bitmaps;

typedef struct key_text {
    char text[48];
} key_text;

static key_text resource_key(const ltecsi_process_config *process, const set_bitmaps *bitmaps,
                             uint32_t cri)
{
    key_text key;
    if (derive_n_resources(process) > 1 || cri > 0) {
        (void)snprintf(key.text, sizeof key.text, "codebookSubsetRestriction%s[%u]",
                       bitmaps->suffix, cri);
    } else {
        (void)snprintf(key.text, sizeof key.text, "codebookSubsetRestriction%s", bitmaps->suffix);
    }
    return key;
}

static key_text numbered_key(const set_bitmaps *bitmaps, uint32_t number)
{
    key_text key;
    (void)snprintf(key.text, sizeof key.text, "codebookSubsetRestriction%u%s", number,
                   bitmaps->suffix);
    return key;
}

/* Networks send TM8 UEs a bitmap without PMI/RI reporting, and TM10 must have one. It has no
 * effect, and on one port no length that could be right. */
static bool check_resource_bitmap(const process_context *context, uint32_t cri, ltecsi_bits bitmap,
                                  const char *key, ltecsi_error *error)
{
    const uint32_t mode = context->serving->transmission_mode;
    if (mode == 1 || mode == 2 || mode == 7) {
        return error_refuse(
            error, key, "is only for TM3 to TM6 and TM8 to TM10, not TM%u (TS 36.213 7.2)", mode);
    }
    if (cri >= derive_n_resources(context->process)) {
        return error_refuse(error, key,
                            "has no CSI-RS resource: give one bitmap for each of the %u "
                            "(TS 36.213 7.2)",
                            derive_n_resources(context->process));
    }
    const ltecsi_codebook codebook = derive_codebook(context, cri);
    if (codebook.kind == LTECSI_CODEBOOK_CLASS_A || codebook.kind == LTECSI_CODEBOOK_CLASS_B) {
        return error_refuse(error, key,
                            "is not for this codebook, which takes codebookSubsetRestriction%s "
                            "(TS 36.213 7.2)",
                            codebook.kind == LTECSI_CODEBOOK_CLASS_A ? "1 and 2" : "3");
    }
    if (codebook.kind == LTECSI_CODEBOOK_NONE) {
        return true;
    }
    const restriction_style style = derive_restriction_style(context->serving);
    return check_bit_string(bitmap, codebook_first_restriction_bits(&codebook, style), key,
                            "TS 36.213 Table 7.2-1b", error);
}

static bool check_numbered_bitmap(const process_context *context, uint32_t number,
                                  ltecsi_bits bitmap, const char *key, ltecsi_error *error)
{
    static const char *const tables[] = {"TS 36.213 Table 7.2-1d", "TS 36.213 Table 7.2-1e",
                                         "TS 36.213 Table 7.2-1f"};
    const ltecsi_codebook codebook = derive_codebook(context, 0);
    if (number != 3 && codebook.kind != LTECSI_CODEBOOK_CLASS_A) {
        return error_refuse(error, key, "is only for eMIMO-Type nonPrecoded (TS 36.213 7.2)");
    }
    if (number == 3 && codebook.kind != LTECSI_CODEBOOK_CLASS_B) {
        return error_refuse(error, key,
                            "is only for alternativeCodebookEnabledBeamformed on 2, 4 or 8 ports "
                            "(TS 36.213 7.2)");
    }
    if (number == 4) {
        return (codebook.advanced ||
                error_refuse(error, key, "needs advancedCodebookEnabled (TS 36.213 7.2)")) &&
               check_bit_string(bitmap,
                                codebook_first_restriction_bits(&codebook, RESTRICTION_BEAM_GROUPS),
                                key, "TS 36.213 7.2", error);
    }
    const uint32_t length = number == 2
                                ? codebook_second_restriction_bits(&codebook)
                                : codebook_first_restriction_bits(&codebook, RESTRICTION_PRECODERS);
    return check_bit_string(bitmap, length, key, tables[number - 1], error);
}

static bool some_rank_is_allowed(const process_context *context, uint32_t set)
{
    for (uint32_t cri = 0; cri < derive_n_resources(context->process); cri++) {
        if (derive_resource(context, cri).allowed_ranks[set] != 0) {
            return true;
        }
    }
    return false;
}

/* Leaves the key of the set's first bitmap in `first_key`, if it has one. */
static bool check_lengths(const process_context *context, const set_bitmaps *bitmaps,
                          key_text *first_key, ltecsi_error *error)
{
    for (uint32_t cri = 0; cri < LTECSI_MAX_RESOURCES; cri++) {
        if (bitmaps->by_resource[cri].n_bits != 0) {
            const key_text key = resource_key(context->process, bitmaps, cri);
            if (!check_resource_bitmap(context, cri, bitmaps->by_resource[cri], key.text, error)) {
                return false;
            }
            *first_key = first_key->text[0] != '\0' ? *first_key : key;
        }
    }
    for (uint32_t i = 0; i < COUNT_OF(bitmaps->numbered); i++) {
        if (bitmaps->numbered[i].n_bits != 0) {
            const key_text key = numbered_key(bitmaps, i + 1);
            if (!check_numbered_bitmap(context, i + 1, bitmaps->numbered[i], key.text, error)) {
                return false;
            }
            *first_key = first_key->text[0] != '\0' ? *first_key : key;
        }
    }
    return bitmaps->numbered[0].n_bits == 0 || bitmaps->numbered[3].n_bits == 0 ||
           error_refuse(
               error, numbered_key(bitmaps, 4).text,
               "takes the place of codebookSubsetRestriction1: give only one (TS 36.213 7.2)");
}

bool check_restrictions(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const set_bitmaps bitmaps[LTECSI_MAX_SETS] = {
        {"",
         process->restriction,
         {process->restriction1, process->restriction2, process->restriction3,
          process->restriction4}},
        {"-Set2",
         process->restriction_set2,
         {process->restriction1_set2, process->restriction2_set2, process->restriction3_set2,
          process->restriction4_set2}},
    };
    key_text keys[LTECSI_MAX_SETS] = {{""}, {""}};
    if (!check_lengths(context, &bitmaps[0], &keys[0], error) ||
        !check_lengths(context, &bitmaps[1], &keys[1], error)) {
        return false;
    }
    if (keys[1].text[0] != '\0' &&
        (context->serving->transmission_mode != 10 || derive_sets_kind(process) == SETS_NONE)) {
        return error_refuse(error, keys[1].text,
                            "is only for TM10 with csi-SubframePatternConfig "
                            "(TS 36.331 P-C-AndCBSR)");
    }
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        if (keys[set].text[0] != '\0' && !some_rank_is_allowed(context, set)) {
            return error_refuse(error, keys[set].text,
                                "leaves the UE nothing to report: allow a precoder of a rank up to "
                                "%u; the rightmost bit is a0 (TS 36.213 7.2)",
                                derive_resource(context, 0).max_rank);
        }
    }
    return true;
}
