"""Optical flow, of VK_NV_optical_flow."""
