#include "fuzz/files.h"

#include "scenario/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static struct part {
    const uint8_t *bytes;
    size_t size;
} parts[2];
static bool offered;

void files_offer(const uint8_t *bytes, size_t size)
{
    const uint8_t *feed = size > 0 ? memchr(bytes, '\f', size) : NULL;
    parts[0] = (struct part){bytes, feed ? (size_t)(feed - bytes) : size};
    parts[1] = feed ? (struct part){feed + 1, size - parts[0].size - 1} : (struct part){0};
    offered = true;
}

void files_withdraw(void)
{
    offered = false;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the linker's names */
FILE *__real_fopen(const char *path, const char *mode);

FILE *__wrap_fopen(const char *path, const char *mode)
{
    if (!offered) {
        return __real_fopen(path, mode);
    }
    const struct part *part = &parts[strcmp(path, FILES_MAIN) != 0];
    if (!part->bytes) {
        errno = ENOENT;
        return NULL;
    }
    return fmemopen((void *)part->bytes, part->size, "rb");
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

void files_require_message(const scenario_error *error)
{
    if (strncmp(error->message, FILES_MAIN ":", strlen(FILES_MAIN ":")) != 0) {
        FAIL("no file in: %s", error->message);
    }
    for (const char *at = error->message; *at;) {
        uint32_t character;
        const size_t size = text_next(at, &character);
        if (text_is_control(character) || (character == TEXT_REPLACEMENT && size == 1)) {
            FAIL("not printable: %s", error->message);
        }
        at += size;
    }
}
