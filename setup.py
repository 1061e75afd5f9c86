"""The metadata is in setup.cfg. `cffi_modules` works only from here."""

from setuptools import setup

setup(cffi_modules=[f"native_build.py:{name}" for name in ("hal", "onboard", "firmware_sim")])
