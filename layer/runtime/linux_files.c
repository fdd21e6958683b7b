/* platform.h for Linux: private libraries, and the user's cache folder. */
#define _GNU_SOURCE
#include "platform.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

void os_once(os_once_flag *flag, void (*function)(void)) { pthread_once(flag, function); }

/* A library that calls its own exports would reach the host's copy of them first. Deep binding prevents that, but
 * also bypasses a host's allocator, and the sanitizers refuse it. So it is only for a host that has such a copy. */
void *os_load_privately(const char *path, const char *export) {
    bool deeply = dlsym(RTLD_DEFAULT, export) && !dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path");
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | (deeply ? RTLD_DEEPBIND : 0));
    if (library) dlerror(); /* the host must not find our failed look-up there */
    return library;
}

void *os_symbol(void *library, const char *name) { return dlsym(library, name); }

int os_open(const char *path) { return open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); }

static void make_folders_of(char *path) {
    for (char *separator = path; (separator = strchr(separator + 1, '/'));) {
        *separator = '\0';
        mkdir(path, 0700);
        *separator = '/';
    }
}

int os_open_cache(const char *name, bool writing) {
    char path[PV_PATH_SIZE];
    const char *cache = secure_getenv("XDG_CACHE_HOME"), *home = secure_getenv("HOME");
    bool is_named = cache && *cache == '/';
    if (!is_named && !(home && *home == '/')) return -1;
    if (snprintf(path, sizeof path, "%s/%s%s", is_named ? cache : home, is_named ? "" : ".cache/", name) >= (int)sizeof path)
        return -1;
    if (!writing) return os_open(path);
    int flags = O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW, file = open(path, flags, 0600);
    if (file >= 0) return file;
    make_folders_of(path);
    return open(path, flags, 0600);
}

size_t os_read_at(int file, void *data, size_t size, uint64_t offset) {
    ssize_t done = pread(file, data, size, (off_t)offset);
    return done < 0 ? 0 : (size_t)done;
}

bool os_write_at(int file, const void *data, size_t size, uint64_t offset) {
    struct rlimit limit; /* a write beyond it would end the process */
    if (getrlimit(RLIMIT_FSIZE, &limit) || offset + size > limit.rlim_cur) return false;
    return pwrite(file, data, size, (off_t)offset) == (ssize_t)size;
}

void os_close(int file) { close(file); }
