"""What is known about each Vulkan object. The trackers that keep it true stand beside the rules that read it.

Every module is imported here, so that fields can name each other's classes.
"""

from .acceleration import AccelerationStructure as AccelerationStructure
from .bound import ShaderObject as ShaderObject
from .command_buffers import CommandBuffer as CommandBuffer
from .command_buffers import CommandPool as CommandPool
from .debugging import Messenger as Messenger
from .debugging import ReportCallback as ReportCallback
from .deferred import DeferredOperation as DeferredOperation
from .descriptors import DescriptorSet as DescriptorSet
from .devices import Device as Device
from .devices import Instance as Instance
from .devices import PhysicalDevice as PhysicalDevice
from .generated_commands import IndirectCommandsLayout as IndirectCommandsLayout
from .generated_commands import ObjectTable as ObjectTable
from .memory import BufferCollection as BufferCollection
from .memory import DeviceMemory as DeviceMemory
from .micromaps import Micromap as Micromap
from .objects import Object as Object
from .pipeline_caches import PipelineCache as PipelineCache
from .pipelines import Pipeline as Pipeline
from .presentation import DisplayMode as DisplayMode
from .presentation import Surface as Surface
from .queries import QueryPool as QueryPool
from .queues import Queue as Queue
from .render_passes import Framebuffer as Framebuffer
from .render_passes import RenderPass as RenderPass
from .resources import Buffer as Buffer
from .resources import BufferView as BufferView
from .resources import Conversion as Conversion
from .resources import Image as Image
from .resources import ImageView as ImageView
from .resources import Sampler as Sampler
from .resources import Swapchain as Swapchain
from .shaders import Shader as Shader
from .shaders import ShaderModule as ShaderModule
from .shaders import Spirv as Spirv
from .synchronization import Event as Event
from .synchronization import Fence as Fence
from .synchronization import Semaphore as Semaphore
from .tensors import Tensor as Tensor
from .tensors import TensorView as TensorView
from .vendor_sessions import GpaSession as GpaSession
from .vendor_sessions import OpticalFlowSession as OpticalFlowSession
from .video import VideoParameters as VideoParameters
from .video import VideoSession as VideoSession
