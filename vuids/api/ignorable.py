"""The members whose findings a guard can drop after `ignore`. Garbage in any other costs a visit to Python."""

IGNORABLE = """
    stride domainOrigin patchControlPoints pViewportSwizzles negativeOneToOne depthClampMode pDepthClampRange
    sampleOrderType customSampleOrderCount pCustomSampleOrders discardRectangleMode

    depthClampEnable polygonMode cullMode frontFace provokingVertexMode rasterizationStream
    conservativeRasterizationMode extraPrimitiveOverestimationSize lineRasterizationMode stippledLineEnable

    rasterizationSamples alphaToOneEnable sampleLocationsInfo coverageModulationMode coverageReductionMode

    depthCompareOp depthBoundsTestEnable failOp passOp depthFailOp compareOp reference

    logicOpEnable logicOp pAttachments pColorWriteEnables colorWriteMask blendEnable srcColorBlendFactor
    dstColorBlendFactor colorBlendOp srcAlphaBlendFactor dstAlphaBlendFactor alphaBlendOp srcPremultiplied
    dstPremultiplied blendOverlap

    flags pColorAttachmentFormats depthAttachmentFormat stencilAttachmentFormat pColorAttachmentSamples
    depthStencilAttachmentSamples pColorAttachmentLocations
""".split()  # noqa: SIM905
