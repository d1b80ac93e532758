/* The tables of PUCCH format 1b with channel selection, TS 36.213 10.1.2.2.1 and 10.1.3. */
#ifndef ACK_SELECTION_H
#define ACK_SELECTION_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SELECTION_ANSWERS = 4,        /* HARQ-ACK(0) to HARQ-ACK(3), and as many resources */
    SELECTION_SILENCE = UINT8_MAX /* in place of a resource: no transmission */
};

/* What the UE may have meant, as a set. */
enum {
    MAY_ACK = 1,
    MAY_NACK = 2,
    MAY_DTX = 4,
    MAY_ANY = MAY_ACK | MAY_NACK | MAY_DTX
};

typedef struct selection_row {
    uint8_t answers[SELECTION_ANSWERS];
    uint8_t resource;
    uint8_t bits; /* 2 b(0) + b(1) */
} selection_row;

typedef enum selection_family {
    SELECTION_FDD,       /* Tables 10.1.2.2.1-3 to -5 */
    SELECTION_RELEASE_8, /* Tables 10.1.3-2 to -4 */
    SELECTION_RELEASE_10 /* Tables 10.1.3-5 to -7, which 10.1.3.2-1 to -3 repeat */
} selection_family;

typedef struct selection_table {
    const selection_row *rows;
    uint8_t n_rows;
} selection_table;

/* For 2 to 4 answers. */
selection_table selection_table_of(selection_family family, uint32_t n_answers);

/* Tables 10.1.3.2-5 and -6: the bits o(0) to o(3), first on top, that a resource with its b(0) and
 * b(1) stands for. */
uint32_t selection_run_bits(uint32_t resource, uint32_t bits);

#endif
