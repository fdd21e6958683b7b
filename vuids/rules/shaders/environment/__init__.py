"""What a device and a pipeline ask of valid SPIR-V. The checks are in stages.py, pipelines.py and neighbours.py."""
