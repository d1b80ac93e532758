/* One description per codebook: its indices, its subset restriction and its matrices. */
#ifndef SPEC_CODEBOOK_H
#define SPEC_CODEBOOK_H

#include "ltecsi/codebook.h"

/* Which of TS 36.213 7.2's bitmaps restricts a codebook. */
typedef enum restriction_style {
    RESTRICTION_PRECODERS = 0, /* a bit for each precoder or index of each rank */
    RESTRICTION_OPEN_LOOP,     /* TM3: a bit for each rank */
    RESTRICTION_RANK_1,        /* TM5 and TM6: the precoders of rank 1 */
    RESTRICTION_RANK_2,        /* TM8: the precoders of ranks 1 and 2 */
    RESTRICTION_BEAM_GROUPS    /* codebookSubsetRestriction4: two bits for each orthogonal beam */
} restriction_style;

/* Bit strings as configured, with a0 last. An absent one allows everything. */
typedef struct codebook_restriction {
    restriction_style style;
    ltecsi_bits first;  /* codebookSubsetRestriction, or codebookSubsetRestriction1, 3 or 4 */
    ltecsi_bits second; /* codebookSubsetRestriction2 */
} codebook_restriction;

/* How a report names the indices. */
typedef enum codebook_indexing {
    INDEXING_NONE = 0,
    INDEXING_SINGLE, /* pmi */
    INDEXING_DUAL,   /* i1, i2 */
    INDEXING_GRID    /* i11, i12, i2 */
} codebook_indexing;

/* The fields of a panel, in the order in which they are checked. */
typedef enum panel_field {
    PANEL_VALID = 0,
    PANEL_N1,
    PANEL_N2,
    PANEL_O1,
    PANEL_O2,
    PANEL_CONFIG
} panel_field;

typedef struct panel_fault {
    panel_field field;
    uint8_t value;    /* what the field holds */
    uint32_t allowed; /* bit v is set if it may be v, given the fields before it */
} panel_fault;

/* The first field that TS 36.213 7.2.4 and its Table 7.2.4-9 rule out, or PANEL_VALID. */
panel_fault codebook_panel_fault(const ltecsi_panel *panel);

/* Whether the kind has this many ports and, in class A, this panel. The rest require it. */
bool codebook_exists(const ltecsi_codebook *codebook);

/* Without the advanced codebook and semiOpenLoop. */
static inline ltecsi_codebook codebook_plain(const ltecsi_codebook *codebook)
{
    return (ltecsi_codebook){
        .kind = codebook->kind, .ports = codebook->ports, .panel = codebook->panel};
}

static inline bool codebook_has_two_beams(const ltecsi_codebook *codebook, uint32_t rank)
{
    return codebook->advanced && rank <= 2;
}

/* Whether two PMIs differ at most in i2. */
static inline bool codebook_same_first(ltecsi_pmi a, ltecsi_pmi b)
{
    return a.i1 == b.i1 && a.i12 == b.i12 && a.i13 == b.i13 && a.rpi == b.rpi;
}

static inline ltecsi_pmi codebook_with_i2(ltecsi_pmi pmi, uint32_t i2)
{
    pmi.i2 = (uint16_t)i2;
    return pmi;
}

/* `counts` is from codebook_counts(). */
static inline bool codebook_pmi_exists(ltecsi_pmi pmi, ltecsi_pmi counts)
{
    return pmi.i1 < counts.i1 && pmi.i12 < counts.i12 && pmi.i2 < counts.i2 &&
           pmi.i13 < counts.i13 && pmi.rpi < counts.rpi;
}

codebook_indexing codebook_indexing_of(const ltecsi_codebook *codebook);
uint32_t codebook_max_rank(const ltecsi_codebook *codebook);

/* How many values each index takes at a rank up to codebook_max_rank(). */
ltecsi_pmi codebook_counts(const ltecsi_codebook *codebook, uint32_t rank);

/* The lengths that `first` and `second` must have; 0 where there is no such bitmap. */
uint32_t codebook_first_restriction_bits(const ltecsi_codebook *codebook, restriction_style style);
uint32_t codebook_second_restriction_bits(const ltecsi_codebook *codebook);

/* Bit r - 1 is set if some precoder of rank r is allowed. It searches, so it is for set-up. */
uint8_t codebook_allowed_ranks(const ltecsi_codebook *codebook,
                               const codebook_restriction *restriction);
bool codebook_allows_rank(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                          uint32_t rank);

/* For indices below codebook_counts(), and bitmaps of the right length. The first two judge one
 * half of a PMI of an allowed rank, for reports that carry only that: false if the restriction
 * bars it whatever the other half is. */
bool codebook_allows_i1(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                        uint32_t rank, ltecsi_pmi pmi);
bool codebook_allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                        uint32_t rank, uint32_t i2);
bool codebook_allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                     uint32_t rank, ltecsi_pmi pmi);

#endif
