import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from floorsim.gui import app
from tests.gui.gallery import LOOKS, fit, scenes, staged

pictures, *wanted = sys.argv[1:]
Path(pictures).mkdir(parents=True, exist_ok=True)
application = app.application("-platform", "offscreen")
for look, size in LOOKS:
    for scene in scenes():
        title = f"{scene}-{look}-{size[0]}"
        if wanted and not any(part in title for part in wanted):
            continue
        with TemporaryDirectory() as folder:
            os.environ["FLOORSIM_HOME"] = folder
            with staged(scene, look, size, Path(folder)) as shown:
                shown.grab().save(f"{pictures}/{title}.png")
                for line in (*fit.faults(shown, size), *(f"({each})" for each in fit.remarks(shown))):
                    print(f"{title}: {line}")
