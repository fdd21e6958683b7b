/* expect: VUID-VkShaderModuleCreateInfo-pCode-08740 */
/* 64-bit integers without shaderInt64. */
#include "compute.h"

int main(void) {
    start(0);
    module(wide_spv, sizeof wide_spv);
    return finish();
}
