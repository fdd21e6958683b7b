"""VK_ARM_data_graph and its kin: graphs of operations on tensors, their sessions, and the engines that run them."""
