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

/* The package lies in <prefix>/lib/pythonX.Y/site-packages/pyvalidation. */
static bool find_executable_above(const char *package, char executable[PV_PATH_SIZE]) {
    char prefix[PV_PATH_SIZE];
    strcpy(prefix, package);
    for (int level = 0; level < 4; level++) go_up(prefix);
    return strstr(package, "-packages/") && join(executable, prefix, "bin/" PV_PYTHON_NAME) && os_is_executable(executable);
}

bool pv_find_environment(pv_environment *found) {
    static const char *const others[] = {PV_BUILD_EXECUTABLE, PV_BUILD_BASE_EXECUTABLE,
                                         "/usr/local/bin/" PV_PYTHON_NAME, "/usr/bin/" PV_PYTHON_NAME};
    const char *library = os_module_of((uintptr_t)pv_find_environment, NULL);
    if (!library || !os_real_path(library, found->package)) return false;
    for (int level = 0; level < 3; level++) go_up(found->package); /* layer/generated/<library> */
    if (find_executable_above(found->package, found->executable)) return true;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (os_is_executable(strcpy(found->executable, others[i]))) return true;
    found->executable[0] = '\0';
    return true;
}

static bool find_beside(char *bin_folder, char found[PV_PATH_SIZE]) {
    char library[PV_PATH_SIZE];
    return go_up(bin_folder) && join(library, bin_folder, "lib/" PV_LIBPYTHON) && os_find_library(library, found);
}

/* A virtual environment made with --copies names its base only in pyvenv.cfg. */
static bool find_from_venv_home(const char *executable, char library[PV_PATH_SIZE]) {
    char path[PV_PATH_SIZE], line[PV_PATH_SIZE];
    bool found = false;
    strcpy(line, executable);
    FILE *file = go_up(line) && go_up(line) && join(path, line, "pyvenv.cfg") ? fopen(path, "r") : NULL;
    while (file && !found && fgets(line, sizeof line, file)) found = sscanf(line, "home = %4095[^\n]", path) == 1;
    if (file) fclose(file);
    return found && find_beside(path, library);
}

bool pv_find_libpython(const pv_environment *environment, char path[PV_PATH_SIZE]) {
    char base[PV_PATH_SIZE];
    if (os_real_path(environment->executable, base) && go_up(base) && find_beside(base, path)) return true;
    return find_from_venv_home(environment->executable, path) || os_find_library(PV_LIBPYTHON, path);
}
