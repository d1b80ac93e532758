#include "sim/checker/review.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *checker_cause_name(checker_cause cause)
{
    static const char *const names[CHECKER_CAUSES] = {
        [CHECKER_UE] = "ue",
        [CHECKER_SUBFRAME] = "subframe",
        [CHECKER_NOT_LISTENING] = "not-listening",
        [CHECKER_GRANT_COUNT] = "grant-count",
        [CHECKER_ALLOCATION] = "allocation",
        [CHECKER_PRB_OVERLAP] = "prb-overlap",
        [CHECKER_RESERVED_PRB] = "reserved-prb",
        [CHECKER_CFI] = "cfi",
        [CHECKER_CCE_OVERLAP] = "cce-overlap",
        [CHECKER_SEARCH_SPACE] = "search-space",
        [CHECKER_DCI_FORMAT] = "dci-format",
        [CHECKER_DCI_BITS] = "dci-bits",
        [CHECKER_MCS] = "mcs",
        [CHECKER_RESOURCE_ELEMENTS] = "resource-elements",
        [CHECKER_CODE_RATE] = "code-rate",
        [CHECKER_MIMO] = "mimo",
        [CHECKER_CATEGORY] = "category",
        [CHECKER_HARQ_PROCESS] = "harq-process",
        [CHECKER_HARQ_BLOCK] = "harq-block",
        [CHECKER_HARQ_TIMING] = "harq-timing",
        [CHECKER_CONTENTS] = "contents",
        [CHECKER_HARQ_RESOURCE] = "harq-resource",
    };
    return (uint32_t)cause < CHECKER_CAUSES ? names[cause] : "unknown";
}

static size_t describe_place(const checker_review *review, checker_cause cause, char *text)
{
    char who[48] = "";
    if (review->grant) {
        (void)snprintf(who, sizeof who, ", RNTI %u, format %s", review->grant->transmission.rnti,
                       ltecsi_dci_format_name(review->grant->dci.format));
    }
    return (size_t)snprintf(text, CHECKER_TEXT,
                            "TTI %lld, cell %u%s: %s: ", (long long)review->subframe->tti,
                            review->subframe->cell, who, checker_cause_name(cause));
}

void checker_fault(checker_review *review, checker_cause cause, const char *format, ...)
{
    checker_findings *findings = &review->check->findings;
    if (review->causes >> cause & 1) {
        return;
    }
    findings->illegal += review->causes == 0;
    review->causes |= 1U << cause;
    if (findings->by_cause[cause]++ > 0) {
        return;
    }
    char *text = findings->first_by_cause[cause];
    const size_t length = describe_place(review, cause, text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + length, CHECKER_TEXT - length, format, arguments);
    va_end(arguments);
    if (!findings->first[0]) {
        memcpy(findings->first, text, CHECKER_TEXT);
    }
}
