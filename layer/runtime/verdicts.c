/* Which shader code has been found valid: in this process, and in a file that the user's processes share.
 *
 * Both are tables of a fixed size that hold nothing but digests, and a digest counts only if all its bits match.
 * So a torn write, a damaged file or an evicted entry costs one more validation, and no lock is needed. */
#include "shaders.h"

#define RECENT 4096
#define BUCKETS 65536
#define BUCKET_SIZE 4
#define FILE_NAME "pyvalidation/valid-shaders"

static pv_digest recent[RECENT];
static bool on_disk = true;

void pv_keep_verdicts_on_disk(bool wanted) { __atomic_store_n(&on_disk, wanted, __ATOMIC_RELAXED); }

static uint64_t bucket_offset(pv_digest key) { return key.high % BUCKETS * BUCKET_SIZE * sizeof key; }

static bool holds(const pv_digest *slot, pv_digest key) {
    return __atomic_load_n(&slot->low, __ATOMIC_RELAXED) == key.low &&
           __atomic_load_n(&slot->high, __ATOMIC_RELAXED) == key.high;
}

static void remember_here(pv_digest key) {
    __atomic_store_n(&recent[key.high % RECENT].low, key.low, __ATOMIC_RELAXED);
    __atomic_store_n(&recent[key.high % RECENT].high, key.high, __ATOMIC_RELAXED);
}

/* The file is opened anew each time: a program may close descriptors that it does not know of. */
static int read_bucket(pv_digest key, pv_digest bucket[BUCKET_SIZE], bool writing) {
    int file = __atomic_load_n(&on_disk, __ATOMIC_RELAXED) ? os_open_cache(FILE_NAME, writing) : -1;
    if (file >= 0) os_read_at(file, bucket, BUCKET_SIZE * sizeof key, bucket_offset(key));
    return file;
}

bool pv_is_known_valid(pv_digest key) {
    if (holds(&recent[key.high % RECENT], key)) return true;
    pv_digest bucket[BUCKET_SIZE] = {0};
    int file = read_bucket(key, bucket, false);
    if (file >= 0) os_close(file);
    for (int slot = 0; slot < BUCKET_SIZE; slot++)
        if (holds(&bucket[slot], key)) return remember_here(key), true;
    return false;
}

void pv_remember_valid(pv_digest key) {
    pv_digest bucket[BUCKET_SIZE] = {0};
    remember_here(key);
    int file = read_bucket(key, bucket, true);
    if (file < 0) return;
    uint64_t slot = 0;
    while (slot < BUCKET_SIZE && bucket[slot].low) slot++;
    if (slot == BUCKET_SIZE) slot = (key.low >> 32) % BUCKET_SIZE;
    os_write_at(file, &key, sizeof key, bucket_offset(key) + slot * sizeof key);
    os_close(file);
}
