"""The hardware abstraction layer: ports, wire formats, and the adapters behind the ports.

Internal to railrig. The public Python API is the `hil` package.
"""
