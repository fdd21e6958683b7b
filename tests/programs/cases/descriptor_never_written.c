/* expect: VUID-vkCmdDispatch-None-08114 */
/* The shader uses a descriptor that was never written. Recorded only. */
#include "compute.h"

int main(void) {
    start(0);
    dispatch(begin(), job());
    return finish();
}
