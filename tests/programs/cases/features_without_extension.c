/* expect: clean */
/* As wgpu does; ggml does the same with VkLayerSettingsCreateInfoEXT. It breaks 10243, harmlessly: a warning is right.
 */
#include "common.h"

int main(void) {
    VkValidationFeaturesEXT features = {S(VALIDATION_FEATURES_EXT)};
    OK(vkCreateInstance(&(VkInstanceCreateInfo){S(INSTANCE_CREATE_INFO), &features}, NULL, &instance));
    vkDestroyInstance(instance, NULL);
}
