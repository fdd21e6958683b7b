<?xml version="1.0" encoding="UTF-8"?>
<!-- Retired extensions that vk.xml no longer describes, in its schema.
     They predate video coding and devices without queues, so their commands are marked as exempt from both. -->
<registry>
  <types>
    <type category="handle" name="VkObjectTableNVX" parent="VkDevice" objtypeenum="VK_OBJECT_TYPE_OBJECT_TABLE_NVX"/>
    <type category="handle" name="VkIndirectCommandsLayoutNVX" parent="VkDevice" objtypeenum="VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_NVX"/>
    <type category="enum" name="VkIndirectCommandsLayoutUsageFlagBitsNVX"/>
    <type category="bitmask" name="VkIndirectCommandsLayoutUsageFlagsNVX" requires="VkIndirectCommandsLayoutUsageFlagBitsNVX"/>
    <type category="enum" name="VkObjectEntryUsageFlagBitsNVX"/>
    <type category="bitmask" name="VkObjectEntryUsageFlagsNVX" requires="VkObjectEntryUsageFlagBitsNVX"/>
    <type category="enum" name="VkIndirectCommandsTokenTypeNVX"/>
    <type category="enum" name="VkObjectEntryTypeNVX"/>
    <type category="struct" name="VkDeviceGeneratedCommandsFeaturesNVX">
      <member values="VK_STRUCTURE_TYPE_DEVICE_GENERATED_COMMANDS_FEATURES_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member><type>VkBool32</type> <name>computeBindingPointSupport</name></member>
    </type>
    <type category="struct" name="VkDeviceGeneratedCommandsLimitsNVX">
      <member values="VK_STRUCTURE_TYPE_DEVICE_GENERATED_COMMANDS_LIMITS_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member><type>uint32_t</type> <name>maxIndirectCommandsLayoutTokenCount</name></member>
      <member><type>uint32_t</type> <name>maxObjectEntryCounts</name></member>
      <member><type>uint32_t</type> <name>minSequenceCountBufferOffsetAlignment</name></member>
      <member><type>uint32_t</type> <name>minSequenceIndexBufferOffsetAlignment</name></member>
      <member><type>uint32_t</type> <name>minCommandsTokenBufferOffsetAlignment</name></member>
    </type>
    <type category="struct" name="VkIndirectCommandsTokenNVX">
      <member><type>VkIndirectCommandsTokenTypeNVX</type> <name>tokenType</name></member>
      <member><type>VkBuffer</type> <name>buffer</name></member>
      <member><type>VkDeviceSize</type> <name>offset</name></member>
    </type>
    <type category="struct" name="VkIndirectCommandsLayoutTokenNVX">
      <member><type>VkIndirectCommandsTokenTypeNVX</type> <name>tokenType</name></member>
      <member><type>uint32_t</type> <name>bindingUnit</name></member>
      <member><type>uint32_t</type> <name>dynamicCount</name></member>
      <member><type>uint32_t</type> <name>divisor</name></member>
    </type>
    <type category="struct" name="VkIndirectCommandsLayoutCreateInfoNVX">
      <member values="VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member><type>VkPipelineBindPoint</type> <name>pipelineBindPoint</name></member>
      <member><type>VkIndirectCommandsLayoutUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>uint32_t</type> <name>tokenCount</name></member>
      <member len="tokenCount">const <type>VkIndirectCommandsLayoutTokenNVX</type>* <name>pTokens</name></member>
    </type>
    <type category="struct" name="VkCmdProcessCommandsInfoNVX">
      <member values="VK_STRUCTURE_TYPE_CMD_PROCESS_COMMANDS_INFO_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member externsync="true"><type>VkObjectTableNVX</type> <name>objectTable</name></member>
      <member><type>VkIndirectCommandsLayoutNVX</type> <name>indirectCommandsLayout</name></member>
      <member><type>uint32_t</type> <name>indirectCommandsTokenCount</name></member>
      <member len="indirectCommandsTokenCount">const <type>VkIndirectCommandsTokenNVX</type>* <name>pIndirectCommandsTokens</name></member>
      <member><type>uint32_t</type> <name>maxSequencesCount</name></member>
      <member optional="true" externsync="true"><type>VkCommandBuffer</type> <name>targetCommandBuffer</name></member>
      <member optional="true"><type>VkBuffer</type> <name>sequencesCountBuffer</name></member>
      <member optional="true"><type>VkDeviceSize</type> <name>sequencesCountOffset</name></member>
      <member optional="true"><type>VkBuffer</type> <name>sequencesIndexBuffer</name></member>
      <member optional="true"><type>VkDeviceSize</type> <name>sequencesIndexOffset</name></member>
    </type>
    <type category="struct" name="VkCmdReserveSpaceForCommandsInfoNVX">
      <member values="VK_STRUCTURE_TYPE_CMD_RESERVE_SPACE_FOR_COMMANDS_INFO_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member externsync="true"><type>VkObjectTableNVX</type> <name>objectTable</name></member>
      <member><type>VkIndirectCommandsLayoutNVX</type> <name>indirectCommandsLayout</name></member>
      <member><type>uint32_t</type> <name>maxSequencesCount</name></member>
    </type>
    <type category="struct" name="VkObjectTableCreateInfoNVX">
      <member values="VK_STRUCTURE_TYPE_OBJECT_TABLE_CREATE_INFO_NVX"><type>VkStructureType</type> <name>sType</name></member>
      <member optional="true">const <type>void</type>* <name>pNext</name></member>
      <member><type>uint32_t</type> <name>objectCount</name></member>
      <member len="objectCount">const <type>VkObjectEntryTypeNVX</type>* <name>pObjectEntryTypes</name></member>
      <member len="objectCount">const <type>uint32_t</type>* <name>pObjectEntryCounts</name></member>
      <member len="objectCount">const <type>VkObjectEntryUsageFlagsNVX</type>* <name>pObjectEntryUsageFlags</name></member>
      <member><type>uint32_t</type> <name>maxUniformBuffersPerDescriptor</name></member>
      <member><type>uint32_t</type> <name>maxStorageBuffersPerDescriptor</name></member>
      <member><type>uint32_t</type> <name>maxStorageImagesPerDescriptor</name></member>
      <member><type>uint32_t</type> <name>maxSampledImagesPerDescriptor</name></member>
      <member><type>uint32_t</type> <name>maxPipelineLayouts</name></member>
    </type>
    <type category="struct" name="VkObjectTableEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
    </type>
    <type category="struct" name="VkObjectTablePipelineEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>VkPipeline</type> <name>pipeline</name></member>
    </type>
    <type category="struct" name="VkObjectTableDescriptorSetEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>VkPipelineLayout</type> <name>pipelineLayout</name></member>
      <member><type>VkDescriptorSet</type> <name>descriptorSet</name></member>
    </type>
    <type category="struct" name="VkObjectTableVertexBufferEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>VkBuffer</type> <name>buffer</name></member>
    </type>
    <type category="struct" name="VkObjectTableIndexBufferEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>VkBuffer</type> <name>buffer</name></member>
      <member><type>VkIndexType</type> <name>indexType</name></member>
    </type>
    <type category="struct" name="VkObjectTablePushConstantEntryNVX">
      <member><type>VkObjectEntryTypeNVX</type> <name>type</name></member>
      <member><type>VkObjectEntryUsageFlagsNVX</type> <name>flags</name></member>
      <member><type>VkPipelineLayout</type> <name>pipelineLayout</name></member>
      <member><type>VkShaderStageFlags</type> <name>stageFlags</name></member>
    </type>
  </types>

  <enums name="VkIndirectCommandsLayoutUsageFlagBitsNVX" type="bitmask">
    <enum name="VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_NVX" bitpos="0"/>
    <enum name="VK_INDIRECT_COMMANDS_LAYOUT_USAGE_SPARSE_SEQUENCES_BIT_NVX" bitpos="1"/>
    <enum name="VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EMPTY_EXECUTIONS_BIT_NVX" bitpos="2"/>
    <enum name="VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NVX" bitpos="3"/>
  </enums>
  <enums name="VkObjectEntryUsageFlagBitsNVX" type="bitmask">
    <enum name="VK_OBJECT_ENTRY_USAGE_GRAPHICS_BIT_NVX" bitpos="0"/>
    <enum name="VK_OBJECT_ENTRY_USAGE_COMPUTE_BIT_NVX" bitpos="1"/>
  </enums>
  <enums name="VkIndirectCommandsTokenTypeNVX" type="enum">
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NVX" value="0"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_DESCRIPTOR_SET_NVX" value="1"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_NVX" value="2"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_NVX" value="3"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NVX" value="4"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_NVX" value="5"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_NVX" value="6"/>
    <enum name="VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NVX" value="7"/>
  </enums>
  <enums name="VkObjectEntryTypeNVX" type="enum">
    <enum name="VK_OBJECT_ENTRY_TYPE_DESCRIPTOR_SET_NVX" value="0"/>
    <enum name="VK_OBJECT_ENTRY_TYPE_PIPELINE_NVX" value="1"/>
    <enum name="VK_OBJECT_ENTRY_TYPE_INDEX_BUFFER_NVX" value="2"/>
    <enum name="VK_OBJECT_ENTRY_TYPE_VERTEX_BUFFER_NVX" value="3"/>
    <enum name="VK_OBJECT_ENTRY_TYPE_PUSH_CONSTANT_NVX" value="4"/>
  </enums>

  <commands>
    <command queues="VK_QUEUE_GRAPHICS_BIT,VK_QUEUE_COMPUTE_BIT" renderpass="inside" videocoding="both" cmdbufferlevel="primary,secondary">
      <proto><type>void</type> <name>vkCmdProcessCommandsNVX</name></proto>
      <param externsync="true"><type>VkCommandBuffer</type> <name>commandBuffer</name></param>
      <param>const <type>VkCmdProcessCommandsInfoNVX</type>* <name>pProcessCommandsInfo</name></param>
    </command>
    <command queues="VK_QUEUE_GRAPHICS_BIT,VK_QUEUE_COMPUTE_BIT" renderpass="inside" videocoding="both" cmdbufferlevel="secondary">
      <proto><type>void</type> <name>vkCmdReserveSpaceForCommandsNVX</name></proto>
      <param externsync="true"><type>VkCommandBuffer</type> <name>commandBuffer</name></param>
      <param>const <type>VkCmdReserveSpaceForCommandsInfoNVX</type>* <name>pReserveSpaceInfo</name></param>
    </command>
    <command successcodes="VK_SUCCESS" errorcodes="VK_ERROR_OUT_OF_HOST_MEMORY,VK_ERROR_OUT_OF_DEVICE_MEMORY" allownoqueues="true">
      <proto><type>VkResult</type> <name>vkCreateIndirectCommandsLayoutNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param>const <type>VkIndirectCommandsLayoutCreateInfoNVX</type>* <name>pCreateInfo</name></param>
      <param optional="true">const <type>VkAllocationCallbacks</type>* <name>pAllocator</name></param>
      <param><type>VkIndirectCommandsLayoutNVX</type>* <name>pIndirectCommandsLayout</name></param>
    </command>
    <command>
      <proto><type>void</type> <name>vkDestroyIndirectCommandsLayoutNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param><type>VkIndirectCommandsLayoutNVX</type> <name>indirectCommandsLayout</name></param>
      <param optional="true">const <type>VkAllocationCallbacks</type>* <name>pAllocator</name></param>
    </command>
    <command successcodes="VK_SUCCESS" errorcodes="VK_ERROR_OUT_OF_HOST_MEMORY,VK_ERROR_OUT_OF_DEVICE_MEMORY" allownoqueues="true">
      <proto><type>VkResult</type> <name>vkCreateObjectTableNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param>const <type>VkObjectTableCreateInfoNVX</type>* <name>pCreateInfo</name></param>
      <param optional="true">const <type>VkAllocationCallbacks</type>* <name>pAllocator</name></param>
      <param><type>VkObjectTableNVX</type>* <name>pObjectTable</name></param>
    </command>
    <command>
      <proto><type>void</type> <name>vkDestroyObjectTableNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param externsync="true"><type>VkObjectTableNVX</type> <name>objectTable</name></param>
      <param optional="true">const <type>VkAllocationCallbacks</type>* <name>pAllocator</name></param>
    </command>
    <command successcodes="VK_SUCCESS" errorcodes="VK_ERROR_OUT_OF_HOST_MEMORY,VK_ERROR_OUT_OF_DEVICE_MEMORY">
      <proto><type>VkResult</type> <name>vkRegisterObjectsNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param externsync="true"><type>VkObjectTableNVX</type> <name>objectTable</name></param>
      <param><type>uint32_t</type> <name>objectCount</name></param>
      <param len="objectCount">const <type>VkObjectTableEntryNVX</type>* const* <name>ppObjectTableEntries</name></param>
      <param len="objectCount">const <type>uint32_t</type>* <name>pObjectIndices</name></param>
    </command>
    <command successcodes="VK_SUCCESS" errorcodes="VK_ERROR_OUT_OF_HOST_MEMORY,VK_ERROR_OUT_OF_DEVICE_MEMORY">
      <proto><type>VkResult</type> <name>vkUnregisterObjectsNVX</name></proto>
      <param><type>VkDevice</type> <name>device</name></param>
      <param externsync="true"><type>VkObjectTableNVX</type> <name>objectTable</name></param>
      <param><type>uint32_t</type> <name>objectCount</name></param>
      <param len="objectCount">const <type>VkObjectEntryTypeNVX</type>* <name>pObjectEntryTypes</name></param>
      <param len="objectCount">const <type>uint32_t</type>* <name>pObjectIndices</name></param>
    </command>
    <command>
      <proto><type>void</type> <name>vkGetPhysicalDeviceGeneratedCommandsPropertiesNVX</name></proto>
      <param><type>VkPhysicalDevice</type> <name>physicalDevice</name></param>
      <param><type>VkDeviceGeneratedCommandsFeaturesNVX</type>* <name>pFeatures</name></param>
      <param><type>VkDeviceGeneratedCommandsLimitsNVX</type>* <name>pLimits</name></param>
    </command>
  </commands>

  <extensions>
    <extension name="VK_NVX_device_generated_commands" number="87" type="device" supported="vulkan">
      <require>
        <enum name="VK_NVX_DEVICE_GENERATED_COMMANDS_SPEC_VERSION" value="3"/>
        <enum name="VK_STRUCTURE_TYPE_OBJECT_TABLE_CREATE_INFO_NVX" extends="VkStructureType" offset="0"/>
        <enum name="VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NVX" extends="VkStructureType" offset="1"/>
        <enum name="VK_STRUCTURE_TYPE_CMD_PROCESS_COMMANDS_INFO_NVX" extends="VkStructureType" offset="2"/>
        <enum name="VK_STRUCTURE_TYPE_CMD_RESERVE_SPACE_FOR_COMMANDS_INFO_NVX" extends="VkStructureType" offset="3"/>
        <enum name="VK_STRUCTURE_TYPE_DEVICE_GENERATED_COMMANDS_LIMITS_NVX" extends="VkStructureType" offset="4"/>
        <enum name="VK_STRUCTURE_TYPE_DEVICE_GENERATED_COMMANDS_FEATURES_NVX" extends="VkStructureType" offset="5"/>
        <enum name="VK_OBJECT_TYPE_OBJECT_TABLE_NVX" extends="VkObjectType" offset="0"/>
        <enum name="VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_NVX" extends="VkObjectType" offset="1"/>
        <enum name="VK_PIPELINE_STAGE_COMMAND_PROCESS_BIT_NVX" extends="VkPipelineStageFlagBits" bitpos="17"/>
        <enum name="VK_ACCESS_COMMAND_PROCESS_READ_BIT_NVX" extends="VkAccessFlagBits" bitpos="17"/>
        <enum name="VK_ACCESS_COMMAND_PROCESS_WRITE_BIT_NVX" extends="VkAccessFlagBits" bitpos="18"/>
        <type name="VkDeviceGeneratedCommandsFeaturesNVX"/>
        <type name="VkDeviceGeneratedCommandsLimitsNVX"/>
        <type name="VkIndirectCommandsTokenNVX"/>
        <type name="VkIndirectCommandsLayoutTokenNVX"/>
        <type name="VkIndirectCommandsLayoutCreateInfoNVX"/>
        <type name="VkCmdProcessCommandsInfoNVX"/>
        <type name="VkCmdReserveSpaceForCommandsInfoNVX"/>
        <type name="VkObjectTableCreateInfoNVX"/>
        <type name="VkObjectTableEntryNVX"/>
        <type name="VkObjectTablePipelineEntryNVX"/>
        <type name="VkObjectTableDescriptorSetEntryNVX"/>
        <type name="VkObjectTableVertexBufferEntryNVX"/>
        <type name="VkObjectTableIndexBufferEntryNVX"/>
        <type name="VkObjectTablePushConstantEntryNVX"/>
        <command name="vkCmdProcessCommandsNVX"/>
        <command name="vkCmdReserveSpaceForCommandsNVX"/>
        <command name="vkCreateIndirectCommandsLayoutNVX"/>
        <command name="vkDestroyIndirectCommandsLayoutNVX"/>
        <command name="vkCreateObjectTableNVX"/>
        <command name="vkDestroyObjectTableNVX"/>
        <command name="vkRegisterObjectsNVX"/>
        <command name="vkUnregisterObjectsNVX"/>
        <command name="vkGetPhysicalDeviceGeneratedCommandsPropertiesNVX"/>
      </require>
    </extension>
  </extensions>
</registry>
