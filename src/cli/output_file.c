/* For realpath(). */
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier) */

#include "cli/output_file.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_DRAFTS = 2
};

static const char *_Atomic drafts[MAX_DRAFTS];

static void remove_drafts(int number)
{
    for (size_t i = 0; i < MAX_DRAFTS; i++) {
        const char *draft = drafts[i];
        if (draft) {
            unlink(draft);
        }
    }
    raise(number);
}

static void watch_signals(void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU};
    const struct sigaction once = {.sa_handler = remove_drafts, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < sizeof fatal / sizeof fatal[0]; i++) {
        struct sigaction before;
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL) {
            sigaction(fatal[i], &once, NULL);
        }
    }
    signal(SIGXFSZ, SIG_IGN); /* so that the write fails, and says why */
}

static void swap_draft(const char *old, const char *new)
{
    for (size_t i = 0; i < MAX_DRAFTS; i++) {
        if (drafts[i] == old) {
            drafts[i] = new;
            return;
        }
    }
}

static bool refuse(const output_file *file, scenario_error *error)
{
    return scenario_error_set(error, NULL, 0, "cannot write %s: %s", file->name, strerror(errno));
}

/* Through links, so that a link stays one. Of a file that is not there, through its folder's. */
static char *resolve(const char *name)
{
    char *path = realpath(name, NULL);
    if (path || errno != ENOENT || !*name) {
        return path;
    }
    const char *slash = strrchr(name, '/');
    char *given = slash ? strndup(name, (size_t)(slash + 1 - name)) : strdup(".");
    char *folder = given ? realpath(given, NULL) : NULL;
    const size_t size = folder ? strlen(folder) + strlen(name) + sizeof "/" : 0;
    path = folder ? malloc(size) : NULL;
    if (path) {
        snprintf(path, size, "%s/%s", folder, slash ? slash + 1 : name);
    }
    free(given);
    free(folder);
    return path;
}

static bool open_draft(output_file *file, mode_t mode)
{
    static const char pattern[] = "/.ltecsi-XXXXXX";
    file->target = resolve(file->name);
    char *draft = file->target ? malloc(strlen(file->target) + sizeof pattern) : NULL;
    if (!draft) {
        return false;
    }
    memcpy(draft, file->target, strlen(file->target) + 1);
    memcpy(strrchr(draft, '/'), pattern, sizeof pattern);
    watch_signals();
    const int descriptor = mkstemp(draft);
    if (descriptor < 0) {
        free(draft);
        return false;
    }
    file->draft = draft;
    swap_draft(NULL, draft);
    (void)fchmod(descriptor, mode); /* some file systems have no modes */
    file->stream = fdopen(descriptor, "w");
    if (!file->stream) {
        close(descriptor);
    }
    return file->stream != NULL;
}

/* To rename onto the file that the shell has opened would cut off all else that is printed. */
bool output_file_is_stdout(const char *name)
{
    struct stat named, opened;
    return strcmp(name, "-") == 0 ||
           (stat(name, &named) == 0 && fstat(STDOUT_FILENO, &opened) == 0 &&
            named.st_dev == opened.st_dev && named.st_ino == opened.st_ino &&
            !S_ISCHR(named.st_mode));
}

bool output_file_open(output_file *file, const char *name, scenario_error *error)
{
    *file = (output_file){.name = name};
    struct stat old;
    if (output_file_is_stdout(name)) {
        *file = (output_file){.stream = stdout, .name = "the output"};
        return true;
    }
    if (stat(name, &old) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        return open_draft(file, 0666 & ~mask) || refuse(file, error);
    }
    if (S_ISREG(old.st_mode)) {
        return (access(name, W_OK) == 0 && open_draft(file, old.st_mode & 0777)) ||
               refuse(file, error);
    }
    file->stream = fopen(name, "w");
    return file->stream || refuse(file, error);
}

bool output_file_check(const output_file *file, scenario_error *error)
{
    return !file->stream || !ferror(file->stream) || refuse(file, error);
}

bool output_file_close(output_file *file, scenario_error *error)
{
    FILE *stream = file->stream;
    if (!stream) {
        return true;
    }
    if (fflush(stream) != 0 || ferror(stream) || (file->draft && fsync(fileno(stream)) != 0)) {
        return refuse(file, error);
    }
    file->stream = NULL;
    return stream == stdout || fclose(stream) == 0 || refuse(file, error);
}

bool output_file_commit(output_file *file, scenario_error *error)
{
    if (!file->draft) {
        return true;
    }
    if (rename(file->draft, file->target) != 0) {
        return refuse(file, error);
    }
    swap_draft(file->draft, NULL);
    free(file->draft);
    file->draft = NULL;
    return true;
}

void output_file_release(output_file *file)
{
    if (file->stream && file->stream != stdout) {
        fclose(file->stream);
    }
    if (file->draft) {
        unlink(file->draft);
        swap_draft(file->draft, NULL);
    }
    free(file->draft);
    free(file->target);
    *file = (output_file){0};
}

bool output_file_is_same(const char *one, const char *other)
{
    char *first = resolve(one);
    char *second = resolve(other);
    struct stat status;
    const bool same = first && second && strcmp(first, second) == 0 &&
                      (stat(first, &status) != 0 || S_ISREG(status.st_mode));
    free(first);
    free(second);
    return same;
}
