/* What Python may call. Pointers cross as integers. */
#include "jobs.h"
#include "shaders.h"

#define WORD "uint64_t"
#define SERVICE(name, result, parameters) {#name, result "(*)(" parameters ")", (void *)name}

const pv_service pv_services[] = {
    SERVICE(pv_text_length, "int64_t", WORD "," WORD),
    SERVICE(pv_is_text, "_Bool", WORD "," WORD),
    SERVICE(pv_is_mapped, "_Bool", WORD "," WORD "," WORD),
    SERVICE(os_file_identity, "int64_t", "int"),
    SERVICE(pv_contention, WORD, WORD "," WORD ",_Bool"),
    SERVICE(pv_misuse, WORD, WORD "," WORD "," WORD ",_Bool"),
    SERVICE(pv_lookup, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_create, WORD, WORD "," WORD "," WORD "," WORD ",_Bool"),
    SERVICE(pv_destroy, "void", WORD),
    SERVICE(pv_destroy_children, "void", WORD),
    SERVICE(pv_next_child, WORD, WORD "," WORD),
    SERVICE(pv_shape_named, WORD, "char*"),
    SERVICE(pv_reset, "void", WORD "," WORD ",uint32_t"),
    SERVICE(pv_copy_row, "void", WORD "," WORD "," WORD),
    SERVICE(pv_copy, "void", WORD "," WORD "," WORD),
    SERVICE(pv_list_add, WORD, WORD "," WORD),
    SERVICE(pv_list_remove, "void", WORD "," WORD "," WORD "," WORD),
    SERVICE(pv_map_find, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_map_add, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_map_discard, "void", WORD "," WORD "," WORD),
    SERVICE(pv_map_has_lost, "_Bool", WORD "," WORD),
    SERVICE(pv_set_text, "void", WORD ",char*,size_t"),
    SERVICE(pv_digest_at, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_copy_memory, "_Bool", WORD "," WORD "," WORD "," WORD),
    SERVICE(pv_lock_device, "void", WORD),
    SERVICE(pv_validate, WORD, WORD "," WORD "," WORD "," WORD "," WORD ",size_t"),
    SERVICE(pv_keep_verdicts_on_disk, "void", "_Bool"),
    SERVICE(pv_next_function, WORD, WORD "," WORD),
    SERVICE(pv_lock, "void", WORD),
    SERVICE(pv_unlock, "void", WORD),
    SERVICE(pv_remember_repeat, "void", WORD ",uint32_t*,uint32_t,_Bool"),
    SERVICE(pv_journal_is_open, "_Bool", "void"),
    SERVICE(pv_journal_write, "_Bool", "char*,size_t"),
    SERVICE(pv_journal_new_counter, "int64_t", "void"),
    SERVICE(pv_journal_count, "void", WORD),
    SERVICE(pv_fault, "void", "char*"),
    SERVICE(os_frame_holding, "_Bool", WORD "," WORD "*"),
    SERVICE(os_module_of, "char*", WORD "," WORD "*"),
    SERVICE(pv_handover_of, WORD, WORD),
    SERVICE(pv_newest_instance, WORD, "void"),
    SERVICE(pv_watch, "void", WORD ",uint32_t"),
    SERVICE(pv_opening_of, "char*", WORD),
    SERVICE(pv_add_to_opening, "void", WORD ",char*"),
#include "state_services.h"
    {NULL, NULL, NULL},
};
