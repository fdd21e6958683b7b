/* The files through which `pyvalidation run` learns what happened. They are in C because they must also
 * record that Python did not start. docs/architecture.md gives their format. */
#include "runtime.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNTERS PV_JOURNAL_COUNTERS
#define TALLIES 64
#define TALLY_WORDS ((PV_TALLY_CALLS + PV_ENTRY_COUNT + 7) / 8 * 8)
#define MAX_NAME_ATTEMPTS 10000
#define MAX_MESSAGE 4096

typedef struct {
    uint64_t entries, tally_count, counter_capacity, counters_taken, faults, tally_words, reserved[2];
    uint64_t counters[COUNTERS];
    uint64_t tallies[TALLIES][TALLY_WORDS];
    uint64_t skips[PV_ENTRY_COUNT];
} counts;

bool pv_halted;
static _Alignas(64) counts private_counts; /* used without a journal */
static counts *shared = &private_counts;
static int lines = -1;

bool pv_journal_is_open(void) { return lines >= 0; }

bool pv_journal_write(const char *line, size_t size) {
    if (lines < 0 || os_append(lines, line, size)) return true;
    if (__atomic_fetch_add(&shared->faults, 1, __ATOMIC_RELAXED) == 0)
        os_write_error("pyvalidation: findings cannot be recorded. Free some space in the temporary folder.\n");
    return false;
}

/* Appends a JSON string. `end` must have room for six times its length. */
static char *quote(char *end, const char *text, size_t limit) {
    *end++ = '"';
    for (; *text && limit--; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < ' ' || byte == '"' || byte == '\\') end += sprintf(end, "\\u%04x", byte);
        else *end++ = (char)byte;
    }
    *end++ = '"';
    return end;
}

static void write_start(void) {
    char *line = malloc(6 * MAX_MESSAGE + 128 * PV_ENTRY_COUNT), *end = line;
    if (!line) return;
    end += sprintf(end, "{\"event\": \"start\", \"version\": 1, \"pid\": %llu, \"program\": ",
                   (unsigned long long)os_process_id());
    end = quote(end, os_program(), MAX_MESSAGE);
    for (int i = 0; i < PV_ENTRY_COUNT; i++)
        end += sprintf(end, "%s\"%s\"", i ? ", " : ", \"commands\": [", pv_entry_points[i].name);
    end += sprintf(end, "]}\n");
    pv_journal_write(line, (size_t)(end - line));
    free(line);
}

static bool open_files(const char *folder) {
    static char path[PV_PATH_SIZE];
    int stem = 0;
    for (int attempt = 0; lines < 0; attempt++) { /* process identifiers are reused */
        stem = snprintf(path, sizeof path - 16, "%s/%llu-%d", folder, (unsigned long long)os_process_id(), attempt);
        if (stem >= (int)sizeof path - 16) return errno = ENAMETOOLONG, false;
        strcpy(path + stem, ".jsonl");
        lines = os_create_file(path);
        if (lines < 0 && (errno != EEXIST || attempt == MAX_NAME_ATTEMPTS)) return false;
    }
    strcpy(path + stem, ".counts");
    counts *mapped = os_map_new_file(path, sizeof(counts));
    if (!mapped) return false;
    mapped->entries = PV_ENTRY_COUNT;
    mapped->tally_count = TALLIES;
    mapped->counter_capacity = COUNTERS;
    mapped->tally_words = TALLY_WORDS;
    shared = mapped;
    write_start();
    return true;
}

void pv_journal_start(void) {
    static os_lock lock;
    static bool started;
    if (__atomic_load_n(&started, __ATOMIC_ACQUIRE)) return;
    os_lock_wait(&lock);
    const char *folder = started ? NULL : getenv("VK_PY_VALIDATION_JOURNAL");
    if (folder && *folder && !open_files(folder)) {
        char message[512];
        snprintf(message, sizeof message, "findings cannot be recorded in %s: %s. Make sure that the folder exists, "
                 "is writable and has free space.", folder, strerror(errno));
        pv_fault(message);
    }
    __atomic_store_n(&started, true, __ATOMIC_RELEASE);
    os_unlock(&lock);
}

/* Threads past the last slot share it, which only makes its numbers approximate. */
uint64_t *pv_journal_claim_tally(void) {
    uint64_t me = os_thread_id();
    for (int i = 0; i < TALLIES - 1; i++) {
        uint64_t *tally = shared->tallies[i], owner = __atomic_load_n(&tally[PV_TALLY_OWNER], __ATOMIC_RELAXED);
        /* A forked child leaves its slot behind, and must keep it if it died inside a call. */
        if (owner && (tally[PV_TALLY_IN_PROGRESS] || os_thread_exists(owner))) continue;
        if (__atomic_compare_exchange_n(&tally[PV_TALLY_OWNER], &owner, me, false, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
            return tally;
    }
    return shared->tallies[TALLIES - 1];
}

void pv_journal_release_tally(uint64_t *tally) { __atomic_store_n(&tally[PV_TALLY_OWNER], 0, __ATOMIC_RELEASE); }

int64_t pv_journal_new_counter(void) {
    uint64_t taken = __atomic_load_n(&shared->counters_taken, __ATOMIC_RELAXED);
    do
        if (taken >= COUNTERS) return -1;
    while (!__atomic_compare_exchange_n(&shared->counters_taken, &taken, taken + 1, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
    return (int64_t)taken;
}

void pv_journal_count(uint64_t counter) { __atomic_fetch_add(&shared->counters[counter % COUNTERS], 1, __ATOMIC_RELAXED); }

void pv_journal_count_skip(uint64_t entry) { __atomic_fetch_add(&shared->skips[entry], 1, __ATOMIC_RELAXED); }

void pv_fault(const char *message) {
    char *line = malloc(6 * MAX_MESSAGE + 64), *end = line;
    __atomic_fetch_add(&shared->faults, 1, __ATOMIC_RELAXED);
    if (!line) return;
    end = quote(end + sprintf(end, "{\"event\": \"fault\", \"message\": "), message, MAX_MESSAGE);
    end += sprintf(end, "}\n");
    if (!pv_journal_is_open() || shared == &private_counts || !pv_journal_write(line, (size_t)(end - line))) {
        snprintf(line, 6 * MAX_MESSAGE, "pyvalidation: %s\n", message);
        os_write_error(line);
    }
    free(line);
}

void pv_halt(const char *cause) {
    static char message[MAX_MESSAGE];
    if (__atomic_exchange_n(&pv_halted, true, __ATOMIC_SEQ_CST)) return;
    snprintf(message, sizeof message, "calls are forwarded unchecked from here on, because %s", cause);
    pv_fault(message);
}
