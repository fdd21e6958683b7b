/* platform.h's twin of libpython, for ELF: a copy in memory whose symbols have other names.
 *
 * "Py" becomes "QX". The GNU hash multiplies by 33, and 33 * 'P' + 'y' == 33 * 'Q' + 'X', so the tables stay right. */
#define _GNU_SOURCE
#include "platform.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define LIBPYTHON "libpython"

static void rename_symbol(char *name) {
    name += *name == '_';
    if (!strncmp(name, "Py", 2)) memcpy(name, "QX", 2);
}

static const ElfW(Shdr) *section(const char *image, uint32_t type) {
    const ElfW(Ehdr) *header = (const void *)image;
    const ElfW(Shdr) *sections = (const void *)(image + header->e_shoff);
    for (int i = 0; i < header->e_shnum; i++)
        if (sections[i].sh_type == type) return &sections[i];
    return NULL;
}

/* The copy lies in no folder, so it cannot find what a search path with $ORIGIN leads to. It does find a
 * library that is already loaded, by its soname. */
static void load_from_origin(const char *needed, const char *search_path, const char *original) {
    const char *slash = strrchr(original, '/');
    for (const char *entry = search_path; slash && entry; entry = strchr(entry, ':'), entry += entry != NULL) {
        char path[PV_PATH_SIZE];
        size_t skipped = !strncmp(entry, "$ORIGIN", 7) ? 7 : !strncmp(entry, "${ORIGIN}", 9) ? 9 : 0;
        snprintf(path, sizeof path, "%.*s%.*s/%s", (int)(slash - original), original,
                 (int)strcspn(entry + skipped, ":"), entry + skipped, needed);
        if (skipped && (dlopen(needed, RTLD_LAZY | RTLD_NOLOAD) || dlopen(path, RTLD_LAZY))) return;
    }
}

static void adapt_dependencies(const ElfW(Dyn) *entries, char *names, const char *original) {
    const char *search_path = NULL;
    for (const ElfW(Dyn) *entry = entries; entry->d_tag; entry++)
        if (entry->d_tag == DT_RUNPATH || entry->d_tag == DT_RPATH) search_path = names + entry->d_un.d_val;
    for (const ElfW(Dyn) *entry = entries; entry->d_tag; entry++) {
        if (entry->d_tag != DT_NEEDED && entry->d_tag != DT_SONAME) continue;
        char *name = names + entry->d_un.d_val;
        if (!strncmp(name, LIBPYTHON, strlen(LIBPYTHON))) memcpy(name, "libQX", 5);
        else if (entry->d_tag == DT_NEEDED) load_from_origin(name, search_path, original);
    }
}

/* A module keeps the names that it defines, since Python looks its PyInit function up. */
static bool adapt(char *image, size_t size, const char *original, bool is_module) {
    const ElfW(Ehdr) *header = (const void *)image;
    if (size < sizeof *header || memcmp(image, ELFMAG, SELFMAG) ||
        header->e_shoff + header->e_shnum * sizeof(ElfW(Shdr)) > size)
        return false;
    const ElfW(Shdr) *symbols = section(image, SHT_DYNSYM), *dynamic = section(image, SHT_DYNAMIC);
    if (!symbols || !dynamic || !(is_module || section(image, SHT_GNU_HASH))) return false;
    char *names = image + ((const ElfW(Shdr) *)(image + header->e_shoff))[symbols->sh_link].sh_offset;
    const ElfW(Sym) *symbol = (const void *)(image + symbols->sh_offset);
    for (size_t left = symbols->sh_size / sizeof *symbol; left--; symbol++)
        if (!is_module || symbol->st_shndx == SHN_UNDEF) rename_symbol(names + symbol->st_name);
    adapt_dependencies((const void *)(image + dynamic->sh_offset), names, original);
    return true;
}

/* Drops the sections, as debug information is most of the file. Returns the size of what is left. */
static size_t strip(char *image) {
    ElfW(Ehdr) *header = (void *)image;
    const ElfW(Phdr) *segments = (const void *)(image + header->e_phoff);
    size_t size = 0;
    for (int i = 0; i < header->e_phnum; i++)
        if (segments[i].p_offset + segments[i].p_filesz > size) size = segments[i].p_offset + segments[i].p_filesz;
    header->e_shoff = header->e_shnum = header->e_shstrndx = 0;
    return size;
}

/* A debugger reads a library by this name, and the descriptor's number may be a pipe's by then. The original serves it,
 * but not under its own spelling: the dynamic linker would hand this copy to an application that asks for that. */
static void name_after(void *library, const char *original) {
    struct link_map *map;
    char *name;
    if (!dlinfo(library, RTLD_DI_LINKMAP, &map) && asprintf(&name, "/./%s", original) > 0) map->l_name = name;
}

/* The path names the process, because a debugger would take "self" for its own. The dynamic linker knows a library by
 * its path, and the next copy gets the same descriptor: each has one more slash. */
static void *load(const char *image, size_t size, const char *original, int scope, char path[PV_PATH_SIZE]) {
    static size_t copies;
    char process[PV_PATH_SIZE];
    const char *slash = strrchr(original, '/');
    int file = os_real_path("/proc/self", process) ? memfd_create(slash ? slash + 1 : original, MFD_CLOEXEC) : -1;
    if (file < 0) return NULL;
    size_t slashes = ++copies % (PV_PATH_SIZE / 2), start = (size_t)snprintf(path, PV_PATH_SIZE, "%.64s/fd", process);
    memset(path + start, '/', slashes);
    sprintf(path + start + slashes, "%d", file);
    void *library = os_append(file, image, size) ? dlopen(path, RTLD_NOW | scope) : NULL;
    if (library) name_after(library, original);
    close(file);
    return library;
}

/* libpython is loaded globally, because the copies of extension modules look for its symbols there. */
static void *load_copy(const char *original, bool is_module, char path[PV_PATH_SIZE]) {
    struct stat status;
    int file = open(original, O_RDONLY | O_CLOEXEC);
    if (file < 0) return NULL;
    size_t size = fstat(file, &status) ? 0 : (size_t)status.st_size;
    char *image = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    close(file);
    if (image == MAP_FAILED) return NULL;
    int scope = is_module ? RTLD_LOCAL : RTLD_GLOBAL;
    void *library = adapt(image, size, original, is_module) ? load(image, strip(image), original, scope, path) : NULL;
    munmap(image, size);
    return library;
}

void *os_load_twin(const char *libpython) {
    char path[PV_PATH_SIZE];
    return load_copy(libpython, false, path);
}

void *os_twin_symbol(void *twin, const char *name) {
    char renamed[128];
    snprintf(renamed, sizeof renamed, "%s", name);
    rename_symbol(renamed);
    return dlsym(twin, renamed);
}

bool os_copy_for_twin(const char *module, char path[PV_PATH_SIZE]) { return load_copy(module, true, path); }
