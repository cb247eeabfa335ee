"""The Coachbot API, on top of sculpt's line protocol."""

import sys

IS_PYTHON_3 = sys.version_info[0] >= 3
