/* Layouts and render passes. `scale` multiplies the numbers of images and layers. */
#include "measure.h"
#include "studio.h"

#define SAMPLED VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
#define WRITTEN VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
#define LAYERS 2048 /* the most that an image may have, so a larger scale takes more images */

static VkImage *crowd, *stacks;
static long crowd_size, stack_count, position;

static void change_layout(VkCommandBuffer commands) {
    int back = position++ % 2;
    transition(commands, crowd[0], 0, 1, back ? WRITTEN : SAMPLED, back ? SAMPLED : WRITTEN);
}

static void bind_for_pass(VkCommandBuffer commands) { bind_all(commands, studio.pipelines[0]); }
static void bind_for_rendering(VkCommandBuffer commands) { bind_all(commands, studio.for_rendering); }

static void render_pass(VkCommandBuffer commands) {
    begin_pass(commands);
    scene.vkCmdDraw(commands, 3, 1, 0, 0);
    scene.vkCmdEndRenderPass(commands);
}

static void rendering(VkCommandBuffer commands) {
    const VkRenderingAttachmentInfo *color = INFO(VkRenderingAttachmentInfo, RENDERING_ATTACHMENT_INFO, .imageView = studio.target,
                                                  .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    scene.vkCmdBeginRendering(commands, INFO(VkRenderingInfo, RENDERING_INFO, .renderArea.extent = {SIDE, SIDE}, .layerCount = 1,
                                             .colorAttachmentCount = 1, .pColorAttachments = color));
    scene.vkCmdDraw(commands, 3, 1, 0, 0);
    scene.vkCmdEndRendering(commands);
}

static void touch_the_crowd(VkCommandBuffer commands) {
    for (long i = 0; i < crowd_size; i++) {
        transition(commands, crowd[i], 0, 1, SAMPLED, WRITTEN);
        transition(commands, crowd[i], 0, 1, WRITTEN, SAMPLED);
    }
}

static void change_a_layer(VkCommandBuffer commands) {
    transition(commands, stacks[position / LAYERS % stack_count], position % LAYERS, 1, SAMPLED, WRITTEN);
    position++;
}

static VkImage *new_images(long count, uint32_t layers) {
    VkImage *made = calloc((size_t)count, sizeof *made);
    for (long i = 0; i < count; i++) made[i] = new_image(layers, SAMPLED);
    return made;
}

void images(long scale) {
    build_studio();
    crowd = new_images(crowd_size = 1000 * scale, 1);
    stacks = new_images(stack_count = scale, LAYERS);
    print("an image barrier", measure(change_layout));
    print("a render pass with one draw", measure_within(bind_for_pass, render_pass, NULL, CALLS));
    print("dynamic rendering with one draw", measure_within(bind_for_rendering, rendering, NULL, CALLS));
    double before = private_bytes();
    print("submit, for each of 1,000 images", measure_submission(touch_the_crowd, 1) / (double)crowd_size);
    position = 0;
    print("a barrier on the next of 2,048 layers", measure_within(NULL, change_a_layer, NULL, (int)(LAYERS * scale)));
    print("memory", private_bytes() - before);
}
