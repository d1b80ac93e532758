/* An allocator that counts, and can be made to fail. */
#ifndef TEST_SUPPORT_LEDGER_H
#define TEST_SUPPORT_LEDGER_H

#include "ltecsi/base.h"

typedef struct ledger {
    long calls, releases;
    long fail_at; /* the call that returns NULL, counted from 1 */
    long bytes;   /* in use */
} ledger;

ltecsi_allocator ledger_allocator(ledger *books);

#endif
