"""maturin's build backend, with a manylinux tag on the wheel where the program has earned one.

Under pip, maturin skips its audit and writes a `linux` tag, which package indexes refuse.
"""

import os
import sys

import maturin
from maturin import *  # noqa: F403

# maturin would warn that pip does not use it.
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    given = maturin.get_maturin_pep517_args(config_settings)
    if sys.platform == "linux" and not {"--compatibility", "--manylinux"} & set(given):
        # With no value, maturin picks the oldest tag that the program's symbols allow.
        audited = {"maturin.build-args": ["--auditwheel", "check", *given, "--compatibility"]}
        try:
            return maturin.build_wheel(wheel_directory, audited, metadata_directory)
        except SystemExit:
            print("Trying again without the audit, for this machine only", file=sys.stderr)
    return maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
