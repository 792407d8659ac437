"""`python -m ifcplumb.sample_models DIR` writes the bundled samples anew."""

import sys
from pathlib import Path

from ifcplumb.sample_models.house import bundled_samples

for name, content in bundled_samples().items():
    Path(sys.argv[1], name).write_bytes(content)
