/* What drawing a textured mesh needs: a target, textures, materials and pipelines. */
#pragma once
#include "scene.h"

#define MATERIALS 256
#define TEXTURES 4096 /* as in gallery.frag */
#define SIDE 64

typedef struct {
    uint32_t *words;
    size_t size;
} Code;

typedef struct {
    VkImageView target;
    VkRenderPass render_pass;
    VkFramebuffer framebuffer;
    VkSampler sampler;
    VkImageView textures[TEXTURES];
    VkShaderModule vertex, fragment;
    VkPipelineLayout layout, gallery_layout;
    VkDescriptorSet materials[MATERIALS], gallery; /* each with one texture; with all */
    VkPipeline pipelines[2], for_rendering, for_gallery;
} Studio;

extern Studio studio;

void build_studio(void);
Code read_code(const char *name);
VkShaderModule new_module(Code code);
/* It is left in `layout`, with its memory bound. */
VkImage new_image(uint32_t layers, VkImageLayout layout);
/* A null render pass asks for dynamic rendering. */
VkPipeline new_pipeline(VkShaderModule fragment, VkPipelineLayout layout, VkRenderPass render_pass);
VkDescriptorSetLayout new_set_layout(uint32_t textures);
VkDescriptorSet new_set(VkDescriptorSetLayout layout, uint32_t first_texture, uint32_t textures);
void transition(VkCommandBuffer commands, VkImage image, uint32_t layer, uint32_t layers, VkImageLayout from, VkImageLayout to);
void begin_pass(VkCommandBuffer commands);
void bind_all(VkCommandBuffer commands, VkPipeline pipeline);
