/* Finds the Python environment that the layer is installed in, whatever the process's PATH says. */
#include "jobs.h"

#include "python_build.h"

#include <stdio.h>
#include <string.h>

static bool go_up(char *path) {
    char *separator = strrchr(path, '/');
    if (separator) *separator = '\0';
    return separator != NULL;
}

static bool join(char result[PV_PATH_SIZE], const char *folder, const char *name) {
    return snprintf(result, PV_PATH_SIZE, "%s/%s", folder, name) < PV_PATH_SIZE;
}

/* Takes a path's last part as the version's name if it is one. Returns false for another version than is known. */
static bool fits_version(pv_environment *found, const char *path) {
    const char *last = strrchr(path, '/');
    if (!last || strncmp(++last, "python3.", 8) || strlen(last) >= sizeof found->name) return true;
    if (!found->name[0]) strcpy(found->name, last);
    return !strcmp(found->name, last);
}

static bool try_executable(pv_environment *found, const char *path) {
    char real[PV_PATH_SIZE];
    if (!os_is_executable(path) || !os_real_path(path, real) || !fits_version(found, real) || !found->name[0]) return false;
    strcpy(found->executable, path);
    return true;
}

static bool try_prefix(pv_environment *found, const char *prefix) {
    char folder[PV_PATH_SIZE], path[PV_PATH_SIZE];
    return found->name[0] && join(folder, prefix, "bin") && join(path, folder, found->name) && try_executable(found, path);
}

/* An installer writes its Python into our command: after "#!", or on the next line if the path is long or has a space. */
static bool try_command(pv_environment *found, const char *prefix) {
    char path[PV_PATH_SIZE], text[PV_PATH_SIZE] = "";
    int file = join(path, prefix, "bin/pyvalidation") ? os_open(path) : -1;
    if (file < 0) return false;
    os_read_at(file, text, sizeof text - 1, 0);
    os_close(file);
    return (sscanf(text, "#!/bin/sh '''exec' %*[\"']%4095[^\"']", path) == 1 ||
            sscanf(text, "#!/bin/sh '''exec' %4095s", path) == 1 || sscanf(text, "#!%4095s", path) == 1) &&
           try_executable(found, path);
}

/* An installed package lies in <prefix>/lib/python3.N/site-packages, or with pip's --target in any folder. */
static bool find_installer(pv_environment *found) {
    char folder[PV_PATH_SIZE];
    strcpy(folder, found->package);
    go_up(folder);
    if (try_command(found, folder)) return true;
    go_up(folder);
    fits_version(found, folder);
    return go_up(folder) && go_up(folder) && (try_prefix(found, folder) || try_command(found, folder));
}

bool pv_find_environment(pv_environment *found) {
    const char *library = os_module_of((uintptr_t)pv_find_environment, NULL);
    if (!library || !os_real_path(library, found->package)) return false;
    for (int level = 0; level < 3; level++) go_up(found->package); /* layer/generated/<library> */
    strcpy(found->name, PV_BUILD_NAME);
    bool exists = *PV_BUILD_NAME ? try_executable(found, PV_BUILD_EXECUTABLE) : find_installer(found);
    if (!exists && !try_prefix(found, "/usr/local") && !try_prefix(found, "/usr")) found->executable[0] = '\0';
    return true;
}

static bool find_beside(char *bin_folder, const char *file, char found[PV_PATH_SIZE]) {
    char folder[PV_PATH_SIZE], library[PV_PATH_SIZE];
    return go_up(bin_folder) && join(folder, bin_folder, "lib") && join(library, folder, file) && os_find_library(library, found);
}

/* A virtual environment made with --copies names its base only in pyvenv.cfg. */
static bool find_from_venv_home(const char *executable, const char *name, char library[PV_PATH_SIZE]) {
    char path[PV_PATH_SIZE], line[PV_PATH_SIZE];
    bool found = false;
    strcpy(line, executable);
    FILE *file = go_up(line) && go_up(line) && join(path, line, "pyvenv.cfg") ? fopen(path, "r") : NULL;
    while (file && !found && fgets(line, sizeof line, file)) found = sscanf(line, "home = %4095[^\n]", path) == 1;
    if (file) fclose(file);
    return found && find_beside(path, name, library);
}

bool pv_find_libpython(const pv_environment *environment, char path[PV_PATH_SIZE]) {
    char base[PV_PATH_SIZE], name[sizeof environment->name + 16];
    snprintf(name, sizeof name, "lib%s.so.1.0", environment->name);
    if (os_real_path(environment->executable, base) && go_up(base) && find_beside(base, name, path)) return true;
    return find_from_venv_home(environment->executable, name, path) || os_find_library(name, path);
}
