import subprocess
import sys

PROGRAM = """
import sys
import hydrocore.validation.before_import
from scipy import stats  # as the library does
assert "scipy.stats.distributions" not in sys.modules
assert stats.entropy([0.5, 0.5], base=2) == 1
from scipy.stats.mstats import gmean
assert round(gmean([1, 4]), 9) == 2
"""


def test_statistics_are_loaded_only_when_a_check_or_the_user_needs_them():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)
