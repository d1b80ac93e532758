/*
 * What every part of the API shares: limits, time, bit strings, status codes and errors.
 *
 * These hold for every call, unless its comment says otherwise.
 *
 * Structs  Clear one before you fill it, as `= {0}` and designated initialisers do: zero means
 *          absent or default. Later releases put new members in `spare`, so a call refuses a
 *          struct whose `spare` is not zero, and writes zero to that of a result.
 * Units    A name ends in its unit, unless it is a count, an index or a time in subframes, which
 *          are 1 ms each. Rank counts from 1. `cell` is an index into the eNB's cells. A set of
 *          RBGs has bit g for RBG g.
 * Errors   A call that fails changes nothing but counters, and its results mean nothing. Beside
 *          the errors that it names, any call may return LTECSI_ERR_ARGUMENT; one that names a UE,
 *          LTECSI_ERR_UNKNOWN_UE; one that takes an ltecsi_error, LTECSI_ERR_CONFIG; and one that
 *          allocates, LTECSI_ERR_NO_MEMORY. Later releases may add to any enumeration.
 * Memory   A pointer that a call is given is not kept. Only creating an object, and adding or
 *          reconfiguring a UE, allocates.
 * Threads  Calls on one ltecsi_enb must not overlap, whether or not it is const; other threads
 *          reach it through mailbox.h. A call that takes no object is safe from any thread.
 */
#ifndef LTECSI_BASE_H
#define LTECSI_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
#ifdef __cplusplus
#define LTECSI_BEGIN_DECLS extern "C" {
#define LTECSI_END_DECLS }
#else
#define LTECSI_BEGIN_DECLS
#define LTECSI_END_DECLS
#endif
/* clang-format on */

#if defined(__GNUC__)
#define LTECSI_API __attribute__((visibility("default")))
#else
#define LTECSI_API
#endif

LTECSI_BEGIN_DECLS

#define LTECSI_VERSION "1.0.0"

/* The version of the library that is linked, which may be later than LTECSI_VERSION. */
LTECSI_API const char *ltecsi_version(void);

enum {
    LTECSI_MAX_CELLS = 32,           /* in one ltecsi_enb */
    LTECSI_MAX_SERVING_CELLS = 32,   /* of one UE; ServCellIndex is below this */
    LTECSI_MAX_PROCESSES = 4,        /* CSI processes of one serving cell */
    LTECSI_MAX_SETS = 2,             /* CSI subframe sets of one process */
    LTECSI_MAX_RESOURCES = 8,        /* CSI-RS resources of one class B process */
    LTECSI_MAX_ACTIVE_RESOURCES = 4, /* of them, that a MAC control element activates */
    LTECSI_MAX_PRBS = 100,
    LTECSI_MAX_RBGS = 25,
    LTECSI_MAX_SUBBANDS = 25, /* the finest grid: aperiodic modes 2-x at 100 PRBs */
    LTECSI_MAX_CODEWORDS = 2,
    LTECSI_MAX_RANK = 8,
    LTECSI_MAX_PORTS = 32,
    LTECSI_MAX_CQI = 15
};

typedef enum ltecsi_status {
    LTECSI_OK = 0,
    LTECSI_ERR_ARGUMENT,   /* a null pointer, or a value outside its documented range */
    LTECSI_ERR_CONFIG,     /* a configuration that the standard or the library does not allow */
    LTECSI_ERR_NO_MEMORY,  /* the allocator returned NULL */
    LTECSI_ERR_FULL,       /* a table or an output array has no room left */
    LTECSI_ERR_UNKNOWN_UE, /* no UE has this RNTI */
    LTECSI_ERR_EXISTS,     /* a UE has this RNTI already */
    LTECSI_ERR_STATE,      /* the call makes no sense now, such as confirming nothing */
    LTECSI_ERR_NOT_DUE,    /* no report was due, or the CSI request triggers none */
    LTECSI_ERR_BAD_LENGTH, /* the payload is not as long as the report that was due */
    LTECSI_ERR_RESERVED,   /* the report holds a value with no meaning in this configuration */
    LTECSI_ERR_RESTRICTED, /* a codebook subset restriction bars the rank or precoder */
    LTECSI_ERR_STALE       /* a later report has already replaced it */
} ltecsi_status;

/* A short fixed name, such as "bad-length". Never NULL. */
LTECSI_API const char *ltecsi_status_name(ltecsi_status status);

/* Why a configuration was refused. Every call that takes one also accepts NULL. */
typedef struct ltecsi_error {
    /* The path of the field in TS 36.331's names, as a scenario file spells it, such as
     * "sCells[0].cqi-ReportPeriodic.ri-ConfigIndex". Empty if no one field is at fault. */
    char field[160];
    char reason[256]; /* what is wrong, what is allowed, and the clause */
} ltecsi_error;

/* Subframes since some SFN 0, subframe 0. It never wraps, and lies from 0 to 2^48. */
typedef int64_t ltecsi_tti;

/* The time of something that has not happened. */
#define LTECSI_NEVER ((ltecsi_tti)-1)

enum {
    LTECSI_SUBFRAMES_PER_FRAME = 10,
    LTECSI_SUBFRAMES_PER_CYCLE = 10240 /* until the SFN wraps */
};

/* The TTI with this SFN and subframe that is closest to `near`, or LTECSI_NEVER if one is out of
 * range. A host that counts in SFNs passes the last TTI that it converted, or 0 at first. */
LTECSI_API ltecsi_tti ltecsi_tti_from_sfn(ltecsi_tti near, uint32_t sfn, uint32_t subframe);

/* The SFN, 0-1023, and the subframe, 0-9, of a TTI. */
LTECSI_API uint32_t ltecsi_tti_sfn(ltecsi_tti tti);
LTECSI_API uint32_t ltecsi_tti_subframe(ltecsi_tti tti);

/* A payload or an ASN.1 BIT STRING. The first bit (on the air, or leftmost) is the top bit of
 * bytes[0]. Only (n_bits + 7) / 8 bytes are read. No bits means absent. */
typedef struct ltecsi_bits {
    const uint8_t *bytes;
    uint32_t n_bits;
} ltecsi_bits;

/* An optional number for which 0 is a value: `.ri_config_index = {true, 322}`. */
typedef struct ltecsi_optional {
    bool present;
    uint16_t value;
} ltecsi_optional;

/* Where all memory comes from: set both functions or neither. It is called only when an object or
 * a UE is set up or taken down, and `context` must outlive the object. */
typedef struct ltecsi_allocator {
    void *(*allocate)(void *context, size_t size, size_t alignment); /* NULL on failure */
    void (*release)(void *context, void *memory, size_t size);
    void *context;
} ltecsi_allocator;

LTECSI_END_DECLS

#endif
