/* Writes a finished run as one HTML file that needs nothing else. */
#ifndef CLI_REPORT_PAGE_H
#define CLI_REPORT_PAGE_H

#include "cli/report/recording.h"

#include <stdio.h>

void page_write(FILE *file, const recording *kept);

/* page.html with its style and scripts, which mk/report.mk makes into an array. Terminated. */
extern const unsigned char page_template[];

#endif
