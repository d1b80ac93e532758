#include "cli/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    WIDTH = 64
};

static const double first_after_s = 1.0, then_every_s = 0.25;

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress progress_begin(uint64_t total_subframes)
{
    const double now = now_s();
    return (progress){.on_terminal = isatty(STDERR_FILENO),
                      .total = total_subframes,
                      .began_s = now,
                      .next_s = now + first_after_s};
}

void progress_advance(progress *line, uint64_t subframes)
{
    line->done += subframes;
    const double now = line->on_terminal ? now_s() : 0.0;
    if (now < line->next_s || line->done == 0) {
        return;
    }
    const double share = (double)line->done / (double)line->total;
    const unsigned long left_s = (unsigned long)((now - line->began_s) * (1.0 - share) / share) + 1;
    char text[2 * WIDTH];
    snprintf(text, sizeof text, "%3.0f%%  %.1f of %.1f s simulated, %lu:%02lu left", 100.0 * share,
             (double)line->done / 1000.0, (double)line->total / 1000.0, left_s / 60, left_s % 60);
    fprintf(stderr, "\r%-*.*s", WIDTH, WIDTH, text);
    line->shown = true;
    line->next_s = now + then_every_s;
}

void progress_end(progress *line)
{
    if (line->shown) {
        fprintf(stderr, "\r%*s\r", WIDTH, "");
        line->shown = false;
    }
}
