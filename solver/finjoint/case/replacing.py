"""The texts of the notices about displaced keys."""

from finjoint.case import notices

FLOW_REPLACED = notices.FLOW_REPLACED.text
COVERAGE_REPLACED = notices.COVERAGE_REPLACED.text
SKIP_LENGTH_REPLACED = notices.SKIP_LENGTH_REPLACED.text
