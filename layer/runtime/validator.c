/* Asks SPIRV-Tools whether code is valid. Its library is loaded for the first code that the cache does not know. */
#include "jobs.h"
#include "manifest.h"
#include "shaders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENVIRONMENT_BITS 8
#define OUT_OF_MEMORY (-2)

/* As in libspirv.h, which is not needed for so little. */
typedef struct {
    const uint32_t *code;
    size_t count;
} spv_binary;

typedef struct {
    size_t position[3];
    const char *error;
} spv_diagnostic;

/* In the order of their bits in the options, above the environment. */
static const char *const switch_names[] = {
    "spvValidatorOptionsSetRelaxBlockLayout",  "spvValidatorOptionsSetUniformBufferStandardLayout",
    "spvValidatorOptionsSetScalarBlockLayout", "spvValidatorOptionsSetWorkgroupScalarBlockLayout",
    "spvValidatorOptionsSetAllowLocalSizeId",  "spvValidatorOptionsSetAllowOffsetTextureOperand",
    "spvValidatorOptionsSetAllowVulkan32BitBitwise"};
#define SWITCHES (sizeof switch_names / sizeof *switch_names)

static struct {
    void *(*spvContextCreate)(int environment);
    void (*spvContextDestroy)(void *context);
    void *(*spvValidatorOptionsCreate)(void);
    void (*spvValidatorOptionsDestroy)(void *options);
    void (*spvValidatorOptionsSetFriendlyNames)(void *options, bool wanted);
    int (*spvValidateWithOptions)(void *context, void *options, const spv_binary *binary, spv_diagnostic **diagnostic);
    void (*spvDiagnosticDestroy)(spv_diagnostic *diagnostic);
    void (*switches[SWITCHES])(void *options, bool wanted);
} tools;

static char library[PV_PATH_SIZE];
static uint64_t edition; /* stands for the library's file, so that verdicts do not outlast an upgrade */
static bool loaded;

static bool try_folder(const char *path, int levels_up, const char *below) {
    size_t length = strlen(path);
    while (levels_up && length) levels_up -= path[--length] == '/';
    int needed = snprintf(library, sizeof library, "%.*s/%s" PV_VALIDATOR_LIBRARY, (int)length, path, below);
    if (needed >= (int)sizeof library) return false;
    int file = os_open(library);
    if (file < 0) return false;
    static char start[PV_PAGE_SIZE]; /* holds the sizes of its parts, and its build identifier */
    edition = pv_digest_of(start, os_read_at(file, start, sizeof start, 0), 0).low;
    os_close(file);
    return true;
}

/* It lies beside our package, or for an editable install in the environment of our Python. */
static void find(void) {
    static pv_environment found;
    if (!pv_find_environment(&found) || try_folder(found.package, 1, "")) return;
    char packages[sizeof found.name + 32];
    snprintf(packages, sizeof packages, "lib/%s/site-packages/", found.name);
    try_folder(found.executable, 2, packages);
}

static void load(void) {
    void *module = edition ? os_load_privately(library, "spvBinaryParse") : NULL;
    bool complete = module;
#define LINK(name) complete = complete && (tools.name = os_symbol(module, #name))
    LINK(spvContextCreate);
    LINK(spvContextDestroy);
    LINK(spvValidatorOptionsCreate);
    LINK(spvValidatorOptionsDestroy);
    LINK(spvValidatorOptionsSetFriendlyNames);
    LINK(spvValidateWithOptions);
    LINK(spvDiagnosticDestroy);
    for (size_t i = 0; i < SWITCHES; i++) complete = complete && (tools.switches[i] = os_symbol(module, switch_names[i]));
    if (!(loaded = complete))
        pv_fault("shaders are not validated, because " PV_VALIDATOR_LIBRARY " cannot be loaded. It needs libstdc++, and "
                 "the package " PV_VALIDATOR_PACKAGE " in the environment that pyvalidation is installed in.");
}

typedef struct {
    pv_call *call;
    spv_binary binary;
    uint64_t options, verdict;
    char *complaint;
    size_t room;
} question;

static uint64_t run_validator(const question *asked, const spv_binary *binary) {
    void *context = tools.spvContextCreate((int)(asked->options % (1 << ENVIRONMENT_BITS)));
    if (!context) return PV_NO_VALIDATOR;
    void *options = tools.spvValidatorOptionsCreate();
    spv_diagnostic *diagnostic = NULL;
    for (size_t i = 0; i < SWITCHES; i++) tools.switches[i](options, asked->options >> (ENVIRONMENT_BITS + i) & 1);
    tools.spvValidatorOptionsSetFriendlyNames(options, asked->room); /* they take a pass of their own */
    int result = tools.spvValidateWithOptions(context, options, binary, &diagnostic);
    if (result && diagnostic && asked->room) snprintf(asked->complaint, asked->room, "%s", diagnostic->error);
    tools.spvDiagnosticDestroy(diagnostic);
    tools.spvValidatorOptionsDestroy(options);
    tools.spvContextDestroy(context);
    return !result ? PV_VALID : result == OUT_OF_MEMORY ? PV_NO_VALIDATOR : PV_INVALID;
}

/* Threads that compile shaders must not wait for each other. Without the lock, only a copy of the code is safe. */
static uint64_t run_unlocked(const question *asked) {
    static os_once_flag loading;
    size_t size = asked->binary.count * sizeof(uint32_t);
    uint32_t *copy = malloc(size);
    if (!copy) return PV_NO_VALIDATOR;
    memcpy(copy, asked->binary.code, size);
    bool locked = asked->call->locked;
    pv_unlock(asked->call);
    os_once(&loading, load);
    uint64_t verdict = loaded ? run_validator(asked, &(spv_binary){copy, asked->binary.count}) : PV_NO_VALIDATOR;
    if (locked) pv_lock(asked->call);
    free(copy);
    return verdict;
}

static void answer(void *argument) {
    static os_once_flag finding;
    question *asked = argument;
    os_once(&finding, find);
    pv_digest key = pv_digest_of(asked->binary.code, asked->binary.count * sizeof(uint32_t), edition ^ asked->options);
    if (edition && pv_is_known_valid(key)) asked->verdict = PV_VALID;
    else if ((asked->verdict = run_unlocked(asked)) == PV_VALID) pv_remember_valid(key);
}

uint64_t pv_validate(pv_call *call, pv_block *const *field, uint64_t count, uint64_t options, char *complaint, size_t room) {
    const pv_block *code = *field;
    if (!count || count > 2 * pv_count(code)) return PV_NO_VALIDATOR;
    question asked = {call, {(const uint32_t *)code->words, count}, options, PV_NO_VALIDATOR, complaint, room};
    os_run_unnoticed(answer, &asked);
    return asked.verdict;
}
