/* Brings the answers of a host's adapter into the ranges that the rest of the library relies on. */
#ifndef LINK_GUARD_H
#define LINK_GUARD_H

#include "link/settings.h"

/* Replaces the questions in `ops` by ones that ask `chosen`, or the default, and correct its
 * answer.
 */
void guard_install(link_settings *settings);

#endif
