/* The layer's own objects that a call has found by their content, and that nothing else need keep alive. */
#include "runtime.h"

pv_object *pv_borrow(pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent) {
    if (!call->loans) {
        if (!(call->loans = pv_scratch_take(call, &shape_list_word))) return NULL;
        pv_scratch_detach(call);
    }
    pv_ref *loan = pv_list_add(call->loans, &shape_list_word);
    pv_object *object = loan ? pv_create_or_share(call, kind, handle, parent) : NULL;
    if (object) *loan = pv_ref_of(object);
    return object;
}

void pv_return_loans(pv_call *call) {
    for (uint64_t i = 0; i < pv_count(*call->loans); i++) pv_destroy(pv_deref((*call->loans)->words[i]));
    pv_scratch_attach(call, call->loans);
    call->loans = NULL;
}
