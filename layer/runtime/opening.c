/* What an instance was created with: its settings' variables, the working folder, and the callbacks in its chain.
 *
 * Python may start much later, when all that has changed or is gone. So it is kept as a row of texts, which ends with
 * an empty one. A variable is "NAME=value", and anything else "=kind=value". */
#include "jobs.h"
#include "manifest.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define PREFIX "VK_PY_VALIDATION_"
#define FILE_NAME "vk_layer_settings.txt"
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* As in layer/settings.py. */
static const char *const set_by_run[] = {PREFIX "JOURNAL=", PREFIX "FOLD_KHRONOS=", PREFIX "BLOCK=", PREFIX "VETTED="};
static const char *const lead_to_files[] = {"VK_LAYER_SETTINGS_PATH=", "XDG_DATA_HOME=", "HOME="};

void pv_add_to_opening(pv_domain *instance, const char *record) {
    __auto_type opening = &instance->opening;
    size_t size = strlen(record) + 1;
    if (opening->size + size >= opening->capacity) {
        char *larger = pv_arena_take(2 * (opening->size + size));
        if (!larger) return;
        if (opening->size) memcpy(larger, opening->texts, opening->size);
        opening->texts = larger;
        opening->capacity = 2 * (opening->size + size);
    }
    memcpy(opening->texts + opening->size, record, size);
    opening->texts[opening->size += size] = '\0';
}

const char *pv_opening_of(const pv_domain *instance) { return instance->opening.size ? instance->opening.texts : ""; }

static bool begins_with_any(const char *text, const char *const *starts, size_t count) {
    while (count--)
        if (!strncmp(text, starts[count], strlen(starts[count]))) return true;
    return false;
}

static uint32_t add_to_crc32(uint32_t crc, uint8_t byte) {
    crc = ~crc ^ byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1) * 0xedb88320u;
    return ~crc;
}

/* `pyvalidation run` lists the checksums of the variables and files that it has read, and that can wait. */
static bool is_vetted(uint32_t crc) {
    char digits[9];
    const char *vetted = getenv(PREFIX "VETTED");
    snprintf(digits, sizeof digits, "%08" PRIx32, crc);
    return vetted && strstr(vetted, digits);
}

static bool variables_need_python(pv_domain *instance) {
    bool needed = false;
    for (char **variable = os_environment(); variable && *variable; variable++) {
        bool is_ours = !strncasecmp(*variable, PREFIX, strlen(PREFIX));
        if (is_ours || begins_with_any(*variable, lead_to_files, COUNT_OF(lead_to_files))) pv_add_to_opening(instance, *variable);
        if (!is_ours || begins_with_any(*variable, set_by_run, COUNT_OF(set_by_run))) continue;
        if (!strcmp(*variable, PREFIX "VALIDATE_SYNC=true")) { /* no other source can override it */
            instance->facts[PV_HAZARDS_SLOT] = true;
            continue;
        }
        uint32_t crc = 0;
        for (const char *byte = *variable; *byte; byte++) crc = add_to_crc32(crc, (uint8_t)*byte);
        needed |= !is_vetted(crc);
    }
    return needed;
}

/* Only the letters count, so that every encoding and misspelling is found that Python would remark on. */
static bool mentions_us(FILE *file) {
    static const char name[] = "pyvalidation";
    size_t matched = 0;
    for (int byte; name[matched] && (byte = getc_unlocked(file)) != EOF;) {
        int letter = byte | ('a' - 'A');
        if (letter >= 'a' && letter <= 'z') matched = letter == name[matched] ? matched + 1 : letter == name[0];
    }
    return !name[matched];
}

static bool file_needs_python(const char *folder, const char *rest) {
    char path[PV_PATH_SIZE];
    snprintf(path, sizeof path, "%s%s", folder, rest);
    FILE *file = fopen(path, "re");
    if (!file) return os_exists(path);
    bool concerns_us = mentions_us(file);
    uint32_t crc = 0;
    rewind(file);
    for (int byte; concerns_us && (byte = getc_unlocked(file)) != EOF;) crc = add_to_crc32(crc, (uint8_t)byte);
    fclose(file);
    return concerns_us && !is_vetted(crc);
}

static bool files_need_python(void) {
    const char *named = getenv("VK_LAYER_SETTINGS_PATH"), *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (named && *named) return !os_exists(named) || file_needs_python(named, "") || file_needs_python(named, "/" FILE_NAME);
    if (file_needs_python("", FILE_NAME)) return true;
    if (data && *data) return file_needs_python(data, "/vulkan/settings.d/" FILE_NAME);
    return file_needs_python(home ? home : "", "/.local/share/vulkan/settings.d/" FILE_NAME);
}

static bool is_readable(pv_call *call, const void *address, size_t size) {
    return pv_accessible(call, (uintptr_t)address, size, false);
}

static void note_callback(pv_call *call, void *function, void *user_data, bool is_report, VkFlags severities, VkFlags types) {
    char record[128];
    snprintf(record, sizeof record, "=callback=%" PRIuPTR " %" PRIuPTR " %d %" PRIu32 " %" PRIu32, (uintptr_t)function,
             (uintptr_t)user_data, is_report, severities, types);
    pv_add_to_opening(call->domain, record);
}

static bool addresses_us(pv_call *call, const VkLayerSettingsCreateInfoEXT *info) {
    for (uint32_t i = 0; i < info->settingCount && is_readable(call, &info->pSettings[i], sizeof *info->pSettings); i++) {
        const char *layer = info->pSettings[i].pLayerName;
        if (pv_text_length(call, (uintptr_t)layer) >= 0 && !strcmp(layer, PV_LAYER_NAME)) return true;
    }
    return false;
}

/* As far as the chain can be read. The rules report the rest. */
static bool chain_needs_python(pv_call *call, const VkBaseInStructure *link) {
    bool needed = false;
    for (int length = 0; length < PV_MAX_CHAIN_LENGTH && is_readable(call, link, sizeof *link); length++, link = link->pNext) {
        const VkDebugUtilsMessengerCreateInfoEXT *messenger = (const void *)link;
        const VkDebugReportCallbackCreateInfoEXT *report = (const void *)link;
        const VkLayerSettingsCreateInfoEXT *settings = (const void *)link;
        if (link->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT && is_readable(call, link, sizeof *messenger))
            note_callback(call, messenger->pfnUserCallback, messenger->pUserData, false, messenger->messageSeverity,
                          messenger->messageType);
        if (link->sType == VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT && is_readable(call, link, sizeof *report))
            note_callback(call, report->pfnCallback, report->pUserData, true, report->flags, 0);
        if (link->sType == VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT && is_readable(call, link, sizeof *settings))
            needed |= addresses_us(call, settings);
    }
    return needed;
}

bool pv_note_opening(pv_call *call, const VkInstanceCreateInfo *info) {
    char folder[sizeof "=folder=" + PV_PATH_SIZE] = "=folder=";
    call->domain->opening.size = 0;
    if (os_real_path(".", folder + strlen(folder))) pv_add_to_opening(call->domain, folder);
    bool by_variables = variables_need_python(call->domain), by_chain = chain_needs_python(call, info->pNext);
    return by_variables || by_chain || files_need_python();
}
