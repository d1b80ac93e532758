#include "link_recordings.h"

#include "require.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

enum {
    LONGEST_MS = 1 << 20, /* the rest of a file is not read */
    HIGHEST_CQI = 15,
    PATH_BYTES = 4096,
    LINE_BYTES = 64
};

static void require_of(bool holds, const char *path, const char *otherwise)
{
    if (!holds) {
        fprintf(stderr, "link benchmark: %s: %s\n", path, otherwise);
        exit(EXIT_FAILURE);
    }
}

static link_recording read_recording(const char *path)
{
    FILE *file = fopen(path, "r");
    require_of(file != NULL, path, strerror(errno));
    link_recording recording = {.cqis = malloc(LONGEST_MS)};
    require(recording.cqis != NULL, "out of memory");
    uint32_t number = 0;
    char line[LINE_BYTES];
    while (recording.length < LONGEST_MS && fgets(line, sizeof line, file)) {
        number++;
        if (line[strspn(line, " \t\r\n")] == '\0') {
            continue;
        }
        char *end = NULL;
        const long cqi = strtol(line, &end, 10);
        if (end == line || end[strspn(end, " \t\r\n")] != '\0' || cqi < 0 || cqi > HIGHEST_CQI) {
            snprintf(line, sizeof line, "line %u is not a CQI from 0 to 15", number);
            require_of(false, path, line);
        }
        recording.cqis[recording.length++] = (uint8_t)cqi;
    }
    require_of(recording.length > 0, path, "it holds no CQI");
    fclose(file);
    return recording;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

uint32_t recordings_load(const char *folder, link_scenario *scenarios, uint32_t capacity)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_visible, alphasort);
    require_of(count >= 0, folder, strerror(errno));
    require_of(count > 0, folder, "it holds no file");
    require_of((uint32_t)count <= capacity, folder, "it holds too many files for one run");
    for (int index = 0; index < count; index++) {
        char path[PATH_BYTES];
        snprintf(path, sizeof path, "%s/%s", folder, entries[index]->d_name);
        link_recording recording = read_recording(path);
        recording.name = strdup(entries[index]->d_name);
        require(recording.name != NULL, "out of memory");
        scenarios[index] = (link_scenario){
            .name = recording.name, .model = "static", .cqi_period_ms = 10, .recording = recording};
        free(entries[index]);
    }
    free((void *)entries);
    return (uint32_t)count;
}

void recordings_free(link_scenario *scenarios, uint32_t count)
{
    for (uint32_t index = 0; index < count; index++) {
        free(scenarios[index].recording.name);
        free(scenarios[index].recording.cqis);
    }
}
